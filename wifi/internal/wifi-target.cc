// SPDX-License-Identifier: GPL-2.0-only

#include "wifi/internal/wifi-target.h"

#include "pcsma-error.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-queue.h"

#include <algorithm>
#include <cmath>
#include <iostream>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaWifiTarget");
NS_OBJECT_ENSURE_REGISTERED(PcsmaWifiTarget);

namespace
{

constexpr uint32_t TYPICAL_TX_SLOTS = 36; ///< 1,500 bytes at 54 Mb/s, until frames are seen
constexpr double RARE = 0.03;             ///< the share of time below which broadcasts are left out
constexpr double STUCK = 0.5;         ///< the backlog above which a silent device counts as starved
constexpr uint32_t STARVED_POLLS = 7; ///< more than the first trial of plain DCF

bool
HasOfdma(const WifiNetDevice& device)
{
    return static_cast<bool>(
        device.GetMac()->GetObject<Object>(TypeId::LookupByName("ns3::MultiUserScheduler")));
}

bool
IsSame(const PcsmaMedium& a, const PcsmaMedium& b)
{
    const auto summarise = [](const PcsmaMedium& medium) {
        const pcsma::Reception& rule = medium.reception;
        return std::make_tuple(medium.graph.GetNNodes(),
                               medium.graph.GetEdges(),
                               medium.collisionSlots,
                               rule.senseDbm,
                               rule.noiseDbm,
                               rule.sinrDb);
    };
    const auto isSame = [](const pcsma::LinkValue& x, const pcsma::LinkValue& y) {
        return x.from == y.from && x.to == y.to && x.value == y.value;
    };
    const std::vector<pcsma::LinkValue>& x = a.reception.powers;
    const std::vector<pcsma::LinkValue>& y = b.reception.powers;
    return summarise(a) == summarise(b) &&
           std::equal(x.begin(), x.end(), y.begin(), y.end(), isSame);
}

} // namespace

TypeId
PcsmaWifiTarget::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::PcsmaWifiTarget")
            .SetParent<PcsmaTarget>()
            .SetGroupName("Pcsma")
            .AddConstructor<PcsmaWifiTarget>()
            .AddAttribute("MinWindow",
                          "The smallest contention window that the tuner sets.",
                          UintegerValue(pcsma::WindowRange().min),
                          MakeUintegerAccessor(&PcsmaWifiTarget::m_minWindow),
                          MakeUintegerChecker<uint32_t>(1, pcsma::MAX_WINDOW))
            .AddAttribute("MaxWindow",
                          "The largest contention window that the tuner sets.",
                          UintegerValue(pcsma::WindowRange().max),
                          MakeUintegerAccessor(&PcsmaWifiTarget::m_maxWindow),
                          MakeUintegerChecker<uint32_t>(1, pcsma::MAX_WINDOW))
            .AddAttribute("PowersOfTwo",
                          "Whether to set only windows of 2^k - 1, as hardware has.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&PcsmaWifiTarget::m_isPowerOfTwo),
                          MakeBooleanChecker());
    return tid;
}

void
PcsmaWifiTarget::DoDispose()
{
    m_stations.clear();
    m_survey.Clear();
    m_nGiven = 0;
    PcsmaTarget::DoDispose();
}

void
PcsmaWifiTarget::SetDevices(const NetDeviceContainer& devices)
{
    pcsma::WindowRange{m_minWindow, m_maxWindow, m_isPowerOfTwo}.Check();
    if (devices.GetN() == 0)
    {
        throw pcsma::InputError("there are no devices to tune");
    }
    std::set<Ptr<WifiNetDevice>> seen;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const std::string name = "device " + std::to_string(i);
        const auto device = DynamicCast<WifiNetDevice>(devices.Get(i));
        if (!device || !device->GetMac() || !device->GetPhy(0)->GetChannel())
        {
            throw pcsma::InputError(name + " is not a WifiNetDevice on a channel");
        }
        const auto keeper = device->GetObject<PcsmaWindowKeeper>();
        if (!seen.insert(device).second || (keeper && keeper->isClaimed))
        {
            throw pcsma::InputError(name + " is given twice, or has a tuner already");
        }
        m_stations.push_back({device});
    }
    m_nGiven = m_stations.size();
}

