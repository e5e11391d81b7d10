// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_HEAD_FINDER_H
#define PCSMA_INTERNAL_HEAD_FINDER_H

#include "io/internal/layout.h"

namespace pcsma
{

/// What --columns calls the columns that it picks ("x=east", or "x" for "x=x"), if all are there.
std::optional<Headings> PickColumns(const Headings& headings, const Fields& entries);

/// Whether @p cell is a value, a point or a list of numbers, which no heading is.
bool IsFigure(std::string_view cell);

/// Set the titles, the header and the rows of @p layout, and the headings if it has any.
void FindRows(Layout& layout, std::string_view quantity);

} // namespace pcsma

#endif // PCSMA_INTERNAL_HEAD_FINDER_H
