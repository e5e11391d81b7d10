// SPDX-License-Identifier: GPL-2.0-only

#include "wifi/internal/wifi-target.h"

#include "pcsma-error.h"
#include "wifi/internal/access.h"
#include "wifi/internal/radio-survey.h"
#include "wifi/internal/window-keeper.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-queue.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <iostream>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaWifiTarget");
NS_OBJECT_ENSURE_REGISTERED(PcsmaWifiTarget);

namespace
{

constexpr uint32_t TYPICAL_TX_SLOTS = 36; ///< 1,500 bytes at 54 Mb/s, until frames are seen

bool
IsBestEffort(const WifiMacHeader& header)
{
    return header.HasData() &&
           (!header.IsQosData() || QosUtilsMapTidToAc(header.GetQosTid()) == AC_BE);
}

/// Call @p visit with each packet of a best-effort data frame.
template <typename Visit>
void
ForEachPacket(const WifiMpdu& mpdu, Visit visit)
{
    const WifiMacHeader& header = mpdu.GetHeader();
    if (!IsBestEffort(header) || header.IsMoreFragments())
    {
        return;
    }
    if (!header.IsQosData() || !header.IsQosAmsdu())
    {
        visit(header.GetAddr1(), *mpdu.GetPacket());
        return;
    }
    for (const auto& msdu : mpdu)
    {
        visit(header.GetAddr1(), *msdu.first);
    }
}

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

struct PcsmaWifiTarget::Station
{
    Ptr<WifiNetDevice> device;
    Ptr<Txop> access{};
    Ptr<PcsmaWindowKeeper> keeper{};

    // The latest exchange
    uint32_t txSlots{0};  ///< 0 before the first
    uint32_t rtsSlots{0}; ///< what a collision costs, if it opened with an RTS
    std::size_t mpdus{1}; ///< in its data frame
    Time reservedTo{};    ///< by that RTS

