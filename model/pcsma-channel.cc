// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-channel.h"

#include "model/internal/ns3-compat.h"
#include "model/internal/slot-engine.h"
#include "pcsma-error.h"
#include "pcsma-net-device.h"

#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <cmath>
#include <iterator>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaChannel");
NS_OBJECT_ENSURE_REGISTERED(PcsmaChannel);

namespace
{

constexpr uint64_t NEVER = PcsmaSlotEngine::NEVER;

/// Slots per event while nobody observes the frames. The events only keep the simulation alive.
constexpr uint64_t UNOBSERVED_SLOTS = 4096;

} // namespace

TypeId
PcsmaChannel::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::PcsmaChannel")
            .SetParent<Channel>()
            .SetGroupName("Pcsma")
            .AddConstructor<PcsmaChannel>()
            .AddAttribute("SlotTime",
                          "The length of a slot. It is fixed once the run has begun.",
                          TimeValue(MicroSeconds(100)),
                          MakeTimeAccessor(&PcsmaChannel::SetSlotTime, &PcsmaChannel::GetSlotTime),
                          MakeTimeChecker())
            .AddAttribute(
                "TxSlots",
                "T, the slots for which every frame holds the medium. It is fixed once the run "
                "has begun.",
                UintegerValue(5),
                MakeUintegerAccessor(&PcsmaChannel::SetTxSlots, &PcsmaChannel::GetTxSlots),
                MakeUintegerChecker<uint32_t>(1, pcsma::MAX_TX_SLOTS))
            .AddAttribute("DataRate",
                          "The bit rate, which sets how many bytes fit in a frame of T slots.",
                          DataRateValue(DataRate("150Mbps")),
                          MakeDataRateAccessor(&PcsmaChannel::m_dataRate),
                          MakeDataRateChecker())
            .AddAttribute(
                "ReceptionRule",
                "When a frame is lost. The throughput models describe SameSlot.",
                EnumValue(SAME_SLOT),
                MakePcsmaEnumAccessor(&PcsmaChannel::SetReceptionRule,
                                      &PcsmaChannel::GetReceptionRule),
                MakeEnumChecker(SAME_SLOT, "SameSlot", HIDDEN_TERMINALS, "HiddenTerminals"))
            .AddTraceSource("GraphChanged",
                            "An edge or a device has come or gone.",
                            MakeTraceSourceAccessor(&PcsmaChannel::m_graphChangedTrace),
                            "ns3::PcsmaChannel::GraphChangedCallback");
    return tid;
}

PcsmaChannel::PcsmaChannel()
    : m_engine(std::make_unique<PcsmaSlotEngine>()),
      m_eventSlot(NEVER)
{
}

PcsmaChannel::~PcsmaChannel() = default;

void
PcsmaChannel::DoDispose()
{
    m_event.Cancel();
    for (const auto& device : m_devices)
    {
        device->m_channel = nullptr;
    }
    m_devices.clear();
    Channel::DoDispose();
}

std::size_t
PcsmaChannel::GetNDevices() const
{
    return m_devices.size();
}

Ptr<NetDevice>
PcsmaChannel::GetDevice(std::size_t index) const
{
    return GetPcsmaDevice(index);
}

Ptr<PcsmaNetDevice>
PcsmaChannel::GetPcsmaDevice(std::size_t index) const
{
    if (index >= m_devices.size())
    {
        throw pcsma::InputError("there is no device " + std::to_string(index) +
                                " on a channel of " + std::to_string(m_devices.size()));
    }
    return m_devices[index];
}

void
PcsmaChannel::SetSlotTime(Time slotTime)
{
    if (!slotTime.IsStrictlyPositive())
    {
        throw pcsma::InputError("SlotTime must be positive");
    }
    RequireNotBegun("SlotTime");
    m_slotTime = slotTime;
}

Time
PcsmaChannel::GetSlotTime() const
{
    return m_slotTime;
}

