// SPDX-License-Identifier: GPL-2.0-only

#include "cli/arguments.h"

#include "base/text.h"
#include "pcsma-error.h"

#include <boost/program_options/errors.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include <algorithm>

namespace pcsma
{

namespace
{

namespace po = boost::program_options;

/// The key under which Boost reports @p option.
std::string
GetKey(const Option& option)
{
    return StartsWith(option.name, "--") ? option.name.substr(2) : option.name;
}

std::vector<po::option>
Tokenise(const std::vector<Option*>& options, const std::vector<std::string>& words)
{
    po::options_description description;
    for (const Option* option : options)
    {
        if (option->IsOperand())
        {
            continue;
        }
        const bool isLong = StartsWith(option->name, "--");
        const std::string letter = isLong ? option->shortName : option->name;
        const std::string names =
            (isLong ? GetKey(*option) : "") + (letter.empty() ? "" : "," + letter.substr(1));
        description.add_options()(names.c_str(), new po::untyped_value(option->value.empty()));
    }
    // Abbreviations would break users' scripts whenever a command gained an option.
    constexpr int STYLE =
        po::command_line_style::unix_style ^ po::command_line_style::allow_guessing;
    try
    {
        po::command_line_parser parser(words);
        return parser.options(description).style(STYLE).allow_unregistered().run().options;
    }
    catch (const po::error& error)
    {
        // Boost writes a short option that has no long name with two dashes.
        std::string message = error.what();
        const std::size_t dashes = message.find("'--");
        if (dashes != std::string::npos && message.substr(dashes + 4, 1) == "'")
        {
            message.erase(dashes + 1, 1);
        }
        throw InputError(message);
    }
}

[[noreturn]] void
RejectUnknown(const std::string& word, const std::vector<Option*>& options)
{
    std::vector<std::string> known = {"--help"};
    for (const Option* option : options)
    {
        if (!option->IsOperand())
        {
            known.push_back(option->name);
        }
        if (!option->shortName.empty())
        {
            known.push_back(option->shortName);
        }
    }
    const std::string typed = word.substr(0, word.find('='));
    const std::string suggestion = Suggest(typed, known);
    throw InputError("unknown option " + Quote(typed) +
                     (suggestion.empty() ? "; --help lists the options" : suggestion));
}

std::string
GetValue(const Option& option, const po::option& token)
{
    std::string text = token.value.empty() ? "" : token.value.front();
    if (option.IsOperand())
    {
        return text;
    }
    const std::string& typed = token.original_tokens.front();
    if (StartsWith(text, "--") && token.original_tokens.size() > 1)
    {
        throw InputError(typed + " needs a value, but is followed by " + Quote(text));
    }
    if (StartsWith(text, "=") && !StartsWith(typed, "--"))
    {
        text.erase(0, 1); // -T=5, as ns-3's own programs take it
    }
    return text;
}

} // namespace

void
ParseArguments(const std::vector<std::string>& words, Request& request)
{
    const std::vector<Option*>& options = request.GetOptions();
    for (const po::option& token : Tokenise(options, words))
    {
        if (token.unregistered)
        {
            RejectUnknown(token.original_tokens.front(), options);
        }
        const auto option = std::find_if(options.begin(), options.end(), [&](const Option* o) {
            return token.string_key.empty() ? o->IsOperand() && (!o->IsGiven() || o->IsVariadic())
                                            : GetKey(*o) == token.string_key;
        });
        if (option == options.end())
        {
            throw InputError("unexpected argument " + Quote(token.original_tokens.front()) +
                             "; write a list with commas and no spaces");
        }
        (*option)->Set(GetValue(**option, token));
    }
}

} // namespace pcsma
