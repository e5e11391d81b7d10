// SPDX-License-Identifier: GPL-2.0-only

// Files as people and their tools make them, kept as text in test/io/data.

#include "pcsma-generators.h"
#include "test/io/reading.h"

#include <fstream>

namespace pcsma::test
{

namespace
{

const std::string DATA = PCSMA_SOURCE_DIR "/test/io/data/";

/// The options that @p flags give. Those for other files than the graph go to @p others.
GraphFileOptions
ToOptions(const std::string& flags, std::map<std::string, std::string>& others)
{
    GraphFileOptions options;
    std::istringstream words(flags);
    for (std::string flag; words >> flag;)
    {
        if (!IsIn(flag, "--symmetrize --drop-self-loops --sinr --wifi"))
        {
            words >> others[flag];
        }
        others.try_emplace(flag);
    }
    const auto get = [&others](const char* flag) {
        return others.count(flag) > 0 ? others[flag] : "";
    };
    const auto& formats = GetGraphFormatNames();
    const auto format = std::find(formats.begin(), formats.end(), get("--input-format"));
    options.format =
        static_cast<GraphFormat>(format == formats.end() ? 0 : format - formats.begin());
    for (const auto& [flag, value, unit] :
         {std::tuple{"--range", &options.range, &options.rangeUnit},
          {"--min-link", &options.minLink, &options.linkUnit},
          {"--max-link", &options.maxLink, &options.linkUnit}})
    {
        if (const auto quantity = ParseQuantity(get(flag)))
        {
            *value = quantity->value;
            *unit = quantity->unit.name;
        }
    }
    options.skipLines = ParseInteger(get("--skip-lines"));
    options.columns = SplitList(get("--columns"));
    options.symmetrize = others.count("--symmetrize") > 0;
    options.dropSelfLoops = others.count("--drop-self-loops") > 0;
    options.sinr = others.count("--sinr") > 0;
    return options;
}

/// "read" has the right counts, "warn" need not, and "refuse" has none. Only a message may warn.
TEST(UsersFiles, GiveTheRightGraphOrTheTrueCause)
{
    std::ifstream list(DATA + "inputs/expected.csv");
    std::string line;
    std::getline(list, line);
    std::size_t count = 0;
    for (Fields row; std::getline(list, line); ++count)
    {
        SCOPED_TRACE(line);
        SplitRecord(line, ',', row);
        row.resize(7);
        std::map<std::string, std::string> others;
        GraphFileOptions options = ToOptions(row[1], others);
        std::string said;
        options.warn = [&said](const std::string& warning) { said += warning; };
        Graph graph;
        said += Attempt([&] {
            graph = ReadGraph(DATA + "inputs/" + row[0], options);
            return std::string();
        });
        EXPECT_EQ(StartsWith(said, "error"), row[2] == "refuse") << said;
        EXPECT_TRUE(Matches(said, row[6].empty() ? "" : "*" + row[6] + "*")) << said;
        if (row[2] == "read")
        {
            EXPECT_EQ(std::to_string(graph.GetNNodes()), row[3]);
            EXPECT_EQ(std::to_string(graph.GetNEdges()), row[4]);
        }
        if (!row[5].empty())
        {
            const auto p = ReadNodeValues(DATA + "inputs/" + others["-p"], graph);
            std::string pairs = " ";
            for (uint32_t node = 0; node < p.size(); ++node)
            {
                pairs += graph.GetName(node) + "=" + FormatNumber(p[node]) + " ";
            }
            EXPECT_TRUE(Matches(pairs, "* " + row[5] + " *")) << pairs;
        }
    }
    EXPECT_EQ(count, 46U);
}

/// "a b c 0.1 x2; ...": each flow's path, its load, and its weight unless that is 1.
std::string
DescribeFlows(const std::vector<Flow>& flows, const Graph& graph)
{
    std::string text;
    for (const Flow& flow : flows)
    {
        text += text.empty() ? "" : "; ";
        for (const uint32_t node : flow.path)
        {
            text += graph.GetName(node) + (node == flow.path.back() ? " " : ">");
        }
        text +=
            FormatNumber(flow.load) + (flow.weight == 1 ? "" : " x" + FormatNumber(flow.weight));
    }
    return text;
}

/// Read @p text as a graph, or with --as as flows or a column of values, and describe the outcome.
std::string
Read(const std::string& text, const std::string& flags)
{
    std::map<std::string, std::string> others;
    GraphFileOptions options = ToOptions(flags, others);
    std::string warnings;
    options.warn = [&warnings](const std::string& line) { warnings += " warning " + line; };
    const std::string as = others["--as"];
    NodeColumn load = LOAD_COLUMN;
    load.unit =
        others.count("--wifi") > 0 ? "share, 20 Mbps, 2000 pps, 0.1 frames/slot" : load.unit;
    const Graph graph = Parse("from,to\na,b\nb,c\nc,Main hall\na,d\nd,c\nlone\n");
    const std::string outcome = Attempt([&] {
        std::istringstream input(text);
        std::string result;
        if (as == "flows")
        {
            return DescribeFlows(ReadFlows(input, "f", graph, "", options.warn, load), graph);
        }
        for (const NodeColumn& column : {P_COLUMN, TX_SLOTS_COLUMN, load})
        {
            for (const double value :
                 as == column.name
                     ? ReadNodeValues(input, "f", Parse("a b\nb c\n"), column, "", options.warn)
                     : std::vector<double>())
            {
                result += (result.empty() ? "" : " ") + FormatNumber(value);
            }
        }
        if (as.empty())
        {
            const GraphFile file = ReadGraphFile(input, "f", options);
            result = Describe(file.graph);
            for (const LinkValue& link : options.sinr ? file.links : std::vector<LinkValue>())
            {
                result += " " + std::to_string(link.from) + ">" + std::to_string(link.to) + "@" +
                          FormatNumber(link.value);
            }
            for (const Position& at : options.sinr&& file.links.empty() ? file.graph.GetPositions()
                                                                        : std::vector<Position>())
            {
                result += " (" + FormatNumber(at.x, 4) + " " + FormatNumber(at.y, 4) + ")";
            }
        }
        return result;
    });
    return StartsWith(outcome, "error ") ? outcome : outcome + warnings;
}

TEST(Flows, StopAtTheLimitOnAllHops)
{
    std::string text = "source,destination,load\n";
    for (std::size_t flow = 0; flow < 2 * MAX_TOTAL_HOPS / MAX_PATH_HOPS; ++flow)
    {
        text += "0,1000,0.1\n";
    }
    Network network = MakeNetwork(MakePath(1001), 5);
    std::istringstream input(text);
    EXPECT_EQ(Attempt([&] {
                  return DescribeFlows(ReadFlows(input, "f", network.graph, "", {}), network.graph);
              }),
              "limit f: is over the limit of 10000000 hops in all flows together");

    network.traffic.flows.assign(10000, {FindPath(network.graph, 0, 1000)});
    EXPECT_NO_THROW(network.Check());
    network.traffic.flows.push_back({{0, 1}});
    EXPECT_THROW(network.Check(), LimitError);
}

class Cases : public testing::TestWithParam<const char*>
{
};

/**
 * A case is "=== FLAGS => OUTCOME" above the lines of a file. Without "=> OUTCOME" it has the flags
 * and the outcome of the case before it. Lines that start with ";;" are remarks.
 */
TEST_P(Cases, HaveTheirOutcomes)
{
    std::ifstream file(DATA + GetParam() + ".txt");
    ASSERT_TRUE(file);
    std::string flags;
    std::string outcome;
    std::string text;
    for (std::string line; file;)
    {
        if (std::getline(file, line) && !StartsWith(line, "==="))
        {
            text += StartsWith(line, ";;") ? "" : line + "\n";
            continue;
        }
        if (!outcome.empty())
        {
            ExpectMatch(Read(text, flags), {std::string(flags).append("\n").append(text), outcome});
        }
        if (const std::size_t arrow = line.find(" => "); arrow != std::string::npos)
        {
            flags = line.substr(3, arrow - 3);
            outcome = line.substr(arrow + 4);
        }
        text.clear();
    }
}

INSTANTIATE_TEST_SUITE_P(UsersFiles,
                         Cases,
                         testing::Values("edges",
                                         "weights",
                                         "positions",
                                         "formats",
                                         "values",
                                         "flows",
                                         "units",
                                         "doubts",
                                         "shapes"),
                         [](const auto& kind) { return std::string(kind.param); });

} // namespace

} // namespace pcsma::test