void
PcsmaWifiTarget::Attach()
{
    for (uint32_t i = 0; i < m_nGiven; ++i)
    {
        Watch(i);
        m_stations[i].keeper->isClaimed = true;
    }
}

void
PcsmaWifiTarget::Discover()
{
    std::set<Ptr<Channel>> channels;
    std::set<Ptr<WifiNetDevice>> known;
    for (const Station& station : m_stations)
    {
        known.insert(station.device);
    }
    for (std::size_t i = 0; i < m_nGiven; ++i)
    {
        if (!channels.insert(m_stations[i].device->GetPhy(0)->GetChannel()).second)
        {
            continue;
        }
        for (const Ptr<WifiNetDevice>& mate : GetChannelMates(*m_stations[i].device))
        {
            if (known.insert(mate).second)
            {
                m_stations.push_back({mate});
                Watch(m_stations.size() - 1);
            }
        }
    }
}

bool
PcsmaWifiTarget::PollMedium(PcsmaMedium& medium)
{
    // The devices are counted for this update already, so any newcomers join at the next.
    Simulator::ScheduleNow(&PcsmaWifiTarget::Discover, Ptr<PcsmaWifiTarget>(this));

    pcsma::Network network = m_survey.Describe();
    PcsmaMedium next{std::move(network.graph), std::move(network.reception)};

    // There is one length of collision, so it is an RTS's only if most long frames open with one.
    double total = 0;
    double underRts = 0;
    double nSenders = 0;
    for (const Station& station : m_stations)
    {
        nSenders += station.txSlots > 0 ? 1 : 0;
        total += station.txSlots;
        underRts += station.rtsSlots > 0 ? station.txSlots : 0;
        next.collisionSlots = std::max(next.collisionSlots, station.rtsSlots);
    }
    next.collisionSlots = 2 * underRts > total ? next.collisionSlots : 0;
    next.txSlots = nSenders > 0 ? std::lround(total / nSenders) : TYPICAL_TX_SLOTS;
    const bool hasChanged = !IsSame(medium, next);
    medium = std::move(next);
    return hasChanged;
}

PcsmaDeviceReport
PcsmaWifiTarget::PollDevice(uint32_t device)
{
    Station& station = m_stations[device];
    PcsmaDeviceReport report;
    report.isPresent = station.device->GetNPhys() == 1 && !station.device->GetPhy(0)->IsStateOff();
    report.isTunable = IsTunable(device);
    if (!report.isTunable)
    {
        Restore(device);
    }
    report.txSlots = station.txSlots > 0 ? station.txSlots : TYPICAL_TX_SLOTS;
    report.retries = pcsma::DCF_RETRIES;
    report.queued = station.access->GetWifiMacQueue()->GetNPackets();

    OnQueueLength(device, report.queued, report.queued);
    const Time elapsed = Simulator::Now() - std::exchange(station.polled, Simulator::Now());
    report.backlog = elapsed.IsZero() ? 0 : station.backlog.GetDouble() / elapsed.GetDouble();
    if (report.backlog > STUCK && ++station.nWaits == STARVED_POLLS)
    {
        m_survey.NoteStarved(device);
    }

    // Under plain DCF, the window is the mean of those that the attempts were given.
    const bool isVarying = !station.keeper->GetWindow() && station.nWindows > 0;
    report.p =
        ToProbability(device,
                      isVarying ? station.windows / station.nWindows : station.access->GetMinCw(0));
    station.backlog = Time();
    station.nWindows = station.windows = 0;
    return report;
}

