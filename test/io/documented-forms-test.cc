// SPDX-License-Identifier: GPL-2.0-only

// Random graphs, in each form that the manual of release 1.0 describes, must read back whole.

#include "test/io/reading.h"

#include <cmath>
#include <random>
#include <set>

namespace pcsma::test
{

namespace
{

using Rows = std::vector<Fields>;
using Pair = std::pair<std::string, std::string>;

/// A graph by its names, in no order.
struct Named
{
    Fields nodes;
    std::vector<Pair> edges;

    bool Joins(const std::string& a, const std::string& b) const
    {
        return std::any_of(edges.begin(), edges.end(), [&](const Pair& edge) {
            return edge == Pair(a, b) || edge == Pair(b, a);
        });
    }

    std::set<std::set<std::string>> GetParts() const
    {
        std::set<std::set<std::string>> parts;
        for (const std::string& node : nodes)
        {
            parts.insert({node});
        }
        for (const auto& [a, b] : edges)
        {
            parts.insert({a, b});
        }
        return parts;
    }
};

/// Small graphs, with names that pass for counts, headings, totals, pairs and quantities.
class DocumentedForms : public testing::Test
{
  protected:
    static constexpr int TRIALS = 1500;

    std::size_t Draw(std::size_t n)
    {
        return m_random() % n;
    }

    template <typename Items>
    void Shuffle(Items& items)
    {
        for (std::size_t i = items.size(); i > 1; --i)
        {
            std::swap(items[i - 1], items[Draw(i)]);
        }
    }

    /// @param numbered from 0 and in order, as the nodes of a file without names are
    Named DrawGraph(std::size_t leastNodes, bool numbered = false)
    {
        const Fields pools = {"0 1 2 3 4 5 6",
                              "1 2 3 4 5 6 7",
                              "0 2 3 4 5 7 9 11 12",
                              "b c e f g h k m s",
                              "hall lab start end left right Total sum mean count top",
                              "room-a room-b lab-east lab-west ap-1 ap-2 sw-core",
                              "1A 1B 2B 2S 3W 4m 5s 10m",
                              "10.0.0.1 10.0.0.2 10.0.0.3 10.0.1.1 10.0.1.2 10.0.2.1 10.1.0.1"};
        const std::size_t pool = numbered ? 0 : Draw(pools.size());
        Named graph{SplitList(pools[pool]), {}};
        if (pool > 1)
        {
            Shuffle(graph.nodes);
        }
        graph.nodes.resize(leastNodes + Draw(8 - leastNodes));
        const std::size_t density = 1 + Draw(3);
        for (const std::string& a : graph.nodes)
        {
            for (const std::string& b : graph.nodes)
            {
                if (a < b && Draw(4) < density)
                {
                    graph.edges.push_back(Draw(2) == 0 ? Pair(a, b) : Pair(b, a));
                }
            }
        }
        Shuffle(graph.edges);
        return graph;
    }

    /// The edges, each with a @p third field if there is one. Lone nodes come first or last.
    Rows ListEdges(const Named& graph, const std::string& third)
    {
        Rows rows;
        for (const auto& [a, b] : graph.edges)
        {
            rows.push_back(third.empty() ? Fields{a, b} : Fields{a, b, third});
        }
        const bool first = Draw(2) == 0;
        const bool all = Draw(5) == 0;
        for (const std::string& node : graph.nodes)
        {
            const auto joins = [&](const std::string& other) { return graph.Joins(node, other); };
            if (all || std::none_of(graph.nodes.begin(), graph.nodes.end(), joins))
            {
                rows.insert(first ? rows.begin() : rows.end(), Fields{node});
            }
        }
        return rows;
    }

    /// With any separator, and at times a comment between two rows.
    std::string Format(const Rows& rows)
    {
        const char separator = " ,;\t|"[Draw(5)];
        const std::size_t comment = Draw(4 * rows.size());
        std::string text;
        for (const Fields& row : rows)
        {
            text += &row == rows.data() + std::min(comment, rows.size()) ? "#\n" : "";
            for (const std::string& cell : row)
            {
                text += cell + (&cell == &row.back() ? '\n' : separator);
            }
        }
        return text;
    }

    /// @param doubt part of the one refusal that the manual allows, for a file with two readings
    static void ExpectWhole(const std::string& text,
                            const Named& graph,
                            GraphFileOptions options = {},
                            const std::string& doubt = "no refusal")
    {
        options.warn = [](const std::string&) {};
        Named read;
        const std::string error = Attempt([&] {
            const Graph found = Parse(text, options);
            for (uint32_t node = 0; node < found.GetNNodes(); ++node)
            {
                read.nodes.push_back(found.GetName(node));
            }
            for (const auto& [a, b] : found.GetEdges())
            {
                read.edges.emplace_back(found.GetName(a), found.GetName(b));
            }
            return std::string();
        });
        EXPECT_TRUE(read.GetParts() == graph.GetParts() || error.find(doubt) != std::string::npos)
            << text << "gives " << ReadOutcome(text, options);
    }

