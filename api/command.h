// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_API_COMMAND_H
#define PCSMA_API_COMMAND_H

#include "api/option.h"
#include "io/report.h"

#include <functional>
#include <memory>

namespace pcsma
{

/// All that a command is asked. Its options are the members of a derived struct.
struct Request : OptionGroup
{
    virtual ~Request() = default;

    /// Do the work. It may call Warn(). @throws InputError or LimitError
    virtual Report Answer() const = 0;
};

template <typename Derived>
std::unique_ptr<Request>
MakeRequest()
{
    return std::make_unique<Derived>();
}

/// A command as the fronts know it.
struct Command
{
    enum Output
    {
        REPORTS, ///< the front shows the report; the command line adds --format for that
        PRINTS   ///< it is for the command line alone, writes its own output, and reports nothing
    };

    std::unique_ptr<Request> (*makeRequest)();
    const char* name;        ///< "solve"
    const char* usage;       ///< what follows the name: "GRAPH -p P -T N [options]"
    const char* summary;     ///< one line, for the list of commands
    const char* description; ///< paragraphs for --help, which wraps them
    const char* example;     ///< whole command lines, one a line
    Output output{REPORTS};
};

/// Each command's file defines one at namespace scope, so a command is left out by not linking it.
class Registration
{
  public:
    explicit Registration(const Command& command) noexcept;

    /// The commands of this build, in no set order.
    static std::vector<Command> List();

  private:
    Command m_command;
    const Registration* m_next;
};

/// Tell the user of a guess, or of a reason to distrust the result, in one line.
void Warn(const std::string& message);

void WarnOfEach(const std::vector<std::string>& messages);

/// For a front: what receives the calling thread's warnings from now on.
void SetWarningHandler(std::function<void(const std::string&)> handler);

} // namespace pcsma

#endif // PCSMA_API_COMMAND_H
