// SPDX-License-Identifier: GPL-2.0-only

#include "solver/predict/internal/features.h"

#include "solver/predict/corrector.h"

#include <algorithm>

namespace pcsma
{

namespace
{

/// A size of at least 0, on a scale that resolves small ones and tames large ones.
Var
Squash(const Var& size)
{
    return Log1p(3 * Clamp(size, 0, 20));
}

/// What a node shows to those that it disturbs.
constexpr std::size_t N_TRAITS = 8;
using Traits = std::array<Var, N_TRAITS>;

/// The weighted means of N figures.
template <std::size_t N>
class Means
{
  public:
    void Add(const Var& weight, const std::array<Var, N>& values)
    {
        m_total.Add(weight);
        for (std::size_t i = 0; i < N; ++i)
        {
            m_sums[i].Add(weight.value * values[i].value, weight, values[i].value);
            m_sums[i].Add(0, values[i], weight.value);
        }
    }

    /// They fade to 0 where the weights come to less than @p least.
    void AppendTo(Vars& row, double least) const
    {
        const Var inverse = 1 / (m_total.Get() + least);
        for (const Sum& sum : m_sums)
        {
            row.push_back(sum.Get() * inverse);
        }
    }

    const Var& GetTotal() const
    {
        return m_total.Get();
    }

  private:
    Sum m_total;
    std::array<Sum, N> m_sums;
};

class Describer
{
  public:
    Describer(const Balance& balance, const Balance::Inputs& inputs, const Vars& logGains)
        : m_balance(balance),
          m_in(inputs),
          m_layout(*inputs.layout),
          m_shares(m_layout.links.size()),
          m_traits(logGains.size()),
          m_relayed(logGains.size())
    {
        for (uint32_t node : m_layout.senders)
        {
            const Balance::Node& own = balance.GetNodes()[node];
            const Var& p = (*inputs.p)[node];
            const double txSlots = inputs.frames->txSlots[node];
            const Var failure = Squash(-Log(ShareOut(node)));
            m_traits[node] = {own.backlog,
                              Squash(p * txSlots) / 2,
                              Squash(p * txSlots) * (1 - own.backlog) / 2,
                              Bound(10 * logGains[node], 3),
                              Squash(-own.logFree),
                              failure,
                              Squash(-own.noise.logQuiet),
                              std::log(txSlots) - 2};
        }
    }

    void Describe(uint32_t node, Vars& row) const
    {
        const Balance::Node& own = m_balance.GetNodes()[node];
        const Frames& frames = *m_in.frames;
        const Traffic& traffic = *m_in.traffic;
        const double txSlots = frames.txSlots[node];
        row.insert(row.end(), m_traits[node].begin(), m_traits[node].end());
        row.insert(
            row.end(),
            {Squash(5 * (*m_in.p)[node]),
             Squash(2 * own.airtime),
             Squash(own.load) / 2,
             Squash(-3 * own.logAlone),
             2 * own.noise.mean,
             Squash(3 * own.noise.variance),
             2 / txSlots,
             frames.collisionSlots > 0 ? 1 - std::min(frames.collisionSlots / txSlots, 2.0) : 0,
             traffic.retries ? 2 / (*traffic.retries + 2.0) : 0,
             3 / (traffic.queue + 2.0),
             m_relayed[node]});
        DescribeRivals(node, row);
        DescribeLinks(node, row);
    }

  private:
    /// Find each link's share of the node's attempts. @return the share that succeed
    Var ShareOut(uint32_t node)
    {
        const Balance::Node& own = m_balance.GetNodes()[node];
        const std::vector<uint32_t>& links = m_layout.stations[node].links;
        Sum total;
        for (uint32_t index : links)
        {
            const Balance::Link& link = m_balance.GetLinks()[index];
            const Var standing = link.nStanding > 0 ? link.nStanding * own.standing : 0;
            m_shares[index] =
                links.size() > 1 ? (link.offered * own.accepted + standing) * link.attempts : 1;
            total.Add(m_shares[index]);
        }
        Sum success;
        for (uint32_t index : links)
        {
            m_shares[index] = m_shares[index] / total.Get();
            success.Add(m_shares[index] * m_balance.GetLinks()[index].success);
        }
        m_relayed[node] = m_layout.stations[node].feeders.empty() ? 0 : 1;
        return success.Get();
    }

    /// Whether @p from passes frames to @p to, for it to send on.
    double Feeds(uint32_t from, uint32_t to) const
    {
        const std::vector<uint32_t>& feeders = m_layout.stations[to].feeders;
        return std::binary_search(feeders.begin(), feeders.end(), from) ? 1 : 0;
    }

    /// The share of the attempts of @p victim that @p node, hidden from it, can destroy.
    Var Threatens(uint32_t node, uint32_t victim) const
    {
        Sum share;
        for (uint32_t index : m_layout.stations[victim].links)
        {
            const std::vector<uint32_t>& hidden = m_layout.links[index].hidden;
            if (std::binary_search(hidden.begin(), hidden.end(), node))
            {
                share.Add(m_shares[index]);
            }
        }
        return share.Get();
    }

