// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_PLOT_H
#define PCSMA_CLI_PLOT_H

#include <string>
#include <utility>
#include <vector>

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
        BARS
    };

    std::string title; ///< empty to leave it out of the legend
    Style style;
    std::size_t colour; ///< from 0, which is black
    std::vector<std::pair<double, double>> points{};
};

struct Axis
{
    std::string label;
    bool logarithmic{false};
    std::vector<std::string> categories{}; ///< the names of 0, 1, 2 ..., for bars; a word a line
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

/// @throws InputError unless WritePlot() knows the extension of @p path, and can write there
void CheckPlotPath(const std::string& path);

/**
 * Write a gnuplot script that holds its own data (.plt or .gp), or have gnuplot draw a picture
 * (.png, .svg or .pdf). When gnuplot cannot, it warns and writes the script, as @p path + ".plt".
 */
void WritePlot(const Plot& plot, const std::string& path);

} // namespace pcsma

#endif // PCSMA_CLI_PLOT_H