void
PcsmaChannel::SetTxSlots(uint32_t txSlots)
{
    if (txSlots < 1 || txSlots > pcsma::MAX_TX_SLOTS)
    {
        throw pcsma::InputError("T is " + std::to_string(txSlots) + ", outside 1 to " +
                                std::to_string(pcsma::MAX_TX_SLOTS));
    }
    RequireNotBegun("TxSlots");
    m_engine->SetTxSlots(txSlots);
}

uint32_t
PcsmaChannel::GetTxSlots() const
{
    return m_engine->GetTxSlots();
}

void
PcsmaChannel::SetReceptionRule(ReceptionRule rule)
{
    Sync().SetOverlapLoss(rule == HIDDEN_TERMINALS);
}

PcsmaChannel::ReceptionRule
PcsmaChannel::GetReceptionRule() const
{
    return m_engine->GetOverlapLoss() ? HIDDEN_TERMINALS : SAME_SLOT;
}

uint32_t
PcsmaChannel::GetFrameCapacity() const
{
    const double bytes =
        m_slotTime.GetSeconds() * GetTxSlots() * static_cast<double>(m_dataRate.GetBitRate()) / 8;
    // Rounding must not take the last byte from a frame that fits exactly.
    return static_cast<uint32_t>(std::min<double>(bytes * (1 + 1e-10), UINT32_MAX));
}

void
PcsmaChannel::SetGraph(const pcsma::Graph& graph)
{
    NS_LOG_FUNCTION(this << graph.GetNNodes() << graph.GetNEdges());
    if (graph.GetNNodes() != m_devices.size())
    {
        throw pcsma::InputError("the graph has " + std::to_string(graph.GetNNodes()) +
                                " nodes, but the channel has " + std::to_string(m_devices.size()) +
                                " devices");
    }
    PcsmaSlotEngine& engine = Sync();
    bool changed = false;
    std::vector<uint32_t> differing;
    // All removals come first, so that an edge on its way out garbles nothing.
    for (const bool joined : {false, true})
    {
        for (uint32_t a = 0; a < graph.GetNNodes(); ++a)
        {
            const auto wanted = graph.GetNeighbours(a);
            const auto& current = engine.GetNeighbours(a);
            differing.clear();
            std::set_symmetric_difference(wanted.begin(),
                                          wanted.end(),
                                          current.begin(),
                                          current.end(),
                                          std::back_inserter(differing));
            for (uint32_t b : differing)
            {
                changed |= engine.SetEdge(a, b, joined);
            }
        }
    }
    if (changed)
    {
        NotifyGraphChanged();
    }
}

pcsma::Graph
PcsmaChannel::GetGraph() const
{
    std::vector<pcsma::Edge> edges;
    std::vector<std::string> names;
    for (uint32_t a = 0; a < m_devices.size(); ++a)
    {
        names.push_back(m_devices[a]->GetName());
        for (uint32_t b : m_engine->GetNeighbours(a))
        {
            if (a < b && m_engine->IsPresent(a) && m_engine->IsPresent(b))
            {
                edges.emplace_back(a, b);
            }
        }
    }
    pcsma::Graph graph(static_cast<uint32_t>(m_devices.size()), edges);
    graph.SetNames(std::move(names));
    return graph;
}

uint64_t
PcsmaChannel::GetGraphVersion() const
{
    return m_graphVersion;
}

void
PcsmaChannel::AddEdge(uint32_t a, uint32_t b)
{
    SetEdge(a, b, true);
}

void
PcsmaChannel::RemoveEdge(uint32_t a, uint32_t b)
{
    SetEdge(a, b, false);
}

void
PcsmaChannel::SetEdge(uint32_t a, uint32_t b, bool joined)
{
    NS_LOG_FUNCTION(this << a << b << joined);
    if (GetPcsmaDevice(a) == GetPcsmaDevice(b))
    {
        throw pcsma::InputError("device " + std::to_string(a) + " cannot have an edge to itself");
    }
    if (Sync().SetEdge(a, b, joined))
    {
        NotifyGraphChanged();
    }
}

uint32_t
PcsmaChannel::Attach(Ptr<PcsmaNetDevice> device)
{
    m_devices.push_back(device);
    Sync().AddNode();
    return static_cast<uint32_t>(m_devices.size() - 1);
}

