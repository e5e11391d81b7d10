// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_HELPER_SIMULATION_SCOPE_H
#define PCSMA_HELPER_SIMULATION_SCOPE_H

#include "base/interrupt.h"
#include "base/progress.h"

#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <functional>
#include <stdexcept>

namespace ns3
{

/// Borrows ns-3's global state for one simulation, and gives it back however that ends.
class PcsmaSimulationScope
{
  public:
    /// @throws std::logic_error if another simulation has been set up and not destroyed
    explicit PcsmaSimulationScope(uint64_t run)
        : m_seed(RngSeedManager::GetSeed()),
          m_run(RngSeedManager::GetRun())
    {
        if (NodeList::GetNNodes() > 0 || !Simulator::IsFinished() || !Simulator::Now().IsZero())
        {
            throw std::logic_error("this simulation cannot run inside another simulation");
        }
        RngSeedManager::SetSeed(1);
        RngSeedManager::SetRun(run);
    }

    ~PcsmaSimulationScope()
    {
        Simulator::Destroy();
        RngSeedManager::SetSeed(m_seed);
        RngSeedManager::SetRun(m_run);
    }

    PcsmaSimulationScope(const PcsmaSimulationScope&) = delete;
    PcsmaSimulationScope& operator=(const PcsmaSimulationScope&) = delete;

    /**
     * Run until the clock reads @p end. Some ten times a second, pause to call @p pause and
     * pcsma::CheckInterrupt(). Where the pauses fall depends on the machine, so @p pause must
     * change no result.
     */
    void Run(Time end, const std::function<void()>& pause = {}) const
    {
        constexpr double SHORT_SECONDS = 0.04;
        Simulator::Stop(end - Simulator::Now()); // Now, so that its place among events is fixed.
        for (int64_t slice = MilliSeconds(10).GetTimeStep(); Simulator::Now() < end;)
        {
            const pcsma::Stopwatch stopwatch;
            if (TimeStep(slice) < end - Simulator::Now())
            {
                Simulator::Stop(TimeStep(slice));
            }
            Simulator::Run();
            if (pause)
            {
                pause();
            }
            pcsma::CheckInterrupt();
            const double seconds = stopwatch.GetSeconds();
            if (seconds < SHORT_SECONDS && slice < end.GetTimeStep() / 2)
            {
                slice *= 2;
            }
            else if (seconds > 3 * SHORT_SECONDS)
            {
                slice -= slice / 2;
            }
        }
    }

  private:
    uint32_t m_seed;
    uint64_t m_run;
};

} // namespace ns3

#endif // PCSMA_HELPER_SIMULATION_SCOPE_H
