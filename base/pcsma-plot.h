// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_PLOT_H
#define PCSMA_PLOT_H

#include <string>
#include <utility>
#include <vector>

/// @file
/// Plots, drawn by gnuplot. Titles and labels are plain text.

namespace pcsma
{

struct Series
{
    enum Style
    {
        SOLID,
        DASHED,
        MARKED, ///< a solid line through marked points
        DOTS,
        BARS,
        INTERVALS ///< marked points, each with a bar of its half-width up and down
    };

    std::string title; ///< empty to leave it out of the legend
    Style style;
    std::size_t colour;                              ///< from 0, which is black
    std::vector<std::pair<double, double>> points{}; ///< any that are not finite are left out
    std::vector<double> halfWidths{};                ///< for INTERVALS, one per point
};

struct Axis
{
    std::string label;
    bool logarithmic{false};
    std::vector<std::string> categories{}; ///< the names of 0, 1, 2 ..., on x; a word a line
};

struct Panel
{
    std::string title;
    Axis x;
    Axis y;
    std::vector<Series> series{};
};

/// Panels, one above another.
using Plot = std::vector<Panel>;

/**
 * A gnuplot script that holds its own data, and draws the file @p picture (.png, .svg or .pdf).
 * Scripts can be joined, to draw several pictures.
 */
std::string FormatPlot(const Plot& plot, const std::string& picture);

/// @throws InputError unless WritePlot() knows the extension of @p path, and can write there
void CheckPlotPath(const std::string& path);

/**
 * Write a gnuplot script that holds its own data (.plt or .gp), or have gnuplot draw a picture
 * (.png, .svg or .pdf). When gnuplot cannot, it warns and writes the script, as @p path + ".plt".
 */
void WritePlot(const Plot& plot, const std::string& path);

} // namespace pcsma

#endif // PCSMA_PLOT_H
