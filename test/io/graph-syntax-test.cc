// SPDX-License-Identifier: GPL-2.0-only

// The formats with a syntax of their own, and what all formats share: encodings and limits.

#include "io/internal/csv.h"
#include "test/io/reading.h"
#include "test/support/temporary-folder.h"

#include <zlib.h>

namespace pcsma::test
{

namespace
{

using namespace std::string_view_literals;
using Options = GraphFileOptions;

constexpr std::string_view ABC_CHAIN = "a|b|c: 0-1 1-2";

std::string
Repeat(const std::string& text, std::size_t count)
{
    std::string whole;
    while (count-- > 0)
    {
        whole += text;
    }
    return whole;
}

std::string
InGraphMl(const std::string& elements)
{
    return "<graphml><graph>\n" + elements + "</graph></graphml>";
}

/// @p bytes must hold the nodes a at (0, 0) and b at (3, 4), and no edge.
void
ExpectPositions(std::string_view bytes)
{
    const Graph graph = Parse(std::string(bytes));
    ASSERT_EQ(graph.GetPositions().size(), 2U);
    EXPECT_EQ(graph.GetPositions()[1].x, 3);
    EXPECT_EQ(graph.GetPositions()[1].y, 4);
    ExpectOutcomes({{bytes, "a|b: 0-1"}}, With(&Options::range, 5));
    ExpectOutcomes({{bytes, "a|b:"}}, With(&Options::range, 4.9));
}

TEST(GraphMl, ReadsNodesEdgesAndPositions)
{
    ExpectAllGive(ABC_CHAIN,
                  {R"(<?xml version='1.0' encoding='utf-8'?>
                      <graphml xmlns="http://graphml.graphdrawing.org/xmlns">
                        <key id="d0" for="edge" attr.name="weight" attr.type="double" />
                        <graph edgedefault="undirected">
                          <node id="a" /> <node id="b" /> <node id="c" />
                          <edge source="a" target="b"><data key="d0">0.5</data></edge>
                          <edge source="c" target="b" /> <!-- twice --> <edge source="b" target="c" />
                        </graph>
                      </graphml>)",
                   InGraphMl("<EDGE Source='a' Target='b'/><edge source='b' target='c'/>"
                             "<node id='c'/><g:node id='b'/><node id='a'/>")});
    ExpectOutcomes(
        {{InGraphMl("<node id='R&amp;D'/>"), "R&D:"},
         {"<?xml version='1.0' encoding='ISO-8859-1'?>" + InGraphMl("<node id='\xE9'/>"), "é:"}});
    ExpectPositions("<graphml><key id='k' attr.name='x'/><key id='l' attr.name='Y'/><graph>"
                    "<node id='a'><data key='k'>0</data><data key='l'>0</data></node>"
                    "<node id='b'><data key='k'>3</data><data key='l'> 4.0 </data></node>"
                    "</graph></graphml>");
}

TEST(GraphMl, NamesTheLineAndTheCause)
{
    ExpectOutcomes({
        {InGraphMl("<node id='a'>\n"), "error f:3: bad XML: mismatched tag"},
        {InGraphMl("<node/>"), "error f:2: the <node> has no id"},
        {InGraphMl("<node id='\xE9'/>"), "error f:2: bad XML*--encoding"},
        {InGraphMl("<node id='a'/>\n<edge source='a' target='b'/>"),
         "error f:3: the edge names node 'b', which no <node> declares"},
        {InGraphMl("<node id='a'/><edge source='a' target='a'/>"),
         "error f:2: node 'a' has a self-loop*"},
        {InGraphMl("<hyperedge/>"), "error f:2: a <hyperedge> is not an edge*"},
        {InGraphMl("<node id='a'><graph/></node>"), "error f:2: a second or nested <graph>*"},
        {InGraphMl(""), "error f: holds no nodes"},
        {"<graphml><node id='a'/></graphml>", "error f:1: the <node> is outside the <graph>"},
        {"\n<?xml version='1.0'?>\n<gexf/>", "error f:3: is XML, but not GraphML*"},
        {"<!DOCTYPE g [<!ENTITY a 'b'>]><graphml/>", "error f:1: a DOCTYPE with definitions*"},
    });
}

TEST(Dot, ReadsTheLanguageOfGraphviz)
{
    ExpectAllGive(ABC_CHAIN,
                  {"graph{a--b--c}",
                   "STRICT DiGraph \"my net\" { a -> b; b -> a; b -> c }",
                   "# one\n/* two */ graph G { // three\n a -- b [weight=2, color=red]\n b -- c; }",
                   "graph { rankdir=LR; node [shape=box]; a; b -- {a c} }",
                   "graph { subgraph s { a -- b:east:n } \"\" + \"b\" -- <c> }",
                   "graph { a [label=<<b>x -- y</b>>]; b -- a, c }"});
    ExpectOutcomes(
        {{R"(graph { "say \"hi\"" -- ap-1 -- 10.0.0.1 })", "say \"hi\"|ap-1|10.0.0.1: 0-1 1-2"},
         {"graph { 10 -- 2; -1 }", "-1|2|10: 1-2"}});
    ExpectPositions(R"(graph { a [pos="0,0"]; b [pos="3,4!"] })");
}

