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
 * It reads the devices' counters at the edges of equal batches, and connects no trace sink, so it
 * does not slow the run. An interval is sound when a batch is much longer than the time for which
 * a node can hold or lose the medium.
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
