// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/link-reader.h"

#include <tuple>

namespace pcsma
{

namespace
{

bool
IsInPercent(const Heading& heading)
{
    return Quantity{1, heading.unit}.Find(Unit("fraction")) == 0.01;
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
    const GraphFileOptions& options = source.options;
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
             ((!source.Weighs() && (width > 3 || leads || layout.table.hasRecords)) ||
              (column == 0 && layout.Counts(0)) || !layout.All(column, [](std::string_view cell) {
                  return IsUnmeasured(cell) || ParseQuantity(cell);
              }))))
        {
            continue;
        }
        const Unit& headed = layout.GetHeading(column).unit;
        const Unit unit = ParseQuantity((*layout.rows[0])[column]).value_or(Quantity()).unit;
        const Unit::Kind kind = unit.name.empty() ? headed.kind : unit.kind;
        const auto isStrong = [=](std::string_view cell) {
            return ParseQuantity(cell).value_or(Quantity()).value >=
                   (measure == Measure::POWER ? 0 : STRONGEST_DBM);
        };
        const bool isPower =
            source.Weighs() &&
            ((kind == Unit::POWER && measure == Measure::POWER) || !layout.All(column, isStrong));
        const bool suits = kind != Unit::OTHER && !options.linkUnit.empty()
                               ? kind == Unit(options.linkUnit).kind
                               : !source.Weighs() ||
                                     isPower == (options.sinr || bound <= STRONGEST_DBM) ||
                                     std::isinf(bound);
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
    boost::stable_sort(candidates, [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
    if (source.Weighs() && candidates.size() > 1 && candidates[0].first == candidates[1].first &&
        candidates[1].second != FindReverse(layout, candidates[0].second) && !std::isinf(bound))
    {
        layout.Warn("took the weights from " + layout.Describe(candidates[0].second) +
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
      m_measure(GetMeasure(layout.GetHeading(m_weight))),
      m_isOff(ReadSwitch(layout, layout.roles[Roles::PRESENT]))
{
    layout.roles[Roles::REVERSE] = FindReverse(layout, m_weight);
    layout.roles[Roles::WEIGHT] = m_weight;
    layout.roles[Roles::CHANNEL] = NO_COLUMN;
    layout.Account(builder.file, Roles::SOURCE, Roles::PRESENT);
    builder.SetWeightUnit(layout.GetHeading(m_weight).unit);
    m_warned = WarnOfSwitches(layout, "link");
    // With weights, the channel is that of a measurement.
    if (m_weight == NO_COLUMN || m_measure == Measure::NONE)
    {
        WarnOfChannels(layout);
    }
    const GraphFileOptions& options = layout.source.options;
    const double bound = options.minLink.value_or(options.maxLink.value_or(0));
    if (IsInPercent(layout.GetHeading(m_weight)) && options.linkUnit.empty() && bound > 0 &&
        bound < 1 &&
        !layout.All(m_weight, [](std::string_view cell) { return !(ParseNumber(cell) > 1.0); }))
    {
        layout.Warn("took the bound for " + FormatNumber(bound) + "%, since " +
                    layout.Describe(m_weight) + " is in percent");
    }
}

void
LinkReader::Add(const Row& row, uint32_t from, uint32_t to)
{
    const Source& source = m_layout.source;
    // A delivery of 0 counts towards the mean that is to be cut.
    const bool isDelivery = m_layout.roles[Roles::PRESENT] == m_weight;
    if (m_isOff(&row) && !(isDelivery && source.Cuts()))
    {
        return;
    }
    const auto weigh = [&](std::size_t column) {
        const auto found = source.Weighs() && !IsUnmeasured(row[column])
                               ? m_layout.GetQuantity(row, column, "the weight")
                               : ParseQuantity(row[column]);
        return found ? m_builder.Weigh(row.line, *found) : UNKNOWN;
    };
    const auto describe = [&] {
        return m_layout.Describe(m_weight) + " is " +
               (row[m_weight].empty() ? "empty" : Quote(row[m_weight]));
    };
    const Heading& heading = m_layout.GetHeading(m_weight);
    const double weight = weigh(m_weight);
    const bool infinite = std::isnan(weight) && ToLower(row[m_weight]) == "inf";
    const bool impossible = isDelivery && weight < 0;
    if (source.Weighs() && m_weight != NO_COLUMN && (std::isnan(weight) || impossible))
    {
        // A pair that was not heard has no power to give.
        if (from != to && (m_measure > Measure::STRENGTH || impossible) && !infinite &&
            !std::exchange(m_warned, true))
        {
            source.Warn(row.line, "left out the link, and any like it, since " + describe());
        }
        return;
    }
    const bool absent =
        m_measure == Measure::COST
            ? infinite ||
                  ((weight == 1 || weight == 100) && (weight == 100) == IsInPercent(heading) &&
                   (HasAffix(heading.key, "loss") || heading.key == "per"))
            : weight == 0 || weight <= UNHEARD_DBM ||
                  (std::isnan(weight) && m_measure < Measure::WEIGHT && !m_layout.table.hasRecords);
    if (absent && !source.Weighs() && !std::exchange(m_warned, true))
    {
        source.Warn(
            row.line,
            "took the row for a link, though " + describe(),
            {{weight == 0 ? m_layout.Pick(Roles::PRESENT, m_weight) : "", "to leave out such rows"},
             {m_measure == Measure::COST ? "--max-link X" : "--min-link X",
              "to leave out such rows"}});
    }
    m_builder.AddEdge(row.line, from, to, weight);
    if (const double reverse = weigh(m_layout.roles[Roles::REVERSE]); !std::isnan(reverse))
    {
        m_builder.AddEdge(row.line, to, from, reverse);
    }
}

uint32_t
Records::AddNode(std::size_t line, std::string_view name)
{
    const uint32_t node = builder.AddNode(line, name);
    attributes.resize(builder.GetNNodes());
    return node;
}

GraphFile
Records::Build(GraphFormat format, bool named)
{
    for (std::size_t node = 0; node < attributes.size(); ++node)
    {
        nodes.AddRecord(builder.lines[node], boost::reverse(attributes[node]));
    }
    Layout nodeLayout(nodes);
    Layout linkLayout(links);
    LinkReader reader(linkLayout, builder);
    for (std::size_t link = 0; link < ends.size(); ++link)
    {
        reader.Add(links.rows[link], ends[link].first, ends[link].second);
    }
    nodeLayout.roles[Roles::NAME] = nameColumn;
    nodeLayout.roles[Roles::PRESENT] = NO_COLUMN;
    const bool required =
        source.options.range ? ends.empty() : source.options.sinr && builder.file.links.empty();
    ReadPlaces(nodeLayout, builder, required && nodeLayout.roles.HasPlace());
    return builder.Build(format, named);
}

} // namespace pcsma
