// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_ESCAPE_H
#define PCSMA_ESCAPE_H

#include <string>
#include <string_view>

/// @file
/// Keeps users' text, such as node names, from being read as syntax by the next program.

namespace pcsma
{

/**
 * One CSV field, in quotes if it needs them. Text that a spreadsheet would run as a formula gets a
 * leading apostrophe, which ReadNodeValues() sees through.
 */
std::string EscapeCsv(std::string_view text);

/// The inside of a double-quoted DOT label.
std::string EscapeDot(std::string_view text);

/// XML character data, or the inside of a quoted attribute.
std::string EscapeXml(std::string_view text);

/// The inside of a double-quoted gnuplot title, label or key, in enhanced text mode (the default).
std::string EscapeGnuplot(std::string_view text);

/// The inside of a double-quoted gnuplot file name. It never names a pipe.
std::string EscapeGnuplotPath(std::string_view path);

} // namespace pcsma

#endif // PCSMA_ESCAPE_H
