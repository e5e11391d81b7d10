// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-atomic-file.h"
#include "pcsma-dataset.h"
#include "pcsma-error.h"
#include "pcsma-escape.h"
#include "pcsma-generators.h"
#include "pcsma-graph-file.h"
#include "pcsma-graph.h"

#include <iostream>

// A user's structs are filled by braces, and so lack the members of later releases.
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

using namespace pcsma;

int
main()
{
    Random random(7, 2);
    std::cout << "random " << random.Bits() << ' ' << random.Below(1000) << '\n';
    for (const Graph& graph : {MakePath(4),
                               MakeRing(4),
                               MakeStar(4),
                               MakeClique(4),
                               MakeGrid(2, 3),
                               MakeErdosRenyi(6, 0.5, random),
                               MakeDisk(8, 3, random),
                               MakeFromPositions({{0, 0, 0}, {1, 0, 0}, {5, 0, 0}}, 2)})
    {
        std::cout << "edges";
        for (const auto& [a, b] : graph.GetEdges())
        {
            std::cout << ' ' << a << '-' << b;
        }
        std::cout << '\n';
    }

    WriteFile("site.csv", "title\nhall,0,0\nroof,3,4\nyard,30,0\n");
    const GraphFileOptions options{GraphFormat::POSITIONS,
                                   5.0,
                                   {"name", "x", "y"},
                                   1,
                                   "",
                                   false,
                                   false,
                                   [](const std::string&) {}};
    const Graph site = ReadGraph("site.csv", options);
    std::cout << "read " << site.GetName(1) << ' ' << site.GetNEdges() << ' '
              << ReadNodeValues("1,2,3", site, NodeColumn{"w", 0, 9}, "").back() << '\n';

    std::string text = FormatDatasetHeader(DatasetLayout::EDGES);
    AppendSample(text, {MakePath(2), 3, {0.5, 1}, {0, 0.25}}, DatasetLayout::EDGES);
    AtomicFile file("data.csv");
    file.Write(text);
    file.Commit();
    const auto [graph, txSlots, p, throughput] = ReadDataset("data.csv").at(0);
    std::cout << text << "T " << txSlots << '\n';
    ForEachSample("data.csv", 5, [](Sample&& row) {
        std::cout << "label " << row.throughput[1] << '\n';
    });

    const std::string odd = "=a_\"<b";
    std::cout << EscapeCsv(odd) << EscapeDot(odd) << EscapeXml(odd) << EscapeGnuplot(odd)
              << EscapeGnuplotPath(odd) << '\n';
    try
    {
        ReadGraph("absent.edges");
    }
    catch (const InputError&)
    {
        std::cout << "refused\n";
    }
}
