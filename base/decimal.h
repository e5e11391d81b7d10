// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BASE_DECIMAL_H
#define PCSMA_BASE_DECIMAL_H

#include <optional>
#include <string>
#include <string_view>

/// @file
/// Slower stand-ins for std::from_chars and std::to_chars on doubles, which GCC 10 and libc++ lack.

namespace pcsma
{

/// All of @p text as a finite decimal number, with no plus sign or space before it.
std::optional<double> ReadDecimal(std::string_view text);

/// Text that reads back as exactly @p value: the shortest, or at a few powers of two a digit more.
std::string WriteDecimal(double value);

/// @p value as printf's %g gives it in the C locale.
std::string WriteDecimal(double value, int digits);

} // namespace pcsma

#endif // PCSMA_BASE_DECIMAL_H
