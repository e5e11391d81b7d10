// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_SOURCE_H
#define PCSMA_INTERNAL_SOURCE_H

#include "base/quantity.h"
#include "base/text.h"
#include "pcsma-error.h"
#include "pcsma-graph-file.h"

#include <boost/algorithm/cxx11/all_of.hpp>
#include <boost/algorithm/cxx11/any_of.hpp>
#include <boost/algorithm/cxx11/none_of.hpp>
#include <boost/range/algorithm.hpp>
#include <boost/range/algorithm_ext/erase.hpp>

#include <cmath>
#include <istream>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace pcsma
{

using boost::count_if, boost::find_if, boost::remove_erase_if;
using boost::algorithm::all_of, boost::algorithm::any_of, boost::algorithm::none_of;

constexpr std::size_t NONE = std::string_view::npos;

/// Flags that might settle a file. In them, R stands for any range and X for any bound.
struct Hint
{
    std::string flags;   ///< "--skip-lines 1"; none to offer nothing
    std::string purpose; ///< "if it is a title"; only the first that works is offered for each
};

using Hints = std::vector<Hint>;

/// A decoded file with the user's options for it, and the way to complain about its lines.
class Source
{
  public:
    /// Reads all of @p input. The lines that the options skip are left empty. A range or a bound
    /// that has a unit is converted to the usual one.
    Source(std::istream& input, std::string file, GraphFileOptions flags);

    /// A file of values or flows, which has no other options.
    Source(std::istream& input, std::string file, std::string encoding, WarningHandler warn);

    /// Every line ends in LF.
    std::string_view GetText() const
    {
        return m_text;
    }

    /// Whether the options keep only some links.
    bool Cuts() const
    {
        return options.minLink || options.maxLink;
    }

    /// Whether they need the weights of the links: to cut them, or as powers.
    bool Weighs() const
    {
        return Cuts() || options.sinr;
    }

    /// Whether they need positions, if the file has nothing else.
    bool Places() const
    {
        return options.range || options.sinr;
    }

    /// Throw an InputError. Line 0 stands for the file as a whole.
    [[noreturn]] void Fail(std::size_t line,
                           const std::string& cause,
                           const Hints& hints = {}) const;

    /// What @p action returns. An InputError from it is put down to @p line.
    template <typename Action>
    auto At(std::size_t line, Action action) const
    {
        try
        {
            return action();
        }
        catch (const InputError& error)
        {
            Fail(line, error.what());
        }
    }

    /// Throw a LimitError if @p count, a number of @p things, is over @p limit.
    void RequireAtMost(std::size_t line,
                       std::size_t count,
                       std::size_t limit,
                       const char* things) const;

    void Warn(std::size_t line, const std::string& cause, const Hints& hints = {}) const;

    std::string name;
    GraphFileOptions options;
    /// How the file is being read, so that hints can be tried. Without this, none is offered.
    std::function<void(const Source&)> read{};

  private:
    void SkipLines();

    /// The words that offer those of @p hints with which the file reads, and draws no new warning.
    std::string Offer(const Hints& hints) const;

    std::string m_text;
    mutable std::vector<std::string> m_warnings; ///< so far, without their hints
};

/// @p text from its first line that is neither blank nor a comment.
std::string_view SkipComments(std::string_view text);

/// Finds the line of each of a rising series of offsets in a text.
struct LineCounter
{
    std::size_t GetLine(std::size_t offset)
    {
        // The last LF ends the last line, and starts no other.
        for (; passed < offset && passed + 1 < text.size(); ++passed)
        {
            line += text[passed] == '\n' ? 1 : 0;
        }
        return line;
    }

    std::string_view text;
    std::size_t passed{0};
    std::size_t line{1};
};

} // namespace pcsma

#endif // PCSMA_INTERNAL_SOURCE_H
