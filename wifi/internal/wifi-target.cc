// SPDX-License-Identifier: GPL-2.0-only

#include "wifi/wifi-target.h"

#include "pcsma-error.h"
#include "pcsma-wifi-site.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-queue.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaWifiTarget");
NS_OBJECT_ENSURE_REGISTERED(PcsmaWifiTarget);

namespace
{

constexpr uint32_t TYPICAL_TX_SLOTS = 36; ///< 1,500 bytes at 54 Mb/s, until frames are seen

/// A frame takes ns-3's Wi-Fi at least this many times as long to simulate as it takes our MAC.
constexpr double FRAME_COST = 20;

/// The share of the time above which a device that sends nothing counts as waiting for a turn.
constexpr double WAITING = 0.5;

/// Seconds: the time constant of the mean of DCF's windows, which spans some dozens of attempts.
constexpr double WINDOW_MEMORY = 0.2;

/// Seconds of such waiting after which it starves: longer than 802.11 keeps a frame.
constexpr double STARVATION = 0.6;

/// The least window of a device whose RTS can overlap a hidden one, in lengths of an RTS. The model
/// has two such collide only in one slot, but with a window as short as they are they always do.
constexpr double RTS_LENGTHS = 4;

bool
HasPart(const Object& object, const std::string& type)
{
    return static_cast<bool>(object.GetObject<Object>(TypeId::LookupByName(type)));
}

bool
HasOfdma(const WifiNetDevice& device)
{
    return HasPart(*device.GetMac(), "ns3::MultiUserScheduler");
}

bool
HasSecondRadio(const WifiNetDevice& device)
{
    const Ptr<Node> node = device.GetNode();
    uint32_t count = 0;
    for (uint32_t i = 0; i < node->GetNDevices(); ++i)
    {
        count += DynamicCast<WifiNetDevice>(node->GetDevice(i)) ? 1 : 0;
    }
    return count > 1;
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
                          MakeBooleanChecker())
            .AddAttribute("Tune",
                          "What the tuner sets: a list of any of cw, power and obss-pd.",
                          TypeId::ATTR_GET | TypeId::ATTR_CONSTRUCT,
                          StringValue("cw"),
                          MakeStringAccessor(&PcsmaWifiTarget::m_tune),
                          MakeStringChecker());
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
PcsmaWifiTarget::SetDevices(const NetDeviceContainer& devices, bool isTuned)
{
    pcsma::WindowRange{m_minWindow, m_maxWindow, m_isPowerOfTwo}.Check();
    m_knobs = pcsma::ParseKnobs(m_tune);
    if (m_knobs.channel)
    {
        throw pcsma::InputError("channels cannot be tuned during a run; see PcsmaPlanWifi()");
    }
    m_isDescribed = TunesRadios();
    if (devices.GetN() == 0)
    {
        throw pcsma::InputError("there are no devices to tune");
    }
    std::set<Ptr<WifiNetDevice>> seen;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const std::string name = "device " + std::to_string(i);
        const auto device = DynamicCast<WifiNetDevice>(devices.Get(i));
        if (!Accepts(device))
        {
            throw pcsma::InputError(name + " is not a WifiNetDevice on a channel");
        }
        if (!seen.insert(device).second || (isTuned && HasTuner(*device)))
        {
            throw pcsma::InputError(name + " is given twice, or has a tuner already");
        }
        m_stations.push_back({device});
    }
    m_nGiven = isTuned ? m_stations.size() : 0;
}

void
PcsmaWifiTarget::Attach()
{
    for (uint32_t i = 0; i < m_stations.size(); ++i)
    {
        Watch(i);
        m_stations[i].keeper->isClaimed |= i < m_nGiven;
    }
}

bool
PcsmaWifiTarget::Accepts(Ptr<NetDevice> device)
{
    const auto wifi = DynamicCast<WifiNetDevice>(device);
    return wifi && wifi->GetMac() && wifi->GetNPhys() > 0 && wifi->GetPhy(0)->GetChannel();
}

