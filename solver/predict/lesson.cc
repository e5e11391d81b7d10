// SPDX-License-Identifier: GPL-2.0-only

#include "solver/predict/lesson.h"

#include "solver/predict/internal/features.h"
#include "solver/predict/internal/kernel.h"

namespace pcsma
{

namespace
{

/// Far below the labels' noise.
constexpr double TOLERANCE = 3e-4;

Vars
ToConstants(const std::vector<double>& values)
{
    return {values.begin(), values.end()};
}

} // namespace

struct Lesson::Impl
{
    Balance::Inputs GetInputs(const std::vector<Knobs>& knobs) const
    {
        return {&layout, &network.frames, &traffic, &p, &knobs, &exposure};
    }

    TrafficLayout layout;
    Network network;
    Traffic traffic;
    Vars p;
    std::vector<double> exposure{};
    Balance start{};
    std::vector<double> logGains{};
    std::vector<double> scales{};
    std::vector<double> features{};
};

Lesson::Lesson(const Network& network, const std::vector<double>& p, const ThroughputModel& kernel)
{
    network.Check();
    const Traffic traffic{network.GetFlows(), network.traffic.queue, network.traffic.retries};
    auto self = std::make_shared<Impl>(
        Impl{TrafficLayout(network), network, traffic, MakeSafe(ToConstants(p))});
    const std::vector<Knobs> neutral = MakeKnobs(Vars(p.size()));
    const Balance::Inputs inputs = self->GetInputs(neutral);
    Tape tape;
    Balance first;
    first.Solve(tape, inputs, TOLERANCE / 10);
    const Vars logGains =
        Kernel(kernel, self->layout.sensing).GetLogGains(tape, first, inputs, TOLERANCE / 10);
    self->start.StartFrom(first);
    self->logGains = GetValues(logGains);
    self->scales = GetValues(GetScales(first, self->layout));
    self->features = GetValues(pcsma::GetFeatures(first, inputs, logGains));
    m_impl = std::move(self);
}

const std::vector<double>&
Lesson::GetFeatures() const
{
    return m_impl->features;
}

const std::vector<uint32_t>&
Lesson::GetSenders() const
{
    return m_impl->layout.senders;
}

std::vector<double>
Lesson::Try(const std::vector<double>& corrections, const Judge& judge) const
{
    thread_local Tape tape; // Its memory is worth keeping.
    Balance balance;
    tape.Clear();
    Vars leaves;
    for (double correction : corrections)
    {
        leaves.push_back(tape.Add(correction));
    }
    std::vector<Knobs> knobs = MakeKnobs(ToConstants(m_impl->logGains));
    ApplyCorrections(leaves, ToConstants(m_impl->scales), m_impl->layout, knobs);
    balance.StartFrom(m_impl->start);
    balance.Solve(tape, m_impl->GetInputs(knobs), TOLERANCE);
    Results results = balance.GetResults();
    results.Confine(m_impl->network, m_impl->traffic.flows);
    const Prediction weights = judge(results.GetValues());
    std::vector<double> adjoints(tape.GetMark().nNodes);
    if (!weights.throughput.empty() && balance.GetResidual() <= TOLERANCE)
    {
        results.Seed(weights, adjoints);
        tape.Differentiate(adjoints);
    }
    adjoints.resize(corrections.size());
    return adjoints;
}

} // namespace pcsma