TEST(Dot, NamesTheLineAndTheCause)
{
    ExpectOutcomes({
        {"graph {\na --\n}", "error f:3: expected a node, but found '}'"},
        {"graph {\na -- b\n", "error f:2: expected a node or '}', but found the end of the file"},
        {"graph {\n\"a -- b }", "error f:2: a string or a comment is never closed"},
        {"graph { a }\ngraph { b }", "error f:2: expected the end of the file*"},
        {"graph { subgraph s {a} b -- subgraph s {c} }", "error f:1: *defined twice*"},
        {"graph {}", "error f: holds no nodes"},
    });
    ExpectOutcomes({{"graph { a -- b }", "error f: has edges of its own; leave out --range"},
                    {"graph {\na }", "error f:2: --range needs a position for node 'a'"}},
                   With(&Options::range, 1));
    ExpectOutcomes({{"a b\n", "error f:1: expected DOT*"}},
                   With(&Options::format, GraphFormat::DOT));
}

TEST(NodeLinkJson, ReadsWhatNetworkXWrites)
{
    ExpectAllGive(ABC_CHAIN,
                  {R"({"directed": false, "multigraph": false, "graph": {"nodes": 7},
                       "nodes": [{"id": "a"}, {"club": [1], "id": "b"}, {"id": "c"}],
                       "links": [{"weight": 2, "source": "a", "target": "b"},
                                 {"source": "c", "target": "b"}]})",
                   R"({"Edges": [["a", "b"], ["b", "c"]], "Nodes": ["a", "b", "c"]})"});
    ExpectOutcomes(
        {{R"({"nodes": [{"id": 10}, {"id": 2}], "links": [{"source": 10, "target": 2}]})",
          "2|10: 0-1"},
         {R"({"nodes": [{"id": [0, 1]}, {"id": "\u00e9"}], "links": []})", "(0, 1)|é:"}});
    ExpectPositions(
        R"({"nodes": [{"id": "a", "x": 0, "y": 0}, {"pos": [3, 4], "id": "b"}], "links": []})");
}

TEST(NodeLinkJson, NamesTheLineAndTheCause)
{
    ExpectOutcomes({
        {"{\"nodes\": [1,\n]}", "error f:2: bad JSON: unexpected ']'*"},
        {"{\"nodes\": [1e999]}", "error f:1: bad JSON: number overflow"},
        {"{\"nodes\": [1],\n\"links\": [[1, 2]]}", "error f:2: the link names node '2'*"},
        {"{\"nodes\": [1,\n{\"id\": 1}], \"links\": []}",
         "error f:2: node '1' is already on line 1"},
        {"{\"nodes\": [1,\n{\"x\": 1}], \"links\": []}", "error f:2: the node has no 'id'"},
        {R"({"nodes": 3})", "error f:1: 'nodes' is not an array"},
        {R"({"nodes": [1], "ties": []})", "error f: has no array \"links\" or \"edges\"*"},
    });
}

TEST(Dimacs, KeepsTheNodesThatNoEdgeNames)
{
    ExpectAllGive("1|2|3|4: 0-1 1-2",
                  {"c a comment\np edge 4 2\ne 1 2\ne 2 3\n",
                   "A title\nP COL 4 3\nn 1 5\nE\t1\t2\ne 2 1\nc more\ne 3 2 7\n",
                   "p tw 4 2\n1 2\n2 3\n"});
}

