// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_API_OPTION_H
#define PCSMA_API_OPTION_H

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace pcsma
{

class Option;

/**
 * Options that belong together. They are the members of a struct that derives from this class, and
 * each enters itself on construction, so that a front can list and set them without naming one.
 */
class OptionGroup
{
  public:
    /**
     * @param owner a wider group, which lists these options too
     * @param title the heading under which --help shows them; by default that of the owner
     */
    explicit OptionGroup(OptionGroup* owner = nullptr, const char* title = nullptr);
    OptionGroup(const OptionGroup&) = delete;
    OptionGroup& operator=(const OptionGroup&) = delete;

    /// In the order of their declaration.
    const std::vector<Option*>& GetOptions() const;

    bool IsAnyGiven() const;

    /// Option::RejectUnused() for each, but for @p exception.
    void RejectUnused(const std::string& reason, const Option* exception = nullptr) const;

    /// Withdraw an inherited option, which can then not be given.
    void Remove(const Option& option);

  private:
    friend class Option;

    OptionGroup* m_owner;
    const char* m_title;
    std::vector<Option*> m_options;
};

/**
 * An operand, a switch, or an option that takes a text. An option is required by reading it: every
 * getter throws an InputError that names the option when it has no value, or a bad one.
 */
class Option
{
  public:
    /**
     * @param spelling as --help shows it: "--rts" for a switch, "-o,--out FILE" for two names and a
     *        value, "--by size|frame" for just those words, or "GRAPH" for an operand. An operand
     *        that ends in "..." takes all further words.
     * @param helpText one sentence
     * @param defaultValue the value when it is not given; --help shows it
     */
    Option(OptionGroup* owner,
           const std::string& spelling,
           std::string helpText,
           std::string defaultValue = "");
    Option(const Option&) = delete;
    Option& operator=(const Option&) = delete;
    virtual ~Option() = default;

    /// For a front. @throws InputError if it is given twice, or is none of the option's words
    void Set(const std::string& text);

    bool IsOperand() const;
    bool IsVariadic() const;

    /// The words from which to choose; none if any text will do.
    std::vector<std::string> GetChoices() const;

    /// Whether the user gave it. A default does not count.
    bool IsGiven() const;

    /// Refuse an option that would have no effect, which is more likely a mistake than a wish.
    void RejectUnused(const std::string& reason) const;

    std::string Get() const;
    std::string GetOr(const std::string& other) const;

    /**
     * As a double or a uint64_t, for an option whose kind or range depends on others.
     * @param unit to which one that follows the number is converted. By default it is the one that
     *        the option's spelling names, as "--noise DBM" and "--slots N" do, if any.
     */
    template <typename T>
    T GetNumber(T min, T max, const std::string& unit = "") const;

    /// The place of Get() among GetChoices().
    std::size_t GetIndex() const;

    /// The items of a comma list.
    std::vector<std::string> GetItems() const;

    std::string name;      ///< "--out", "-p" or "GRAPH"
    std::string shortName; ///< "-o" beside a long name, or empty
    std::string value;     ///< "FILE"; empty for a switch or an operand
    std::string help;
    std::string fallback;
    const char* section;            ///< its heading in --help; null for the first
    std::vector<std::string> words; ///< as given

    /// For an option that names a file: what a front holds in memory instead.
    std::optional<std::string> content;
    /// For a graph: names for its nodes, in place of those that it has. A front that numbers the
    /// nodes of its own graph keeps their order in this way, whatever they are called.
    std::vector<std::string> nodeNames;
};

/// An option that takes a finite number, or a whole one, of which "1e6" is one.
template <typename T>
class NumericOption : public Option
{
  public:
    /// Ends included.
    struct Range
    {
        constexpr Range(T least = std::numeric_limits<T>::lowest(),
                        T most = std::numeric_limits<T>::max())
            : min(least),
              max(most)
        {
        }

        T min;
        T max;
    };

    NumericOption(OptionGroup* owner,
                  const std::string& spelling,
                  std::string helpText,
                  Range range = {},
                  std::optional<T> defaultValue = std::nullopt);

    T Get() const
    {
        return GetNumber(m_range.min, m_range.max);
    }

    /// The value, if the user gave one.
    std::optional<T> Find(const std::string& unit = "") const
    {
        return IsGiven() ? std::optional(GetNumber(m_range.min, m_range.max, unit)) : std::nullopt;
    }

  private:
    Range m_range;
};

using NumberOption = NumericOption<double>;
using CountOption = NumericOption<uint64_t>;

/// "; did you mean X?" for the one of @p known that is close to @p typed, or nothing.
std::string Suggest(const std::string& typed, const std::vector<std::string>& known);

} // namespace pcsma

#endif // PCSMA_API_OPTION_H
