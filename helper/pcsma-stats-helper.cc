// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-stats-helper.h"

#include "helper/devices.h"

#include "ns3/simulator.h"

#include <cmath>

namespace ns3
{

/// Shared with the pending event, so that the helper may go out of scope first.
class PcsmaStatsHelper::Recorder : public std::enable_shared_from_this<Recorder>
{
  public:
    Recorder(const NetDeviceContainer& devices, Time start, Time stop, uint32_t nBatches)
        : m_start(start),
          m_length((stop - start).GetTimeStep()),
          m_nBatches(nBatches)
    {
        for (const auto& device : ToPcsmaDevices(devices))
        {
            const Ptr<PcsmaChannel> channel = device->GetPcsmaChannel();
            const Time slot = channel->GetSlotTime();
            m_nBatches = std::clamp<int64_t>(m_length / slot.GetTimeStep(), 1, m_nBatches);
            m_series.emplace_back().device = device;
        }
    }

    /// Take the reading that is due now, if any, and wait for the next.
    void Follow()
    {
        ReadIfDue();
        if (m_nReadings <= m_nBatches)
        {
            Simulator::Schedule(GetEdge(m_nReadings) - Simulator::Now(),
                                [self = shared_from_this()] { self->Follow(); });
        }
    }

    PcsmaStats GetStats()
    {
        // A Simulator::Stop() at the window's end can come before the event for the last reading.
        ReadIfDue();
        PcsmaStats stats;
        for (const Series& series : m_series)
        {
            PcsmaNodeStats& node = stats.nodes.emplace_back();
            node.name = series.device->GetName();
            node.counters = series.last - series.first;
            const PcsmaCounters& total = node.counters;
            node.throughput = {Ratio(total.successes * series.txSlots, total.slots),
                               PcsmaEstimateMean(series.batches).halfWidth};
            node.airtime = Ratio(total.airSlots, total.slots);
            node.backlog = Ratio(total.backloggedSlots, total.slots);
            node.accessDelay = Ratio(total.delaySlots, total.successes) * series.slotSeconds;
        }
        return stats;
    }

  private:
    struct Series
    {
        Ptr<PcsmaNetDevice> device;
        uint32_t txSlots{0};
        double slotSeconds{0};
        PcsmaCounters first;
        PcsmaCounters last;
        std::vector<double> batches; ///< the throughput of each
    };

    static double Ratio(uint64_t part, uint64_t whole)
    {
        return whole > 0 ? static_cast<double>(part) / static_cast<double>(whole) : NAN;
    }

    Time GetEdge(int64_t index) const
    {
        return m_start +
               TimeStep(m_length / m_nBatches * index + m_length % m_nBatches * index / m_nBatches);
    }

    void ReadIfDue()
    {
        if (m_nReadings > m_nBatches)
        {
            return;
        }
        if (!m_series.empty() && !m_series.front().device->GetChannel())
        {
            throw std::logic_error("call GetStats() before Simulator::Destroy()");
        }
        if (Simulator::Now() != GetEdge(m_nReadings))
        {
            return;
        }
        for (Series& series : m_series)
        {
            const PcsmaCounters now = series.device->GetCounters();
            series.txSlots = series.device->GetPcsmaChannel()->GetTxSlots();
            series.slotSeconds = series.device->GetPcsmaChannel()->GetSlotTime().GetSeconds();
            if (m_nReadings == 0)
            {
                series.first = now;
            }
            else
            {
                const PcsmaCounters batch = now - series.last;
                series.batches.push_back(Ratio(batch.successes * series.txSlots, batch.slots));
            }
            series.last = now;
        }
        ++m_nReadings;
    }

    Time m_start;
    int64_t m_length; ///< in time steps
    int64_t m_nBatches;
    int64_t m_nReadings{0};
    std::vector<Series> m_series;
};

PcsmaStatsHelper::PcsmaStatsHelper(const NetDeviceContainer& devices,
                                   Time start,
                                   Time stop,
                                   uint32_t nBatches)
{
    if (start < Simulator::Now() || stop <= start)
    {
        throw pcsma::InputError("a statistics window must start now or later, and stop after that");
    }
    if (nBatches < 1 || nBatches > INT32_MAX)
    {
        throw pcsma::InputError("a statistics window cannot have " + std::to_string(nBatches) +
                                " batches");
    }
    m_recorder = std::make_shared<Recorder>(devices, start, stop, nBatches);
    m_recorder->Follow();
}

PcsmaStats
PcsmaStatsHelper::GetStats() const
{
    return m_recorder->GetStats();
}

} // namespace ns3
