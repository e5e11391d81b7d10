// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_EDGE_HEADER_H
#define PCSMA_INTERNAL_EDGE_HEADER_H

#include "io/internal/table.h"

namespace pcsma
{

/// Where the edges are in a table.
struct EdgeLayout
{
    std::size_t firstRow{0};
    std::size_t source{0}; ///< the column of one end
    std::size_t target{1}; ///< the column of the other
    std::size_t width{0};  ///< of the header that named the columns; 0 without one
};

/**
 * Tell the titles and the header of an edge list from its first edges. Any two words could be an
 * edge, so the evidence is whether the words come again below, and whether they are of the kind
 * found there. A guess draws a warning.
 * @throws InputError for a first line that is as likely to be an edge as not
 */
EdgeLayout FindEdgeLayout(const Table& table);

} // namespace pcsma

#endif // PCSMA_INTERNAL_EDGE_HEADER_H
