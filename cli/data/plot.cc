// SPDX-License-Identifier: GPL-2.0-only

#include "cli/data/plot.h"

#include "base/text.h"
#include "cli/command.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"
#include "pcsma-escape.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <filesystem>
#include <memory>
#include <optional>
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
constexpr std::array<const char*, 5> STYLES = {"lines lw 2",
                                               "lines lw 2 dt 2",
                                               "linespoints lw 2 pt 7",
                                               "points pt 7 ps 0.3",
                                               "boxes fill solid"};

std::string
GetExtension(const std::string& path)
{
    return ToLower(fs::path(path).extension().string());
}

std::string
FormatTerminal(const Plot& plot, const std::string& extension)
{
    const std::size_t height = 120 + 380 * plot.size();
    if (extension == ".pdf")
    {
        return "set terminal pdfcairo size 9, " + std::to_string(height / 100) + '\n';
    }
    return std::string("set terminal ") + (extension == ".svg" ? "svg" : "pngcairo") +
           " size 900, " + std::to_string(height) + " font \"sans,12\" background \"white\"\n";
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
           << nLines + 3 << "\nset boxwidth 0.6\nset yrange [0:*]\n";
}

void
WritePanel(std::ostream& script, const Panel& panel)
{
    script << "set title \"" << EscapeGnuplot(panel.title) << "\"\n";
    WriteAxis(script, 'x', panel.x);
    WriteAxis(script, 'y', panel.y);
    // Curves that level off would otherwise run along the frame.
    script << (panel.y.logarithmic ? "unset offsets\n" : "set offsets 0, 0, graph 0.03, 0\n");
    const char* lead = "plot ";
    for (const Series& series : panel.series)
    {
        script << std::exchange(lead, ", \\\n     ") << "'-' title \""
               << EscapeGnuplot(series.title) << "\" with " << STYLES[series.style] << " lc rgb \"#"
               << COLOURS[series.colour % COLOURS.size()] << '"';
    }
    script << '\n';
    for (const Series& series : panel.series)
    {
        for (const auto& [x, y] : series.points)
        {
            if (std::isfinite(x) && std::isfinite(y))
            {
                script << x << ' ' << y << '\n';
            }
        }
        script << "e\n";
    }
}

std::string
FormatPanels(const Plot& plot)
{
    std::ostringstream script;
    script << "set grid\nset key at graph 1.02, 1 left top Left reverse samplen 2\n"
           << "set lmargin 12\nset rmargin 24\n"
           << "set multiplot layout " << plot.size() << ", 1\n";
    for (const Panel& panel : plot)
    {
        WritePanel(script, panel);
    }
    script << "unset multiplot\n";
    return script.str();
}

void
WriteScript(const Plot& plot, const std::string& path, const fs::path& picture)
{
    WriteFile(path,
              FormatTerminal(plot, GetExtension(picture)) + "set output \"" +
                  EscapeGnuplotPath(picture.filename().string()) + "\"\n" + FormatPanels(plot));
}

/// What gnuplot prints for @p script, or nothing if it is missing or fails.
std::optional<std::string>
RunGnuplot(const std::string& script)
{
    const auto close = [](std::FILE* file) { static_cast<void>(std::fclose(file)); };
    const std::unique_ptr<std::FILE, decltype(close)> input(std::tmpfile(), close);
    const std::unique_ptr<std::FILE, decltype(close)> output(std::tmpfile(), close);
    if (!input || !output || std::fputs(script.c_str(), input.get()) < 0 ||
        std::fseek(input.get(), 0, SEEK_SET) != 0)
    {
        return std::nullopt;
    }

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(input.get()), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(output.get()), STDOUT_FILENO);
    std::string program = "gnuplot";
    std::array<char*, 2> words = {program.data(), nullptr};
    pid_t child = 0;
    const int error = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    int status = 0;
    if (error != 0 || waitpid(child, &status, 0) != child || status != 0)
    {
        return std::nullopt;
    }

    std::string picture(lseek(fileno(output.get()), 0, SEEK_END), '\0');
    const ssize_t size = pread(fileno(output.get()), picture.data(), picture.size(), 0);
    return size == static_cast<ssize_t>(picture.size()) ? std::optional(picture) : std::nullopt;
}

} // namespace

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
    else if (const auto picture = RunGnuplot(FormatTerminal(plot, extension) + FormatPanels(plot)))
    {
        WriteFile(path, *picture);
    }
    else
    {
        WriteScript(plot, path + ".plt", path);
        Warn("gnuplot is missing or failed; wrote its script, " + path + ".plt, in place of " +
             path);
    }
}

} // namespace pcsma
