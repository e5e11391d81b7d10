// SPDX-License-Identifier: GPL-2.0-only

// Graphviz can write SVG too, but with neither axes nor a colour bar, and it lets nodes that share
// a position hide each other.

#include "base/text.h"
#include "cli/draw/layout.h"
#include "cli/draw/picture.h"
#include "pcsma-escape.h"

#include <algorithm>
#include <cmath>
#include <sstream>

namespace pcsma
{

namespace
{

// Lengths are in pixels.
constexpr double RADIUS = 19;
constexpr double MARGIN = 16;
constexpr double LEGEND_WIDTH = 600;
constexpr double CHARACTER_WIDTH = 7; ///< a generous mean, at the size of a node's name
constexpr std::size_t LONGEST_INSIDE = 4;

class SvgWriter
{
  public:
    SvgWriter(const Graph& graph, const Picture& picture, const std::vector<Position>& places)
        : m_graph(graph),
          m_picture(picture),
          m_title(picture.title),
          m_hasAxes(!graph.GetPositions().empty()),
          m_origin(Bounds(places).low)
    {
        std::size_t longest = 0;
        for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
        {
            longest = std::max(longest, graph.GetName(node).size());
        }
        m_namesInside = longest <= LONGEST_INSIDE;
        const double nameWidth = std::min(CHARACTER_WIDTH * longest, 8 * RADIUS);
        const double spacing =
            m_namesInside ? 2 * RADIUS + 4 : std::clamp(nameWidth, 3.3 * RADIUS, 4 * RADIUS);
        m_scale = ChooseScale(places, std::min(spacing, 2.4 * RADIUS));
        for (const Position& place : places)
        {
            m_centres.push_back(
                {(place.x - m_origin.x) * m_scale, (m_origin.y - place.y) * m_scale, 0});
        }
        if (const std::size_t nMoved = Separate(m_centres, spacing); nMoved > 0 && m_hasAxes)
        {
            m_title += " (" + std::to_string(nMoved) + " nudged to avoid overlap)";
        }

        const Bounds bounds(m_centres);
        const double padding = std::max(2 * RADIUS, nameWidth / 2 + 4);
        m_low = {bounds.low.x - padding, bounds.low.y - 2 * RADIUS, 0};
        m_high = {bounds.high.x + padding, bounds.high.y + 2 * RADIUS, 0};
        // The legend and the axes grow with the picture, which a viewer shrinks to fit.
        m_zoom = std::max(1.0, (m_high.x - m_low.x) / 900);
        m_out.precision(1);
        m_out << std::fixed;
    }

    std::string Write()
    {
        const double legendHeight = m_zoom * (m_picture.scale.empty() ? 56 : 100);
        const double axisWidth = m_hasAxes ? 72 * m_zoom : 0;
        const double axisHeight = m_hasAxes ? 40 * m_zoom : 0;
        const double inner = axisWidth + m_high.x - m_low.x;
        const double titleWidth = 9.0 * static_cast<double>(m_title.size());
        const double width =
            std::max(inner, m_zoom * std::max(LEGEND_WIDTH, titleWidth)) + 2 * MARGIN * m_zoom;
        const double height = legendHeight + m_high.y - m_low.y + axisHeight + MARGIN * m_zoom;

        m_out << "<svg xmlns='http://www.w3.org/2000/svg' width='" << width << "' height='"
              << height << "' viewBox='0 0 " << width << ' ' << height
              << "' font-family='Helvetica, Arial, sans-serif' font-size='12'>\n<title>"
              << EscapeXml(m_title) << "</title>\n"
              << "<rect width='100%' height='100%' fill='#ffffff'/>\n";
        WriteLegend();
        m_out << "<g text-anchor='middle' transform='translate("
              << (width - inner) / 2 + axisWidth - m_low.x << ' ' << legendHeight - m_low.y
              << ")'>\n";
        if (m_hasAxes)
        {
            WriteAxes();
        }
        WriteEdges();
        for (uint32_t node = 0; node < m_graph.GetNNodes(); ++node)
        {
            WriteNode(node);
        }
        for (const auto& [from, to] : m_picture.arrows)
        {
            WriteArrow(m_centres[from], m_centres[to]);
        }
        m_out << "</g>\n</svg>\n";
        return m_out.str();
    }

