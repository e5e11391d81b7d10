// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-stats-helper.h"

#include "helper/application-flows.h"
#include "helper/devices.h"

#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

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

/// What @p device's accounts gained, from @p first to @p last, as part of @p node's figures.
void
ReportAccount(const PcsmaNetDevice& device,
              const pcsma::Account& first,
              const pcsma::Account& last,
              PcsmaNodeStats& node)
{
    const double share = node.counters.slots > 0 ? Ratio(1, node.counters.slots) : 0;
    node.time.Add(last.slots, share);
    node.time.Add(first.slots, -share);
    for (auto [index, harm] : last.harm)
    {
        if (const auto before = first.harm.find(index); before != first.harm.end())
        {
            harm = {harm.deferredSlots - before->second.deferredSlots,
                    harm.losses - before->second.losses};
        }
        node.blame.emplace_back(device.GetPcsmaChannel()->GetPcsmaDevice(index)->GetName(), harm);
    }
    const auto getSlots = [txSlots = device.GetTxSlots()](const auto& entry) {
        return entry.second.deferredSlots + txSlots * entry.second.losses;
    };
    std::stable_sort(node.blame.begin(), node.blame.end(), [&](const auto& a, const auto& b) {
        return getSlots(a) > getSlots(b);
    });
}

/// Add a flow of packets, at @p rate a slot, with the queue and the retries of its source.
void
AddTo(pcsma::Network& network,
      const PcsmaChannel& channel,
      const std::vector<uint32_t>& path,
      double rate)
{
    std::vector<pcsma::Flow>& flows = network.traffic.flows;
    if (flows.empty())
    {
        flows = network.GetFlows();
    }
    else if (flows.size() == 1 && flows[0].load == 0)
    {
        flows.clear(); // It stood for no traffic.
    }
    const auto isBroken = [&](uint32_t a, uint32_t b) { return !network.graph.HasEdge(a, b); };
    const bool isWhole = std::adjacent_find(path.begin(), path.end(), isBroken) == path.end();
    flows.push_back({isWhole ? path : pcsma::FindPath(network.graph, path.front(), path.back()),
                     rate * network.frames.txSlots[path.front()]});
    const Ptr<PcsmaNetDevice> source = channel.GetPcsmaDevice(path.front());
    UintegerValue retries;
    source->GetAttribute("RetryLimit", retries);
    network.traffic.retries = retries.Get();
    if (const QueueSize size = source->GetQueue()->GetMaxSize(); size.GetUnit() == PACKETS)
    {
        network.traffic.queue = size.GetValue() + 1; // with the one in service
    }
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
            DataRateValue rate;
            channel->GetAttribute("DataRate", rate);
            m_bitsPerSlot = static_cast<double>(rate.Get().GetBitRate()) * slot.GetSeconds();
        }
    }

    /// Follow packets from before the window, so that those on their way are known as it begins.
    void WatchApplications()
    {
        if (!m_series.empty() && m_series.front().device->GetNode())
        {
            Simulator::ScheduleNow([self = shared_from_this()] {
                for (auto& entry : self->m_channels)
                {
                    self->FindApplications(entry.second);
                }
            });
        }
    }

    void KeepAccounts(bool withHarm)
    {
        if (Simulator::Now() > m_start)
        {
            throw pcsma::InputError("energy and blame must be counted from the window's start");
        }
        for (const auto& entry : m_channels)
        {
            entry.second.channel->KeepAccounts(withHarm);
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
        stats.slotSeconds = m_series.empty() ? 0 : m_series.front().slotSeconds;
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
            ReportAccount(*series.device, series.firstAccount, series.lastAccount, node);
            const double seconds = static_cast<double>(total.slots) * series.slotSeconds;
            node.joules = powers ? node.time.Weigh(*powers) * seconds : NAN;
            stats.deliveredBits += static_cast<double>(total.successSlots) * m_bitsPerSlot;
        }
        bool hasOthers = false;
        ForEachFlow(false, [&](const FlowSeries&) { hasOthers = true; });
        stats.showsDelivery = listsApplications.value_or(!hasOthers);
        ForEachFlow(stats.showsDelivery, [&](FlowSeries& series) {
            stats.deliveredBits = stats.flows.empty() ? 0 : stats.deliveredBits;
            PcsmaFlowStats& flow = stats.flows.emplace_back();
            flow.name = series.name;
            series.traffic.Report(flow);
            // A flow that began late delivered nothing in the batches before.
            std::vector<double> batches = series.batches;
            batches.resize(std::max<int64_t>(m_nReadings - 1, 0));
            flow.throughput = {Ratio(flow.traffic.deliveredSlots, m_nSlots),
                               PcsmaEstimateMean(batches).halfWidth};
            stats.deliveredBits +=
                flow.traffic.deliveredBytes > 0
                    ? 8 * static_cast<double>(flow.traffic.deliveredBytes)
                    : m_bitsPerSlot * static_cast<double>(flow.traffic.deliveredSlots);
        });
        stats.showsDelivery = stats.showsDelivery && !stats.flows.empty();
        return stats;
    }

    pcsma::Network GetNetwork()
    {
        ReadIfDue();
        if (m_series.empty() || !m_series.front().device->GetChannel())
        {
            throw std::logic_error(
                "GetNetwork() needs a device, and comes before Simulator::Destroy()");
        }
        const Ptr<PcsmaChannel> channel = m_series.front().device->GetPcsmaChannel();
        const ChannelFlows& known = m_channels.at(channel->GetId());
        pcsma::Network network = channel->GetNetwork();
        for (const Series& series : m_series)
        {
            const PcsmaCounters total = series.last - series.first;
            if (series.device->GetChannel() == channel && total.successes > 0 && known.applications)
            {
                network.frames.txSlots[series.device->GetChannelIndex()] =
                    std::lround(Ratio(total.successSlots, total.successes));
            }
        }
        for (const auto& [name, series] : known.applicationFlows)
        {
            PcsmaFlowStats flow;
            series.traffic.Report(flow);
            const PcsmaApplicationFlows::Totals& totals = known.applications->GetTotals().at(name);
            const std::vector<uint32_t>& path = totals.GetPath();
            const bool hasRoute =
                path.size() == 1
                    ? totals.paths.at(path) > 0
                    : pcsma::FindNextHops(network.graph, path.back())[path[0]] != path[0];
            if (flow.traffic.offered > 0 && hasRoute)
            {
                AddTo(network, *channel, path, Ratio(flow.traffic.offered, m_nSlots));
            }
        }
        return network;
    }

    std::optional<bool> listsApplications;
    std::optional<pcsma::Powers> powers;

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
        pcsma::Account firstAccount;
        pcsma::Account lastAccount;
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
        Ptr<PcsmaApplicationFlows> applications;
        std::map<std::string, FlowSeries> applicationFlows;
    };

    template <typename Visit>
    void ForEachFlow(bool withApplications, const Visit& visit)
    {
        for (auto& entry : m_channels)
        {
            std::for_each(entry.second.flows.begin(), entry.second.flows.end(), visit);
        }
        std::for_each(m_addedFlows.begin(), m_addedFlows.end(), visit);
        for (auto entry = m_channels.begin(); withApplications && entry != m_channels.end();
             ++entry)
        {
            for (auto& flow : entry->second.applicationFlows)
            {
                visit(flow.second);
            }
        }
    }

    /// Bring the applications' totals up to now, and follow the new flows that our devices begin.
    void FindApplications(ChannelFlows& known) const
    {
        known.applications = PcsmaApplicationFlows::Find(known.channel);
        if (!known.applications)
        {
            return;
        }
        for (const auto& [name, totals] : known.applications->GetTotals())
        {
            if (m_members.count(PeekPointer(known.channel->GetPcsmaDevice(totals.GetPath()[0]))) >
                0)
            {
                const auto read = [traffic = &totals.traffic] { return *traffic; };
                known.applicationFlows.try_emplace(name, FlowSeries{name, read});
            }
        }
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
            FindApplications(entry.second);
        }
        ForEachFlow(true, [&](FlowSeries& flow) {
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
        series.lastAccount =
            series.device->GetPcsmaChannel()->GetAccount(series.device->GetChannelIndex());
        if (m_nReadings == 0)
        {
            series.first = now;
            series.firstAccount = series.lastAccount;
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
    double m_bitsPerSlot{0};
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
    m_recorder->WatchApplications();
}

void
PcsmaStatsHelper::SetApplicationFlows(bool areListed)
{
    m_recorder->listsApplications = areListed;
}

void
PcsmaStatsHelper::CountEnergy(const pcsma::Powers& powers)
{
    powers.Check();
    m_recorder->KeepAccounts(false);
    m_recorder->powers = powers;
}

void
PcsmaStatsHelper::CountBlame()
{
    m_recorder->KeepAccounts(true);
}

pcsma::Network
PcsmaStatsHelper::GetNetwork() const
{
    return m_recorder->GetNetwork();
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
