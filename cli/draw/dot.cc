// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "cli/draw/layout.h"
#include "cli/draw/picture.h"
#include "pcsma-escape.h"

namespace pcsma
{

namespace
{

constexpr double NODE_INCHES = 0.55;

std::string
Quoted(const std::string& text)
{
    return '"' + EscapeDot(text) + '"';
}

/// Graphviz has no legends, so this is a table in the graph's label.
std::string
FormatLegend(const Picture& picture)
{
    const std::string span = std::to_string(std::max<std::size_t>(picture.scale.size(), 1));
    const auto toRow = [&span](const std::string& text) {
        return text.empty()
                   ? ""
                   : "    <tr><td colspan=\"" + span + "\">" + EscapeXml(text) + "</td></tr>\n";
    };
    std::string legend = toRow(picture.title) + toRow(picture.scaleTitle);
    if (!picture.scale.empty())
    {
        std::string colours;
        std::string labels;
        for (const Swatch& swatch : picture.scale)
        {
            colours += R"(<td width="48" height="14" bgcolor=")" + swatch.colour + "\"></td>";
            labels += "<td>" + swatch.label + "</td>";
        }
        legend += "    <tr>" + colours + "</tr>\n    <tr>" + labels + "</tr>\n";
    }
    return "<<table border=\"0\" cellspacing=\"0\">\n" + legend + toRow(picture.labelKey) +
           toRow(picture.starvedKey) + "  </table>>";
}

} // namespace

std::string
FormatDot(const Graph& graph, const Picture& picture)
{
    const std::vector<Position>& positions = graph.GetPositions();
    std::string text = "graph conflicts {\n"
                       "  layout=neato outputorder=edgesfirst fontname=Helvetica labelloc=t\n";
    // Positions keep the graph's own unit, of which inputscale gives the number in an inch.
    text +=
        positions.empty()
            ? "  overlap=false pack=true\n"
            : "  inputscale=" + Quoted(FormatNumber(1 / ChooseScale(positions, NODE_INCHES), 4)) +
                  '\n';
    text += "  label=" + FormatLegend(picture) + '\n';
    text += "  node [style=filled fontname=Helvetica fontsize=10 margin=0 width=" +
            FormatNumber(NODE_INCHES) + " height=" + FormatNumber(NODE_INCHES) +
            " color=" + Quoted(OUTLINE_COLOUR) + "]\n";
    text += "  edge [color=" + Quoted(EDGE_COLOUR) + "]\n";
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        const NodeStyle& style = picture.nodes[node];
        const std::string name = graph.GetName(node);
        text += "  " + Quoted(name) +
                " [label=" + Quoted(style.p.empty() ? name : name + '\n' + style.p) +
                " tooltip=" + Quoted(style.tooltip) + " fillcolor=" + Quoted(style.fill) +
                " fontcolor=" + Quoted(style.ink);
        text += style.isSquare ? " shape=box" : "";
        if (style.starved)
        {
            text += " penwidth=4 color=" + Quoted(STARVED_COLOUR);
        }
        if (!positions.empty())
        {
            const Position& position = positions[node];
            text +=
                " pos=" + Quoted(FormatNumber(position.x) + ',' + FormatNumber(position.y) + '!');
        }
        text += "]\n";
    }
    for (const auto& [a, b] : graph.GetEdges())
    {
        const std::string& own = picture.nodes[a].edges;
        text += "  " + Quoted(graph.GetName(a)) + " -- " + Quoted(graph.GetName(b)) +
                (own.empty() ? "" : " [penwidth=3 color=" + Quoted(own) + ']') + '\n';
    }
    for (const auto& [from, to] : picture.arrows)
    {
        text += "  " + Quoted(graph.GetName(from)) + " -- " + Quoted(graph.GetName(to)) +
                " [dir=forward weight=0 penwidth=2 color=" + Quoted(ARROW_COLOUR) + "]\n";
    }
    return text + "}\n";
}

} // namespace pcsma