  private:
    void WriteText(double x, double y, const std::string& text, const std::string& attributes = "")
    {
        if (!text.empty())
        {
            m_out << "<text x='" << x << "' y='" << y << '\'' << attributes << '>'
                  << EscapeXml(text) << "</text>\n";
        }
    }

    void WriteLegend()
    {
        constexpr double BAR_WIDTH = 290;
        constexpr double KEYS_LEFT = MARGIN + BAR_WIDTH + 40;
        m_out << "<g transform='scale(" << FormatNumber(m_zoom, 4) << ")'>\n";
        WriteText(MARGIN, 24, m_title, " font-size='15' font-weight='bold'");
        if (m_picture.scale.empty())
        {
            WriteText(MARGIN, 44, m_picture.labelKey);
            m_out << "</g>\n";
            return;
        }
        WriteText(MARGIN, 46, m_picture.scaleTitle);
        m_out << "<linearGradient id='scale'>";
        for (const Swatch& swatch : m_picture.scale)
        {
            m_out << "<stop offset='" << 100 * swatch.place << "%' stop-color='" << swatch.colour
                  << "'/>";
        }
        m_out << "</linearGradient>\n<rect x='" << MARGIN + 8 << "' y='54' width='" << BAR_WIDTH
              << "' height='14' fill='url(#scale)' stroke='" << OUTLINE_COLOUR << "'/>\n";
        for (const Swatch& swatch : m_picture.scale)
        {
            WriteText(MARGIN + 8 + BAR_WIDTH * swatch.place,
                      82,
                      swatch.label,
                      " text-anchor='middle' font-size='11'");
        }
        WriteText(KEYS_LEFT, 65, m_picture.labelKey);
        if (!m_picture.starvedKey.empty())
        {
            m_out << "<circle cx='" << KEYS_LEFT + 6 << "' cy='78' r='5' fill='none' stroke='"
                  << STARVED_COLOUR << "' stroke-width='2.5'/>\n";
            WriteText(KEYS_LEFT + 18, 82, m_picture.starvedKey);
        }
        m_out << "</g>\n";
    }

    /// The round coordinates from @p low to @p high, equally far apart on both axes.
    std::vector<double> GetTicks(double low, double high) const
    {
        const double least = 60 * m_zoom / m_scale;
        double step = std::pow(10, std::ceil(std::log10(least)));
        step /= step / 5 >= least ? 5 : (step / 2 >= least ? 2 : 1);
        std::vector<double> ticks;
        const double first = std::ceil(low / step);
        for (int tick = 0; tick <= (high - low) / step && (first + tick) * step <= high; ++tick)
        {
            ticks.push_back((first + tick) * step + 0.0); // the sum turns -0 into 0
        }
        return ticks;
    }

    void WriteAxes()
    {
        constexpr int DIGITS = 9;
        const auto writeGridLine = [this](double x, double y, char direction, double end) {
            m_out << "<path d='M" << x << ' ' << y << direction << end << "' stroke='#e6e8eb'/>\n";
        };
        m_out << "<g font-size='" << 12 * m_zoom << "'>\n";
        for (const double tick :
             GetTicks(m_origin.x + m_low.x / m_scale, m_origin.x + m_high.x / m_scale))
        {
            const double x = (tick - m_origin.x) * m_scale;
            writeGridLine(x, m_low.y, 'V', m_high.y);
            WriteText(x, m_high.y + 16 * m_zoom, FormatNumber(tick, DIGITS));
        }
        for (const double tick :
             GetTicks(m_origin.y - m_high.y / m_scale, m_origin.y - m_low.y / m_scale))
        {
            const double y = (m_origin.y - tick) * m_scale;
            writeGridLine(m_low.x, y, 'H', m_high.x);
            WriteText(m_low.x - 6 * m_zoom,
                      y + 4 * m_zoom,
                      FormatNumber(tick, DIGITS),
                      " text-anchor='end'");
        }
        m_out << "<path d='M" << m_low.x << ' ' << m_low.y << 'H' << m_high.x << 'V' << m_high.y
              << 'H' << m_low.x << "Z' fill='none' stroke='" << OUTLINE_COLOUR << "'/>\n";
        WriteText((m_low.x + m_high.x) / 2,
                  m_high.y + 36 * m_zoom,
                  "x (metres, or the file's unit)");
        WriteText(-(m_low.y + m_high.y) / 2,
                  m_low.x - 62 * m_zoom,
                  "y (metres, or the file's unit)",
                  " transform='rotate(-90)'");
        m_out << "</g>\n";
    }

