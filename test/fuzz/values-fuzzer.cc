// SPDX-License-Identifier: GPL-2.0-only

// Flows, and per-node values as text and as a file, for a graph with names and one without.

#include "io/internal/node-values.h"
#include "test/fuzz/fuzz.h"

#include <sstream>

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, std::size_t size)
{
    using namespace pcsma;
    const std::string text(reinterpret_cast<const char*>(data), size);
    Graph graph(3, {{0, 1}, {1, 2}});
    if (size % 2 == 0)
    {
        graph.SetNames({"a", "1", "B c"});
    }
    const auto check = [](const std::vector<double>& p) {
        test::Require(p.size() == 3, "there is one value per node");
        test::Require(std::all_of(p.begin(), p.end(), [](double x) { return x >= 0 && x <= 1; }),
                      "p is in [0, 1]");
    };
    test::AllowRefusal([&] {
        if (const auto p = ParseValueList(text, graph.GetNNodes(), P_COLUMN))
        {
            check(*p);
        }
    });
    test::AllowRefusal([&] {
        std::istringstream input(text);
        check(ReadNodeValues(input, "file", graph, P_COLUMN, "", test::CheckMessage));
    });
    Network network = MakeNetwork(graph, 1);
    test::AllowRefusal([&] {
        std::istringstream input(text);
        NodeColumn load = LOAD_COLUMN;
        load.unit = "share, 20 Mbps, 2000 pps";
        network.traffic.flows = ReadFlows(input, "file", graph, "", test::CheckMessage, load);
    });
    network.Check(); // whatever was read is valid
    return 0;
}
