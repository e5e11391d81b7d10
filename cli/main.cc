// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "cli/command.h"
#include "cli/help.h"
#include "cli/shared-options.h"
#include "pcsma-error.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <iostream>
#include <new>
#include <system_error>

namespace pcsma
{

namespace
{

constexpr int EXIT_BAD_INPUT = 2;
constexpr int EXIT_PAST_LIMIT = 3;

/// A command of the full program, and the optional package that it needs, if any.
struct KnownCommand
{
    std::string_view name;
    std::string_view needs;
};

/// In the order of the overview.
constexpr std::array<KnownCommand, 10> KNOWN_COMMANDS = {{
    {"solve", ""},
    {"simulate", "ns-3 (libns3-dev and libgsl-dev)"},
    {"predict", ""},
    {"optimize", ""},
    {"draw", ""},
    {"inspect", ""},
    {"generate", ""},
    {"train", ""},
    {"evaluate", ""},
    {"reproduce", ""},
}};

/// Every command. One that this build lacks has no run function, and its summary says why.
std::vector<Command>
ListCommands()
{
    std::vector<Command> commands;
    for (const auto& [name, needs] : KNOWN_COMMANDS)
    {
        Command& command = commands.emplace_back();
        command.name = name;
        command.summary = "not in this build";
        command.summary +=
            needs.empty() ? "" : ": install " + std::string(needs) + " and build again";
    }
    for (const Command& built : CommandRegistration::GetCommands())
    {
        const auto known = std::find_if(commands.begin(), commands.end(), [&](const Command& c) {
            return c.name == built.name;
        });
        (known == commands.end() ? commands.emplace_back() : *known) = built;
    }
    return commands;
}

const Command&
FindCommand(const std::vector<Command>& commands, const std::string& name)
{
    std::vector<std::string> names = {"--help", "--version"};
    for (const Command& command : commands)
    {
        if (command.name == name && command.run == nullptr && command.answer == nullptr)
        {
            throw InputError(name + " is " + command.summary);
        }
        if (command.name == name)
        {
            return command;
        }
        names.push_back(command.name);
    }
    const std::string suggestion = Suggest(name, names);
    throw InputError((StartsWith(name, "-") ? "unknown option " : "unknown command ") +
                     Quote(name) +
                     (suggestion.empty() ? "; 'pcsma --help' lists the commands" : suggestion));
}

int
Dispatch(const std::vector<std::string>& words)
{
    const std::vector<Command> commands = ListCommands();
    if (words.empty())
    {
        std::cerr << FormatOverview(commands);
        return EXIT_BAD_INPUT;
    }
    const auto isHelp = [](const std::string& word) { return IsOneOf(word, {"-h", "--help"}); };
    const std::vector<std::string> rest(words.begin() + 1, words.end());
    if (std::find(words.begin(), words.end(), "--version") != words.end())
    {
        std::cout << "pcsma " PCSMA_VERSION "\n";
    }
    else if (isHelp(words[0]) || words[0] == "help")
    {
        std::cout << (rest.empty() ? FormatOverview(commands)
                                   : FormatHelp(FindCommand(commands, rest[0])));
    }
    else if (const Command& command = FindCommand(commands, words[0]);
             std::any_of(rest.begin(), rest.end(), isHelp))
    {
        std::cout << FormatHelp(command);
    }
    else if (command.answer != nullptr)
    {
        const Arguments arguments(command.options, rest);
        command.answer(arguments).Print(GetFormat(arguments));
    }
    else
    {
        command.run(Arguments(command.options, rest));
    }
    if (!std::cout.flush())
    {
        throw LimitError("cannot write the output: " + std::generic_category().message(errno));
    }
    return EXIT_SUCCESS;
}

int
Fail(std::string message, int status)
{
    std::replace_if(message.begin(), message.end(), IsControl, ' ');
    std::cerr << "pcsma: " << message << '\n';
    return status;
}

} // namespace

} // namespace pcsma

int
main(int argc, char** argv)
{
    using namespace pcsma;
    // A write past the file size limit should fail as on a full disk, not kill the program.
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
    try
    {
        return Dispatch({argv + 1, argv + argc});
    }
    catch (const InputError& error)
    {
        return Fail(error.what(), EXIT_BAD_INPUT);
    }
    catch (const LimitError& error)
    {
        return Fail(error.what(), EXIT_PAST_LIMIT);
    }
    catch (const std::bad_alloc&)
    {
        return Fail("out of memory", EXIT_PAST_LIMIT);
    }
    catch (const std::exception& error)
    {
        return Fail(error.what(), EXIT_FAILURE);
    }
}
