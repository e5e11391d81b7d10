// SPDX-License-Identifier: GPL-2.0-only

#include "cli/help.h"

#include "base/text.h"

#include <algorithm>
#include <map>
#include <sstream>

namespace pcsma
{

namespace
{

constexpr std::size_t WIDTH = 80;

/// @p lead, then @p text wrapped so that all its lines start at column @p indent.
std::string
Wrap(const std::string& lead, std::size_t indent, const std::string& text)
{
    const bool crowded = !lead.empty() && lead.size() + 2 > indent;
    std::string wrapped = crowded ? lead + '\n' : "";
    std::string line = crowded ? "" : lead;
    std::istringstream words(text);
    for (std::string word; words >> word;)
    {
        if (line.size() > indent && line.size() + 1 + word.size() > WIDTH)
        {
            wrapped += line + '\n';
            line.clear();
        }
        line.resize(line.size() > indent ? line.size() + 1 : indent, ' ');
        line += word;
    }
    return wrapped + line + '\n';
}

/// Entries of a list read alike: no capital, unless it starts an abbreviation, and no full stop.
std::string
ToEntry(std::string text)
{
    if (text.size() > 1 && (text[1] == ' ' || (text[1] >= 'a' && text[1] <= 'z')))
    {
        text.replace(0, 1, ToLower(text.substr(0, 1)));
    }
    return text.substr(0, text.size() - (EndsWith(text, ".") ? 1 : 0));
}

constexpr std::size_t OPTION_INDENT = 26;

/// Wrap() for each line of @p text.
std::string
WrapLines(std::string lead, std::size_t indent, const std::string& text)
{
    std::string wrapped;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line); lead.clear())
    {
        wrapped += Wrap(lead, indent, line);
    }
    return wrapped;
}

std::string
DescribeOption(const Option& option)
{
    return WrapLines("  " + (option.shortName.empty() ? "" : option.shortName + ", ") +
                         option.name + (option.value.empty() ? "" : " " + option.value),
                     OPTION_INDENT,
                     ToEntry(option.help) +
                         (option.fallback.empty() ? "" : " (default: " + option.fallback + ")"));
}

} // namespace

std::string
FormatOverview(const std::vector<Command>& commands)
{
    constexpr std::size_t INDENT = 13;
    std::string text = "Usage: pcsma COMMAND [options]\n\n"
                       "Throughput and tuning of slotted p-persistent CSMA on a conflict graph.\n\n"
                       "Commands:\n";
    for (const Command& command : commands)
    {
        text += Wrap(std::string("  ") + command.name, INDENT, ToEntry(command.summary));
    }
    return text +
           "\n'pcsma COMMAND --help' describes one, and 'pcsma --version' gives the version.\n"
           "Exit status: 0 done, 2 bad input, 3 past a limit or infeasible.\n\n"
           "Example:\n"
           "  printf 'a b\\nb c\\n' > chain.edges\n"
           "  pcsma solve chain.edges -p 0.3 -T 5\n";
}

std::string
FormatHelp(const Command& command, const Request& request)
{
    std::string text = std::string("Usage: pcsma ") + command.name + " " + command.usage + "\n\n" +
                       WrapLines("", 0, command.description) + "\nOptions:\n";
    std::map<std::string, std::string, std::greater<>> sections;
    for (const Option* option : request.GetOptions())
    {
        (option->section == nullptr ? text : sections[option->section]) += DescribeOption(*option);
    }
    text += Wrap("  -h, --help", OPTION_INDENT, "print this text");
    for (const auto& [title, entries] : sections)
    {
        text.append("\n").append(title).append(":\n").append(entries);
    }

    text += "\nExample:\n";
    std::istringstream examples(command.example);
    for (std::string line; std::getline(examples, line);)
    {
        text += "  " + line + '\n';
    }
    return text;
}

} // namespace pcsma
