// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_SOURCE_H
#define PCSMA_INTERNAL_SOURCE_H

#include "base/text.h"
#include "pcsma-graph-file.h"

#include <istream>
#include <string>
#include <string_view>

namespace pcsma
{

/// A decoded file with the user's options for it, and the way to complain about its lines.
class Source
{
  public:
    /// Reads all of @p input. The lines that the options skip are left empty.
    Source(std::istream& input, std::string name, GraphFileOptions options);

    /// Every line ends in LF.
    std::string_view GetText() const;

    const std::string& GetName() const;
    const GraphFileOptions& GetOptions() const;

    /// Throw an InputError. Line 0 stands for the file as a whole.
    [[noreturn]] void Fail(std::size_t line, const std::string& cause) const;

    /// Throw a LimitError if @p count, a number of @p things, is over @p limit.
    void RequireAtMost(std::size_t line,
                       std::size_t count,
                       std::size_t limit,
                       const char* things) const;

    void Warn(std::size_t line, const std::string& message) const;

  private:
    std::string m_name;
    GraphFileOptions m_options;
    std::string m_text;
};

/// Finds the line of each of a rising series of offsets in a text.
class LineCounter
{
  public:
    explicit LineCounter(std::string_view text);

    std::size_t GetLine(std::size_t offset);

  private:
    std::string_view m_text;
    std::size_t m_offset{0};
    std::size_t m_line{1};
};

} // namespace pcsma

#endif // PCSMA_INTERNAL_SOURCE_H
