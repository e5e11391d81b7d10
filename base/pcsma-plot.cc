// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-plot.h"

#include "base/filter.h"
#include "base/text.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"
#include "pcsma-escape.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <sstream>

namespace pcsma
{

namespace
{

namespace fs = std::filesystem;

/// Black, then Okabe and Ito's colours, which suit colour-blind readers, then three more.
constexpr std::array<const char*, 11> COLOURS = {"000000",
                                                 "0072b2",
                                                 "d55e00",
                                                 "009e73",
                                                 "cc79a7",
                                                 "e69f00",
                                                 "56b4e9",
                                                 "999999",
                                                 "882255",
                                                 "999933",
                                                 "332288"};

/// By Series::Style.
constexpr std::array<const char*, 6> STYLES = {"lines lw 2",
                                               "lines lw 2 dt 2",
                                               "linespoints lw 2 pt 7",
                                               "points pt 7 ps 0.3",
                                               "boxes fill solid",
                                               "yerrorbars lw 2 pt 7"};

std::string
GetExtension(const std::string& path)
{
    return ToLower(fs::path(path).extension().string());
}

/// The characters that the key needs beside the panels, each of about 10 pixels.
std::size_t
GetKeyWidth(const Plot& plot)
{
    constexpr std::size_t SAMPLE = 7; // for the line that stands before each title
    std::size_t longest = 17;
    for (const Panel& panel : plot)
    {
        for (const Series& series : panel.series)
        {
            longest = std::max(longest, series.title.size());
        }
    }
    return SAMPLE + std::min<std::size_t>(longest, 120);
}

std::string
FormatTerminal(const Plot& plot, const std::string& extension)
{
    const std::size_t height = 120 + 380 * plot.size();
    const std::size_t width = 660 + 10 * GetKeyWidth(plot);
    if (extension == ".pdf")
    {
        return "set terminal pdfcairo size " + std::to_string((width + 99) / 100) + ", " +
               std::to_string(height / 100) + '\n';
    }
    return std::string("set terminal ") + (extension == ".svg" ? "svg" : "pngcairo") + " size " +
           std::to_string(width) + ", " + std::to_string(height) +
           " font \"sans,12\" background \"white\"\n";
}

void
WriteAxis(std::ostream& script, char name, const Axis& axis)
{
    script << "set " << name << "label \"" << EscapeGnuplot(axis.label) << "\"\n"
           << (axis.logarithmic ? "set" : "unset") << " logscale " << name << '\n'
           << "set format " << name << (axis.logarithmic ? " \"10^{%L}\"\n" : " \"%g\"\n");
    if (axis.categories.empty())
    {
        return;
    }
    std::size_t nLines = 1;
    script << "set " << name << "tics (";
    for (std::size_t i = 0; i < axis.categories.size(); ++i)
    {
        script << (i == 0 ? "\"" : ", \"");
        std::istringstream words(axis.categories[i]);
        std::size_t line = 0;
        for (std::string word; words >> word; ++line)
        {
            script << (line == 0 ? "" : "\\n") << EscapeGnuplot(word);
        }
        nLines = std::max(nLines, line);
        script << "\" " << i;
    }
    // gnuplot leaves room for just one line under each tick.
    script << ")\nset " << name << "label offset 0, -" << nLines - 1 << "\nset bmargin "
           << nLines + 3 << "\nset " << name << "range [-0.5:" << axis.categories.size() - 0.5
           << "]\n";
}

void
WriteData(std::ostream& script, const Series& series, std::size_t block)
{
    script << "$data" << block << " << END\n";
    for (std::size_t i = 0; i < series.points.size(); ++i)
    {
        const auto [x, y] = series.points[i];
        if (std::isfinite(x) && std::isfinite(y))
        {
            script << x << ' ' << y;
            if (series.style == Series::INTERVALS)
            {
                const bool known =
                    i < series.halfWidths.size() && std::isfinite(series.halfWidths[i]);
                script << ' ' << (known ? series.halfWidths[i] : 0);
            }
            script << '\n';
        }
    }
    script << "END\n";
}

/// @param block the number of the panel's first datablock, which is moved past its last
void
WritePanel(std::ostream& script, const Panel& panel, std::size_t& block)
{
    script << "set title \"" << EscapeGnuplot(panel.title) << "\"\n"
           << "set autoscale\nset xtics autofreq\nset xlabel offset 0, 0\nset bmargin\n";
    WriteAxis(script, 'x', panel.x);
    WriteAxis(script, 'y', panel.y);
    if (std::any_of(panel.series.begin(), panel.series.end(), [](const Series& series) {
            return series.style == Series::BARS;
        }))
    {
        script << "set boxwidth 0.6\nset yrange [0:*]\n";
    }
    // Curves that level off would otherwise run along the frame.
    script << (panel.y.logarithmic ? "unset offsets\n" : "set offsets 0, 0, graph 0.03, 0\n");
    const char* lead = "plot ";
    for (const Series& series : panel.series)
    {
        script << std::exchange(lead, ", \\\n     ") << "$data" << block++ << " title \""
               << EscapeGnuplot(series.title) << "\" with " << STYLES[series.style] << " lc rgb \"#"
               << COLOURS[series.colour % COLOURS.size()] << '"';
    }
    script << '\n';
}

std::string
FormatPanels(const Plot& plot)
{
    // The data come first: gnuplot 6 keeps a multiplot's commands, and reads none inside it.
    std::ostringstream script;
    script.imbue(std::locale::classic());
    std::size_t block = 0;
    for (const Panel& panel : plot)
    {
        for (const Series& series : panel.series)
        {
            WriteData(script, series, block++);
        }
    }
    script
        << "set encoding utf8\nset grid\nset key at graph 1.02, 1 left top Left reverse samplen 2\n"
        << "set lmargin 12\nset rmargin " << GetKeyWidth(plot) << "\nset pointintervalbox 0\n"
        << "set multiplot layout " << plot.size() << ", 1\n";
    block = 0;
    for (const Panel& panel : plot)
    {
        WritePanel(script, panel, block);
    }
    script << "unset multiplot\n";
    return script.str();
}

void
WriteScript(const Plot& plot, const std::string& path, const fs::path& picture)
{
    WriteFile(path, FormatPlot(plot, picture.filename().string()));
}

} // namespace

std::string
FormatPlot(const Plot& plot, const std::string& picture)
{
    return FormatTerminal(plot, GetExtension(picture)) + "set output \"" +
           EscapeGnuplotPath(picture) + "\"\n" + FormatPanels(plot);
}

void
CheckPlotPath(const std::string& path)
{
    if (!IsOneOf(GetExtension(path), {".png", ".svg", ".pdf", ".plt", ".gp"}))
    {
        throw InputError("a plot's name must end in .png, .svg, .pdf, or .plt for a gnuplot "
                         "script, unlike " +
                         Quote(path));
    }
    const AtomicFile probe(path);
}

void
WritePlot(const Plot& plot, const std::string& path)
{
    const std::string extension = GetExtension(path);
    if (IsOneOf(extension, {".plt", ".gp"}))
    {
        WriteScript(plot, path, fs::path(path).replace_extension(".png"));
    }
    else if (const auto picture = RunFilter({"gnuplot"},
                                            FormatTerminal(plot, extension) + FormatPanels(plot),
                                            false))
    {
        WriteFile(path, *picture);
    }
    else
    {
        WriteScript(plot, path + ".plt", path);
        std::cerr << "pcsma: warning: gnuplot is missing or failed; wrote its script, " << path
                  << ".plt, in place of " << path << '\n';
    }
}

} // namespace pcsma