bool
PcsmaWifiTarget::HasTuner(const NetDevice& device)
{
    const auto keeper = device.GetObject<PcsmaWindowKeeper>();
    return keeper && keeper->isClaimed;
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
    for (std::size_t i = 0; i < m_stations.size(); ++i)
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
    next.frameCost = FRAME_COST;
    const bool hasChanged = !IsSame(medium, next);
    medium = std::move(next);
    return hasChanged;
}

PcsmaDeviceReport
PcsmaWifiTarget::PollDevice(uint32_t device)
{
    Station& station = m_stations[device];
    PcsmaDeviceReport report;
    report.isPresent = !station.device->GetPhy(0)->IsStateOff();
    station.hasSlept |= station.device->GetPhy(0)->IsStateSleep();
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
    station.waited += report.backlog > WAITING ? elapsed : Time();
    if (station.waited > Seconds(STARVATION))
    {
        m_survey.NoteStarved(device);
    }

    // Under plain DCF, the window is the mean of those that recent attempts, and the next, are
    // given.
    const bool isVarying = !station.keeper->GetWindow() && station.nWindows > 0;
    const double first = station.access->GetMinCws().front();
    const double mean = (station.windows + first) / (station.nWindows + 1);
    report.p = ToProbability(device, isVarying ? mean : first);
    report.backoff = ToProbability(device, first) / report.p;
    station.backlog = Time();
    const double fade = isVarying ? std::exp(-elapsed.GetSeconds() / WINDOW_MEMORY) : 0;
    station.nWindows *= fade;
    station.windows *= fade;
    return report;
}