TEST(Dimacs, NamesTheLineAndTheCause)
{
    ExpectOutcomes({
        {"p edge 2 1\ne 0 1\n", "error f:2: node '0' is not from 1 to 2"},
        {"p edge 2 1\ne 1\n", "error f:2: expected 'e NODE NODE', not 'e 1'"},
        {"p edge 3 3\ne 1 2\n", "error f:1: promises 3 edges, but the file ends after 1"},
        {"p edge 2 2\ne 1 2\n", "1|2: 0-1 warning f:1: promises twice as many edges*"},
        {"p cnf 2 1\n1 -2 0\n", "error f:1: expected the DIMACS line*"},
    });
}

/// Latin-1 text in code units of @p width bytes, with @p newline at the end of each line.
std::string
Encode(const std::string& text, const std::string& newline, std::size_t width, bool bigEndian)
{
    std::string bytes;
    for (const char c : text)
    {
        for (const char unit : c == '\n' ? newline : std::string(1, c))
        {
            const std::string zeros(width - 1, '\0');
            bytes += bigEndian ? zeros + unit : unit + zeros;
        }
    }
    return bytes;
}

TEST(Encodings, EveryFormatReadsTheSameInEach)
{
    // Enough blank lines to put the content past the first block that is read.
    const std::string padding(40000, '\n');
    for (const std::string& text :
         {std::string("source,target\n1,2\n"),
          padding + "1 2\n",
          std::string(",1,2\n1,0,1\n2,1,0\n"),
          std::string("graph {\n1 -- 2\n}\n"),
          std::string("p edge 2 1\ne 1 2\n"),
          std::string("{\"nodes\": [1, 2],\n\"links\": [[1, 2]]}\n"),
          "<?xml version='1.0' encoding='UTF-16'?>\n" +
              InGraphMl("<node id='1'/><node id='2'/><edge source='1' target='2'/>")})
    {
        ExpectAllGive("1|2: 0-1",
                      {"\xEF\xBB\xBF" + Encode(text, "\r\n", 1, false),
                       Encode(text, "\r", 1, false) + "\x1A",
                       "\xFF\xFE" + Encode(text, "\r\n", 2, false),
                       "\xFE\xFF" + Encode(text, "\n", 2, true),
                       Encode(text, "\n", 2, false),
                       std::string("\xFF\xFE\0\0"sv) + Encode(text, "\n", 4, false)});
    }
    ExpectOutcomes({{"\xFF\xFE" + Encode("Caf\xE9 lab\n", "\n", 2, false), "Café|lab: 0-1"},
                    {Encode(padding + "a a\n", "\r\n", 1, false), "error f:40001: *self-loop*"}});
}

TEST(Encodings, ACodePageIsNeverGuessed)
{
    ExpectOutcomes(
        {{"Caf\xE9 lab\n", "error f:1: the node name 'Caf\\xE9' is not UTF-8*--encoding*"},
         {"# Caf\xE9\na b\n", "a|b: 0-1"}});
    ExpectOutcomes(
        {{"Caf\xE9 lab\n", "Café|lab: 0-1"}, {"a b\n\x81 b\n", "error f:2: is not valid*"}},
        With(&Options::encoding, "windows-1252"));
    ExpectOutcomes({{"a b\n", "error unknown --encoding 'klingon'*"}},
                   With(&Options::encoding, "klingon"));
}

TEST(OtherFiles, AreNamedForWhatTheyAre)
{
    ExpectOutcomes({
        {"\x1F\x8B\x08", "error f: is compressed with gzip*"},
        {"PK\x03\x04", "error f: is a spreadsheet or a zip archive*"},
        {"\x93NUMPY", "error f: is a binary NumPy array*"},
        {"a b\nb c\nc \0d\n"sv, "error f:3: holds binary data, not text"},
        {"BZh91AY&SY", "error f: is compressed with bzip2*"},
        {"%%MatrixMarket matrix\n2 2 1\n2 1\n", "error f: is in Matrix Market format*"},
    });
    const TemporaryFolder folder;
    const auto read = [](const std::string& path) {
        return Attempt([&] { return Describe(ReadGraph(path)); });
    };
    ExpectMatch(read(folder.Path()), {"a folder", "error *: is a folder, not a file"});
    ExpectMatch(read(folder.Path("none")), {"no file", "error cannot read */none: No such file*"});
}

