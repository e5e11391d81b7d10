// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/link-reader.h"

#include "io/internal/graph-readers.h"

#include <cmath>
#include <tuple>
#include <utility>

namespace pcsma
{

namespace
{

constexpr double UNHEARD_DBM = -100;

/// The number in "-70", "-70 dBm" or "12 m". Other units could differ from row to row.
std::optional<double>
ParseWeight(std::string_view cell)
{
    const std::size_t end = cell.find_last_not_of("dDbBmM") + 1;
    return ParseNumber(IsIn(ToLower(cell.substr(end)), "dbm db m") ? cell.substr(0, end) : cell);
}

/// Whether @p cell says that its row is no radio link.
bool
SaysNo(std::string_view cell)
{
    return ParseNumber(cell) == 0.0 || IsIn(ToLower(cell),
                                            "false no n down inactive offline vpn tunnel fastd "
                                            "wireguard other cable ethernet wired fiber");
}

/// The column "target_tq" for the column "source_tq": a mesh map gives both directions in a row.
std::size_t
FindReverse(const Layout& layout, std::size_t column)
{
    const std::string& key = layout.GetHeading(column).key;
    const std::string other = StartsWith(key, "source") ? "target" + key.substr(6) : "";
    return Find(layout.headings, other);
}

/// The column whose values and heading suit the bounds best. A tie draws a warning.
std::size_t
ChooseWeights(const Layout& layout)
{
    const Source& source = layout.source;
    const GraphFileOptions& options = source.GetOptions();
    const double bound = options.minLink.value_or(options.maxLink.value_or(0));
    std::vector<std::pair<std::tuple<bool, bool, bool>, std::size_t>> candidates;
    for (std::size_t column = 0, width = std::min<std::size_t>(layout.GetWidth(), 100);
         column < width;
         ++column)
    {
        const Measure measure = GetMeasure(layout.GetHeading(column));
        const bool named = measure != Measure::NONE;
        const bool leads = column < layout.roles[Roles::SOURCE] && layout.roles.HasEnds();
        if (column == layout.roles[Roles::SOURCE] || column == layout.roles[Roles::TARGET] ||
            layout.All(column, IsUnmeasured) ||
            (!named &&
             ((!source.Weighs() && (width > 3 || leads || layout.table.HasRecords())) ||
              (column == 0 && layout.Counts(0)) || !layout.All(column, [](std::string_view cell) {
                  return IsUnmeasured(cell) || ParseWeight(cell);
              }))))
        {
            continue;
        }
        const bool isPower = source.Weighs() && !layout.All(column, [=](std::string_view cell) {
            return ParseWeight(cell).value_or(0) >= (measure == Measure::POWER ? 0 : STRONGEST_DBM);
        });
        const bool suits = !source.Weighs() ||
                           isPower == (options.sinr || bound <= STRONGEST_DBM) || std::isinf(bound);
        const bool opposed = measure == Measure::COST
                                 ? !options.maxLink
                                 : measure < Measure::WEIGHT && !options.minLink;
        if (isPower || !options.sinr)
        {
            const bool idle = !named && (leads || layout.IsConstant(column));
            candidates.push_back({{!named, !suits, idle || (source.Cuts() && opposed)}, column});
        }
    }
    const auto rank = [&](const auto& c) {
        return std::pair(c.first, GetMeasure(layout.GetHeading(c.second)));
    };
    std::stable_sort(candidates.begin(), candidates.end(), [&](const auto& a, const auto& b) {
        return rank(a) < rank(b);
    });
    if (source.Weighs() && candidates.size() > 1 && candidates[0].first == candidates[1].first &&
        candidates[1].second != FindReverse(layout, candidates[0].second) && !std::isinf(bound))
    {
        source.Warn(layout.line,
                    "took the weights from " + layout.Describe(candidates[0].second) +
                        ", not from " + layout.Describe(candidates[1].second),
                    {{layout.Pick(Roles::WEIGHT, candidates[1].second), "for the other"}});
    }
    return candidates.empty() ? NO_COLUMN : candidates[0].second;
}

} // namespace

LinkReader::LinkReader(Layout& layout, GraphBuilder& builder)
    : m_layout(layout),
      m_builder(builder),
      m_weight(layout.given.Has(Roles::WEIGHT) ? layout.given[Roles::WEIGHT]
                                               : ChooseWeights(layout)),
      m_measure(GetMeasure(layout.GetHeading(m_weight)))
{
    layout.roles[Roles::REVERSE] = FindReverse(layout, m_weight);
    layout.roles[Roles::WEIGHT] = m_weight;
    layout.Account(builder.GetFile(),
                   {Roles::SOURCE, Roles::TARGET, Roles::WEIGHT, Roles::REVERSE, Roles::PRESENT});
    const auto isFlag = [](std::string_view cell) {
        return SaysNo(cell) || !ParseNumber(cell) || ParseNumber(cell) == 1.0;
    };
    const auto isAnswer = [](std::string_view cell) {
        return IsIn(ToLower(cell), "yes no y n true false");
    };
    for (std::size_t column = 0; column < layout.headings.size(); ++column)
    {
        const std::string& key = layout.headings[column].key;
        const bool only = layout.headings.size() == 3 && !layout.table.HasRecords() && column == 2;
        const bool state = only || IsIn(key, "type linktype kind medium state up link edge") ||
                           HasAffix(key,
                                    "status active conflict interfere interferes hear hears heard "
                                    "neighbor neighbour adjacent linked connected visible range") ||
                           (!layout.table.HasRecords() && !layout.IsConstant(column) &&
                            layout.All(column, isAnswer));
        if (!layout.roles.Uses(column) &&
            (state ? layout.All(column, isFlag)
                   : HasAffix(key, "received rxcount throughput goodput") ||
                         IsIn(key, "packets rxpackets rxpkts frames beacons count samples") ||
                         (GetMeasure(layout.headings[column]) == Measure::STRENGTH &&
                          !HasAffix(key, "snr sinr") && !layout.source.Weighs())))
        {
            m_states.push_back(column);
        }
    }
    const GraphFileOptions& options = layout.source.GetOptions();
    const double bound = options.minLink.value_or(options.maxLink.value_or(0));
    if (layout.GetHeading(m_weight).unit == "%" && bound > 0 && bound < 1 &&
        !layout.All(m_weight, [](std::string_view cell) { return !(ParseNumber(cell) > 1.0); }))
    {
        layout.source.Warn(layout.line,
                           "took the bound for " + FormatNumber(bound) + "%, since " +
                               layout.Describe(m_weight) + " is in percent");
    }
}

void
LinkReader::Add(const Row& row, uint32_t from, uint32_t to)
{
    const Source& source = m_layout.source;
    const std::size_t present = m_layout.roles[Roles::PRESENT];
    // A delivery of 0 counts towards the mean that is to be cut.
    if (present != NO_COLUMN && SaysNo(row[present]) && !(present == m_weight && source.Cuts()))
    {
        return;
    }
    const std::string_view cell = row[m_weight];
    const Heading& heading = m_layout.GetHeading(m_weight);
    double weight = ParseWeight(cell).value_or(UNKNOWN);
    const bool infinite = std::isnan(weight) && ToLower(cell) == "inf";
    if (source.Weighs() && m_weight != NO_COLUMN)
    {
        if (IsUnmeasured(cell))
        {
            // A pair that was not heard has no power to give.
            if (from != to && m_measure > Measure::STRENGTH && !infinite)
            {
                Doubt(row, m_weight, false);
            }
            return;
        }
        weight = std::isnan(weight) || CouldBeGrouped(cell)
                     ? m_layout.table.GetNumber(row, m_weight, "the weight")
                     : weight;
    }
    else if (m_measure == Measure::COST
                 ? infinite || (weight == (heading.unit == "%" ? 100 : 1) &&
                                (HasAffix(heading.key, "loss") || heading.key == "per"))
                 : weight == 0 || weight <= UNHEARD_DBM ||
                       (std::isnan(weight) && m_measure < Measure::WEIGHT &&
                        !m_layout.table.HasRecords()))
    {
        Doubt(row, m_weight, true);
    }
    for (const std::size_t column : m_states)
    {
        if (SaysNo(row[column]))
        {
            Doubt(row, column, true);
        }
    }
    m_builder.AddEdge(row.line, from, to, weight);
    if (const auto reverse = ParseWeight(row[m_layout.roles[Roles::REVERSE]]))
    {
        m_builder.AddEdge(row.line, to, from, *reverse);
    }
}

void
LinkReader::Doubt(const Row& row, std::size_t column, bool isKept)
{
    if (std::exchange(m_warned, true))
    {
        return;
    }
    const std::string what =
        m_layout.Describe(column) + " is " + (row[column].empty() ? "empty" : Quote(row[column]));
    if (!isKept)
    {
        m_layout.source.Warn(row.line, "left out the link, and any like it, since " + what);
        return;
    }
    const std::string purpose = "to leave out such rows";
    const std::string bound = m_measure == Measure::COST ? "--max-link X" : "--min-link X";
    m_layout.source.Warn(
        row.line,
        "took the row for a link, though " + what,
        {{SaysNo(row[column]) ? m_layout.Pick(Roles::PRESENT, column) : "", purpose},
         {column == m_weight ? bound : "", purpose}});
}

Records::Records(const Source& source)
    : builder(source),
      nodes(source),
      links(source)
{
}

uint32_t
Records::AddNode(std::size_t line, std::string_view name)
{
    const uint32_t node = builder.AddNode(line, name);
    pending.resize(builder.GetNNodes(), {line, {}});
    return node;
}

Record&
Records::GetAttributes(uint32_t node)
{
    return pending[node].second;
}

void
Records::AddLink(std::size_t line, Edge edge, const Record& record)
{
    links.AddRecord(line, record);
    ends.push_back(edge);
}

GraphFile
Records::Build(GraphFormat format, bool named)
{
    for (const auto& [line, record] : pending)
    {
        nodes.AddRecord(line, Record(record.rbegin(), record.rend()));
    }
    Layout nodeLayout(nodes);
    Layout linkLayout(links);
    const GraphFileOptions& options = nodeLayout.source.GetOptions();
    LinkReader reader(linkLayout, builder);
    for (std::size_t link = 0; link < ends.size(); ++link)
    {
        reader.Add(links.GetRows()[link], ends[link].first, ends[link].second);
    }
    nodeLayout.roles[Roles::NAME] = nameColumn;
    ReadPlaces(
        nodeLayout,
        builder,
        nodeLayout.roles.HasPlace() &&
            (options.range ? ends.empty() : options.sinr && builder.GetFile().links.empty()));
    return builder.Build(format, named);
}

} // namespace pcsma
