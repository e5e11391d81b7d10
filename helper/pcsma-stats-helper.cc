// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-stats-helper.h"

#include "helper/devices.h"

#include "ns3/simulator.h"

#include <cmath>
#include <unordered_set>
#include <utility>

namespace ns3
{

namespace
{

double
Ratio(uint64_t part, uint64_t whole)
{
    return whole > 0 ? static_cast<double>(part) / static_cast<double>(whole) : NAN;
}

/// The readings of a node's or a flow's traffic.
class TrafficSeries
{
  public:
    void Begin(const PcsmaTrafficCounters& now)
    {
        m_first = now;
        m_last = now;
    }

    /// @return the batch that ends now
    PcsmaTrafficCounters EndBatch(PcsmaTrafficCounters now)
    {
        PcsmaTrafficCounters batch = now - m_last;
        if (batch.delivered > 0)
        {
            m_delays.push_back(batch.delays.GetMean());
            m_delays95.push_back(batch.delays.GetQuantile(SHARE));
        }
        m_last = std::move(now);
        return batch;
    }

    template <typename Stats>
    void Report(Stats& stats) const
    {
        stats.traffic = m_last - m_first;
        stats.delay = {stats.traffic.delays.GetMean(), PcsmaEstimateMean(m_delays).halfWidth};
        stats.delay95 = {stats.traffic.delays.GetQuantile(SHARE),
                         PcsmaEstimateMean(m_delays95).halfWidth};
    }

  private:
    static constexpr double SHARE = 0.95;

    PcsmaTrafficCounters m_first;
    PcsmaTrafficCounters m_last;
    std::vector<double> m_delays; ///< of each batch that delivered anything
    std::vector<double> m_delays95;
};

/// Filler can go as soon as the frame before it has ended.
double
GetFillerDelay(const PcsmaCounters& counters)
{
    return Ratio(counters.delaySlots + counters.successSlots, counters.successes);
}

} // namespace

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
            m_channels[channel->GetId()].channel = channel;
            m_members.insert(PeekPointer(device));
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

    void AddFlow(std::string name, std::function<PcsmaTrafficCounters()> read)
    {
        FlowSeries& flow = m_addedFlows.emplace_back(FlowSeries{std::move(name), std::move(read)});
        flow.traffic.Begin(flow.read());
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
            node.throughput = {Ratio(total.successSlots, total.slots),
                               PcsmaEstimateMean(series.batches).halfWidth};
            node.airtime = Ratio(total.airSlots, total.slots);
            node.backlog = Ratio(total.backloggedSlots, total.slots);
            node.accessDelay = Ratio(total.delaySlots, total.successes) * series.slotSeconds;
            series.traffic.Report(node);
            if (node.traffic.offered + node.traffic.delivered == 0)
            {
                node.delay = {GetFillerDelay(total), PcsmaEstimateMean(series.delays).halfWidth};
            }
        }
        ForEachFlow([&](FlowSeries& series) {
            PcsmaFlowStats& flow = stats.flows.emplace_back();
            flow.name = series.name;
            series.traffic.Report(flow);
            // A flow that began late delivered nothing in the batches before.
            std::vector<double> batches = series.batches;
            batches.resize(std::max<int64_t>(m_nReadings - 1, 0));
            flow.throughput = {Ratio(flow.traffic.deliveredSlots, m_nSlots),
                               PcsmaEstimateMean(batches).halfWidth};
        });
        return stats;
    }

  private:
    struct Series
    {
        Ptr<PcsmaNetDevice> device;
        double slotSeconds{0};
        PcsmaCounters first;
        PcsmaCounters last;
        std::vector<double> batches; ///< the throughput of each
        std::vector<double> delays;  ///< of filler, in each batch with a success
        TrafficSeries traffic;
    };

    struct FlowSeries
    {
        std::string name;
        std::function<PcsmaTrafficCounters()> read;
        TrafficSeries traffic{};
        std::vector<double> batches{}; ///< the throughput of each
    };

    struct ChannelFlows
    {
        Ptr<PcsmaChannel> channel;
        uint32_t nSeen{0};
        std::vector<FlowSeries> flows;
    };

    template <typename Visit>
    void ForEachFlow(const Visit& visit)
    {
        for (auto& entry : m_channels)
        {
            std::for_each(entry.second.flows.begin(), entry.second.flows.end(), visit);
        }
        std::for_each(m_addedFlows.begin(), m_addedFlows.end(), visit);
    }

    /// Follow the channel's flows that are new since the last reading, if our devices begin them.
    void FindFlows(ChannelFlows& known) const
    {
        const Ptr<PcsmaChannel> channel = known.channel;
        for (; known.nSeen < channel->GetTraffic().flows.size(); ++known.nSeen)
        {
            const std::vector<uint32_t>& path = channel->GetTraffic().flows[known.nSeen].path;
            const Ptr<PcsmaNetDevice> source = channel->GetPcsmaDevice(path.front());
            if (m_members.count(PeekPointer(source)) > 0)
            {
                const std::string to =
                    path.size() > 1 ? channel->GetPcsmaDevice(path.back())->GetName() : "all";
                known.flows.push_back(
                    {source->GetName() + " -> " + to,
                     [channel, flow = known.nSeen] { return channel->GetFlowCounters(flow); }});
            }
        }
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
        uint64_t nSlots = 0;
        for (Series& series : m_series)
        {
            nSlots = Read(series);
        }
        m_nSlots += nSlots;
        for (auto& entry : m_channels)
        {
            FindFlows(entry.second);
        }
        ForEachFlow([&](FlowSeries& flow) {
            if (m_nReadings == 0)
            {
                flow.traffic.Begin(flow.read());
                return;
            }
            flow.batches.push_back(
                Ratio(flow.traffic.EndBatch(flow.read()).deliveredSlots, nSlots));
        });
        ++m_nReadings;
    }

    /// @return the slots since the last reading
    uint64_t Read(Series& series) const
    {
        const PcsmaCounters now = series.device->GetCounters();
        series.slotSeconds = series.device->GetPcsmaChannel()->GetSlotTime().GetSeconds();
        const PcsmaCounters batch = now - std::exchange(series.last, now);
        if (m_nReadings == 0)
        {
            series.first = now;
            series.traffic.Begin(series.device->GetTrafficCounters());
            return 0;
        }
        series.batches.push_back(Ratio(batch.successSlots, batch.slots));
        if (batch.successes > 0)
        {
            series.delays.push_back(GetFillerDelay(batch));
        }
        series.traffic.EndBatch(series.device->GetTrafficCounters());
        return batch.slots;
    }

    Time m_start;
    int64_t m_length; ///< in time steps
    int64_t m_nBatches;
    int64_t m_nReadings{0};
    uint64_t m_nSlots{0}; ///< in the batches so far
    std::vector<Series> m_series;
    std::unordered_set<const PcsmaNetDevice*> m_members;
    std::map<uint32_t, ChannelFlows> m_channels; ///< by identifier
    std::vector<FlowSeries> m_addedFlows;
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

void
PcsmaStatsHelper::AddFlow(std::string name, std::function<PcsmaTrafficCounters()> read)
{
    m_recorder->AddFlow(std::move(name), std::move(read));
}

PcsmaStats
PcsmaStatsHelper::GetStats() const
{
    return m_recorder->GetStats();
}

} // namespace ns3
