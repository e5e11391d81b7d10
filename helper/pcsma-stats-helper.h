// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_STATS_HELPER_H
#define PCSMA_STATS_HELPER_H

#include "pcsma-stats.h"

#include "ns3/net-device-container.h"
#include "ns3/nstime.h"

#include <functional>
#include <memory>

namespace ns3
{

/**
 * @ingroup pcsma
 * Measures devices, and the flows that they begin, over one window of simulated time. Use one
 * helper per window.
 *
 * It reads the devices' counters at the edges of equal batches, which does not slow the run. Where
 * nodes have IP, it also follows their packets. An interval is sound when a batch is much longer
 * than the time for which a node can hold or lose the medium.
 */
class PcsmaStatsHelper
{
  public:
    /**
     * @param start, stop times on the simulator's clock, with now <= start < stop
     * @param nBatches from 1 up. A window of few slots gets one batch per slot.
     * @throws pcsma::InputError for a bad window, or a device that is not a PcsmaNetDevice
     */
    PcsmaStatsHelper(const NetDeviceContainer& devices,
                     Time start,
                     Time stop,
                     uint32_t nBatches = 20);

    /// Measure a flow of packets too, by its running totals. Its delays are in slots.
    void AddFlow(std::string name, std::function<PcsmaTrafficCounters()> read);

    /**
     * Whether to list the UDP and TCP flows that the devices begin, after all others. By default
     * they are listed if there are no others.
     */
    void SetApplicationFlows(bool areListed);

    /**
     * Count each device's time sending, receiving and listening, and give its joules. Call this,
     * and the next, before the window begins.
     * @throws pcsma::InputError for a power that is negative or not finite
     */
    void CountEnergy(const pcsma::Powers& powers);

    /// Count each device's deferrals and losses by the device that caused them.
    void CountBlame();

    /**
     * The first device's channel as it is now, with the applications' flows of the window so far.
     * Each is Poisson, at the rate that it offered, along the path that most of its packets took.
     * One that has no route any more is left out.
     * @throws std::logic_error after Simulator::Destroy()
     */
    pcsma::Network GetNetwork() const;

    /**
     * The figures, in the order of the devices. The flows of PcsmaChannel::AddTraffic() come in
     * their order, before those of AddFlow(). Before the window's end, they cover the batches
     * that are complete. If the run stops at that end, call this before Simulator::Destroy().
     */
    PcsmaStats GetStats() const;

  private:
    class Recorder;

    std::shared_ptr<Recorder> m_recorder;
};

} // namespace ns3

#endif // PCSMA_STATS_HELPER_H
