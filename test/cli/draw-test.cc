// SPDX-License-Identifier: GPL-2.0-only

#include "cli/draw/layout.h"
#include "pcsma-graph-file.h"
#include "test/cli/cli-fixture.h"

#include <cmath>

namespace pcsma
{

namespace
{

/// The text between @p before and the next @p after, for each @p before in @p text.
std::vector<std::string>
FindAll(const std::string& text, const std::string& before, const std::string& after)
{
    std::vector<std::string> found;
    for (auto at = text.find(before); at != std::string::npos; at = text.find(before, at))
    {
        at += before.size();
        found.push_back(text.substr(at, text.find(after, at) - at));
    }
    return found;
}

/// The numbers that the attribute @p name has on the nodes' circles.
std::vector<double>
GetCircles(const std::string& svg, const std::string& name)
{
    std::vector<double> values;
    for (const std::string& circle : FindAll(svg, "</title>\n<circle", "/>"))
    {
        values.push_back(std::stod(FindAll(circle, ' ' + name + "='", "'").at(0)));
    }
    return values;
}

class Draw : public CliFixture
{
  protected:
    Draw()
    {
        Write("star.edges", "hub a\nhub b\nhub c\n");
    }

    bool HaveGraphviz() const
    {
        return Shell("command -v neato").status == 0;
    }
};

/// At T = 1 the hub gets 0.1 * 0.2^3, and each leaf 0.8 * 0.9.
TEST_F(Draw, ShadesByThroughputAndMarksTheStarved)
{
    const std::string arguments = "draw star.edges -p 0.1,0.8,0.8,0.8 -T 1";
    ASSERT_EQ(Pcsma(arguments + " -o star.SVG").status, 0);
    const std::string svg = Read("star.SVG");
    const auto nodes = FindAll(svg, "<g class='node", "</g>");
    ASSERT_EQ(nodes.size(), 4U);
    EXPECT_EQ(FindAll(svg, "starved' font-size='11'><title>", "<"),
              std::vector<std::string>{"node hub, p 0.1, throughput 0.0008"});
    EXPECT_NE(nodes[1].find("throughput 0.72<"), std::string::npos);
    EXPECT_NE(nodes[1].find(">0.8</text>"), std::string::npos);
    const auto getGreen = [](const std::string& node) {
        return std::stoi(FindAll(node, "fill='#", "'").at(0).substr(2, 2), nullptr, 16);
    };
    EXPECT_LT(getGreen(nodes[0]), 50);
    EXPECT_GT(getGreen(nodes[1]), 200);
    EXPECT_NE(svg.find("share of slots (exact, T = 1)"), std::string::npos);

    const std::string dot = Pcsma(arguments).out;
    EXPECT_EQ(FindAll(dot, "fillcolor=\"#", "\"").at(0), FindAll(nodes[0], "fill='#", "'").at(0));
    EXPECT_EQ(FindAll(dot, "penwidth", " ").size(), 1U);
    EXPECT_NE(dot.find(R"(label="hub\n0.1")"), std::string::npos);
}

TEST_F(Draw, TakesTrafficAndUnequalFrames)
{
    // A light load is carried whole, and the nodes on no path are silent.
    Write("flows.csv", "source,destination,load\na,hub,0.05\n");
    const Outcome outcome =
        Pcsma("draw star.edges -p 0.5 -T 2,4,4,8 --flows flows.csv --format svg");
    EXPECT_NE(outcome.out.find("node a, p 0.5, throughput 0.05<"), std::string::npos)
        << outcome.err;
    EXPECT_NE(outcome.out.find("node b, p 0.5, throughput 0<"), std::string::npos);
    EXPECT_EQ(outcome.out.find("starved"), std::string::npos);
    EXPECT_NE(outcome.out.find("predicted by auto, T = 2 to 8"), std::string::npos);
}

TEST_F(Draw, TakesThroughputFromAFile)
{
    Write("run.csv", "node,p,throughput\nhub,0.1,0.5\na,0.2,0.5\nb,0.2,0\nc,0.2,0.5\n");
    const Outcome outcome = Pcsma("draw star.edges -p run.csv --throughput run.csv --format svg");
    EXPECT_EQ(FindAll(outcome.out, "starved' font-size='11'><title>", "<"),
              std::vector<std::string>{"node b, p 0.2, throughput 0"});
}

TEST_F(Draw, PutsNodesAtTheirPositions)
{
    Write("site.csv", "name,x,y\na,100,50\nb,140,50\nc,100,80\n");
    const std::string svg = Pcsma("draw site.csv --range 40 --format svg").out;
    const auto x = GetCircles(svg, "cx");
    const auto y = GetCircles(svg, "cy");
    ASSERT_EQ(x.size(), 3U);
    EXPECT_EQ(x[2], x[0]);
    EXPECT_EQ(y[1], y[0]);
    EXPECT_NEAR((y[0] - y[2]) / (x[1] - x[0]), 0.75, 0.002); // coordinates have one decimal
    EXPECT_EQ(FindAll(svg, "<line ", ">").size(), 2U);
    EXPECT_NE(svg.find(">100</text>"), std::string::npos);
}

TEST_F(Draw, WritesDotThatReadsBackAndKeepsNamesAsText)
{
    Write("site.csv", "name,x,y\n\"a\"\"] -- x\",0,0\n<b>&amp;\\,3.25,4\n");
    ASSERT_EQ(Pcsma("draw site.csv --range 6 -p 0.5 -T 2 -o site.dot").status, 0);
    const Graph graph = ReadGraph(Path("site.dot"));
    ASSERT_EQ(graph.GetNNodes(), 2U);
    EXPECT_EQ(graph.GetName(0), "a\"] -- x");
    EXPECT_EQ(graph.GetName(1), "<b>&amp;\\");
    EXPECT_TRUE(graph.HasEdge(0, 1));
    EXPECT_EQ(graph.GetPositions().at(1).x, 3.25);
    EXPECT_NE(Pcsma("draw site.dot --format svg").out.find(">&lt;b&gt;&amp;amp;\\</text>"),
              std::string::npos);
    if (!HaveGraphviz())
    {
        GTEST_SKIP() << "Graphviz is not installed";
    }
    const Outcome plain = Shell("dot -Tplain site.dot");
    EXPECT_EQ(plain.err, "");
    EXPECT_EQ(FindAll(plain.out, "\nnode ", " ").size(), 2U);
}

TEST_F(Draw, LaysOutWithGraphvizOrElseOnACircle)
{
    const auto getHubOffset = [](const std::string& svg) {
        const auto x = GetCircles(svg, "cx");
        const auto y = GetCircles(svg, "cy");
        return std::hypot(x.at(0) - (x.at(1) + x.at(2) + x.at(3)) / 3,
                          y.at(0) - (y.at(1) + y.at(2) + y.at(3)) / 3);
    };
    const Outcome without = Shell("PATH=. \"$PCSMA\" draw star.edges --format svg");
    EXPECT_NE(without.err.find("install the package graphviz"), std::string::npos);
    EXPECT_GT(getHubOffset(without.out), 50);
    if (!HaveGraphviz())
    {
        GTEST_SKIP() << "Graphviz is not installed";
    }
    const Outcome with = Pcsma("draw star.edges --format svg");
    EXPECT_EQ(with.err, "");
    EXPECT_LT(getHubOffset(with.out), 10);
}

TEST_F(Draw, RefusesBeforeItWrites)
{
    Write("old.svg", "old");
    Write("large.col", "p edge 10001 0\n");
    Write("far.csv", "x,y\n1e308,0\n-1e308,0\n");
    ExpectRefusal("draw star.edges -o star.png", 2, "--out must end in .svg, .dot or .gv");
    ExpectRefusal("draw star.edges -T 5 -o old.svg", 2, "-p is required");
    ExpectRefusal("draw star.edges -p 0.1 --model paper --throughput 0.1", 2, "either");
    ExpectRefusal("draw large.col -o old.svg", 3, "at most 10000 nodes");
    ExpectRefusal("draw far.csv --range 1 -o old.svg", 3, "too large to draw");
    EXPECT_EQ(Read("old.svg"), "old");
}

TEST(DrawLayout, SeparatesOnlyTheNodesThatOverlap)
{
    std::vector<Position> places(30, {5, 5, 0});
    places.push_back({500, 5, 0});
    EXPECT_EQ(Separate(places, 10), 29U);
    EXPECT_EQ(places.back().x, 500);
    for (std::size_t a = 0; a < 30; ++a)
    {
        EXPECT_LT(std::hypot(places[a].x - 5, places[a].y - 5), 50);
        for (std::size_t b = 0; b < a; ++b)
        {
            EXPECT_GE(std::hypot(places[a].x - places[b].x, places[a].y - places[b].y), 10);
        }
    }
}

} // namespace

} // namespace pcsma
