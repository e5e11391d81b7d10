// SPDX-License-Identifier: GPL-2.0-only

// Numbers, per-node values, and what keeps output whole and inert: escapes and atomic files.

#include "pcsma-atomic-file.h"
#include "pcsma-escape.h"
#include "test/io/reading.h"
#include "test/support/temporary-folder.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>

namespace pcsma::test
{

namespace
{

namespace fs = std::filesystem;

TEST(Graph, CountsEachEdgeOnceAndRefusesBadOnes)
{
    const auto build = [](const std::vector<Edge>& edges, const std::vector<std::string>& names) {
        return Attempt([&] {
            Graph graph(3, edges);
            graph.SetNames(names);
            return Describe(graph);
        });
    };
    EXPECT_EQ(build({{2, 0}, {0, 2}, {1, 0}}, {"a", "b", "c"}), "a|b|c: 0-1 0-2");
    EXPECT_EQ(build({{1, 1}}, {}), "error node 1 has an edge to itself");
    EXPECT_EQ(build({{0, 3}}, {}), "error an edge names node 3, but the graph has 3 nodes");
    EXPECT_EQ(build({}, {"a"}), "error 1 names given for 3 nodes");
}

TEST(Numbers, AreReadAsPeopleTypeThem)
{
    for (const auto& [text, value] : {std::pair{" +5e-1 ", 0.5},
                                      {".5", 0.5},
                                      {"0,5", 0.5},
                                      {"7 %", 0.07},
                                      {"−2", -2},
                                      {"1,234.5", 1234.5},
                                      {"1.234.567,5", 1234567.5}})
    {
        EXPECT_EQ(ParseNumber(text), value) << text;
    }
    for (const char* text : {"", "nan", "inf", "1e999", "0x10", "1 2", "+-1", "1,2,3", "1,23.4"})
    {
        EXPECT_FALSE(ParseNumber(text)) << text;
    }
}

class NodeValues : public testing::Test, public TemporaryFolder
{
  protected:
    /// The values, or else the error.
    std::string Get(const std::string& source, const std::string& encoding = "") const
    {
        return Attempt([&] {
            std::string text;
            for (const double value : ReadNodeValues(source, m_graph, m_column, encoding))
            {
                text += (text.empty() ? "" : " ") + FormatNumber(value);
            }
            return text;
        });
    }

    void ExpectFiles(std::initializer_list<Case> cases) const
    {
        for (const Case& expected : cases)
        {
            ExpectMatch(Get(Write("f", std::string(expected.input))), expected);
        }
    }

