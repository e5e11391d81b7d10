// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_IO_NODE_TABLE_H
#define PCSMA_IO_NODE_TABLE_H

#include "pcsma-graph-file.h"

#include <istream>
#include <memory>

namespace pcsma
{

/// A file or a pipe, for a reader of streams. @throws InputError that says why it cannot be read
std::unique_ptr<std::istream> OpenFile(const std::string& path);

/// A table of positions with a column ap, in the file's order.
struct NodeTable
{
    struct Node
    {
        uint32_t index{0}; ///< in the graph
        uint32_t ap{0};    ///< likewise; UINT32_MAX for a blank
        std::size_t line{0};
        std::vector<double> values{}; ///< NaN for a blank
        std::vector<std::string> texts{};
    };

    GraphFile file;
    std::vector<Node> nodes{};
};

/**
 * @param columns further ones, each named by its possible headings as ToKey() has them
 * @param texts the headings of further ones that hold no numbers
 * @return none without that column; or, unless @p isSure, if no row is that of an access point
 */
std::optional<NodeTable> ReadNodeTable(std::istream& input,
                                       const std::string& name,
                                       GraphFileOptions options,
                                       const std::vector<NodeColumn>& columns,
                                       const std::vector<std::string>& texts,
                                       bool isSure);

} // namespace pcsma

#endif // PCSMA_IO_NODE_TABLE_H
