// SPDX-License-Identifier: GPL-2.0-only

#include "cli/arguments.h"

#include "base/text.h"
#include "pcsma-error.h"

#include <boost/program_options/errors.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

namespace pcsma
{

namespace
{

namespace po = boost::program_options;

std::vector<std::string>
Split(std::string_view text, char separator)
{
    std::vector<std::string> items;
    for (std::size_t start = 0; start <= text.size();)
    {
        const std::size_t end = std::min(text.find(separator, start), text.size());
        items.emplace_back(Trim(text.substr(start, end - start)));
        start = end + 1;
    }
    return items;
}

std::size_t
EditDistance(const std::string& a, const std::string& b)
{
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char c : a)
    {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j)
        {
            const std::size_t replace = diagonal + (c == b[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

/// The key under which Boost reports @p option.
std::string
GetKey(const Option& option)
{
    return StartsWith(option.name, "--") ? option.name.substr(2) : option.name;
}

std::vector<po::option>
Tokenise(const std::vector<Option>& options, const std::vector<std::string>& words)
{
    po::options_description description;
    for (const Option& option : options)
    {
        if (option.IsOperand())
        {
            continue;
        }
        const bool isLong = StartsWith(option.name, "--");
        const std::string letter = isLong ? option.shortName : option.name;
        const std::string names =
            (isLong ? GetKey(option) : "") + (letter.empty() ? "" : "," + letter.substr(1));
        description.add_options()(names.c_str(), new po::untyped_value(option.value.empty()));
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
RejectUnknown(const std::string& word, const std::vector<Option>& options)
{
    std::vector<std::string> known = {"--help"};
    for (const Option& option : options)
    {
        if (!option.IsOperand())
        {
            known.push_back(option.name);
        }
        if (!option.shortName.empty())
        {
            known.push_back(option.shortName);
        }
    }
    const std::string typed = word.substr(0, word.find('='));
    const std::string suggestion = Suggest(typed, known);
    throw InputError("unknown option " + Quote(typed) +
                     (suggestion.empty() ? "; --help lists the options" : suggestion));
}

/// The value of @p token, checked against the option's list of words if it has one.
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
    // A choice in capitals, as in "exact|FILE", stands for any text.
    const auto choices = Split(option.value, '|');
    if (choices.size() == 1 || ToLower(option.value) != option.value)
    {
        return text;
    }
    if (std::find(choices.begin(), choices.end(), ToLower(text)) == choices.end())
    {
        throw InputError(option.name + " takes " + option.value + ", not " + Quote(text) +
                         Suggest(text, choices));
    }
    return ToLower(text);
}

double
ToNumber(const std::string& name, const std::string& text, double min, double max)
{
    // "1,000" could be one or a thousand.
    const auto value = text.find(',') == std::string::npos ? ParseNumber(text) : std::nullopt;
    if (!value)
    {
        throw InputError(name + " takes a number such as 2.5, not " + Quote(text));
    }
    if (*value < min || *value > max)
    {
        const bool low = *value < min;
        throw InputError(name + " must be at " + (low ? "least " : "most ") +
                         FormatNumber(low ? min : max) + ", not " + text);
    }
    return *value;
}

uint64_t
ToInteger(const std::string& name, const std::string& text, uint64_t min, uint64_t max)
{
    constexpr double EXACT_IN_DOUBLE = 0x1p53;
    uint64_t value = 0;
    const char* last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data(), last, value);
    bool valid = error == std::errc() && end == last;
    if (!valid && text.find_first_of(",%") == std::string::npos)
    {
        const double number = ParseNumber(text).value_or(-1);
        valid = number >= 0 && number <= EXACT_IN_DOUBLE && number == std::floor(number);
        value = valid ? static_cast<uint64_t>(number) : 0;
    }
    if (!valid || value < min || value > max)
    {
        const bool open = max == std::numeric_limits<uint64_t>::max();
        throw InputError(name + " takes a whole number from " + std::to_string(min) +
                         (open ? " up" : " to " + std::to_string(max)) + ", not " + Quote(text));
    }
    return value;
}

} // namespace

Option::Option(const std::string& spelling,
               std::string valueName,
               std::string helpText,
               std::string defaultValue)
    : name(Split(spelling, ',').back()),
      shortName(name == spelling ? "" : Split(spelling, ',').front()),
      value(std::move(valueName)),
      help(std::move(helpText)),
      fallback(std::move(defaultValue))
{
}

bool
Option::IsOperand() const
{
    return !StartsWith(name, "-");
}

Arguments::Arguments(const std::vector<Option>& options, const std::vector<std::string>& words)
{
    for (const Option& option : options)
    {
        m_entries.push_back({option, option.fallback, false});
    }
    for (const po::option& token : Tokenise(options, words))
    {
        if (token.unregistered)
        {
            RejectUnknown(token.original_tokens.front(), options);
        }
        const auto entry = std::find_if(m_entries.begin(), m_entries.end(), [&](const Entry& e) {
            return token.string_key.empty() ? e.option.IsOperand() && !e.given
                                            : GetKey(e.option) == token.string_key;
        });
        if (entry == m_entries.end())
        {
            throw InputError("unexpected argument " + Quote(token.original_tokens.front()) +
                             "; write a list with commas and no spaces");
        }
        if (entry->given)
        {
            throw InputError(entry->option.name + " is given twice");
        }
        entry->text = GetValue(entry->option, token);
        entry->given = true;
    }
}

bool
Arguments::Has(const std::string& name) const
{
    return Find(name).given;
}

void
Arguments::RejectUnused(const std::string& name, const std::string& reason) const
{
    if (Has(name))
    {
        throw InputError(name + " has no effect " + reason);
    }
}

std::string
Arguments::GetString(const std::string& name) const
{
    const auto& [option, text, given] = Find(name);
    if (text.empty())
    {
        throw InputError(name + (given ? " is empty: " : " is required: ") + option.help);
    }
    return text;
}

double
Arguments::GetNumber(const std::string& name, double min, double max) const
{
    return ToNumber(name, GetString(name), min, max);
}

uint64_t
Arguments::GetInteger(const std::string& name, uint64_t min, uint64_t max) const
{
    return ToInteger(name, GetString(name), min, max);
}

std::vector<std::string>
Arguments::GetStrings(const std::string& name) const
{
    return Split(GetString(name), ',');
}

const Arguments::Entry&
Arguments::Find(const std::string& name) const
{
    const auto entry = std::find_if(m_entries.begin(), m_entries.end(), [&](const Entry& e) {
        return e.option.name == name || e.option.shortName == name;
    });
    if (entry == m_entries.end())
    {
        throw std::logic_error("the command reads " + name + ", which it does not declare");
    }
    return *entry;
}

std::string
Suggest(const std::string& typed, const std::vector<std::string>& known)
{
    const auto bare = [](const std::string& word) {
        return ToLower(word.substr(std::min(word.find_first_not_of('-'), word.size())));
    };
    const std::string word = bare(typed);
    std::string best;
    std::size_t least = word.size() < 3 ? 1 : 2 + word.size() / 4;
    for (const std::string& candidate : known)
    {
        const bool shortened = word.size() >= 3 && StartsWith(bare(candidate), word);
        const std::size_t distance = shortened ? 1 : EditDistance(word, bare(candidate));
        if (distance < least)
        {
            least = distance;
            best = candidate;
        }
    }
    return best.empty() ? "" : "; did you mean " + best + "?";
}

} // namespace pcsma
