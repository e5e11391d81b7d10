// SPDX-License-Identifier: GPL-2.0-only

// The library that `pcsma try` loads into a program. It stands in for ns-3's simulator, and so gets
// its turn when the scenario is complete: to watch the devices, and in every other run to tune
// them.

#include "pcsma-tuner-helper.h"
#include "try/record.h"
#include "tuning/channel-target.h"

#include "ns3/channel-list.h"
#include "ns3/default-simulator-impl.h"
#include "ns3/global-value.h"
#include "ns3/map-scheduler.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#ifdef PCSMA_HAVE_WIFI
#include "pcsma-wifi-tuner-helper.h"
#include "wifi/wifi-target.h"
#endif

#include <chrono>
#include <cstdlib>
#include <fstream>
#include <sstream>

namespace ns3
{

namespace
{

/// Microseconds between two looks at the flows. A prime keeps them off the tuners' updates.
constexpr int64_t PERIOD = 99991;

/// A simulation that has set no stop time is taken to be endless after either of these.
constexpr double ENDLESS_SIMULATED_SECONDS = 3600;
constexpr auto ENDLESS_REAL_TIME = std::chrono::seconds(30);

/// The record of the simulation that is under way. A program may exit without destroying that.
struct OpenRecord : std::optional<pcsma::SimulationRecord>
{
    ~OpenRecord()
    {
        Close();
    }

    void Close()
    {
        if (const char* path = std::getenv(pcsma::RECORD_VARIABLE); path != nullptr && *this)
        {
            std::ofstream(path, std::ios::app) << **this;
        }
        reset();
    }
} g_record;

double
GetSetting(const char* variable)
{
    const char* text = std::getenv(variable);
    return text != nullptr ? std::strtod(text, nullptr) : 0;
}

[[noreturn]] void
Refuse(const std::string& reason)
{
    g_record->refusal = reason;
    g_record.Close();
    std::_Exit(0);
}

/// Add what has happened since the last look to the record.
void
Record(PcsmaTarget& target)
{
    const auto getNode = [&](uint32_t index) {
        return target.GetDevice(index)->GetNode()->GetId();
    };
    for (const PcsmaFlowReport& report : target.Observe().flows)
    {
        // A flow without times only stands for a device that waits.
        if (report.kind == pcsma::FlowKind::SIGNALLING || report.lastSeconds <= 0)
        {
            continue;
        }
        const std::string destination =
            report.path.size() > 1 ? std::to_string(getNode(report.path.back())) : "broadcast";
        const std::string place = report.name.empty() ? destination : "";
        pcsma::FlowRecord& flow = g_record->flows[{getNode(report.path[0]), report.name, place}];
        flow.destination =
            report.delivered > 0 || flow.delivered == 0 ? destination : flow.destination;
        flow.offered += report.offered;
        flow.delivered += report.delivered;
        flow.payloadBytes += report.payloadBytes;
        flow.delaySeconds += report.delaySlots * target.GetSlotTime().GetSeconds();
        flow.firstSeconds = std::min(flow.firstSeconds, report.firstSeconds);
        flow.lastSeconds = std::max(flow.lastSeconds, report.lastSeconds);
    }
}

} // namespace

/// ns-3's default scheduler, which also knows how many events it holds.
class PcsmaCountingScheduler : public MapScheduler
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::PcsmaCountingScheduler")
                                      .SetParent<MapScheduler>()
                                      .AddConstructor<PcsmaCountingScheduler>();
        return tid;
    }

    void Insert(const Event& event) override
    {
        ++nEvents;
        MapScheduler::Insert(event);
    }

    Event RemoveNext() override
    {
        --nEvents;
        return MapScheduler::RemoveNext();
    }

    void Remove(const Event& event) override
    {
        --nEvents;
        MapScheduler::Remove(event);
    }

    static inline std::size_t nEvents = 0;
};

/// ns-3's default simulator, but that it watches the devices from the first Run() on.
class PcsmaTrySimulator : public DefaultSimulatorImpl
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::PcsmaTrySimulator")
                                      .SetParent<DefaultSimulatorImpl>()
                                      .AddConstructor<PcsmaTrySimulator>();
        return tid;
    }

    /// Every scheduler gives the same order of events, so the program's choice does not matter.
    void SetScheduler(ObjectFactory /*factory*/) override
    {
        DefaultSimulatorImpl::SetScheduler(ObjectFactory("ns3::PcsmaCountingScheduler"));
    }

    using DefaultSimulatorImpl::Stop;

    /// It returns an EventId in the later releases of ns-3.
    auto Stop(const Time& delay) -> decltype(DefaultSimulatorImpl::Stop(delay)) override
    {
        m_stopTime = std::max(m_stopTime, Now() + delay);
        return DefaultSimulatorImpl::Stop(delay);
    }

    void Run() override
    {
        if (!g_record)
        {
            Begin();
        }
        m_runSince = std::chrono::steady_clock::now();
        DefaultSimulatorImpl::Run();
        Look();
    }

    void Destroy() override
    {
        for (const Ptr<PcsmaTuner>& tuner : m_tuners)
        {
            std::ostringstream text;
            text << tuner->GetReport();
            g_record->reports += text.str();
        }
        g_record.Close();
        for (const Ptr<PcsmaTarget>& watcher : m_watchers)
        {
            watcher->Dispose();
        }
        m_watchers.clear();
        m_tuners.clear();
        DefaultSimulatorImpl::Destroy();
    }

  private:
    void Begin();
    void WatchChannels(bool isTuned);
    void WatchWifi(bool isTuned);
    void Look();
    void Tick();

    std::vector<Ptr<PcsmaTarget>> m_watchers; ///< the same in both runs, and apart from the tuners'
    std::vector<Ptr<PcsmaTuner>> m_tuners;
    Time m_stopTime;
    std::chrono::steady_clock::time_point m_runSince;
};

