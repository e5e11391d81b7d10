// SPDX-License-Identifier: GPL-2.0-only

#include "solver/predict/internal/kernel.h"

#include <stdexcept>

namespace pcsma
{

Kernel::Kernel(const ThroughputModel& model, const Graph& sensing)
    : m_model(model.Bind(sensing))
{
}

Vars
Kernel::Evaluate(Tape& tape, const Vars& p, const Frames& frames)
{
    if (m_refused && m_refused->txSlots == frames.txSlots &&
        m_refused->collisionSlots == frames.collisionSlots)
    {
        return {};
    }
    try
    {
        return tape.Call(
            p,
            m_model->EvaluateFrames(GetValues(p), frames),
            [this](const std::vector<double>& weights) { return m_model->Gradient(weights); });
    }
    catch (const std::runtime_error&)
    {
        if (frames.GetCommonLength())
        {
            throw;
        }
        m_refused = frames;
        return {};
    }
}

Vars
Kernel::GetLogGains(Tape& tape,
                    const Balance& balance,
                    const Balance::Inputs& inputs,
                    double tolerance)
{
    const std::vector<uint32_t>& senders = inputs.layout->senders;
    const std::size_t n = inputs.p->size();
    const bool isCommon = inputs.frames->GetCommonLength().has_value();
    double total = 0;
    for (uint32_t node : senders)
    {
        total += inputs.frames->txSlots[node];
    }
    const double txSlots = std::round(total / static_cast<double>(senders.size()));
    m_twinFrames.txSlots.assign(n, static_cast<uint32_t>(txSlots));
    m_twinP.assign(n, 0);
    for (uint32_t node : senders)
    {
        // Models that work in floats lose a p below the lower bound.
        const Balance::Node& own = balance.GetNodes()[node];
        const Var odds = Clamp(own.airtime * Exp(-own.logRoom) / txSlots, 1e-9, 1e6);
        m_twinP[node] = odds / (1 + odds);
    }
    if (!isCommon)
    {
        // Where the cliques allow several solutions, a ratio says nothing unless both take the
        // same.
        m_twin.StartFrom(balance, txSlots);
        m_twin.Solve(tape,
                     {inputs.layout, &m_twinFrames, nullptr, &m_twinP, inputs.knobs, nullptr},
                     tolerance);
    }
    const Vars throughput = Evaluate(tape, m_twinP, m_twinFrames);
    Vars gains(n);
    for (uint32_t node : senders)
    {
        const Balance::Node& own = (isCommon ? balance : m_twin).GetNodes()[node];
        if (throughput[node].value > 1e-30)
        {
            const Var silence = throughput[node] * (1 / m_twinP[node] - 1) / txSlots;
            gains[node] = Clamp(Log(silence) - own.logRoom - own.logAlone, -30, 30);
        }
        if (!isCommon)
        {
            // Near a phase transition, which the cliques have and the network has not, a slight
            // change swings their airtimes widely. So at most a factor of e is put down to the
            // lengths.
            const Var swing = Log(balance.GetNodes()[node].airtime / own.airtime);
            gains[node] = gains[node] + Bound(swing, 1) - swing;
        }
        // The kernel counts every collision as a loss, so it says little of frames that survive
        // one.
        const std::vector<uint32_t>& links = inputs.layout->stations[node].links;
        Sum counted;
        for (uint32_t link : links)
        {
            const bool isSpared = !inputs.layout->links[link].harmless.empty();
            counted.Add(isSpared ? Exp(balance.GetNodes()[node].logAlone -
                                       balance.GetLinks()[link].logCollision)
                                 : 1);
        }
        gains[node] = gains[node] * counted.Get() / static_cast<double>(links.size());
    }
    return gains;
}

const BoundModel&
Kernel::GetModel() const
{
    return *m_model;
}

} // namespace pcsma
