// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-simulate.h"

#include "graph/traffic.h"
#include "graph/wording.h"
#include "helper/simulation-scope.h"
#include "pcsma-error.h"
#include "pcsma-net-device.h"
#include "pcsma-stats-helper.h"

#include "ns3/simulator.h"

namespace ns3
{

PcsmaStats
PcsmaSimulate(const pcsma::Network& network,
              const std::vector<double>& p,
              uint64_t slots,
              uint64_t run,
              const std::function<void(uint64_t, uint64_t)>& progress,
              const std::optional<pcsma::Powers>& powers)
{
    const pcsma::Graph& graph = network.graph;
    if (slots < 1 || slots > PCSMA_MAX_SLOTS)
    {
        throw pcsma::InputError("the run is " + std::to_string(slots) + " slots, outside 1 to " +
                                std::to_string(PCSMA_MAX_SLOTS));
    }
    pcsma::RequireOnePerNode("p", p.size(), graph.GetNNodes());

    const PcsmaSimulationScope scope(run);

    const bool filler = !pcsma::NeedsQueues(network.traffic);

    // Whatever bears on the result is set here, so that the user's defaults cannot. Devices
    // without packets need no node, address or queue.
    const auto channel = CreateObject<PcsmaChannel>();
    channel->SetSlotTime(MicroSeconds(100));
    NetDeviceContainer devices;
    for (uint32_t i = 0; i < graph.GetNNodes(); ++i)
    {
        const auto device = CreateObject<PcsmaNetDevice>();
        device->SetName(graph.GetName(i));
        device->SetProbability(p[i]);
        device->SetSaturated(filler);
        device->SetFillerDestination(Mac48Address::GetBroadcast());
        device->SetPresent(true);
        device->SetReceiveErrorModel(nullptr);
        device->AssignStreams(i);
        device->Attach(channel);
        devices.Add(device);
    }
    channel->SetNetwork(network);
    if (!filler)
    {
        channel->AddTraffic({network.GetFlows(), network.traffic.queue, network.traffic.retries});
    }

    const int64_t step = channel->GetSlotTime().GetTimeStep();
    const Time duration = TimeStep(step * slots);
    PcsmaStatsHelper helper(devices, Time(0), duration);
    if (powers)
    {
        helper.CountEnergy(*powers);
    }
    if (progress)
    {
        progress(0, slots);
    }
    scope.Run(duration, [&] {
        if (devices.GetN() > 0)
        {
            channel->GetPcsmaDevice(0)->GetCounters(); // The channel catches up only when asked.
        }
        if (progress)
        {
            progress(Simulator::Now().GetTimeStep() / step, slots);
        }
    });
    PcsmaStats stats = helper.GetStats();
    stats.flows.resize(network.traffic.flows.size());
    return stats;
}

PcsmaStats
PcsmaSimulate(const pcsma::Graph& graph,
              const std::vector<double>& p,
              uint32_t txSlots,
              uint64_t slots,
              uint64_t run)
{
    if (txSlots < 1 || txSlots > pcsma::MAX_TX_SLOTS)
    {
        throw pcsma::InputError("T is " + std::to_string(txSlots) + ", outside 1 to " +
                                std::to_string(pcsma::MAX_TX_SLOTS));
    }
    return PcsmaSimulate(pcsma::MakeNetwork(graph, txSlots), p, slots, run);
}

} // namespace ns3
