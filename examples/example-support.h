// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_EXAMPLE_SUPPORT_H
#define PCSMA_EXAMPLE_SUPPORT_H

// The chores of the longer examples: checked options, plot scripts and exit statuses.

#include "ns3/gnuplot.h"
#include "ns3/pcsma-atomic-file.h"
#include "ns3/pcsma-error.h"
#include "ns3/pcsma-escape.h"

#include <cmath>
#include <cstdlib>
#include <iostream>
#include <iterator>
#include <sstream>

namespace example
{

/**
 * The value of an option, as typed. With a plain string or number, ns3::CommandLine would cut a
 * path at its first space, and read "1e6" as 1.
 */
struct Argument
{
    std::string text;

    /// @throws pcsma::InputError, naming @p option, unless it is a number in [min, max]
    double ToNumber(const std::string& option, double min, double max) const
    {
        char* end = nullptr;
        const double value = std::strtod(text.c_str(), &end);
        if (text.empty() || *end != '\0' || !(value >= min && value <= max))
        {
            std::ostringstream message;
            message.precision(10);
            message << option << " is '" << text << "', but must be a number from " << min << " to "
                    << max;
            throw pcsma::InputError(message.str());
        }
        return value;
    }

    /// As ToNumber(), for a whole number.
    uint32_t ToCount(const std::string& option, uint32_t min, uint32_t max) const
    {
        const double value = ToNumber(option, min, max);
        if (value != std::floor(value))
        {
            throw pcsma::InputError(option + " is '" + text + "', but must be a whole number");
        }
        return static_cast<uint32_t>(value);
    }
};

inline std::istream&
operator>>(std::istream& stream, Argument& argument)
{
    argument.text.assign(std::istreambuf_iterator<char>(stream), {});
    return stream;
}

inline std::ostream&
operator<<(std::ostream& stream, const Argument& argument)
{
    return stream << argument.text;
}

/// The gnuplot commands that draw @p panels, one above the other, into the SVG file @p path.
inline std::string
DrawPanels(const std::string& path, int height, std::vector<ns3::Gnuplot> panels)
{
    std::ostringstream script;
    script << "reset\n"
           << "set encoding utf8\n"
           << "set terminal svg size 820," << height << " font 'sans,13' background 'white'\n"
           << "set output \"" << pcsma::EscapeGnuplotPath(path) << "\"\n"
           << "set grid ytics linecolor '#cccccc'\n"
           << "set key outside reverse Left noautotitle\n"
           << "set border 3\n"
           << "set tics nomirror\n"
           << "set multiplot layout " << panels.size() << ",1\n";
    for (ns3::Gnuplot& panel : panels)
    {
        panel.GenerateOutput(script);
    }
    script << "unset multiplot\n";
    return script.str();
}

/// Call @p run, and turn its errors into one line and an exit status, as the pcsma command does.
template <typename Function>
int
ReportErrors(const char* program, Function run)
{
    try
    {
        run();
        return 0;
    }
    catch (const pcsma::InputError& error)
    {
        std::cerr << program << ": " << error.what() << '\n';
        return 2;
    }
    catch (const pcsma::LimitError& error)
    {
        std::cerr << program << ": " << error.what() << '\n';
        return 3;
    }
}

} // namespace example

#endif // PCSMA_EXAMPLE_SUPPORT_H