    void DescribeRivals(uint32_t node, Vars& row) const
    {
        Means<N_TRAITS> traits;
        Means<3> ties;
        for (uint32_t rival : m_layout.rivals.GetNeighbours(node))
        {
            const Var& airtime = m_balance.GetNodes()[rival].airtime;
            traits.Add(airtime, m_traits[rival]);
            ties.Add(airtime, {3 * airtime, 2 * Feeds(rival, node), 2 * Feeds(node, rival)});
        }
        row.push_back(Squash(traits.GetTotal()));
        traits.AppendTo(row, 1e-3);
        ties.AppendTo(row, 1e-3);
    }

    void DescribeLinks(uint32_t node, Vars& row) const
    {
        Means<11> own;
        Means<N_TRAITS> traits;
        Means<4> ties;
        Means<3> murmurs;
        const double txSlots = m_in.frames->txSlots[node];
        for (uint32_t index : m_layout.stations[node].links)
        {
            const TrafficLayout::Link& plan = m_layout.links[index];
            const Balance::Link& link = m_balance.GetLinks()[index];
            own.Add(m_shares[index],
                    {Squash(-3 * link.logCollision),
                     Squash(-link.logSilence),
                     Squash(-link.logHazard),
                     Squash(link.noise.mean),
                     Squash(3 * link.noise.variance),
                     Squash(-link.noise.logQuiet),
                     Squash(-plan.logPassed),
                     Squash(3 * link.repeats),
                     plan.receiver == BROADCAST ? 1 : 0,
                     plan.harmless.empty() ? 0 : 1,
                     plan.murmurs.empty() ? 0 : std::log(plan.sensedRatio)});
            for (std::size_t i = 0; i < plan.hidden.size(); ++i)
            {
                const uint32_t other = plan.hidden[i];
                const Var weight = m_shares[index] * link.hazards[i] * txSlots;
                const Var mutual = Threatens(node, other);
                traits.Add(weight, m_traits[other]);
                ties.Add(weight,
                         {Squash(link.hazards[i] * txSlots),
                          mutual,
                          mutual * m_traits[other][2],
                          Feeds(plan.receiver == BROADCAST ? node : plan.receiver, other)});
            }
            for (const auto& [other, share] : plan.murmurs)
            {
                if (share > 0.1)
                {
                    const Var weight =
                        m_shares[index] * m_balance.GetNodes()[other].airtime * share;
                    murmurs.Add(weight,
                                {m_traits[other][0], m_traits[other][6], 2 * share * share});
                }
            }
        }
        own.AppendTo(row, 0);
        traits.AppendTo(row, 1e-3);
        ties.AppendTo(row, 1e-3);
        murmurs.AppendTo(row, 1e-3);
    }

    const Balance& m_balance;
    const Balance::Inputs& m_in;
    const TrafficLayout& m_layout;
    Vars m_shares; ///< by link
    std::vector<Traits> m_traits;
    std::vector<double> m_relayed;
};

} // namespace

Vars
GetFeatures(const Balance& balance, const Balance::Inputs& inputs, const Vars& logGains)
{
    const Describer describer(balance, inputs, logGains);
    Vars features;
    features.reserve(inputs.layout->senders.size() * Corrector::N_FEATURES);
    for (uint32_t node : inputs.layout->senders)
    {
        describer.Describe(node, features);
    }
    return features;
}

Vars
GetScales(const Balance& balance, const TrafficLayout& layout)
{
    Vars scales;
    scales.reserve(layout.senders.size() * N_KNOBS);
    for (uint32_t node : layout.senders)
    {
        const Balance::Node& own = balance.GetNodes()[node];
        Sum undisturbed;
        undisturbed.Add(own.logFree);
        for (uint32_t index : layout.stations[node].links)
        {
            const Balance::Link& link = balance.GetLinks()[index];
            undisturbed.Add(link.logSilence + link.noise.logQuiet);
        }
        Knobs scale;
        scale.fill(1);
        scale[GAIN] = Expm1(Clamp(own.logFree, -HUGE_VAL, 0)) / -4;
        scale[BLOCKING] = 0.25;
        scale[SPREAD] = -Expm1(5 * Clamp(undisturbed.Get(), -HUGE_VAL, 0));
        scale[WAIT] = scale[SPREAD];
        scales.insert(scales.end(), scale.begin(), scale.end());
    }
    return scales;
}

void
ApplyCorrections(const Vars& corrections,
                 const Vars& scales,
                 const TrafficLayout& layout,
                 std::vector<Knobs>& knobs)
{
    static_assert(Corrector::N_CORRECTIONS == N_KNOBS + 1);
    for (std::size_t i = 0; i < scales.size(); ++i)
    {
        Var& knob = knobs[layout.senders[i / N_KNOBS]][i % N_KNOBS];
        knob = knob * Exp(Bound(corrections[i + i / N_KNOBS], 2) * scales[i]);
    }
}

} // namespace pcsma