  private:
    std::mt19937 m_random{10};
};

TEST_F(DocumentedForms, ListsOfEdges)
{
    for (int trial = 0; trial < 3 * TRIALS && !HasFailure(); ++trial)
    {
        const Named graph = DrawGraph(1);
        Rows rows = ListEdges(graph, Fields{"", "", "{}", "{'weight': 2}", "0.25", "1"}[Draw(6)]);
        if (Draw(3) == 0)
        {
            const Rows headers = {{"source", "target", "weight"}, {"from", "to", "note"}};
            rows.insert(rows.begin(), headers[Draw(2)]);
        }
        // Release 1.0 refused a first edge that counts the rows below it, and their nodes.
        const bool counts =
            rows[0].size() == 2 && rows[0][1] == std::to_string(rows.size() - 1) &&
            ParseInteger(rows[0][0]) <= static_cast<int64_t>(graph.nodes.size()) + 1;
        // A first edge such as "left,right" or "ap-1,ap-2" is a header by the manual too.
        const Fields& edge = *std::max_element(rows.begin(), rows.end(), [](auto& a, auto& b) {
            return a.size() == 1 && b.size() > 1;
        });
        const Roles roles(Headings(edge.begin(), edge.end()), "");
        if (!counts && (!roles.HasEnds() || roles.ends == Roles::NAMED || edge.size() > 2))
        {
            ExpectWhole(Format(rows), graph, {}, "could be a weighted edge, a position");
        }
    }
}

TEST_F(DocumentedForms, Matrices)
{
    for (int trial = 0; trial < TRIALS && !HasFailure(); ++trial)
    {
        const bool top = Draw(2) == 0;
        const bool side = Draw(2) == 0;
        const Named graph = DrawGraph(3, !top && !side);
        Rows rows(top ? 1 : 0, graph.nodes);
        if (top && side)
        {
            rows[0].insert(rows[0].begin(), "");
        }
        for (const std::string& a : graph.nodes)
        {
            Fields& row = rows.emplace_back(side ? 1 : 0, a);
            for (const std::string& b : graph.nodes)
            {
                row.emplace_back(graph.Joins(a, b) ? "1" : "0");
            }
        }
        ExpectWhole(Format(rows), graph);
    }
}

TEST_F(DocumentedForms, Positions)
{
    for (int trial = 0; trial < TRIALS && !HasFailure(); ++trial)
    {
        const bool headed = Draw(2) == 0;
        Named graph{DrawGraph(1, Draw(3) == 0).nodes, {}};
        const bool named = headed || !ParseNumber(graph.nodes[0]);
        const bool nameLast = Draw(2) == 0;
        const std::size_t nAxes = 2 + Draw(2);
        std::vector<std::array<double, 3>> points(graph.nodes.size());
        Rows rows(headed ? 1 : 0, nAxes == 2 ? Fields{"x", "y"} : Fields{"x", "y", "z"});
        if (headed)
        {
            rows[0].insert(nameLast ? rows[0].end() : rows[0].begin(), "label");
        }
        for (std::size_t node = 0; node < points.size(); ++node)
        {
            graph.nodes[node] = named ? graph.nodes[node] : std::to_string(node);
            Fields& row = rows.emplace_back();
            for (std::size_t axis = 0; axis < nAxes; ++axis)
            {
                points[node][axis] = 2.5 * static_cast<double>(Draw(4));
                row.push_back(FormatNumber(points[node][axis]));
            }
            row.insert(nameLast ? row.end() : row.begin(), named ? 1 : 0, graph.nodes[node]);
            for (std::size_t other = 0; other < node; ++other)
            {
                const auto& [x, y, z] = points[other];
                if (std::hypot(x - points[node][0], y - points[node][1], z - points[node][2]) < 6)
                {
                    graph.edges.emplace_back(graph.nodes[node], graph.nodes[other]);
                }
            }
        }
        // A last row called "mean" may well be one.
        if (!IsIn(rows.back()[0], "Total sum mean count"))
        {
            ExpectWhole(Format(rows), graph, With(&GraphFileOptions::range, 6), "name,x,y");
        }
    }
}

TEST_F(DocumentedForms, FormatsWithASyntax)
{
    for (int trial = 0; trial < TRIALS / 5 && !HasFailure(); ++trial)
    {
        const Named graph = DrawGraph(1);
        std::ostringstream dot;
        std::ostringstream xml;
        std::ostringstream nodes;
        std::ostringstream links;
        for (const std::string& node : graph.nodes)
        {
            const std::string& label = graph.nodes[Draw(graph.nodes.size())];
            dot << '"' << node << "\" [label=\"" << label << "\"]\n";
            xml << "<node id=\"" << node << "\"/>\n";
            nodes << (nodes.tellp() > 0 ? ",\n" : "") << R"({"name": ")" << label << R"(", "id": ")"
                  << node << "\"}";
        }
        for (const auto& [a, b] : graph.edges)
        {
            dot << '"' << a << "\" -- \"" << b << "\"\n";
            xml << "<edge source=\"" << a << "\" target=\"" << b << "\"/>\n";
            links << (links.tellp() > 0 ? ",\n" : "") << R"({"source": ")" << a
                  << R"(", "target": ")" << b << "\"}";
        }
        ExpectWhole("graph {\n" + dot.str() + "}\n", graph);
        ExpectWhole("<graphml><graph>\n" + xml.str() + "</graph></graphml>\n", graph);
        ExpectWhole(R"({"nodes": [)" + nodes.str() + R"(], "links": [)" + links.str() + "]}",
                    graph);

        const Named numbered = DrawGraph(1, true);
        Named fromOne;
        const auto next = [](const std::string& node) {
            return std::to_string(std::stoi(node) + 1);
        };
        std::ostringstream dimacs;
        dimacs << "p edge " << numbered.nodes.size() << ' ' << numbered.edges.size() << '\n';
        std::transform(numbered.nodes.begin(),
                       numbered.nodes.end(),
                       std::back_inserter(fromOne.nodes),
                       next);
        for (const auto& [a, b] : numbered.edges)
        {
            fromOne.edges.emplace_back(next(a), next(b));
            dimacs << "e " << next(a) << ' ' << next(b) << '\n';
        }
        ExpectWhole(dimacs.str(), fromOne);
    }
}

} // namespace

} // namespace pcsma::test