TEST(Limits, AreRefusedWithTheirFigure)
{
    std::string others;
    for (int node = 0; node < 4001; ++node)
    {
        others += "n" + std::to_string(node) + ',';
    }
    ExpectOutcomes({
        {"p edge 1000001 0\n", "limit f:1: is over the limit of 1000000 nodes"},
        {"p edge 99999999999999999999 0\n", "limit f:1: *1000000 nodes"},
        {"p edge 2 20000001\n", "limit f:1: is over the limit of 20000000 edges"},
        {"graph {" + Repeat("a,", 4999) + "a -- " + others + "z}", "limit f:1: *20000000 edges"},
        {"graph " + Repeat("{", 64) + "a" + Repeat("}", 64), "a:"},
        {"graph " + Repeat("{", 100000), "limit f:1: is over the limit of 64 levels of nesting"},
        {InGraphMl(Repeat("<a>", 100000)), "limit f:2: *64 levels of nesting"},
        {"{\"graph\": " + Repeat("[", 100000), "limit f:1: *64 levels of nesting"},
        {Repeat("a", 1025) + " b\n", "limit f:1: *1024 bytes in a name"},
        {Repeat("0,", MAX_FIELDS + 1), "limit f:1: the row has over 100000 fields"},
        {"[[" + Repeat("0,", MAX_FIELDS + 1), "limit f:1: *100000 items in a row"},
        {"a b" + std::string(MAX_FILE_EDGES + 1, '\n'), "limit f: *20000000 lines"},
    });
}

std::string
Pack(std::string text)
{
    z_stream stream{};
    deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
    std::string packed(deflateBound(&stream, text.size()), '\0');
    stream.next_in = reinterpret_cast<Bytef*>(text.data());
    stream.avail_in = static_cast<uInt>(text.size());
    stream.next_out = reinterpret_cast<Bytef*>(packed.data());
    stream.avail_out = static_cast<uInt>(packed.size());
    deflate(&stream, Z_FINISH);
    packed.resize(stream.total_out);
    deflateEnd(&stream);
    return packed;
}

TEST(Gzip, IsUnpackedWhateverItHolds)
{
    ExpectAllGive(ABC_CHAIN,
                  {Pack("a b\nb c\n"),
                   Pack("a b\nb") + Pack("") + Pack(" c\n") + std::string(9, '\0'),
                   Pack("\xFF\xFE" + Encode("graph { a -- b -- c }", "\n", 2, false))});
    std::string chain;
    for (int node = 0; node < 40000; ++node)
    {
        chain += std::to_string(node) + ' ' + std::to_string(node + 1) + '\n';
    }
    const std::string packed = Pack(chain);
    ASSERT_GT(packed.size(), 1U << 17U) << "it must take several blocks";
    EXPECT_EQ(Describe(Parse(packed)), Describe(Parse(chain)));

    std::string damaged = packed;
    damaged[damaged.size() - 6] ^= 1;
    ExpectAllGive("error f: is compressed with gzip, but damaged or cut short",
                  {damaged, packed.substr(0, packed.size() - 1), packed + "more"});
    ExpectOutcomes(
        {{Pack(std::string(257, 'a') + std::string("ustar\0"sv)), "error f: is a tar archive*"}});
}

TEST(Limits, HoldForWhatGzipExpandsTo)
{
    const std::string mebibyte = Pack(std::string((1U << 20U) - 1, '#') + '\n');
    EXPECT_EQ(ReadOutcome(Repeat(mebibyte, 257)), "limit f: is over the limit of 256 MiB");
}

TEST(Limits, ALargeFileIsRefusedUnread)
{
    // The file is all zero bytes, so reading any of it would give another message.
    const TemporaryFolder folder;
    const std::string path = folder.Write("large", "");
    std::filesystem::resize_file(path, MAX_FILE_BYTES + 1);
    ExpectMatch(Attempt([&] { return Describe(ReadGraph(path)); }),
                {"a sparse file", "limit */large: is over the limit of 256 MiB"});
}

} // namespace

} // namespace pcsma::test
