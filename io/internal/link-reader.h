// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_LINK_READER_H
#define PCSMA_INTERNAL_LINK_READER_H

#include "io/internal/graph-readers.h"

namespace pcsma
{

/// Reads what a row says of its link: the weight, and whether it is a link at all.
class LinkReader
{
  public:
    /// Chooses the column of weights, and accounts for all. Both must outlive the reader.
    LinkReader(Layout& layout, GraphBuilder& builder);

    void Add(const Row& row, uint32_t from, uint32_t to);

  private:
    const Layout& m_layout;
    GraphBuilder& m_builder;
    std::size_t m_weight;
    Measure m_measure;
    Switch m_isOff;
    bool m_warned{false}; ///< of a row that may be no link, or that has no weight
};

/// The attributes of the nodes and links of a file that has a syntax for them.
struct Records
{
    /// For a file that may speak of a node many times. Its record is made by Build().
    uint32_t AddNode(std::size_t line, std::string_view name);

    /// Add the places and the links to the builder's nodes, and build the graph.
    GraphFile Build(GraphFormat format, bool named = true);

    const Source& source;
    GraphBuilder builder{source};
    Table nodes{source}; ///< a record for each of the builder's nodes
    Table links{source};
    std::vector<Edge> ends{}; ///< of each of the links
    std::size_t nameColumn{NO_COLUMN};
    /// Of each node from AddNode(). Of two with one name, the last counts.
    std::vector<Record> attributes{};
};

} // namespace pcsma

#endif // PCSMA_INTERNAL_LINK_READER_H