void
PcsmaWifiTarget::PollFlows(PcsmaObservation& observation)
{
    // To the model, a broadcast must reach the farthest hearer with the SINR that data needs. One
    // ARP request in its goal would thus silence everyone.
    std::vector<PcsmaFlowReport>& flows = observation.flows;
    for (PcsmaFlowReport& flow : flows)
    {
        flow.isModelled =
            flow.path.size() > 1 || (!m_hasUnicasts && flow.kind != pcsma::FlowKind::SIGNALLING);
    }

    // A starved device may show no traffic, as that waits behind one ARP, SYN or block ack request.
    // So while it holds a frame and gets no turn, it counts as saturated.
    std::map<uint32_t, pcsma::LinkValue> nearest;
    for (const pcsma::LinkValue& power : observation.medium.reception.powers)
    {
        const PcsmaDeviceReport& sender = observation.devices[power.from];
        if (sender.backlog > WAITING && sender.links.empty())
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

const char*
PcsmaWifiTarget::FindUnmodelled(uint32_t device) const
{
    const Station& station = m_stations[device];
    const WifiNetDevice& self = *station.device;
    const Ptr<WifiNetDevice> accessPoint =
        self.GetStandard() >= WIFI_STANDARD_80211ax ? FindAccessPoint(self) : nullptr;
    const std::initializer_list<std::pair<bool, const char*>> features{
        {self.GetNPhys() > 1, "multi-link operation"},
        {HasOfdma(self) || (accessPoint && HasOfdma(*accessPoint)), "OFDMA"},
        {HasPart(self, "ns3::ObssPdAlgorithm") && !m_isDescribed, "OBSS/PD"},
        {!station.access->GetTxopLimits().front().IsZero(), "a TXOP limit on best effort"},
        {station.hasOtherClasses, "voice, video or background traffic"},
        {station.hasSlept, "power saving"},
        {HasSecondRadio(self), "a second radio in one node"},
        {m_survey.IsOverlapped(device) && !m_isDescribed,
         "a channel that overlaps another in part"}};
    for (const auto& [isUsed, name] : features)
    {
        if (isUsed)
        {
            return name;
        }
    }
    return nullptr;
}

bool
PcsmaWifiTarget::IsTunable(uint32_t device)
{
    const char* unmodelled = device < m_nGiven ? FindUnmodelled(device) : nullptr;
    if (unmodelled != nullptr)
    {
        Warn(unmodelled + std::string(" is not modelled, and devices with it are left untouched"));
    }
    return device < m_nGiven && unmodelled == nullptr;
}

bool
PcsmaWifiTarget::TunesRadios() const
{
    return m_knobs.power || m_knobs.obssPd;
}

std::optional<pcsma::Site>
PcsmaWifiTarget::Describe(uint32_t count)
{
    NetDeviceContainer devices;
    std::for_each_n(m_stations.begin(), count, [&](auto& station) { devices.Add(station.device); });
    try
    {
        pcsma::Site site = PcsmaDescribeWifi(devices, [this](auto& message) { Warn(message); });
        for (uint32_t i = 0; i < count; ++i)
        {
            const Station& station = m_stations[i];
            pcsma::SiteNode& node = site.nodes[i];
            node.window = i < m_nGiven && station.keeper->GetWindow() ? 0 : node.window;
            node.powerDbm = station.ownRadio ? station.ownRadio->powerStart : node.powerDbm;
            node.obssPdDbm = station.ownRadio
                                 ? std::max(station.ownRadio->level, pcsma::MIN_OBSS_PD_DBM)
                                 : node.obssPdDbm;
        }
        site.Check();
        m_isDescribed = TunesRadios();
        return site;
    }
    catch (const pcsma::InputError& error)
    {
        if (std::exchange(m_isDescribed, false))
        {
            Warn(std::string("powers and levels are left alone: ") + error.what());
        }
        return std::nullopt;
    }
}

pcsma::PlanOptions
PcsmaWifiTarget::GetPlanOptions(const pcsma::Site& site)
{
    pcsma::PlanOptions options{m_knobs, {}, GetWindowRange()};
    NetDeviceContainer devices;
    for (uint32_t i = 0; i < site.nodes.size(); ++i)
    {
        devices.Add(m_stations[i].device);
        options.keptNodes.insert(options.keptNodes.end(), IsTunable(i) ? 0 : 1, i);
    }
    if (!FitKnobs(devices, site, options))
    {
        Warn(NO_OBSS_PD);
    }
    return options;
}

void
PcsmaWifiTarget::Propose(pcsma::Site site)
{
    m_proposal = std::move(site);
}

void
PcsmaWifiTarget::SetRadios()
{
    for (uint32_t i = 0; m_proposal && i < m_nGiven; ++i)
    {
        Station& station = m_stations[i];
        if (i < m_proposal->nodes.size())
        {
            station.ownRadio = station.ownRadio.value_or(RadioSettings::Of(*station.device));
            station.ownRadio->With(*m_proposal, i).Apply(*station.device);
        }
        else if (station.ownRadio)
        {
            station.ownRadio->Apply(*station.device);
            station.ownRadio.reset();
        }
    }
    m_proposal.reset();
}

pcsma::WindowRange
PcsmaWifiTarget::GetWindowRange() const
{
    pcsma::WindowRange range{m_minWindow, m_maxWindow, m_isPowerOfTwo};
    if (m_hasOtherClasses) // Best effort must not overtake them.
    {
        range.min = std::max(range.min, pcsma::DCF_MIN_WINDOW);
        range.max = std::max(range.max, range.min);
    }
    return range;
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
    const double least =
        m_survey.HasHiddenRival(device) ? RTS_LENGTHS * m_stations.at(device).rtsSlots : 0;
    const double window = std::max(2 / std::max(p, 1e-9) - 2, least) / GetSlotRatio(device);
    return GetWindowRange().Round(pcsma::WindowToProbability(window));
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
    SetRadios();
    if (IsTunable(device) && m_knobs.window)
    {
        NS_LOG_INFO("device " << device << " takes the window " << ToWindow(device, p));
        m_stations[device].keeper->Set(ToWindow(device, p));
    }
}

void
PcsmaWifiTarget::Restore(uint32_t device)
{
    SetRadios();
    if (device < m_nGiven)
    {
        m_stations[device].keeper->Restore();
    }
}

void
PcsmaWifiTarget::NotifyStopped()
{
    Propose({});
    for (uint32_t device = 0; device < m_nGiven; ++device)
    {
        Restore(device);
    }
}

} // namespace ns3
