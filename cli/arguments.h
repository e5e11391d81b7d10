// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_ARGUMENTS_H
#define PCSMA_CLI_ARGUMENTS_H

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

namespace pcsma
{

/// An option or an operand of a command.
struct Option
{
    /**
     * @param spelling as typed: "--slots", or "-o,--out" for two spellings, or "GRAPH" for an
     *        operand. Arguments takes either spelling as the name.
     * @param valueName "N" or "FILE"; "a|b|c" accepts just those words; empty for a switch
     * @param helpText one sentence
     * @param defaultValue the value when it is not given; --help shows it
     */
    Option(const std::string& spelling,
           std::string valueName,
           std::string helpText,
           std::string defaultValue = "");

    bool IsOperand() const;

    std::string name;      ///< "--out", "-p" or "GRAPH"
    std::string shortName; ///< "-o" beside a long name, or empty
    std::string value;
    std::string help;
    std::string fallback;
};

/**
 * A parsed command line. An option is required by reading it: every getter throws an InputError
 * that names the option when it has no value, or a value of the wrong kind or out of range.
 */
class Arguments
{
  public:
    /// @throws InputError for an unknown or repeated option, a missing value or a stray word
    Arguments(const std::vector<Option>& options, const std::vector<std::string>& words);

    /// Whether the user gave it. A default does not count.
    bool Has(const std::string& name) const;

    /// Refuse an option that would have no effect, which is more likely a mistake than a wish.
    void RejectUnused(const std::string& name, const std::string& reason) const;

    std::string GetString(const std::string& name) const;

    /// A finite number in [min, max].
    double GetNumber(const std::string& name,
                     double min = std::numeric_limits<double>::lowest(),
                     double max = std::numeric_limits<double>::max()) const;

    /// A whole number in [min, max]; "1e6" is one.
    uint64_t GetInteger(const std::string& name,
                        uint64_t min = 0,
                        uint64_t max = std::numeric_limits<uint64_t>::max()) const;

    /// The items of a comma list.
    std::vector<std::string> GetStrings(const std::string& name) const;

    /**
     * Names for the nodes of GRAPH, in place of those in its file, or none. A host that writes its
     * own graph with numbered nodes keeps their order in this way, whatever they are called.
     */
    std::vector<std::string> nodeNames;

  private:
    struct Entry
    {
        Option option;
        std::string text;
        bool given;
    };

    const Entry& Find(const std::string& name) const;

    std::vector<Entry> m_entries;
};

/// "; did you mean X?" for the one of @p known that is close to @p typed, or nothing.
std::string Suggest(const std::string& typed, const std::vector<std::string>& known);

} // namespace pcsma

#endif // PCSMA_CLI_ARGUMENTS_H