    void WriteEdges()
    {
        m_out << "<g stroke='" << EDGE_COLOUR << "' stroke-width='" << 1.3 * std::sqrt(m_zoom)
              << "'>\n";
        for (const auto& [a, b] : m_graph.GetEdges())
        {
            const std::string& own = m_picture.nodes[a].edges;
            m_out << "<line x1='" << m_centres[a].x << "' y1='" << m_centres[a].y << "' x2='"
                  << m_centres[b].x << "' y2='" << m_centres[b].y
                  << (own.empty() ? "" : "' stroke-width='4' stroke='" + own) << "'/>\n";
        }
        m_out << "</g>\n";
    }

    /// It bends, so that it covers neither an edge nor the arrow back.
    void WriteArrow(const Position& from, const Position& to)
    {
        const double length = std::hypot(to.x - from.x, to.y - from.y) - RADIUS;
        m_out << "<g class='blame' stroke='" << ARROW_COLOUR << "' transform='translate(" << from.x
              << ' ' << from.y << ") rotate("
              << std::atan2(to.y - from.y, to.x - from.x) * 180 / M_PI
              << ")'><path fill='none' stroke-width='2' d='M" << RADIUS << " 4Q"
              << (length + RADIUS) / 2 << " 16 " << length << " 4'/><path fill='" << ARROW_COLOUR
              << "' d='M" << length << " 4l-10 -1l2 8z'/></g>\n";
    }

    void WriteNode(uint32_t node)
    {
        const NodeStyle& style = m_picture.nodes[node];
        const double x = m_centres[node].x;
        const double y = m_centres[node].y;
        m_out << "<g class='node" << (style.starved ? " starved" : "") << "' font-size='11'><title>"
              << EscapeXml(style.tooltip) << "</title>\n";
        if (style.isSquare)
        {
            m_out << "<rect x='" << x - RADIUS << "' y='" << y - RADIUS << "' width='" << 2 * RADIUS
                  << "' height='" << 2 * RADIUS;
        }
        else
        {
            m_out << "<circle cx='" << x << "' cy='" << y << "' r='" << RADIUS;
        }
        m_out << "' fill='" << style.fill << "' stroke='"
              << (style.starved ? STARVED_COLOUR : OUTLINE_COLOUR) << "' stroke-width='"
              << (style.starved ? 5 : 1) << "'/>\n";
        const std::string ink = " fill='" + style.ink + '\'';
        const std::string bold = " font-weight='bold'";
        const bool twoLines = m_namesInside && !style.p.empty();
        if (m_namesInside)
        {
            WriteText(x, y + (twoLines ? -2 : 4), m_graph.GetName(node), ink + bold);
        }
        else
        {
            WriteText(x, y - RADIUS - 5, m_graph.GetName(node), bold);
        }
        WriteText(x,
                  y + (twoLines ? 10 : 4),
                  style.p,
                  ink + (style.p.size() > 5 ? " font-size='8'" : " font-size='10'"));
        m_out << "</g>\n";
    }

    const Graph& m_graph;
    const Picture& m_picture;
    std::string m_title;
    bool m_hasAxes;
    bool m_namesInside{true};
    Position m_origin; ///< the place at pixel (0, 0), from which y runs down
    double m_scale{1}; ///< pixels per unit of the places
    double m_zoom{1};
    std::vector<Position> m_centres;
    Position m_low; ///< the corners of the frame around the nodes
    Position m_high;
    std::ostringstream m_out;
};

} // namespace

std::string
FormatSvg(const Graph& graph, const Picture& picture, const std::vector<Position>& places)
{
    return SvgWriter(graph, picture, places).Write();
}

} // namespace pcsma
