// SPDX-License-Identifier: GPL-2.0-only

#include "solver/predict/internal/medium.h"

#include <algorithm>

namespace pcsma
{

namespace
{

/// The logarithm of a product, which takes few logarithms and cannot underflow.
class LogProduct
{
  public:
    void Multiply(double factor, int32_t power = 1)
    {
        if (power != 1 && power != -1)
        {
            m_log += power * std::log(factor);
            return;
        }
        m_product *= power == 1 ? factor : 1 / factor;
        if (m_product < 1e-150 || m_product > 1e150)
        {
            m_log = Get();
            m_product = 1;
        }
    }

    double Get() const
    {
        return m_log + std::log(m_product);
    }

  private:
    double m_product{1};
    double m_log{0};
};

} // namespace

bool
Medium::Load(Tape& tape,
             const TrafficLayout& layout,
             const Frames& frames,
             const Vars& attempts,
             const Vars& alone,
             std::vector<uint32_t>& crowded)
{
    const double collision = frames.collisionSlots;
    m_held.resize(attempts.size());
    m_excess.resize(collision > 0 ? attempts.size() : 0);
    for (uint32_t node : layout.senders)
    {
        m_held[node] = (collision > 0 ? collision : frames.txSlots[node]) - 1;
        if (collision > 0)
        {
            m_excess[node] = attempts[node] * alone[node] * (frames.txSlots[node] - collision);
        }
    }
    m_open.resize(layout.cliques.size());
    m_logSilence.resize(layout.cliques.size());
    for (std::size_t index = 0; index < layout.cliques.size(); ++index)
    {
        const std::vector<uint32_t>& clique = layout.cliques[index];
        if (!clique.empty() && !LoadClique(tape, clique, attempts, index))
        {
            crowded.insert(crowded.end(), clique.begin(), clique.end());
        }
    }
    return crowded.empty();
}

bool
Medium::LoadClique(Tape& tape,
                   const std::vector<uint32_t>& clique,
                   const Vars& attempts,
                   std::size_t index)
{
    const std::size_t size = clique.size();
    m_members.resize(std::max(size, m_members.size()));
    double spare = 1;
    double busy = 0;
    double most = 0;
    for (std::size_t j = 0; j < size; ++j)
    {
        Member& member = m_members[j];
        member.attempts = attempts[clique[j]].value;
        member.held = m_held[clique[j]];
        spare -= m_excess.empty() ? 0 : m_excess[clique[j]].value;
        busy += member.held * member.attempts;
        most = std::max(most, member.attempts);
    }

    // A collision lasts as long as its first member's, so I + sum held_j a_j earlier_j = spare.
    // The left side is concave in I, so Newton's method climbs to the root from below.
    double open = std::max(spare - busy, most);
    double rise = 1;
    for (int nSteps = 0; nSteps < 50; ++nSteps)
    {
        const double inverse = 1 / open;
        double earlier = 1;
        double earlierRise = 0;
        double total = open;
        rise = 1;
        for (std::size_t j = 0; j < size; ++j)
        {
            Member& member = m_members[j];
            const double start = member.attempts * inverse;
            member.earlier = earlier;
            total += member.held * member.attempts * earlier;
            rise += member.held * member.attempts * earlierRise;
            earlierRise = earlierRise * (1 - start) + earlier * start * inverse;
            earlier *= 1 - start;
        }
        const double step = (spare - total) / rise;
        open += step;
        if (!(open > most * (1 + 1e-13)))
        {
            return false;
        }
        if (step <= 1e-7 * open)
        {
            break;
        }
    }

    m_open[index] = tape.Add(open);
    const double byTotal = -1 / rise;
    const double inverse = 1 / open;
    double later = 0;
    LogProduct silence;
    silence.Multiply(open);
    double byOpen = inverse;
    m_logSilence[index] = tape.Add(0);
    for (std::size_t j = size; j-- > 0;)
    {
        const Member& member = m_members[j];
        const double gap = open - member.attempts;
        const double byGap = 1 / gap;
        tape.Link(m_open[index],
                  attempts[clique[j]],
                  (member.held * member.earlier - later * byGap) * byTotal);
        if (!m_excess.empty())
        {
            tape.Link(m_open[index], m_excess[clique[j]], byTotal);
        }
        later += member.held * member.attempts * member.earlier;
        silence.Multiply(gap * inverse);
        byOpen += byGap - inverse;
        tape.Link(m_logSilence[index], attempts[clique[j]], -byGap);
    }
    tape.Link(m_logSilence[index], m_open[index], byOpen);
    m_logSilence[index].value = silence.Get();
    return true;
}

Var
Medium::GetLogSilence(const Terms& terms) const
{
    Sum sum;
    for (const Term& term : terms)
    {
        sum.Add(m_logSilence[term.clique], term.count);
    }
    return sum.Get();
}

Var
Medium::GetLogRoom(const Terms& terms, const Var& attempts) const
{
    Tape& tape = *attempts.tape;
    Var result = tape.Add(0);
    LogProduct room;
    double byAttempts = 0;
    for (const Term& term : terms)
    {
        const Var& open = m_open[term.clique];
        const double gap = open.value - attempts.value;
        room.Multiply(gap, term.count);
        tape.Link(result, open, term.count / gap);
        byAttempts -= term.count / gap;
    }
    tape.Link(result, attempts, byAttempts);
    result.value = room.Get();
    return result;
}

} // namespace pcsma