NS_OBJECT_ENSURE_REGISTERED(PcsmaCountingScheduler);
NS_OBJECT_ENSURE_REGISTERED(PcsmaTrySimulator);

namespace
{

const char* const OWN_TUNER = "installs a tuner of its own, so there is no untuned run to compare";

/// Not through NS_GLOBAL_VALUE, which would abort a program that cannot load this library.
[[maybe_unused]] const bool IS_BOUND =
    GlobalValue::BindFailSafe("SimulatorImplementationType", StringValue("ns3::PcsmaTrySimulator"));

} // namespace

void
PcsmaTrySimulator::Begin()
{
    g_record.emplace();
    g_record->seed =
        std::to_string(RngSeedManager::GetSeed()) + '/' + std::to_string(RngSeedManager::GetRun());
    const bool isTuned = GetSetting(pcsma::TUNED_VARIABLE) > 0;
    WatchChannels(isTuned);
    WatchWifi(isTuned);
    if (const double seconds = GetSetting(pcsma::STOP_VARIABLE); seconds > 0)
    {
        Stop(Seconds(seconds));
    }
    Look();
    Simulator::Schedule(MicroSeconds(PERIOD), &PcsmaTrySimulator::Tick, this);
}

void
PcsmaTrySimulator::WatchChannels(bool isTuned)
{
    for (auto it = ChannelList::Begin(); it != ChannelList::End(); ++it)
    {
        const auto channel = DynamicCast<PcsmaChannel>(*it);
        if (!channel || channel->GetNDevices() == 0)
        {
            continue;
        }
        if (channel->GetObject<PcsmaTuner>())
        {
            Refuse(OWN_TUNER);
        }
        NetDeviceContainer devices;
        for (std::size_t i = 0; i < channel->GetNDevices(); ++i)
        {
            devices.Add(channel->GetDevice(i));
        }
        g_record->nDevices += devices.GetN();
        m_watchers.emplace_back(CreateObject<PcsmaChannelTarget>(channel));
        if (isTuned)
        {
            m_tuners.push_back(PcsmaTunerHelper().Install(devices));
        }
    }
}

void
PcsmaTrySimulator::WatchWifi([[maybe_unused]] bool isTuned)
{
#ifdef PCSMA_HAVE_WIFI
    NetDeviceContainer devices;
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNDevices(); ++i)
        {
            if (PcsmaWifiTarget::HasTuner(*(*node)->GetDevice(i)))
            {
                Refuse(OWN_TUNER);
            }
            if (PcsmaWifiTarget::Accepts((*node)->GetDevice(i)))
            {
                devices.Add((*node)->GetDevice(i));
            }
        }
    }
    if (devices.GetN() == 0)
    {
        return;
    }
    g_record->nDevices += devices.GetN();
    const auto watcher = CreateObject<PcsmaWifiTarget>();
    watcher->SetDevices(devices, false);
    watcher->Attach();
    m_watchers.emplace_back(watcher);
    if (isTuned)
    {
        m_tuners.push_back(PcsmaWifiTunerHelper().Install(devices));
    }
#endif
}

void
PcsmaTrySimulator::Look()
{
    for (const Ptr<PcsmaTarget>& watcher : m_watchers)
    {
        Record(*watcher);
    }
    g_record->tunedSeconds = g_record->untunedSeconds = 0;
    for (const Ptr<PcsmaTuner>& tuner : m_tuners)
    {
        const PcsmaTunerReport& report = tuner->GetReport();
        g_record->tunedSeconds += report.tunedSeconds;
        g_record->untunedSeconds += report.untunedSeconds;
        g_record->warnings.insert(report.warnings.begin(), report.warnings.end());
        if (tuner->GetNFailures() > 0)
        {
            g_record->warnings.insert("some of the tuner's updates failed; --verbose says why");
        }
    }
}

void
PcsmaTrySimulator::Tick()
{
    // A program may end by running out of events, of which each tuner always has one.
    if (PcsmaCountingScheduler::nEvents <= m_tuners.size())
    {
        Stop();
    }
    else if (Now() > m_stopTime &&
             (Now().GetSeconds() > ENDLESS_SIMULATED_SECONDS ||
              std::chrono::steady_clock::now() > m_runSince + ENDLESS_REAL_TIME))
    {
        Refuse("seems never to end: it has set no stop time, and is still running after " +
               std::to_string(std::lround(Now().GetSeconds())) +
               " simulated seconds; give it one with --stop");
    }
    Look();
    Simulator::Schedule(MicroSeconds(PERIOD), &PcsmaTrySimulator::Tick, this);
}

} // namespace ns3
