// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_DRAW_PICTURE_H
#define PCSMA_CLI_DRAW_PICTURE_H

#include "pcsma-explain.h"
#include "pcsma-site.h"

#include <string>
#include <vector>

namespace pcsma
{

constexpr const char* STARVED_COLOUR = "#e0002a";
constexpr const char* ARROW_COLOUR = "#d96b00";
constexpr const char* EDGE_COLOUR = "#a5abb3";
constexpr const char* OUTLINE_COLOUR = "#4a5058";

/// How one node looks.
struct NodeStyle
{
    std::string p; ///< its label; empty when p is unknown
    std::string tooltip;
    std::string fill{"#ffffff"};
    std::string ink{"#000000"}; ///< legible on the fill
    bool starved{false};
    bool isSquare{false};
    std::string edges{}; ///< the colour of its edges, if they have their own
};

/// A mark on the colour scale.
struct Swatch
{
    double place{0}; ///< along the scale, from 0 to 1
    std::string label;
    std::string colour;
};

/// All that the formats have in common.
struct Picture
{
    std::string title;
    std::vector<NodeStyle> nodes;
    std::vector<Swatch> scale; ///< empty when throughput is unknown
    std::string scaleTitle;
    std::string labelKey;     ///< what the text on a node means
    std::string starvedKey;   ///< what the red ring means; empty if no node has one
    std::vector<Edge> arrows; ///< from the node that costs another most, to that one
};

/// Draw an arrow to each node from the one that costs it most, if that matters.
void AddArrows(Picture& picture, const Graph& graph, const Explanation& explanation);

/**
 * @param p one value per node, or none
 * @param result its throughput likewise; and its backlog, where some nodes may have no more to send
 * @param origin where the throughput comes from, for the legend
 */
Picture DescribePicture(const Graph& graph,
                        const std::string& name,
                        const std::vector<double>& p,
                        const Prediction& result,
                        const std::string& origin);

/// Cells coloured by channel. @param mbps what each node receives and sends, to shade by; or none
Picture DescribeSite(const Site& site, const std::string& name, const std::vector<double>& mbps);

/// For Graphviz to lay out, unless the graph has positions. ReadGraph() reads it back,
/// but would take arrows for edges.
std::string FormatDot(const Graph& graph, const Picture& picture);

/// @param places one per node: the graph's own positions if it has them, and else any layout
std::string FormatSvg(const Graph& graph,
                      const Picture& picture,
                      const std::vector<Position>& places);

} // namespace pcsma

#endif // PCSMA_CLI_DRAW_PICTURE_H
