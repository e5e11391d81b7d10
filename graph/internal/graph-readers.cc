// SPDX-License-Identifier: GPL-2.0-only

#include "graph/internal/graph-readers.h"

#include "graph/internal/graph-builder.h"

namespace pcsma
{

Graph
ReadAnyGraph(const Source& source)
{
    const Table table(source);
    GraphBuilder builder(source);
    for (std::size_t index = 0; index < table.size(); ++index)
    {
        const Table::Row& row = table[index];
        if (row.size() > 2)
        {
            source.Fail(row.GetLine(), "a line of an edge list holds one or two labels");
        }
        const uint32_t node = builder.AddNode(row.GetLine(), row[0]);
        if (row.size() == 2)
        {
            builder.AddEdge(row.GetLine(), node, builder.AddNode(row.GetLine(), row[1]));
        }
    }
    return builder.Build();
}

} // namespace pcsma
