// SPDX-License-Identifier: GPL-2.0-only

// The formats that are tables, and so must be told from each other: edges, matrices and positions.

#include "pcsma-generators.h"
#include "test/io/reading.h"
#include "test/support/reference.h"

namespace pcsma::test
{

namespace
{

using Options = GraphFileOptions;
using Words = std::vector<std::string>;

constexpr std::string_view CHAIN = "0|1|2: 0-1 1-2";
constexpr std::string_view NAMED_CHAIN = "a|b|c: 0-1 1-2";

TEST(EdgeList, OrdersNodesByNumberOrElseByAppearance)
{
    ExpectOutcomes({
        {"10 2\n2 -1\n7\n", "-1|2|7|10: 0-1 1-3"},
        {"10 2\n2 gw\n", "10|2|gw: 0-1 1-2"},
        {"c b\nb a\nd\n", "c|b|a|d: 0-1 1-2"},
        {"1 2\n2 3\n", "1|2|3: 0-1 1-2"},
        {"01 02\n", "01|02: 0-1"},
        {"0\n", "0:"},
        {"2\n1\n0\n", "0|1|2:"},
        {"hub 1\nhub 2\nhub 3\n", "hub|1|2|3: 0-1 0-2 0-3"},
        {"x y\ny z\n", "x|y|z: 0-1 1-2"},
        {"u v\nv w\n", "u|v|w: 0-1 1-2"},
        {"c p\np e\n", "c|p|e: 0-1 1-2"},
        {"1e3 1e4\n", "1e3|1e4: 0-1"},
        {"Café A,AP #3\n\"Lab, west\",\"Hall \"\"B\"\"\"\nAP #3,\"Lab, west\"\n",
         "Café A|AP #3|Lab, west|Hall \"B\": 0-1 1-2 2-3"},
    });
}

TEST(EdgeList, ReadsTheSameHoweverItIsTyped)
{
    ExpectAllGive(CHAIN,
                  {"0 1\n1 2",
                   "0,1\n1,2\n",
                   "0, 1\n1, 2\n",
                   "0;1;\n1;2;\n",
                   "0\t1\n1\t\t2\n",
                   "0|1\n1|2\n",
                   "0,1\n1 2\n",
                   "sep=;\n0;1\n1;2\n",
                   "  0   1  \n\n\n 1 2\n,,\n",
                   "0 \xE2\x80\xAF 1\n\xE2\x80\x8B 1 2\n",
                   "# a\n% b\n// c\n0 1 # d\n1 2 #e\n",
                   "\"0\",\"1\"\n'1','2'\n",
                   "0,' 1'\n1,2\n' ',\n",
                   "[('0', ' 1'), ('1', '2')]",
                   "0 1\n1 0\n0 1\n2 1\n",
                   "0 -- 1\n1 -> 2\n",
                   "(0, 1)\n(1, 2)\n",
                   "0.0 1.0\n1.0 2.0\n",
                   "0,1E+00\n1,2E+00\n",
                   "0\u00A01\n1 2\n",
                   "```text\n0 1\n1 2\n```\n",
                   "Conflict graph of floor 3\n0 1\n1 2\n",
                   "Floor three\n\nSOURCE;TARGET;Weight\n0;1;0,5\n1;2;1,5\n",
                   "Node A,Node B\n0,1\n1,2\n",
                   "u v\n0 1\n1 2\n",
                   "rssi,to,from\n-70,1,0\n-80,2,1\n",
                   "# weight source target\n5 0 1\n5 1 2\n",
                   "from,to\n0,1\nfrom,to\n1,2\n"});
}

TEST(EdgeList, ReadsWhatNetworkXNumPyAndPandasWrite)
{
    ExpectAllGive(CHAIN,
                  {"0 1 {}\n1 2 {}\n",
                   "0 1 {'weight': 0.5, 'kind': 'a b'}\n1 2 {'weight': 2}\n",
                   "0,1,{'weight': 0.5, 'n': 1}\n1,2,{}\n",
                   "0 1 0.13\n1 2 0.85\n",
                   "0 1 1.0\n1 2 1.0\n",
                   "[(0, 1), (1, 2)]",
                   "[[0, 1], [1, 2]]",
                   "0.000000e+00 1.000000e+00\n1.000000e+00 2.000000e+00\n",
                   ",source,target\n0,0,1\n1,1,2\n"});
    ExpectOutcomes({
        {"0,1\na,b\nb,c\n", NAMED_CHAIN},
        {",0,1\n0,a,b\n1,b,c\n", NAMED_CHAIN},
        {"(0, 0) (1, 0) {}\n(0, 0) (0, 1) {}\n", "(0, 0)|(1, 0)|(0, 1): 0-1 0-2"},
    });
}

TEST(EdgeList, WarnsOfEachGuess)
{
    ExpectOutcomes({
        {"My network\n0 1\n1 2\n", "0|1|2: 0-1 1-2 warning f:1: *for a title*"},
        {"My network\na b\nb c\n", "My|network|a|b|c:* warning f:1: *give --skip-lines 1 *"},
        {"4\n0 1\n1 2\n2 3\n", "0|1|2|3|4: 0-1 1-2 2-3 warning f:1: *a lone node*"},
        {"ap1 ap2\na b\nb c\n", "a|b|c: 0-1 1-2 warning f:1: *for a header*"},
        {"Floor 3\n0 1\n1 2\n", "0|1|2: 0-1 1-2 warning f:1: took 'Floor 3' for a title*"},
        {"3 2\n0 1\n1 2\n", "0|1|2: 0-1 1-2 warning f:1: took '3 2' for a count*"},
        {"0 1\n1 2\nend\n", "* warning f:3: took 'end' for nodes*"},
        {"from,to,w\na,b,1\nTotal,,1\n", "a|b: 0-1 warning f:3: *for a footer*"},
        {"from,to,w\na,b,0\nb,c,0\n", "a|b|c: 0-1 1-2 warning f:2: *column 'w' is '0'*"},
        {"A b\nb a\n", "A|b|a:* warning *differ only in letter case*"},
        {"from,to\nA,b\nb,a\n", "A|b|a:* warning *differ only in letter case*"},
        {"a_b\nb_c\n", "a_b|b_c: warning f: found no edges*"},
        {"010\n101\n010\n", "* warning f: found no edges*"},
        {"12 5\n20 7\n31 40\n", "* warning *give --range*"},
    });
    ExpectOutcomes({{"My network\n0 1\n", "My|network|0|1: 0-1 2-3"}},
                   With(&Options::skipLines, 0));
    ExpectAllGive(CHAIN, {"Floor 3\n0 1\n1 2\n", "3 2\n0 1\n1 2\n"}, With(&Options::skipLines, 1));
}

TEST(EdgeList, NamesTheLineTheCauseAndTheFlag)
{
    ExpectOutcomes({
        {"", "error f: holds no nodes"},
        {"# nothing\n\n", "error f: holds no nodes"},
        {"source,target\n", "error f: holds no nodes"},
        {"a b\n\nb b\n", "error f:3: node 'b' has a self-loop; give --drop-self-loops*"},
        {"0 1\n2 2\n1 2\n", "error f:2: node '2' has a self-loop*--drop-self-loops*--range*"},
        {"0 1\n1 NaN\n", "error f:2: a node is 'NaN', which marks a missing value"},
        {"from,to\n#REF!,2\n2,3\n", "error f:2: *'#REF!' is a spreadsheet's error value"},
        {"from,to\n1,2\n,3\n", "error f:3: the node name '' is empty"},
        {"from,to\n1,2\n2,\"1,000\"\n", "error f:3: node '1,000' may have a thousands mark*"},
        {"from,to\na,b,c\n", "error f:2: has 3 fields, not 2*"},
        {"from,to\n\"a\nb\",c\n", "error f:2: *'a\\x0Ab' holds a control character"},
        {"a,b\n\"b,c\nc,d\n", "error f:2: a quote is never closed"},
        {"a,b\nb,c\nc d e\nd,e\n", "error f:3: *not separated as the other lines are*"},
        {"1 2\n2 01\n", "error f:2: '01' and '1' could be one node or two*"},
        {"0 1 2 3\n1 2\n", "error f:1: '0 1 2 3' has more than two names and a weight*"},
        {"0 1 5\n1 2\n2\n", "error f:1: *has a third field, which other edges lack*"},
        {"a 0 0\nb 3 4\n", "error f:1: *could be a weighted edge, a position*--range*"},
        {"0.5 1.5\n2.5 3\n", "error f:1: '0.5 1.5' looks like a position*; give --range*"},
        {"e 1 2\ne 2 3\n", "error f:1: *DIMACS without its 'p edge' line*"},
        {"0 1\n1 {}\n1 0\n", "error f:2: '1 {}' looks like markup*"},
    });
}

TEST(EdgeList, FlagsSettleWhatTheFileCannot)
{
    ExpectOutcomes({{"a b\nb b\nc c\n", "a|b|c: 0-1"}}, With(&Options::dropSelfLoops, true));
    ExpectOutcomes({{"0 1 2\n1 2 5\n", CHAIN}, {"1.1 1.2\n", "1.1|1.2: 0-1"}},
                   With(&Options::format, GraphFormat::EDGE_LIST));
    ExpectOutcomes({{"9 a b\n8 b c\n", NAMED_CHAIN}},
                   With(&Options::columns, Words{"-", "source", "target"}));
    ExpectOutcomes({{"n,left,right\n9,a,b\n8,b,c\n", NAMED_CHAIN},
                    {"n,l,r\n9,a,b\n", "error f: no header has all the headings*"}},
                   With(&Options::columns, Words{"source=Left", "target=right"}));
    ExpectOutcomes({{"0 1\n", "error f: --columns must name source and target*"}},
                   With(&Options::columns, Words{"name"}));
}

TEST(Matrix, ReadsTablesAndNestedLists)
{
    ExpectAllGive(CHAIN,
                  {"0 1 0\n1 0 1\n0 1 0\n",
                   "0;1,0;0\n1,0;0;1,0\n0;1,0;0\n",
                   "Floor three\n0,1,0\n1,0,1\n0,1,0\n",
                   "3\n0 1 0\n1 0 1\n0 1 0\n",
                   "FALSE,TRUE,FALSE\nTrue,False,True\nfalse,true,false\n",
                   "[[0, 1, 0], [1, 0, 1], [0, 1, 0]]",
                   "\"[[0, 1, 0], [1, 0, 1], [0, 1, 0]]\"",
                   "[[0, 1, 0], [1,\xEF\xBB\xBF 0\xE2\x80\xAF, 1], [0, 1, 0]]",
                   "[[0. 1. 0.]\n [1. 0. 1.]\n [0. 1. 0.]]",
                   "A = np.array([[0, 1, 0], # first\n [1, 0, 1],\n [0, 1, 0]], dtype=int)",
                   ",0,1,2\n0,0.0,1.0,0.0\n1,1.0,0.0,1.0\n2,0.0,1.0,0.0\n"});
    ExpectAllGive(NAMED_CHAIN,
                  {"a b c\n0 1 0\n1 0 1\n0 1 0\n",
                   "a 0 1 0\nb 1 0 1\nc 0 1 0\n",
                   "   a  b  c\na  0  1  0\nb  1  0  1\nc  0  1  0\n",
                   "node,a,b,c\nc,0,1,0\na,0,1,0\nb,1,0,1\n",
                   ",a,b,c\na,,1,\nb,1,,1\nc,,1,\n"});
    ExpectOutcomes({{"x,y,z\n0,1,0\n1,0,1\n0,1,0\n", "x|y|z: 0-1 1-2"}});
}

TEST(Matrix, NamesTheLineTheCauseAndTheFlag)
{
    constexpr std::string_view ASYMMETRIC = "0 1 0\n1 0 1\n0 0 0\n";
    constexpr std::string_view LOOPED = "1 1 0\n1 1 1\n0 1 1\n";
    constexpr std::string_view WEIGHTED = "0 2.5 0\n2.5 0 7\n0 7 0\n";
    ExpectOutcomes({
        {ASYMMETRIC, "error f:2: the matrix is asymmetric: '1' hears '2'*--symmetrize*"},
        {LOOPED, "error f:1: node '0' has a self-loop; give --drop-self-loops*"},
        {WEIGHTED, "error f:1: the matrix holds weights, such as '2.5'*--input-format matrix*"},
        {"0 1 0\n1 0 nan\n0 1 0\n", "error f:2: the matrix entry 'nan' is not a number"},
        {"NaN,1,0\n1,0,1\n0,1,0\n", "error f:1: the matrix entry 'NaN'*"},
        {"#REF!,1,0\n1,0,1\n0,1,0\n", "error f:1: the matrix entry '#REF!'*"},
        {",a,b,c\na,inf,1,0\nb,1,0,1\nc,0,1,0\n", "error f:2: the matrix entry 'inf'*"},
        {"0 1 0\n1 0\n0 1 0\n", "error f:2: this row of the matrix has 2 fields, but line 1 has 3"},
        {"0 1 0 0 0\n1 0 1 0 0\n0 1 0 0 0\n", "error f:1: the matrix has 3 rows and 5 columns*"},
        {"[[0, 1],\n [1, 0]", "error f:2: the list is never closed"},
        {"[[0, 1, ...], [1, 0, ...]]", "error f:1: '...' stands for items that were not printed"},
        {"[[[0]]]", "error f:1: the lists are nested more than two deep"},
        {"[[0], 1]", "error f:1: '1' is outside any row"},
        {"[[0]]\n[[0]]\n", "error f:2: the list is followed by '[[0]]'*"},
    });
    ExpectOutcomes({{ASYMMETRIC, CHAIN}}, With(&Options::symmetrize, true));
    ExpectOutcomes({{LOOPED, CHAIN}}, With(&Options::dropSelfLoops, true));
    ExpectOutcomes({{WEIGHTED, CHAIN}, {"0 1\n1 0\n", "0|1: 0-1"}},
                   With(&Options::format, GraphFormat::MATRIX));
}

std::string
FormatMatrix(const Graph& graph, char separator, bool labelled)
{
    std::string header;
    std::string body;
    for (uint32_t a = 0; a < graph.GetNNodes(); ++a)
    {
        header += separator + graph.GetName(a);
        body += labelled ? graph.GetName(a) + separator : "";
        for (uint32_t b = 0; b < graph.GetNNodes(); ++b)
        {
            body += {graph.HasEdge(a, b) ? '1' : '0', b + 1 < graph.GetNNodes() ? separator : '\n'};
        }
    }
    return labelled ? header + '\n' + body : body;
}

std::string
FormatEdges(const Graph& graph, const std::string& ending)
{
    std::string text;
    for (const auto& [a, b] : graph.GetEdges())
    {
        text += graph.GetName(a) + ' ' + graph.GetName(b) + ending;
    }
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        text += graph.GetDegree(node) == 0 ? graph.GetName(node) + '\n' : "";
    }
    return text;
}

/// Small tables are the ones that could be either.
TEST(Tables, EveryGraphOfUpToFiveNodesReadsBackAsEdgesAndAsAMatrix)
{
    for (uint32_t n = 2; n <= 5; ++n)
    {
        const std::vector<Edge> pairs = MakeClique(n).GetEdges();
        for (uint32_t chosen = 0; chosen < 1U << pairs.size() && !HasFailure(); ++chosen)
        {
            std::vector<Edge> edges;
            for (std::size_t pair = 0; pair < pairs.size(); ++pair)
            {
                edges.insert(edges.end(), chosen >> pair & 1U, pairs[pair]);
            }
            Graph graph(n, edges);
            ExpectAllGive(Describe(graph),
                          {FormatMatrix(graph, ' ', false),
                           FormatMatrix(graph, ',', false),
                           FormatMatrix(graph, ',', true),
                           FormatEdges(graph, "\n"),
                           FormatEdges(graph, " {}\n")});
            Words names = {"1", "2", "3", "4", "5"};
            names.resize(n);
            graph.SetNames(names);
            ExpectAllGive(Describe(graph),
                          {FormatMatrix(graph, ';', true), FormatEdges(graph, "\n")});
        }
    }
}

TEST(Positions, JoinsNodesWithinTheRange)
{
    const Options range = With(&Options::range, 5);
    ExpectAllGive("0|1|2: 0-1",
                  {"0 0\n3 4\n9 9\n",
                   "X Y\n0,0\n3,4\n9,9\n",
                   "Survey 2024\nx y\n0 0\n3 4\n9 9\n",
                   "Site survey\n0,5;0,5\n3,5;4,5\n9;9\n",
                   "0,5 0,5\n3,5 4,5\n9,5 9,5\n",
                   "Y (m),floor,X (m)\n0,1,0\n4,1,3\n9,1,9\n",
                   "# x y\n0 0\n3 4\n9 9\n",
                   ",x,y\n0,0,0\n1,3,4\n2,9,9\n",
                   "x,y\n3.3,0\n8.3,0\n13.31,0\n",
                   "0 0 0\n0 3 4\n0 3 9.1\n",
                   "[(0, 0), (3, 4), (9, 9)]"},
                  range);
    ExpectAllGive("a|b|c: 0-1",
                  {"a 0 0\nb 3 4\nc 9 9\n",
                   "0 0 a\n3 4 b\n9 9 c\n",
                   "x\ty\tz\tLabel\tnote\n0\t0\t0\ta\t\n0\t3\t4\tb\tnew\n0\t3\t9.1\tc\t\n",
                   "place,easting,northing\na,0,0\nb,3,4\nc,9,9\n"},
                  range);
    ExpectOutcomes({{"id,x,y\n7,0,0\n3,9,9\n5,3,4\n", "3|5|7: 1-2"}}, range);

    const Position first = Parse("id,x,y,z\n7,0,0,0\n3,1.5,-2,4\n", range).GetPositions().at(0);
    EXPECT_EQ((std::vector{first.x, first.y, first.z}), (std::vector{1.5, -2.0, 4.0}));
}

/// On a sphere of the Earth's mean radius, a thousandth of a degree of latitude is 111.195 m.
TEST(Positions, MeasuresDegreesInMetres)
{
    for (const char* table : {"Latitude,Longitude\n40,7\n40.001,7\n",
                              "lon,lat\n7,60\n7.002,60\n",
                              "lat,lng\n0,179.9995\n0,-179.9995\n"})
    {
        ExpectOutcomes({{table, "0|1:"}}, With(&Options::range, 111.19));
        ExpectOutcomes({{table, "0|1: 0-1"}}, With(&Options::range, 111.2));
    }
}

TEST(Positions, NamesTheLineTheCauseAndTheFlag)
{
    ExpectAllGive(
        "error f:1: holds positions; give --range*",
        {"id,x,y\n1,0,0\n2,3,4\n", "x,y\n0,0\n1,1\n", "X Y\n21.5,23\n24.5,20\n19.5,19\n"});
    const Options range = With(&Options::range, 5);
    ExpectOutcomes(
        {
            {"x,y\n0,0\nNaN,1\n", "error f:3: x is 'NaN', not a finite number"},
            {"x,y,z\n0,0\n", "error f:2: z is missing"},
            {"x,y\n0,0\n3,4,5\n", "error f:3: has 3 fields, not 2*"},
            {"x,y\n", "error f: holds no nodes"},
            {"a b\nb c\n", "error *: holds no positions*"},
            {"id,x,y\n1,0,0\n1,3,4\n", "error f:3: node '1' is already on line 2"},
            {"x,x,y\n0,0,0\n", "error f:1: two columns are named x*"},
            {"x,y\n0.5,0\n\"1,205\",0\n", "error f:3: x is '1,205', which could be 1.205 or 1205*"},
            {"lat,lon\n91,0\n", "error f:2: latitude 91, longitude 0 is not a place on Earth"},
            {"1 0 0\n2 3 4\n", "error f:1: cannot tell which fields*--columns name,x,y*"},
            {"over,up\n0,0\n", "0: warning f:1: took column 'over' for x*--columns*"},
            {"40.71 -74.01\n40.72 -74.02\n", "0|1: 0-1 warning f: *look like degrees*"},
            {"x,y,lat,lon\n0,0,0,0\n0,0,1,1\n", "0|1: warning f:1: used latitude and longitude*"},
        },
        range);
    ExpectOutcomes({{"1 0 0\n2 3 4\n", "1|2: 0-1"}},
                   With(&Options::columns, Words{"name", "x", "y"}, range));
    ExpectOutcomes({{"east,north\n0,0\n3,4\n", "0|1: 0-1"}},
                   With(&Options::columns, Words{"x=east", "y=north"}, range));
    ExpectOutcomes({{"0 0\n", "error f: with --range, --columns must name x and y*"}},
                   With(&Options::columns, Words{"x"}, range));
    ExpectOutcomes({{"0 1\n", "error f: --range is for positions*"}},
                   With(&Options::format, GraphFormat::EDGE_LIST, range));
}

TEST(Deployments, ReadWithTheirPublishedSizes)
{
    PCSMA_SKIP_WITHOUT_REFERENCE();
    const auto read = [](const std::string& name, Options options = {}) {
        options.warn = [](const std::string& warning) { ADD_FAILURE() << warning; };
        return ReadGraph(ReferencePath("topologies/" + name), options);
    };
    EXPECT_EQ(Describe(read("intel-positions.txt", With(&Options::range, 10))),
              Describe(read("intel-10m.edges")));
    for (const auto& [name, nNodes, nEdges] : {std::tuple{"intel-10m", 54U, 221U},
                                               {"leipzig", 157, 293},
                                               {"iotlab-2m", 250, 1508},
                                               {"nyc-100m", 1390, 1544}})
    {
        const Graph graph = read(name + std::string(".edges"));
        EXPECT_EQ(graph.GetNNodes(), nNodes);
        EXPECT_EQ(graph.GetNEdges(), nEdges);
    }
}

} // namespace

} // namespace pcsma::test
