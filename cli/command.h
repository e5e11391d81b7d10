// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_COMMAND_H
#define PCSMA_CLI_COMMAND_H

#include "cli/arguments.h"
#include "io/report.h"

#include <string>
#include <vector>

namespace pcsma
{

/// One subcommand of the program.
struct Command
{
    std::string name;        ///< "solve"
    std::string usage;       ///< what follows the name: "GRAPH -p P -T N [options]"
    std::string summary;     ///< one line, for the list of commands
    std::string description; ///< paragraphs for --help, which wraps them; may be empty
    std::string example;     ///< whole command lines, one a line
    std::vector<Option> options;

    /// Prints results to std::cout, and throws InputError or LimitError to fail.
    void (*run)(const Arguments&){nullptr};
    /// In place of run: returns the result, which is then printed as --format says.
    Report (*answer)(const Arguments&){nullptr};

    /// Append @p more to the options.
    void Add(const std::vector<Option>& more);
};

/**
 * Adds a command to the program. Each command's file defines one at namespace scope, so a command
 * is left out by not compiling its file:
 * @code
 * const CommandRegistration REGISTRATION(DescribeSolve);
 * @endcode
 */
class CommandRegistration
{
  public:
    explicit CommandRegistration(Command (*describe)()) noexcept;

    /// The commands of this build, in no set order.
    static std::vector<Command> GetCommands();

  private:
    Command (*m_describe)();
    const CommandRegistration* m_next;
};

/// Print "pcsma: warning: " and @p message to stderr, unless this thread collects its warnings.
void Warn(const std::string& message);

/// Append the calling thread's warnings to @p warnings from now on; with none, print them again.
void CollectWarnings(std::vector<std::string>* warnings);

} // namespace pcsma

#endif // PCSMA_CLI_COMMAND_H
