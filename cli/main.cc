// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "cli/arguments.h"
#include "cli/help.h"
#include "pcsma-error.h"

#include <algorithm>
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

/// Every command, in the order of the overview. One that this build lacks makes no request.
std::vector<Command>
ListCommands()
{
    std::vector<Command> commands;
    for (const char* name : {"solve",
                             "simulate",
                             "predict",
                             "explain",
                             "optimize",
                             "try",
                             "draw",
                             "inspect",
                             "generate",
                             "train",
                             "evaluate",
                             "reproduce"})
    {
        // Of these, only simulate and try are ever left out.
        const char* summary =
            "not in this build: install ns-3 (libns3-dev and libgsl-dev) and build again";
        commands.push_back({nullptr, name, "", summary, "", ""});
    }
    for (const Command& built : Registration::List())
    {
        const auto known = std::find_if(commands.begin(), commands.end(), [&](const Command& c) {
            return std::string_view(c.name) == built.name;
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
        if (command.name == name && command.makeRequest == nullptr)
        {
            throw InputError(name + " is " + command.summary);
        }
        if (command.name == name)
        {
            return command;
        }
        names.emplace_back(command.name);
    }
    const std::string suggestion = Suggest(name, names);
    throw InputError((StartsWith(name, "-") ? "unknown option " : "unknown command ") +
                     Quote(name) +
                     (suggestion.empty() ? "; 'pcsma --help' lists the commands" : suggestion));
}

void
Run(const Command& command, const std::vector<std::string>& words, bool wantsHelp)
{
    const std::unique_ptr<Request> request = command.makeRequest();
    std::optional<FormatOption> format;
    if (command.output == Command::REPORTS)
    {
        format.emplace(request.get());
    }
    if (wantsHelp)
    {
        std::cout << FormatHelp(command, *request);
        return;
    }
    ParseArguments(words, *request);
    const Report report = request->Answer();
    std::cout << (format ? report.ToString(format->GetFormat()) : "");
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
    const auto end =
        std::find(words.begin(), words.end(), "--"); // The rest may be another program's.
    if (std::find(words.begin(), end, "--version") != end)
    {
        std::cout << "pcsma " PCSMA_VERSION "\n";
    }
    else if (!isHelp(words[0]) && words[0] != "help")
    {
        Run(FindCommand(commands, words[0]), rest, std::any_of(words.begin(), end, isHelp));
    }
    else if (!rest.empty())
    {
        Run(FindCommand(commands, rest[0]), {}, true);
    }
    else
    {
        std::cout << FormatOverview(commands);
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
    SetWarningHandler(
        [](const std::string& line) { std::cerr << "pcsma: warning: " << line << '\n'; });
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
