// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/internal/plan-space.h"

#include "base/text.h"
#include "pcsma-error.h"

#include <utility>

namespace pcsma
{

namespace
{

constexpr double LEAST_POWER_DBM = -10; ///< that radios commonly have

/// Cells that cost each other less than this share of their capacity are planned apart.
constexpr double LEAST_HARM = 0.1;

/// A cell's stations ask to associate at the same instant, in frames of some 25 slots. Those that
/// do not hear each other would collide for ever in a fixed window that is not several times that.
constexpr double HIDDEN_WINDOW = 127;

/// The window of a node that has no flows, for each station that may ask together with it. Its few
/// frames then go first in a lull. After a longer wait, they would meet frames that it cannot hear.
constexpr double SILENT_WINDOW = 4;

} // namespace

PlanSpace::PlanSpace(const Site& site, const Gains& gains, const PlanOptions& options)
    : m_site(site),
      m_options(options),
      m_cellOf(site.nodes.size()),
      m_farthestDb(site.nodes.size(), -HUGE_VAL),
      m_siblingDb(m_farthestDb),
      m_isKept(site.nodes.size()),
      m_keepsLevel(site.nodes.size()),
      m_sends(site.nodes.size())
{
    const auto join = [&](uint32_t a, uint32_t b) {
        m_farthestDb[a] = std::max(m_farthestDb[a], site.GetLossDb(a, b));
        m_farthestDb[b] = std::max(m_farthestDb[b], site.GetLossDb(b, a));
    };
    const auto learn = [&](uint32_t channel) {
        if (m_channels.count(channel) == 0)
        {
            m_channels[channel] = {FindChannel(channel, FindStandard(site.wifi.standard)),
                                   GetNeededDbm(site, channel)};
        }
    };
    std::for_each(options.channels.begin(), options.channels.end(), learn);
    for (const Flow& flow : site.traffic.flows)
    {
        for (std::size_t hop = 1; hop < flow.path.size(); ++hop)
        {
            join(flow.path[hop - 1], flow.path[hop]);
            m_sends[flow.path[hop - 1]] = true;
        }
    }
    for (uint32_t node = 0; node < site.nodes.size(); ++node)
    {
        if (!site.IsStation(node))
        {
            // Ad hoc nodes must stay on their partners' channel.
            const bool isFree = options.knobs.channel && site.nodes[node].ap == node;
            m_cellOf[node] = m_cells.size();
            m_cells.push_back(
                {node, isFree ? options.channels : std::vector{site.GetChannel(node)}});
            learn(site.GetChannel(node));
        }
    }
    for (const uint32_t node : options.keptNodes)
    {
        m_isKept[node] = true;
    }
    for (const uint32_t node : options.keptLevels)
    {
        m_keepsLevel[node] = true;
    }
    for (uint32_t node = 0; node < site.nodes.size(); ++node)
    {
        if (site.IsStation(node))
        {
            m_cellOf[node] = m_cellOf[site.nodes[node].ap];
            for (const uint32_t other : m_cells[m_cellOf[node]].stations)
            {
                m_siblingDb[node] = std::max(m_siblingDb[node], site.GetLossDb(node, other));
                m_siblingDb[other] = std::max(m_siblingDb[other], site.GetLossDb(other, node));
            }
            m_cells[m_cellOf[node]].stations.push_back(node);
            join(node, site.nodes[node].ap);
        }
    }
    // A wider channel needs a stronger signal.
    for (uint32_t node = 0; node < site.nodes.size(); ++node)
    {
        std::vector<uint32_t>& channels = m_cells[m_cellOf[node]].channels;
        const uint32_t own = site.GetChannel(node);
        const double mostDbm =
            std::max(m_channels[own].second,
                     site.GetPowerDbm(node) - m_farthestDb[node] - options.marginDb);
        const auto isTooWide = [&](uint32_t channel) {
            return m_channels[channel].second > mostDbm;
        };
        channels.erase(std::remove_if(channels.begin(), channels.end(), isTooWide), channels.end());
        channels = m_isKept[node] ? std::vector{own} : channels;
        if (channels.empty())
        {
            throw InputError("node " + Quote(site.nodes[node].name) +
                             " is too weak for any of those channels; add a narrower one");
        }
    }
    FindVictims(gains);
}

void
PlanSpace::FindVictims(const Gains& gains)
{
    // By Shannon's formula, with the cell's access point as the interferer.
    const double noise = FromDb(m_site.noiseDbm);
    for (Cell& cell : m_cells)
    {
        std::map<uint32_t, double> harms;
        for (const auto& [to, share] : gains[cell.head])
        {
            const uint32_t other = m_cellOf[to];
            const double signal =
                FromDb(m_site.GetPowerDbm(m_cells[other].head) - m_farthestDb[to]);
            const double lost = std::log1p(FromDb(m_site.GetPowerDbm(cell.head)) * share / noise);
            harms[other] += std::min(1.0, lost / std::log1p(signal / noise)) /
                            (1 + m_cells[other].stations.size());
        }
        harms.erase(m_cellOf[cell.head]);
        for (const auto& [other, harm] : harms)
        {
            cell.victims.push_back({other, harm});
        }
    }
}

double
PlanSpace::GetOverlap(uint32_t own, uint32_t other) const
{
    const WifiChannel& channel = m_channels.at(own).first;
    return own == other || m_site.hasSeparateChannels
               ? static_cast<double>(own == other)
               : 1.0 * channel.GetOverlap(m_channels.at(other).first) / channel.widthMhz;
}

std::vector<uint32_t>
PlanSpace::ListNeighbours(uint32_t cell, const std::vector<uint32_t>& channels) const
{
    std::vector<uint32_t> cells{cell};
    for (const auto& [other, harm] : m_cells[cell].victims)
    {
        if (harm >= LEAST_HARM && GetOverlap(channels[other], channels[cell]) > 0)
        {
            cells.push_back(other);
        }
    }
    return cells;
}

std::vector<uint32_t>
PlanSpace::Colour(Random& random) const
{
    // Each cell in turn takes the most width for the least harm. Harm counts once for the cell and
    // once for its victims, and by its square, since a cut in power removes slight harm first.
    std::vector<uint32_t> channels(m_cells.size(), 0);
    std::vector<uint32_t> order(m_cells.size());
    for (uint32_t i = 0; i < order.size(); ++i)
    {
        order[i] = i;
        std::swap(order[i], order[random.Below(i + 1)]);
    }
    const auto getHarm = [&](uint32_t cell) {
        double sum = 1;
        for (const auto& [other, harm] : m_cells[cell].victims)
        {
            sum += channels[other] == 0
                       ? 0
                       : harm * harm * std::ceil(GetOverlap(channels[cell], channels[other]));
        }
        return sum;
    };
    constexpr int MOST_SWEEPS = 20;
    bool hasMoved = true;
    for (int sweep = 0; sweep < MOST_SWEEPS && std::exchange(hasMoved, false); ++sweep)
    {
        for (const uint32_t cell : order)
        {
            const uint32_t before = channels[cell];
            std::pair<double, uint32_t> best{HUGE_VAL, 0};
            for (const uint32_t channel : m_cells[cell].channels)
            {
                channels[cell] = channel;
                const double cost =
                    std::pow(getHarm(cell), 2) / m_channels.at(channel).first.widthMhz;
                best = std::min(best, {cost, channel});
            }
            channels[cell] = best.second;
            hasMoved = hasMoved || channels[cell] != before;
        }
    }
    return channels;
}

double
PlanSpace::GetLeastDbm(uint32_t node, uint32_t channel) const
{
    const double least = m_channels.at(channel).second + m_options.marginDb + m_farthestDb[node];
    return std::min(std::ceil(std::max(least, LEAST_POWER_DBM)), m_site.GetPowerDbm(node));
}

Genome
PlanSpace::MakeCommon(double cutDb,
                      double level,
                      double window,
                      std::vector<uint32_t> channels) const
{
    const WindowRange& range = m_options.windows;
    Genome genome{{}, std::move(channels)};
    for (uint32_t node = 0; node < m_site.nodes.size(); ++node)
    {
        const double span =
            m_site.GetPowerDbm(node) - GetLeastDbm(node, genome.channels[m_cellOf[node]]);
        genome.genes.push_back(
            {std::max(0.0, 1 - (m_site.IsStation(node) ? cutDb / 2 : cutDb) / std::max(span, 1.0)),
             level,
             std::clamp(std::log(window / range.min) / std::log((range.max + 0.1) / range.min),
                        0.0,
                        1.0)});
    }
    return genome;
}

Site
PlanSpace::Decode(const Genome& genome) const
{
    const Knobs& knobs = m_options.knobs;
    const WindowRange& range = m_options.windows;
    Site site = m_site;
    for (uint32_t node = 0; node < site.nodes.size(); ++node)
    {
        if (m_isKept[node])
        {
            continue;
        }
        SiteNode& own = site.nodes[node];
        const auto get = [&](Genome::Gene gene, uint32_t of, double low, double high) {
            return low + std::clamp(genome.genes[of][gene], 0.0, 1.0) * (high - low);
        };
        own.channel = genome.channels[m_cellOf[node]];
        if (knobs.power)
        {
            const double most = m_site.GetPowerDbm(node);
            const double power = get(Genome::POWER, node, GetLeastDbm(node, own.channel), most);
            own.powerDbm = power > most - 0.5 ? most : std::round(power) + 0.0; // not -0
        }
        if (knobs.obssPd && !m_keepsLevel[node])
        {
            const double spare = GetRestrictedDbm(MIN_OBSS_PD_DBM) - site.GetPowerDbm(node);
            const double most =
                std::clamp(std::floor(spare), 0.0, MAX_OBSS_PD_DBM - MIN_OBSS_PD_DBM);
            own.obssPdDbm = MIN_OBSS_PD_DBM + std::round(get(Genome::LEVEL, node, 0, most));
        }
        if (knobs.window)
        {
            const double window =
                m_sends[node]
                    ? std::exp(get(Genome::WINDOW, node, std::log(range.min), std::log(range.max)))
                    : std::max<double>(DCF_MIN_WINDOW,
                                       SILENT_WINDOW * m_cells[m_cellOf[node]].stations.size());
            const bool isHidden = site.GetPowerDbm(node) - m_siblingDb[node] < site.senseDbm;
            own.window =
                range.Round(WindowToProbability(std::max(window, isHidden ? HIDDEN_WINDOW : 0)));
        }
    }
    return site;
}

} // namespace pcsma
