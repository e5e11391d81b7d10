// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/dataset-format.h"
#include "pcsma-error.h"
#include "pcsma-generators.h"
#include "test/support/reference.h"

#include <gtest/gtest.h>

#include <cmath>
#include <sstream>

namespace pcsma
{
namespace
{

const std::string HEADER = "adj_matrix,transmission_prob,saturation_throughput,T\n";
const std::string EDGES_HEADER = "edges,transmission_prob,saturation_throughput,T\n";
const std::string LISTS = R"("[[0, 1], [1, 0]]","[0.5, 0.25]","[0.375, 0.125]")";
const std::string ROW = LISTS + ",1\n";

std::vector<Sample>
Parse(const std::string& text, std::optional<uint32_t> txSlots = std::nullopt)
{
    std::istringstream input(text);
    std::vector<Sample> samples;
    ParseDataset(input, "d.csv", txSlots, [&](Sample&& s) { samples.push_back(std::move(s)); });
    return samples;
}

std::string
GetRefusal(const std::string& text)
{
    try
    {
        Parse(text);
    }
    catch (const InputError& error)
    {
        return error.what();
    }
    return "no refusal";
}

void
ExpectEqual(const Sample& actual, const Sample& expected)
{
    EXPECT_EQ(actual.graph.GetNNodes(), expected.graph.GetNNodes());
    EXPECT_EQ(actual.graph.GetEdges(), expected.graph.GetEdges());
    EXPECT_EQ(actual.txSlots, expected.txSlots);
    EXPECT_EQ(actual.p, expected.p);
    EXPECT_EQ(actual.throughput, expected.throughput);
}

/// What ROW holds.
Sample
MakePair()
{
    return {MakePath(2), 1, {0.5, 0.25}, {0.375, 0.125}};
}

TEST(Dataset, EveryBitSurvivesBothLayouts)
{
    Random random(1);
    std::vector<Sample> samples;
    for (uint32_t row = 0; row < 200; ++row)
    {
        const uint32_t n = 1 + random.Below(30);
        Sample sample{MakeErdosRenyi(n, random.Uniform(), random),
                      1 + random.Below(MAX_TX_SLOTS),
                      random.Uniforms(n),
                      random.Uniforms(n)};
        sample.p[0] = row % 2;
        sample.throughput[0] = std::ldexp(sample.throughput[0], -static_cast<int>(row) * 11 / 2);
        samples.push_back(sample);
    }
    for (const auto layout : {DatasetLayout::MATRIX, DatasetLayout::EDGES})
    {
        std::string text = FormatDatasetHeader(layout);
        for (const Sample& sample : samples)
        {
            AppendSample(text, sample, layout);
        }
        const auto read = Parse(text);
        ASSERT_EQ(read.size(), samples.size());
        for (std::size_t row = 0; row < read.size(); ++row)
        {
            ExpectEqual(read[row], samples[row]);
        }
    }
}

TEST(Dataset, WritesPythonLists)
{
    const Sample sample{Graph(3, {{0, 2}}), 7, {0, 1, 0.1}, {0, 1, 1e-30}};
    const std::string rest = R"(,"[0.0, 1.0, 0.1]","[0.0, 1.0, 1e-30]",7)"
                             "\n";
    std::string matrix = FormatDatasetHeader(DatasetLayout::MATRIX);
    AppendSample(matrix, sample, DatasetLayout::MATRIX);
    EXPECT_EQ(matrix, HEADER + R"("[[0, 0, 1], [0, 0, 0], [1, 0, 0]]")" + rest);
    std::string edges = FormatDatasetHeader(DatasetLayout::EDGES);
    AppendSample(edges, sample, DatasetLayout::EDGES);
    EXPECT_EQ(edges, EDGES_HEADER + R"("[[0, 2]]")" + rest);
}

// Users keep datasets for years, so these two files must never change.
TEST(Dataset, ReadsFormatVersion1)
{
    const std::string folder = PCSMA_SOURCE_DIR "/test/io/data/";
    const auto matrix = ReadDataset(folder + "dataset-v1-matrix.csv");
    const auto edges = ReadDataset(folder + "dataset-v1-edges.csv");
    ASSERT_EQ(matrix.size(), 6U);
    ASSERT_EQ(edges.size(), 6U);
    for (std::size_t row = 0; row < matrix.size(); ++row)
    {
        ExpectEqual(edges[row], matrix[row]);
        EXPECT_EQ(matrix[row].txSlots, row < 3 ? 1U : 5U);
    }
    ExpectEqual(matrix[4],
                {Graph(3, {{0, 2}, {1, 2}}),
                 5,
                 {0.6593767910888518, 0.00797950223316879, 0.15603643499915465},
                 {0.72725269226738, 0.031023168178637477, 0.06677343106710922}});

    // At T = 1 a node succeeds whenever it starts and its neighbours do not.
    const Sample& sample = matrix[2];
    ASSERT_EQ(sample.graph.GetNNodes(), 6U);
    ASSERT_GT(sample.graph.GetNEdges(), 0U);
    for (uint32_t node = 0; node < 6; ++node)
    {
        double expected = sample.p[node];
        for (const uint32_t neighbour : sample.graph.GetNeighbours(node))
        {
            expected *= 1 - sample.p[neighbour];
        }
        EXPECT_NEAR(sample.throughput[node], expected, 1e-14);
    }
}

TEST(Dataset, ReadsTheAuthorsFile)
{
    PCSMA_SKIP_WITHOUT_REFERENCE();
    const auto samples = ReadDataset(test::ReferencePath("simulated-T5.csv"), 5);
    ASSERT_EQ(samples.size(), 6U);
    for (uint32_t row = 0; row < 6; ++row)
    {
        EXPECT_EQ(samples[row].graph.GetNNodes(), 4 + 2 * row);
    }
    ExpectEqual(samples[0],
                {MakeClique(4),
                 5,
                 {0.9670298390136767, 0.5472322491757223, 0.9726843599648843, 0.7148159936743647},
                 {0.00338, 0.00013, 0.004035, 0.000325}});
}

TEST(Dataset, TheArgumentStandsInOnlyForAMissingT)
{
    const std::string papers = "adj_matrix,transmission_prob,saturation_throughput\n" + LISTS;
    EXPECT_EQ(Parse(papers, 5).at(0).txSlots, 5U);
    EXPECT_EQ(Parse(HEADER + ROW, 5).at(0).txSlots, 1U);
    EXPECT_EQ(GetRefusal(papers), "d.csv:2: the row has no T; give the frame length with -T");
}

TEST(Dataset, ReadsFilesAsPeopleSaveThem)
{
    std::string utf16 = "\xFF\xFE";
    for (const char c : HEADER + ROW)
    {
        utf16 += {c, '\0'};
    }
    const std::vector<std::string> texts = {
        utf16,
        "\xEF\xBB\xBF" + HEADER + ROW,
        HEADER + LISTS + ",1\r\n\r\n,,,\r\n",
        "My networks\n\n" + HEADER + "# a note\n" + ROW,
        "Networks, March, second run\n" + HEADER + ROW,
        ROW,
        "# " + HEADER + ROW,
        "," + HEADER + "0," + ROW,
        "ADJ_MATRIX, Transmission Prob ,Saturation-Throughput,t\n" + LISTS + ",1.0",
        "T,note,adj_matrix,p,throughput\n1,\"a, b\"," + LISTS,
        "adj_matrix\tp\tthroughput\tT\n[[0, 1], [1, 0]]\t[0.5, 0.25]\t[0.375, 0.125]\t1\n",
        "adj_matrix;p;throughput;T\n[[0, 1], [1, 0]];[0.5, 0.25];[0.375, 0.125];1\n",
        "adj_matrix;p;throughput;T\n\"[[0; 1]; [1; 0]]\";\"[0,5; 0,25]\";\"[0,375; 0,125]\";1\n",
        HEADER + "\"[[0. 1.]\n [1. 0.]]\",[0.5  0.25],[3.75e-01 1.25e-01],1\n",
        HEADER + R"x("[[0, 1], [1, 0]]","[np.float64(0.5), np.float64(0.25)]","(.375, .125)",1)x",
        EDGES_HEADER + R"x("[(0, 1), (1, 0)]","[0.5, 0.25]","[0.375, 0.125]",1)x",
    };
    for (const std::string& text : texts)
    {
        SCOPED_TRACE(text);
        const auto samples = Parse(text);
        ASSERT_EQ(samples.size(), 1U);
        ExpectEqual(samples[0], MakePair());
    }
}

TEST(Dataset, ReadsJoinedFilesOfEitherLayout)
{
    std::string text = HEADER + ROW + EDGES_HEADER;
    AppendSample(text, MakePair(), DatasetLayout::EDGES);
    const auto samples = Parse(text + HEADER + ROW);
    ASSERT_EQ(samples.size(), 3U);
    for (const Sample& sample : samples)
    {
        ExpectEqual(sample, MakePair());
    }
}

TEST(Dataset, NamesTheLineAndCauseOfABadRow)
{
    struct Case
    {
        std::string old;
        std::string bad;
        std::string cause;
    };

    const std::vector<Case> cases = {
        {"[1, 0]]", "[0, 0]]", "adj_matrix is not symmetric between nodes 0 and 1"},
        {"[1, 0]]", "[1, 1]]", "adj_matrix joins node 1 to itself"},
        {"[1, 0]]", "[2, 0]]", "adj_matrix holds 2, which is neither 0 nor 1"},
        {"[1, 0]]", "[1]]", "adj_matrix has 1 entries in a row, but transmission_prob has 2 nodes"},
        {", [1, 0]]", "]", "adj_matrix has 1 rows, but transmission_prob has 2 nodes"},
        {"[1, 0]]", "[1, 0]", "adj_matrix is cut short: a bracket is never closed"},
        {"[1, 0]]", "[1, 0]]]", "adj_matrix has ']' after its list"},
        {"[1, 0]]", "[1, ...]]", "adj_matrix was abridged to '...' when it was saved"},
        {"0.25", "1.25", "transmission_prob holds 1.25, which is outside [0, 1]"},
        {"0.25", "nan", "transmission_prob holds 'nan', which is not a number"},
        {"0.5, 0.25", "0.5,, 0.25", "transmission_prob has an empty item"},
        {"[0.5, 0.25]", "[]", "transmission_prob is an empty list"},
        {"[0.5, 0.25]", "", "transmission_prob is empty"},
        {"0.125", "-0.125", "saturation_throughput holds -0.125, which is outside [0, 1]"},
        {", 0.125", "", "saturation_throughput has 1 values, but transmission_prob has 2 nodes"},
        {"\",1", "\",0", "T is '0', not a whole number from 1 to 1000000"},
        {"\",1", "\",2.5", "T is '2.5', not a whole number from 1 to 1000000"},
        {"[0.5, 0.25]", "0.5", "transmission_prob needs a list in [brackets] at '0.5'"},
        {LISTS, "Total,,", "the row holds no [lists]; if it is a note, start it with #"},
    };
    for (const auto& [old, bad, cause] : cases)
    {
        std::string row = ROW;
        row.replace(row.find(old), old.size(), bad);
        std::string text = HEADER + ROW;
        EXPECT_EQ(GetRefusal(text.append("\n").append(row).append(ROW)), "d.csv:4: " + cause);
    }
}

TEST(Dataset, NamesTheCauseOfABadEdge)
{
    const auto refuse = [](const std::string& edges) {
        return GetRefusal(EDGES_HEADER + '"' + edges + R"(","[0.5, 0.25]","[0.375, 0.125]",1)");
    };
    EXPECT_EQ(refuse("[[1, 2]]"), "d.csv:2: edges names node 2, but the nodes are 0 to 1");
    EXPECT_EQ(refuse("[[1, 1]]"), "d.csv:2: edges joins node 1 to itself");
    EXPECT_EQ(refuse("[[1]]"), "d.csv:2: edges holds a pair with fewer than two nodes");
    EXPECT_EQ(refuse("[[0, 1, 1]]"), "d.csv:2: edges holds a pair with more than two nodes");
}

TEST(Dataset, RefusesFilesThatAreNotDatasets)
{
    for (const std::string& text : {std::string(), HEADER, std::string("0 1\n1 2\n")})
    {
        EXPECT_EQ(GetRefusal(text).find("d.csv: has no dataset rows"), 0U) << text;
    }
    EXPECT_EQ(GetRefusal("adj_matrix,p,rate,T\n" + ROW),
              "d.csv:2: the header above has no column saturation_throughput");
    EXPECT_EQ(GetRefusal("adj_matrix,p,throughput,T,t\n" + ROW),
              "d.csv:1: two columns are called 'T'");
}

TEST(Dataset, ARowCutShortIsNeverReadOrSkipped)
{
    for (std::size_t length = 1; length < ROW.size() - 1; ++length)
    {
        const std::string refusal = GetRefusal(HEADER + ROW + ROW.substr(0, length));
        EXPECT_EQ(refusal.find("d.csv:3: "), 0U) << length << ": " << refusal;
    }
}

TEST(Dataset, ADamagedFirstRowIsNotTakenForATitle)
{
    const std::string refusal = GetRefusal("\"[[0, 1], [1, 0]]\"\n" + ROW);
    EXPECT_EQ(refusal, "d.csv:1: transmission_prob is empty");
}

} // namespace
} // namespace pcsma
