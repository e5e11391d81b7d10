// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/graph-builder.h"

#include "io/internal/csv.h"
#include "pcsma-generators.h"

#include <numeric>
#include <tuple>

namespace pcsma
{

namespace
{

constexpr std::size_t MAX_NAME_BYTES = 1024;

/// What keeps @p name from being a node's name, or nothing.
const char*
CheckName(std::string_view name)
{
    if (Trim(name).empty())
    {
        return " is empty";
    }
    if (IsSpreadsheetError(name))
    {
        return " is a spreadsheet's error value";
    }
    if (!IsUtf8(name))
    {
        return " is not UTF-8; name the file's code page, as in --encoding windows-1252";
    }
    return any_of(name, IsControl) ? " holds a control character" : nullptr;
}

bool
IsBefore(const LinkValue& a, const LinkValue& b)
{
    return std::tie(a.from, a.to) < std::tie(b.from, b.to);
}

bool
IsWeaker(const LinkValue& a, const LinkValue& b)
{
    return a.value < b.value;
}

/// Whether @p value, among others from @p least to @p best, is a radio's mark for no reading.
bool
IsNoReading(double value, double least, double best)
{
    constexpr double LOWEST_BYTE = -127; // or -128: the floor of a register, far below any noise
    constexpr double GAP_DB = 30;        // more than fading moves one link's mean power
    const bool low =
        value <= LOWEST_BYTE ? best > LOWEST_BYTE : value <= UNHEARD_DBM && best - value >= GAP_DB;
    const bool high =
        value > 2 * least && IsOneOf(FormatNumber(value), {"255", "999", "9999", "99999", "65535"});
    return value == std::floor(value) && (low || high);
}

/// Sort @p links, and put one with their mean in the place of those that are repeated.
void
Average(const Source& source, std::vector<LinkValue>& links)
{
    boost::stable_sort(links, IsBefore);
    bool warned = !source.Weighs();
    auto kept = links.begin();
    for (auto link = links.begin(); link != links.end(); ++kept)
    {
        const auto end =
            std::find_if(link, links.end(), [&](auto& next) { return IsBefore(*link, next); });
        const auto [least, best] = std::minmax_element(link, end, IsWeaker);
        LinkValue mean{link->from, link->to, 0};
        for (double count = 0; link != end; ++link)
        {
            if (!IsNoReading(link->value, least->value, best->value))
            {
                ++count;
                mean.value += link->value / count - mean.value / count;
            }
            else if (!std::exchange(warned, true))
            {
                source.Warn(0,
                            "took " + FormatNumber(link->value) +
                                " for no reading, and left it out of a link's mean");
            }
        }
        *kept = mean;
    }
    links.erase(kept, links.end());
}

/// Keep those of the sorted @p links that are within the bounds of the options.
void
Cut(const Source& source, std::vector<LinkValue>& links)
{
    const GraphFileOptions& options = source.options;
    if (links.empty())
    {
        source.Fail(0, "has no weights of links, which --min-link and --max-link need");
    }
    const auto isKept = [&options](const LinkValue& link) {
        return link.value >= options.minLink.value_or(-HUGE_VAL) &&
               link.value <= options.maxLink.value_or(HUGE_VAL);
    };
    std::vector<LinkValue> kept;
    std::size_t nOneWay = 0;
    for (const LinkValue& link : links)
    {
        if (isKept(link))
        {
            kept.push_back(link);
            const auto [back, end] =
                boost::equal_range(links, LinkValue{link.to, link.from}, IsBefore);
            nOneWay += back != end && !isKept(*back) ? 1 : 0;
        }
    }
    if (kept.empty())
    {
        const auto [least, most] = std::minmax_element(links.begin(), links.end(), IsWeaker);
        source.Warn(0,
                    "no link is within the bounds: the weights are from " +
                        FormatNumber(least->value) + " to " + FormatNumber(most->value));
    }
    if (nOneWay > 0 && !options.symmetrize && !options.sinr)
    {
        source.Warn(0,
                    "joined " + std::to_string(nOneWay) +
                        " of the pairs though they are within the bounds one way only",
                    {{"--symmetrize", "if that is meant"}});
    }
    links = std::move(kept);
}

} // namespace

GraphBuilder::GraphBuilder(const Source& source)
    : m_source(source)
{
    SetWeightUnit(Unit());
}

void
GraphBuilder::SetWeightUnit(const Unit& unit)
{
    const GraphFileOptions& options = m_source.options;
    const bool negative = options.minLink.value_or(options.maxLink.value_or(0)) < 0; // so not watts
    m_headed = unit;
    m_unit = options.sinr || (unit.kind == Unit::POWER && negative) ? Unit("dBm")
             : options.linkUnit.empty()                             ? unit
                                        : Unit(options.linkUnit).GetUsual();
}

double
GraphBuilder::Weigh(std::size_t line, Quantity weight)
{
    weight.unit = weight.unit.name.empty() ? m_headed : weight.unit;
    m_unit = m_unit.name.empty() ? weight.unit.GetUsual() : m_unit;
    const auto value = weight.Find(m_unit);
    const std::string& typed = m_source.options.linkUnit;
    // Brackets may hold a remark, and many write dB for dBm.
    const bool assumed = value ? weight.unit.name.empty() && !typed.empty() &&
                                     m_unit.kind != Unit::RATIO &&
                                     ToLower(typed) != ToLower(m_unit.name)
                               : weight.unit.kind == Unit::OTHER ||
                                     (weight.unit.kind == Unit::GAIN && m_unit.isInDecibels);
    if (assumed && m_source.Weighs() && !std::exchange(m_assumed, true))
    {
        m_source.Warn(line,
                      "took the weights to be in " + m_unit.name + ", not in " +
                          Quote(value ? typed : weight.unit.name));
    }
    if (value || assumed || !m_source.Weighs())
    {
        return value.value_or(assumed ? weight.value : UNKNOWN);
    }
    return m_source.At(line, [&] { return weight.Get(m_unit.name, "the weight"); });
}

uint32_t
GraphBuilder::AddNode(std::size_t line, std::string_view name)
{
    const auto [entry, fresh] = m_index.try_emplace(std::string(name), GetNNodes());
    if (fresh)
    {
        m_source.RequireAtMost(line, m_index.size(), MAX_FILE_NODES, "nodes");
        m_source.RequireAtMost(line, name.size(), MAX_NAME_BYTES, "bytes in a name");
        if (const char* fault = CheckName(name))
        {
            m_source.Fail(line, "the node name " + Quote(name) + fault);
        }
        names.emplace_back(name);
        lines.push_back(line);
    }
    return entry->second;
}

uint32_t
GraphBuilder::DeclareNode(std::size_t line, std::string_view name)
{
    if (const auto node = FindNode(name))
    {
        m_source.Fail(line,
                      "node " + Quote(name) + " is already on line " +
                          std::to_string(lines[*node]));
    }
    return AddNode(line, name);
}

std::optional<uint32_t>
GraphBuilder::FindNode(std::string_view name) const
{
    const auto entry = m_index.find(std::string(name));
    return entry == m_index.end() ? std::nullopt : std::optional(entry->second);
}

void
GraphBuilder::AddEdge(std::size_t line, uint32_t a, uint32_t b, double weight)
{
    m_source.RequireAtMost(line, ++m_nEdges, MAX_FILE_EDGES, "edges");
    // Files mark a pair without a link by what cannot be measured: 0 or 100 dBm, or -1 m.
    const GraphFileOptions& options = m_source.options;
    const double least = options.minLink.value_or(0);
    const bool inDbm = options.sinr || (least <= STRONGEST_DBM && std::isfinite(least));
    if (a != b && (inDbm ? weight >= 0 || std::isinf(weight)
                         : weight < 0 && !options.minLink && options.maxLink > 0.0))
    {
        if (!std::exchange(m_leftOut, true))
        {
            m_source.Warn(line,
                          "left out the link, and any like it, since " + FormatNumber(weight) +
                              (inDbm ? " is no received power in dBm" : " is no loss or distance"));
        }
    }
    else if (a != b && std::isnan(weight))
    {
        m_edges.emplace_back(a, b);
    }
    else if (a != b)
    {
        file.links.push_back({a, b, weight});
    }
    else if (!options.dropSelfLoops && !m_source.Weighs())
    {
        m_source.Fail(line,
                      "node " + Quote(names[a]) + " has a self-loop",
                      {{"--drop-self-loops", "to ignore edges from a node to itself"},
                       {"--range R", "if the rows are positions"}});
    }
}

std::vector<Edge>
GraphBuilder::JoinWithinRange(double range) const
{
    if (!m_edges.empty())
    {
        m_source.Fail(0, "has edges of its own; leave out --range");
    }
    if (positions.empty())
    {
        m_source.Fail(lines[0], "--range needs a position for node " + Quote(names[0]));
    }
    // Decimals are rounded on reading, so 8.3 - 3.3 is a hair over 5.
    constexpr double SLACK = 1 + 1e-9;
    try
    {
        const double reach = std::isinf(range * SLACK) ? range : range * SLACK;
        std::vector<Edge> edges = MakeFromPositions(positions, reach, MAX_FILE_EDGES).GetEdges();
        remove_erase_if(edges, isApart);
        return edges;
    }
    catch (const LimitError& error)
    {
        throw LimitError(Locate(m_source.name, 0, error.what() + std::string("; lower --range")));
    }
}

GraphFile
GraphBuilder::Build(GraphFormat format, bool named)
{
    if (names.empty())
    {
        m_source.Fail(0, "holds no nodes");
    }
    const GraphFileOptions& options = m_source.options;
    std::vector<LinkValue>& links = file.links;
    Average(m_source, links);
    if (m_source.Cuts())
    {
        Cut(m_source, links);
    }
    for (const LinkValue& link : links)
    {
        m_edges.emplace_back(link.from, link.to);
    }
    m_edges = options.range ? JoinWithinRange(*options.range) : std::move(m_edges);
    if (options.sinr && links.empty() && positions.empty())
    {
        m_source.Fail(0,
                      "has neither a position for each node nor received powers in dBm, one of "
                      "which the SINR rule needs");
    }

    const std::size_t n = names.size();
    std::vector<uint32_t> rank(n);
    std::vector<std::string> sortedNames;
    std::vector<Position> places;
    for (const uint32_t node : Sort())
    {
        rank[node] = static_cast<uint32_t>(sortedNames.size());
        sortedNames.push_back(names[node]);
        if (!positions.empty())
        {
            places.push_back(positions[node]);
        }
    }
    for (auto& [a, b] : m_edges)
    {
        a = rank[a];
        b = rank[b];
    }
    for (LinkValue& link : links)
    {
        link = {rank[link.from], rank[link.to], link.value};
    }
    file.format = format;
    file.graph = Graph(GetNNodes(), m_edges);
    if (!places.empty())
    {
        file.graph.SetPositions(std::move(places));
    }
    if (named)
    {
        file.graph.SetNames(std::move(sortedNames));
    }
    const auto differs = [&links](const LinkValue& link) { return link.value != links[0].value; };
    if (!m_source.Weighs() && n >= (format == GraphFormat::MATRIX ? 3 : 4) &&
        file.graph.GetNEdges() == n * (n - 1) / 2 &&
        (any_of(links, differs) ||
         (format == GraphFormat::EDGE_LIST && n > 4 && !file.ignoredColumns.empty())))
    {
        m_source.Warn(0,
                      "every pair is listed, so every node is joined to all the others",
                      {{"--min-link X", "to keep the strong links"},
                       {"--max-link X", "to keep the short ones"}});
    }
    return std::move(file);
}

std::vector<uint32_t>
GraphBuilder::Sort() const
{
    std::vector<uint32_t> order(names.size());
    std::iota(order.begin(), order.end(), 0);
    if (!all_of(names, ParseInteger))
    {
        return order;
    }
    std::vector<std::optional<int64_t>> numbers(names.size());
    boost::transform(names, numbers.begin(), ParseInteger);
    boost::stable_sort(order,
                       [&numbers](uint32_t a, uint32_t b) { return numbers[a] < numbers[b]; });
    const auto twin = boost::adjacent_find(order, [&](uint32_t a, uint32_t b) {
        return numbers[a] == numbers[b];
    });
    if (twin != order.end())
    {
        m_source.Fail(lines[twin[1]],
                      Quote(names[twin[1]]) + " and " + Quote(names[twin[0]]) +
                          " could be one node or two; spell them alike, or rename one");
    }
    return order;
}

} // namespace pcsma
