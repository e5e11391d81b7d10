// SPDX-License-Identifier: GPL-2.0-only

// The outcomes of a network of PcsmaNetDevices, and what hindsight makes of them.

#include "pcsma-comparison-trials.h"
#include "pcsma-error.h"
#include "pcsma-helper.h"
#include "pcsma-optimizer.h"
#include "pcsma-product-form.h"
#include "pcsma-stats-helper.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <numeric>

namespace ns3
{

namespace
{

void
RunFor(Time duration)
{
    Simulator::Stop(duration);
    Simulator::Run();
}

/// @param stats of all the channel's devices
PcsmaOutcome
GetOutcome(const PcsmaChannel& channel, const PcsmaStats& stats, const std::vector<double>& weights)
{
    const std::vector<pcsma::Flow>& flows = channel.GetTraffic().flows;
    const std::size_t count = flows.empty() ? stats.nodes.size() : stats.flows.size();
    if (!weights.empty() && weights.size() != count)
    {
        throw pcsma::InputError("there are " + std::to_string(weights.size()) + " weights for " +
                                std::to_string(count) + (flows.empty() ? " devices" : " flows"));
    }
    PcsmaOutcome outcome = PcsmaScoreFlows(stats);
    outcome.rates.clear();
    outcome.weights.clear();
    PcsmaDelays delays;
    const auto slots = static_cast<double>(stats.nodes[0].counters.slots);
    for (uint32_t i = 0; i < count; ++i)
    {
        const pcsma::Flow flow = flows.empty() ? pcsma::Flow{{i}} : flows[i];
        const Ptr<PcsmaNetDevice> source = channel.GetPcsmaDevice(flow.path[0]);
        const PcsmaEstimate& rate =
            flows.empty() ? stats.nodes[i].throughput : stats.flows[i].throughput;
        outcome.rates.push_back(std::max(rate.mean, 0.5 * source->GetTxSlots() / slots));
        const double weight = weights.empty() ? flow.weight : weights[i];
        outcome.weights.push_back(source->IsPresent() && flow.load > 0 ? weight : 0);
        delays += flows.empty() ? stats.nodes[i].traffic.delays : stats.flows[i].traffic.delays;
    }
    outcome.delay = delays.GetMean() * channel.GetSlotTime().GetSeconds();
    outcome.graph = channel.GetGraph();
    return outcome;
}

} // namespace

PcsmaOutcome
PcsmaScoreFlows(const PcsmaStats& stats)
{
    PcsmaOutcome outcome;
    PcsmaTrafficCounters all;
    double changes = 0; // from one delay to the next of its own flow
    double nChanges = 0;
    for (const PcsmaFlowStats& flow : stats.flows)
    {
        const auto slots = static_cast<double>(stats.nodes.at(0).counters.slots);
        outcome.rates.push_back(std::max(flow.throughput.mean, 0.5 / slots));
        outcome.weights.push_back(flow.traffic.offered + flow.traffic.delivered > 0 ? 1 : 0);
        all.offered += flow.traffic.offered;
        all.delivered += flow.traffic.delivered;
        all.delays += flow.traffic.delays;
        if (const auto count = static_cast<double>(flow.traffic.delays.GetCount()); count > 1)
        {
            changes += (count - 1) * flow.traffic.delays.GetJitter();
            nChanges += count - 1;
        }
    }
    outcome.delay = stats.slotSeconds * all.delays.GetMean();
    outcome.delivery = all.GetDeliveryRatio();
    outcome.delay95 = stats.slotSeconds * all.delays.GetQuantile(0.95);
    outcome.jitter = stats.slotSeconds * changes / nChanges;
    return outcome;
}

PcsmaCourse
PcsmaMeasureCourse(const NetDeviceContainer& devices,
                   Time settling,
                   Time period,
                   uint32_t nPeriods,
                   const std::vector<double>& weights)
{
    const Ptr<PcsmaChannel> channel = PcsmaHelper::GetChannel(devices);
    if (settling.IsStrictlyNegative() || period < channel->GetSlotTime())
    {
        throw pcsma::InputError("a period must last a slot at least, and cannot begin in the past");
    }
    RunFor(settling);
    NetDeviceContainer all;
    for (std::size_t i = 0; i < channel->GetNDevices(); ++i)
    {
        all.Add(channel->GetDevice(i));
    }
    PcsmaCourse course;
    while (course.size() < nPeriods)
    {
        const PcsmaStatsHelper helper(all, Simulator::Now(), Simulator::Now() + period, 1);
        RunFor(period);
        course.push_back(GetOutcome(*channel, helper.GetStats(), weights));
    }
    return course;
}

double
PcsmaFindBestP(const PcsmaCourse& course, uint32_t txSlots)
{
    // The graphs are solved side by side, as one.
    std::vector<pcsma::Edge> edges;
    std::vector<double> weights;
    for (const PcsmaOutcome& outcome : course)
    {
        if (outcome.weights.empty() || outcome.weights.size() != outcome.graph.GetNNodes())
        {
            throw pcsma::InputError("each period needs a graph, and a weight for each node");
        }
        for (const auto& [a, b] : outcome.graph.GetEdges())
        {
            edges.emplace_back(weights.size() + a, weights.size() + b);
        }
        const double total = std::accumulate(outcome.weights.begin(), outcome.weights.end(), 0.0);
        for (const double weight : outcome.weights)
        {
            weights.push_back(weight > 0 ? weight / total : 0);
        }
    }
    const auto exact = pcsma::ProductForm().Bind(pcsma::Graph(weights.size(), edges));
    return pcsma::FindBestCommonP(*exact, txSlots, weights);
}

} // namespace ns3