    Graph m_graph{Parse("0 1\n1 2\n")};
    NodeColumn m_column{P_COLUMN};
};

TEST_F(NodeValues, AreOneNumberOrAList)
{
    for (const Case& expected : std::initializer_list<Case>{
             {"0.5", "0.5 0.5 0.5"},
             {"0,1,0.25", "0 1 0.25"},
             {"[0.1, 0.2, 30%]", "0.1 0.2 0.3"},
             {"0,1;0,2;-0", "0.1 0.2 0"},
             {"1.5", "error p is 1.5, outside [0, 1]"},
             {"0.1,-0.2,0.3", "error p is -0.2, outside [0, 1]"},
             {"0.1,0.2", "error p has 2 values, but the graph has 3 nodes"},
             {"nan", "error p is 'nan', which is not a finite number*"},
             {"0.1,,0.3", "error p is '0.1,,0.3', which is not*"},
             {"none.csv", "error p is 'none.csv', which is not *a file that exists"}})
    {
        ExpectMatch(Get(std::string(expected.input)), expected);
    }
}

TEST_F(NodeValues, ReadTheSameHoweverTheFileIsSaved)
{
    for (const char* text : {"node,p\n2,0.3\n0,0.1\n1,0.2\n",
                             "\xEF\xBB\xBFNODE;P\r\n0;0,1\r\n\r\n1;0,2\r\n2;0,3\r\n",
                             "Run 3, with p tuned\n\np\tnote\tNode\n10%\tx\t0\n.2\t\t1\n.3\ty\t2\n",
                             "node,p,throughput\n0.0,0.1,0\n1.0,0.2,0\n2.0,0.3,0\n",
                             "node,p\n0,0.1\n1,0.2\nnode,p\n1,0.2\n2,0.3\n",
                             ",node,p\n0,2,0.3\n1,1,0.2\n2,0,0.1\n",
                             ",p\n0,0.1\n1,0.2\n2,0.3\n",
                             ",0\n0,0.1\n1,0.2\n2,0.3\n",
                             "# p node\n0.1 0\n0.2 1\n0.3 2\n",
                             "0 0.1\n1 0.2\n2 0.3\n",
                             "p\n0,1\n0,2\n0,3\n",
                             "0.1\n0.2\n0.3\n",
                             "# tuned\n[0.1, 0.2, 0.3]\n"})
    {
        ExpectFiles({{text, "0.1 0.2 0.3"}});
    }
}

TEST_F(NodeValues, NameTheLineAndTheCause)
{
    ExpectFiles({
        {"node,p\n0,0.1\n1,1.5\n2,0.3\n", "error */f:3: p is 1.5, outside [0, 1]"},
        {"node,p\n0,NaN\n", "error */f:2: p is 'NaN', not a finite number"},
        {"node,p\n0,0.1\n1,\n", "error */f:3: p is missing"},
        {"node,p\n1,0.1\n2,0.2\n3,0.3\n", "error */f:4: the graph has no node '3'"},
        {"node,p\n0,0.1\n", "error */f: gives no p for node '1' and 1 more"},
        {"node,p\n0,0.1\n0,0.2\n", "error */f:3: node '0' has another p on line 2"},
        {"node,p\n0,0,1\n", "error */f:2: has 3 fields, not 2*"},
        {"node,p,p\n0,0,1\n", "error */f:1: two columns are named p"},
        {"node,weight\n0,1\n1,1\n2,1\n", "error */f:1: expected a header with*node and p, not*"},
        {"node\n0\n1\n1\n", "error */f:1: expected a header*"},
        {"0.1\n0.2\n", "error */f: p has 2 values, but the graph has 3 nodes"},
        {"0.1 0.2\n", "error */f:1: p has 2 values, but the graph has 3 nodes"},
        {"", "error */f: holds no values*"},
    });
}

TEST_F(NodeValues, FindNodesByName)
{
    m_graph = Parse("Café b\nb B\n", With(&GraphFileOptions::format, GraphFormat::EDGE_LIST));
    ExpectFiles({{"node,p\nB,0.3\nb,0.2\nCAFé,0.1\n", "0.1 0.2 0.3"},
                 {"node,p\nCaf\xE9,0.1\nb,0.2\nB,0.3\n", "error *no node 'Caf\\xE9'*--encoding"}});
    EXPECT_EQ(Get(Path("f"), "latin1"), "0.1 0.2 0.3");

    m_graph = Graph(3); // without names, it can be counted from either end
    ExpectFiles({{"node,p\n1,0.1\n2,0.2\n3,0.3\n", "0.1 0.2 0.3"},
                 {"node,p\n1,0.1\n2,0.2\n", "error *gives no p for node '0'"}});
}

TEST_F(NodeValues, HaveAColumnAndARangeForEachQuantity)
{
    const char* table = "node,p,Weight,min_throughput\n0,0,2,0.1\n1,0,1.125,0\n2,0,1e3,0.25\n";
    m_column = MIN_THROUGHPUT_COLUMN;
    ExpectFiles({{table, "0.1 0 0.25"}});
    m_column = WEIGHT_COLUMN;
    ExpectFiles({{table, "2 1.125 1000"},
                 {"node,weight\n0,-1\n", "error */f:2: weight is -1, but must be at least 0"},
                 {"node;weight\n0;0,5\n1;1.000\n", "error */f:3: *could be 1 or 1000*"}});
}

TEST_F(NodeValues, ReadBackUnderAnyNameThatIsWrittenAsCsv)
{
    for (const char* name : {"=1+1",
                             "-x",
                             "a,b",
                             "a;b",
                             "say \"hi\"",
                             "#1",
                             "AP # 3",
                             "(0, 1)",
                             "node",
                             "p",
                             "[[1]]",
                             "+hal'",
                             "'a'",
                             "a\u00A0b"})
    {
        m_graph.SetNames({"first", name, "last"});
        ExpectFiles(
            {{"node,p\n" + EscapeCsv(name) + ",0.2\nfirst,0.1\nlast,0.3\n", "0.1 0.2 0.3"}});
    }
    m_graph.SetNames({"'=", "=", "''="});
    ExpectFiles({{"node,p\n" + EscapeCsv("=") + ",0.2\n" + EscapeCsv("''=") + ",0.3\n" +
                      EscapeCsv("'=") + ",0.1\n",
                  "0.1 0.2 0.3"}});
}

TEST(Escapes, KeepTextFromBeingSyntax)
{
    EXPECT_EQ(EscapeCsv("-1"), "-1");
    EXPECT_EQ(EscapeCsv("=1+1"), "'=1+1");
    EXPECT_EQ(EscapeCsv("a,\"b\""), R"("a,""b""")");
    EXPECT_EQ(EscapeDot("a\"];\\N\n"), R"(a\"];\\N\n)");
    EXPECT_EQ(EscapeXml("<a b='&'>\x01"), "&lt;a b=&apos;&amp;&apos;&gt; ");
    EXPECT_EQ(EscapeGnuplot("a_1\"`x`"), R"(a\\_1\042\140x\140)");
    EXPECT_EQ(EscapeGnuplotPath("|cat"), "./|cat");
}

class AtomicFiles : public testing::Test, public TemporaryFolder
{
  protected:
    std::ptrdiff_t CountFiles() const
    {
        return std::distance(fs::directory_iterator(Path()), {});
    }

    static std::string TryToWrite(const std::string& path, const std::string& bytes)
    {
        return Attempt([&] {
            WriteFile(path, bytes);
            return std::string("written");
        });
    }
};

TEST_F(AtomicFiles, ReplaceAFileOnlyOnCommit)
{
    AtomicFile(Write("f", "old")).Write("abandoned");
    EXPECT_EQ(CountFiles(), 1);

    AtomicFile file(Path("f"));
    file.Write("new");
    EXPECT_EQ(Read("f"), "old");
    file.Commit();
    EXPECT_EQ(Read("f"), "new");
    EXPECT_EQ(CountFiles(), 1);
}

TEST_F(AtomicFiles, KeepLinksAndPermissions)
{
    const fs::perms permissions = fs::perms::owner_all | fs::perms::group_read;
    fs::permissions(Write("f", "old"), permissions);
    fs::create_symlink("f", Path("link"));
    WriteFile(Path("link"), "new");
    EXPECT_EQ(Read("f"), "new");
    EXPECT_EQ(fs::status(Path("f")).permissions(), permissions);
}

TEST_F(AtomicFiles, AppendToAStreamThatPointsAtAFile)
{
    const int stream = open(Write("log", "old ").c_str(), O_WRONLY | O_APPEND);
    WriteFile("/dev/fd/" + std::to_string(stream), "new");
    close(stream);
    EXPECT_EQ(Read("log"), "old new");
}

TEST_F(AtomicFiles, LoseNothingWhenTheSpaceRunsOut)
{
    Write("f", "old");
    rlimit before{};
    getrlimit(RLIMIT_FSIZE, &before);
    const rlimit small{100, before.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &small);
    const std::string outcome = TryToWrite(Path("f"), std::string(1000, 'x'));
    setrlimit(RLIMIT_FSIZE, &before);
    static_cast<void>(std::signal(SIGXFSZ, handler));

    ExpectMatch(outcome, {"a full disk", "limit cannot write */f: File too large"});
    EXPECT_EQ(Read("f"), "old");
    EXPECT_EQ(CountFiles(), 1);
}

TEST_F(AtomicFiles, NameABadPath)
{
    ExpectMatch(TryToWrite(Path("none/f"), ""), {"no folder", "error cannot write *No such file*"});
    ExpectMatch(TryToWrite(Path(), ""), {"a folder", "error cannot write *: Is a directory"});
    ExpectMatch(TryToWrite("", ""), {"no name", "error the name of the file to write is empty"});
}

} // namespace

} // namespace pcsma::test