void
PcsmaWifiTarget::PollFlows(PcsmaObservation& observation)
{
    // To the model, a broadcast must reach the farthest hearer with the SINR that data needs. One
    // ARP request in the goal would thus silence everyone.
    std::vector<PcsmaFlowReport>& flows = observation.flows;
    const auto isBroadcast = [](const PcsmaFlowReport& flow) { return flow.path.size() == 1; };
    const auto isRare = [&](const PcsmaFlowReport& flow) {
        return isBroadcast(flow) && flow.offered * TYPICAL_TX_SLOTS < RARE * observation.slots;
    };
    flows.erase(std::remove_if(flows.begin(), flows.end(), isRare), flows.end());
    m_hasUnicasts |= !std::all_of(flows.begin(), flows.end(), isBroadcast);
    for (PcsmaFlowReport& flow : flows)
    {
        flow.weight = m_hasUnicasts && isBroadcast(flow) ? 0 : flow.weight;
    }

    // A starved device may show no traffic, as that waits behind one ARP, SYN or block ack request.
    // So while it holds a frame and gets no turn, it counts as saturated.
    std::map<uint32_t, pcsma::LinkValue> nearest;
    for (const pcsma::LinkValue& power : observation.medium.reception.powers)
    {
        const PcsmaDeviceReport& sender = observation.devices[power.from];
        if (sender.backlog > STUCK && sender.links.empty())
        {
            pcsma::LinkValue& best = nearest.try_emplace(power.from, power).first->second;
            best = power.value > best.value ? power : best;
        }
    }
    for (const auto& [sender, link] : nearest)
    {
        flows.push_back({{sender, link.to}, pcsma::SATURATED_LOAD});
    }
}

bool
PcsmaWifiTarget::IsTunable(uint32_t device)
{
    const WifiNetDevice& self = *m_stations[device].device;
    if (device >= m_nGiven)
    {
        return false;
    }
    if (self.GetNPhys() > 1)
    {
        WarnOnce("multi-link devices are not modelled, and are left untouched");
        return false;
    }
    const Ptr<WifiNetDevice> accessPoint =
        self.GetStandard() >= WIFI_STANDARD_80211ax ? FindAccessPoint(self) : nullptr;
    if (HasOfdma(self) || (accessPoint && HasOfdma(*accessPoint)))
    {
        WarnOnce("OFDMA is not modelled, and the networks that use it are left untouched");
        return false;
    }
    if (!m_stations[device].access->GetTxopLimit(0).IsZero())
    {
        WarnOnce(
            "bursts within a TXOP limit are not modelled, and their senders are left untouched");
        return false;
    }
    return true;
}

void
PcsmaWifiTarget::WarnOnce(const std::string& message)
{
    if (m_warnings.insert(message).second)
    {
        std::clog << "PcsmaWifiTarget: at " << Simulator::Now().GetSeconds() << " s: " << message
                  << '\n';
    }
}

uint32_t
PcsmaWifiTarget::GetNDevices() const
{
    return m_stations.size();
}

Ptr<NetDevice>
PcsmaWifiTarget::GetDevice(uint32_t index) const
{
    return m_stations.at(index).device;
}

Time
PcsmaWifiTarget::GetSlotTime() const
{
    return m_stations.at(0).device->GetPhy(0)->GetSlot();
}

uint32_t
PcsmaWifiTarget::ToWindow(uint32_t device, double p) const
{
    pcsma::WindowRange range{m_minWindow, m_maxWindow, m_isPowerOfTwo};
    if (m_hasOtherClasses) // Best effort must not overtake them.
    {
        range.min = std::max(range.min, pcsma::DCF_MIN_WINDOW);
        range.max = std::max(range.max, range.min);
    }
    const double window = (2 / std::max(p, 1e-9) - 2) / GetSlotRatio(device);
    return range.Round(pcsma::WindowToProbability(window));
}

double
PcsmaWifiTarget::ToProbability(uint32_t device, double window) const
{
    return pcsma::WindowToProbability(window * GetSlotRatio(device));
}

double
PcsmaWifiTarget::GetSlotRatio(uint32_t device) const
{
    return m_stations.at(device).device->GetPhy(0)->GetSlot().GetDouble() /
           GetSlotTime().GetDouble();
}

double
PcsmaWifiTarget::Round(uint32_t device, double p) const
{
    return ToProbability(device, ToWindow(device, p));
}

void
PcsmaWifiTarget::Apply(uint32_t device, double p)
{
    if (device < m_nGiven && IsTunable(device))
    {
        NS_LOG_INFO("device " << device << " takes the window " << ToWindow(device, p));
        m_stations[device].keeper->Set(ToWindow(device, p));
    }
}

void
PcsmaWifiTarget::Restore(uint32_t device)
{
    if (device < m_nGiven)
    {
        m_stations[device].keeper->Restore();
    }
}

void
PcsmaWifiTarget::NotifyStopped()
{
    for (uint32_t device = 0; device < m_nGiven; ++device)
    {
        Restore(device);
    }
}

} // namespace ns3