    // Since the last poll
    Time polled{};
    Time backlog{};
    Time lengthChanged{};
    double nWindows{0};
    double windows{0}; ///< in total
};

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

PcsmaWifiTarget::PcsmaWifiTarget()
    : m_survey(std::make_unique<RadioSurvey>())
{
}

PcsmaWifiTarget::~PcsmaWifiTarget() = default;

void
PcsmaWifiTarget::DoDispose()
{
    m_stations.clear();
    m_survey.reset();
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

template <typename... Arguments, typename Member>
void
PcsmaWifiTarget::Connect(uint32_t device,
                         ObjectBase& source,
                         const std::string& trace,
                         Member member)
{
    Listen<Arguments...>(
        source,
        trace,
        [self = Ptr<PcsmaWifiTarget>(this), device, member](Arguments... arguments) {
            if (device < self->m_stations.size())
            {
                std::invoke(member, *self, device, arguments...);
            }
        });
}

void
PcsmaWifiTarget::Watch(uint32_t device)
{
    using Mpdu = Ptr<const WifiMpdu>;
    Station& station = m_stations[device];
    station.access = GetBestEffort(*station.device);
    station.keeper = PcsmaWindowKeeper::Of(station.device);
    station.polled = station.lengthChanged = Simulator::Now();
    m_survey->Add(station.device);
    if (station.device->GetNPhys() > 1)
    {
        return;
    }
    WifiMac& mac = *station.device->GetMac();
    WifiMacQueue& queue = *station.access->GetWifiMacQueue();
    Connect<Mpdu>(device, queue, "Enqueue", &PcsmaWifiTarget::OnEnqueue);
    Connect<Mpdu>(device, queue, "DropBeforeEnqueue", &PcsmaWifiTarget::OnEnqueue);
    Connect<uint32_t, uint32_t>(device, queue, "PacketsInQueue", &PcsmaWifiTarget::OnQueueLength);
    Connect<uint32_t, uint8_t>(device, *station.access, "CwTrace", &PcsmaWifiTarget::OnWindow);
    Connect<Mpdu>(device, mac, "AckedMpdu", &PcsmaWifiTarget::OnAck);

    // The MAC's own report of a refusal comes before ours of the offer.
    Connect<Mpdu>(device, queue, "DropBeforeEnqueue", &PcsmaWifiTarget::OnDrop);
    Connect<WifiMacDropReason, Mpdu>(device,
                                     mac,
                                     "DroppedMpdu",
                                     [](auto& self, auto i, auto reason, auto mpdu) {
                                         if (reason != WIFI_MAC_DROP_FAILED_ENQUEUE)
                                         {
                                             self.OnDrop(i, mpdu);
                                         }
                                     });
    Connect<WifiConstPsduMap, WifiTxVector, double>(
        device,
        *station.device->GetPhy(0),
        "PhyTxPsduBegin",
        [](auto& self, auto i, const auto& psdus, const auto& vector, auto) {
            if (!vector.IsMu())
            {
                self.OnTransmit(i, *psdus.begin()->second, vector);
            }
        });
}

void
PcsmaWifiTarget::OnTransmit(uint32_t device, const WifiPsdu& psdu, const WifiTxVector& vector)
{
    const WifiMacHeader& header = psdu.GetHeader(0);
    if (header.HasData() && !IsBestEffort(header) && !std::exchange(m_hasOtherClasses, true))
    {
        WarnOnce("access classes other than best effort are not modelled, and are left untouched");
    }
    if (!header.IsRts() && !IsBestEffort(header))
    {
        return;
    }
    Station& station = m_stations[device];
    const WifiPhy& phy = *station.device->GetPhy(0);
    const Time aifs = phy.GetSifs() + station.access->GetAifsn(0) * phy.GetSlot();
    const Time length = WifiPhy::CalculateTxDuration(psdu.GetSize(), vector, phy.GetPhyBand());
    const auto toSlots = [this](Time time) { return time.GetDouble() / GetSlotTime().GetDouble(); };
    const Mac48Address to = header.GetAddr1();

    // The first frame of an exchange announces how long the rest will take.
    if (header.IsRts() || Simulator::Now() >= station.reservedTo)
    {
        const double slots = toSlots(length + header.GetDuration() + aifs);
        NotifyAttempts(device, to, 1, to.IsGroup() ? 1 : 0, slots);
        station.txSlots = std::lround(slots);
        station.rtsSlots = header.IsRts() ? std::lround(toSlots(length + aifs)) : 0;
    }
    station.reservedTo = header.IsRts() ? Simulator::Now() + length + header.GetDuration() : Time();
    if (header.IsRts())
    {
        return;
    }
    station.mpdus = psdu.GetNMpdus();
    if (to.IsGroup())
    {
        NotifyDelivered(device, to, *psdu.GetPayload(0));
    }
    else if (const uint32_t receiver = FindDevice(to); receiver != PCSMA_BROADCAST)
    {
        m_survey->NoteFrame(device, receiver, vector);
    }
}

void
PcsmaWifiTarget::OnEnqueue(uint32_t device, Ptr<const WifiMpdu> mpdu)
{
    // An A-MSDU or a fragment takes the place of packets that were counted as they came.
    const WifiMacHeader& header = mpdu->GetHeader();
    if (IsBestEffort(header) && !(header.IsQosData() && header.IsQosAmsdu()) && !mpdu->IsFragment())
    {
        NotifyOffered(device, header.GetAddr1(), *mpdu->GetPacket());
    }
}

void
PcsmaWifiTarget::OnAck(uint32_t device, Ptr<const WifiMpdu> mpdu)
{
    if (IsBestEffort(mpdu->GetHeader()))
    {
        NotifyAttempts(device, mpdu->GetHeader().GetAddr1(), 0, 1.0 / m_stations[device].mpdus, 0);
    }
    ForEachPacket(*mpdu,
                  [&](auto to, const Packet& packet) { NotifyDelivered(device, to, packet); });
}

void
PcsmaWifiTarget::OnDrop(uint32_t device, Ptr<const WifiMpdu> mpdu)
{
    ForEachPacket(*mpdu, [&](auto to, const Packet& packet) { NotifyDropped(device, to, packet); });
}

void
PcsmaWifiTarget::OnQueueLength(uint32_t device, uint32_t before, uint32_t /*after*/)
{
    Station& station = m_stations[device];
    station.backlog += before > 0 ? Simulator::Now() - station.lengthChanged : Time();
    station.lengthChanged = Simulator::Now();
}

void
PcsmaWifiTarget::OnWindow(uint32_t device, uint32_t window, uint8_t /*link*/)
{
    m_stations[device].nWindows += 1;
    m_stations[device].windows += window;
}

bool
PcsmaWifiTarget::PollMedium(PcsmaMedium& medium)
{
    // The devices are counted for this update already, so any newcomers join at the next.
    Simulator::ScheduleNow(&PcsmaWifiTarget::Discover, Ptr<PcsmaWifiTarget>(this));

    pcsma::Network network = m_survey->Describe();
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
    report.queued = station.access->GetWifiMacQueue()->GetNPackets();

    OnQueueLength(device, report.queued, report.queued);
    const Time elapsed = Simulator::Now() - std::exchange(station.polled, Simulator::Now());
    report.backlog = elapsed.IsZero() ? 0 : station.backlog.GetDouble() / elapsed.GetDouble();

    // Under plain DCF, the window is the mean of those that the attempts were given.
    const bool isVarying = !station.keeper->GetWindow() && station.nWindows > 0;
    report.p =
        ToProbability(device,
                      isVarying ? station.windows / station.nWindows : station.access->GetMinCw(0));
    station.backlog = Time();
    station.nWindows = station.windows = 0;
    return report;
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
