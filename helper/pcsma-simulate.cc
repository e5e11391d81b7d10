// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-simulate.h"

#include "pcsma-error.h"
#include "pcsma-net-device.h"
#include "pcsma-stats-helper.h"

#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

namespace ns3
{

namespace
{

/// Borrows ns-3's global state for one simulation, and gives it back however that ends.
class SimulationScope
{
  public:
    explicit SimulationScope(uint64_t run)
        : m_seed(RngSeedManager::GetSeed()),
          m_run(RngSeedManager::GetRun())
    {
        if (NodeList::GetNNodes() > 0 || !Simulator::IsFinished() || !Simulator::Now().IsZero())
        {
            throw std::logic_error("PcsmaSimulate() cannot run inside another simulation");
        }
        RngSeedManager::SetSeed(1);
        RngSeedManager::SetRun(run);
    }

    ~SimulationScope()
    {
        Simulator::Destroy();
        RngSeedManager::SetSeed(m_seed);
        RngSeedManager::SetRun(m_run);
    }

    SimulationScope(const SimulationScope&) = delete;
    SimulationScope& operator=(const SimulationScope&) = delete;

  private:
    uint32_t m_seed;
    uint64_t m_run;
};

} // namespace

PcsmaStats
PcsmaSimulate(const pcsma::Graph& graph,
              const std::vector<double>& p,
              uint32_t txSlots,
              uint64_t slots,
              uint64_t run)
{
    if (slots < 1 || slots > PCSMA_MAX_SLOTS)
    {
        throw pcsma::InputError("the run is " + std::to_string(slots) + " slots, outside 1 to " +
                                std::to_string(PCSMA_MAX_SLOTS));
    }
    if (p.size() != graph.GetNNodes())
    {
        throw pcsma::InputError("p has " + std::to_string(p.size()) +
                                " values, but the graph has " + std::to_string(graph.GetNNodes()) +
                                " nodes");
    }
    const SimulationScope scope(run);

    // Whatever bears on the result is set here, so that the user's defaults cannot. Saturated
    // devices need no node, address or queue.
    const auto channel = CreateObject<PcsmaChannel>();
    channel->SetSlotTime(MicroSeconds(100));
    channel->SetTxSlots(txSlots);
    channel->SetReceptionRule(PcsmaChannel::SAME_SLOT);
    NetDeviceContainer devices;
    for (uint32_t i = 0; i < graph.GetNNodes(); ++i)
    {
        const auto device = CreateObject<PcsmaNetDevice>();
        device->SetName(graph.GetName(i));
        device->SetProbability(p[i]);
        device->SetSaturated(true);
        device->SetPresent(true);
        device->SetReceiveErrorModel(nullptr);
        device->AssignStreams(i);
        device->Attach(channel);
        devices.Add(device);
    }
    channel->SetGraph(graph);

    const Time duration = TimeStep(channel->GetSlotTime().GetTimeStep() * slots);
    const PcsmaStatsHelper stats(devices, Time(0), duration);
    Simulator::Stop(duration);
    Simulator::Run();
    return stats.GetStats();
}

} // namespace ns3
