// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_COMMAND_LINE_H
#define PCSMA_COMMAND_LINE_H

#include "ns3/command-line.h"

#include <functional>
#include <list>
#include <string>

namespace ns3
{

/**
 * @ingroup pcsma
 * ns-3's CommandLine, with options that are checked, and errors that end in one line.
 *
 * With AddValue(), a path is cut at its first space, and "1e6" is read as the integer 1.
 */
class PcsmaCommandLine : public CommandLine
{
  public:
    /// @param file the program's source: `__FILE__`
    explicit PcsmaCommandLine(const std::string& file);

    PcsmaCommandLine(const PcsmaCommandLine&) = delete;
    PcsmaCommandLine& operator=(const PcsmaCommandLine&) = delete;

    /// An option that is taken as typed. @p value holds its default, as it does below.
    void AddText(const std::string& name, const std::string& help, std::string& value);

    /// A number from @p min to @p max. A default of NaN stands for none.
    void AddNumber(const std::string& name,
                   const std::string& help,
                   double& value,
                   double min,
                   double max);

    /// A whole number from @p min to @p max.
    void AddCount(const std::string& name,
                  const std::string& help,
                  uint32_t& value,
                  uint32_t min,
                  uint32_t max);

    /**
     * Parse and check the options, and call @p program. Errors go to standard error.
     * @return the exit status: 0, or 2 for a pcsma::InputError, or 3 for a pcsma::LimitError
     */
    int Run(int argc, char* argv[], const std::function<void()>& program);

  private:
    /// All that follows an option's "=", and where it goes.
    struct Option
    {
        std::string text;
        std::function<void(const std::string&)> store;
        bool isGiven{false};
    };

    friend std::istream& operator>>(std::istream& stream, Option& option);
    friend std::ostream& operator<<(std::ostream& stream, const Option& option);

    void Add(const std::string& name, const std::string& help, Option option);

    std::string m_program;
    std::list<Option> m_checked;
};

} // namespace ns3

#endif // PCSMA_COMMAND_LINE_H