void
PcsmaChannel::Retire(uint32_t index)
{
    if (!IsObserved())
    {
        Sync();
    }
    else if (!m_advancing && !Simulator::Now().IsZero())
    {
        // A frame that is due at this very instant is left to the pending event.
        m_engine->RunThrough(std::min(GetSlot(), m_engine->GetNextSlot() - 1), nullptr);
    }
    m_engine->SetPresent(index, false);
    ++m_graphVersion;
    Reschedule();
}

uint64_t
PcsmaChannel::GetSlot() const
{
    return Simulator::Now().GetTimeStep() / m_slotTime.GetTimeStep();
}

PcsmaSlotEngine&
PcsmaChannel::Sync()
{
    // At time zero only the event may run slot 0: until then the scenario is still being set up.
    if (!m_advancing && !m_devices.empty() && !Simulator::Now().IsZero())
    {
        Advance();
    }
    return *m_engine;
}

void
PcsmaChannel::Advance()
{
    class Dispatcher : public PcsmaSlotEngine::Observer
    {
      public:
        explicit Dispatcher(PcsmaChannel& channel)
            : m_channel(channel)
        {
            m_channel.m_advancing = true;
        }

        ~Dispatcher() override
        {
            m_channel.m_advancing = false;
        }

        void OnFrameStart(uint32_t node) override
        {
            m_channel.m_devices[node]->StartFrame();
        }

        PcsmaVerdict OnFrameEnd(uint32_t node) override
        {
            return m_channel.m_devices[node]->EndFrame();
        }

      private:
        PcsmaChannel& m_channel;
    };

    {
        Dispatcher dispatcher(*this);
        m_engine->RunThrough(GetSlot(), IsObserved() ? &dispatcher : nullptr);
    }
    Reschedule();
}

void
PcsmaChannel::OnEvent()
{
    m_eventSlot = NEVER;
    Advance();
}

void
PcsmaChannel::Reschedule()
{
    if (m_advancing)
    {
        return;
    }
    uint64_t slot = m_engine->GetNextSlot();
    if (slot < NEVER && !m_engine->HasBegun())
    {
        slot = 0;
    }
    else if (!IsObserved() && m_engine->HasContenders())
    {
        slot += UNOBSERVED_SLOTS - slot % UNOBSERVED_SLOTS;
    }
    const int64_t step = m_slotTime.GetTimeStep();
    if (slot >= std::min<uint64_t>(NEVER, INT64_MAX / step))
    {
        slot = NEVER;
    }
    if (slot == m_eventSlot)
    {
        return;
    }
    if (m_eventSlot != NEVER)
    {
        Simulator::Remove(m_event);
    }
    m_eventSlot = slot;
    if (slot != NEVER)
    {
        m_event = Simulator::Schedule(TimeStep(slot * step) - Simulator::Now(),
                                      &PcsmaChannel::OnEvent,
                                      this);
    }
}

void
PcsmaChannel::CountCarrier(bool carrying)
{
    m_nCarriers = carrying ? m_nCarriers + 1 : m_nCarriers - 1;
    // Events of equal time run in the order they were scheduled, and upper layers can tell. An
    // event that is pending only for a trace sink's sake must not keep its early place.
    if (carrying && m_nCarriers == 1 && m_eventSlot != NEVER)
    {
        Simulator::Remove(m_event);
        m_eventSlot = NEVER;
    }
}

void
PcsmaChannel::CountWatcher(bool watching)
{
    m_nWatchers = watching ? m_nWatchers + 1 : m_nWatchers - 1;
}

bool
PcsmaChannel::IsObserved() const
{
    return m_nCarriers > 0 || m_nWatchers > 0;
}

void
PcsmaChannel::NotifyGraphChanged()
{
    ++m_graphVersion;
    Reschedule();
    m_graphChangedTrace();
}

void
PcsmaChannel::RequireNotBegun(const char* attribute) const
{
    if (!m_devices.empty() && (m_engine->HasBegun() || !Simulator::Now().IsZero()))
    {
        throw pcsma::InputError(std::string(attribute) + " cannot change once the run has begun");
    }
}

} // namespace ns3
