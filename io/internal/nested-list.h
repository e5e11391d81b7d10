// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_NESTED_LIST_H
#define PCSMA_INTERNAL_NESTED_LIST_H

#include "io/internal/source.h"

#include <functional>
#include <vector>

/// @file
/// Tables as Python, NumPy and JSON print them: [[0, 1], [1, 0]], or a list of tuples.

namespace pcsma
{

/// Whether @p text starts as a list of lists, perhaps under comments or after "A = np.array(".
bool IsNestedList(std::string_view text);

/// Call @p addRow with the line and the items of each inner list. IsNestedList() must hold.
void ReadNestedList(
    const Source& source,
    const std::function<void(std::size_t, const std::vector<std::string>&)>& addRow);

} // namespace pcsma

#endif // PCSMA_INTERNAL_NESTED_LIST_H
