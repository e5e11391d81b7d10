// SPDX-License-Identifier: GPL-2.0-only

// The channel's attributes and its clock. The network on it is in pcsma-channel-network.cc.

#include "pcsma-channel.h"

#include "engine/slot-engine.h"
#include "model/internal/ns3-compat.h"
#include "pcsma-error.h"
#include "pcsma-net-device.h"

#include "ns3/boolean.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"

#include <cmath>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaChannel");
NS_OBJECT_ENSURE_REGISTERED(PcsmaChannel);

namespace
{

constexpr uint64_t NEVER = pcsma::SlotEngine::NEVER;

/// Slots per event while nobody observes the frames. The events only keep the simulation alive.
constexpr uint64_t UNOBSERVED_SLOTS = 4096;

/// Rounding must not take the last byte from a frame that fits exactly.
constexpr double ROUNDING = 1e-10;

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
                "T, the slots for which a frame holds the medium, unless its device has a T of its "
                "own. It is fixed once the run has begun.",
                UintegerValue(5),
                MakeUintegerAccessor(&PcsmaChannel::SetTxSlots, &PcsmaChannel::GetTxSlots),
                MakeUintegerChecker<uint32_t>(1, pcsma::MAX_TX_SLOTS))
            .AddAttribute("CollisionSlots",
                          "The slots for which a collision holds its senders, as with RTS/CTS. "
                          "With 0, each sends its whole frame.",
                          UintegerValue(0),
                          MakeUintegerAccessor(&PcsmaChannel::SetCollisionSlots,
                                               &PcsmaChannel::GetCollisionSlots),
                          MakeUintegerChecker<uint32_t>(0, pcsma::MAX_TX_SLOTS))
            .AddAttribute("AirtimeFromSize",
                          "Whether a packet takes the slots that its size needs, in place of T.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&PcsmaChannel::m_airtimeFromSize),
                          MakeBooleanChecker())
            .AddAttribute("FrameOverhead",
                          "The part of each frame's airtime that carries no bytes, such as a "
                          "preamble and an acknowledgement.",
                          TimeValue(Time(0)),
                          MakeTimeAccessor(&PcsmaChannel::m_frameOverhead),
                          MakeTimeChecker(Time(0)))
            .AddAttribute("DataRate",
                          "The bit rate, which sets how many bytes fit in a slot.",
                          DataRateValue(DataRate("150Mbps")),
                          MakeDataRateAccessor(&PcsmaChannel::m_dataRate),
                          MakeDataRateChecker())
            .AddAttribute("ReceptionRule",
                          "When a frame is lost.",
                          EnumValue(SAME_SLOT),
                          MakePcsmaEnumAccessor(&PcsmaChannel::SetReceptionRule,
                                                &PcsmaChannel::GetReceptionRule),
                          MakeEnumChecker(SAME_SLOT,
                                          "SameSlot",
                                          HIDDEN_TERMINALS,
                                          "HiddenTerminals",
                                          SINR,
                                          "Sinr"))
            .AddTraceSource("GraphChanged",
                            "An edge or a device has come or gone.",
                            MakeTraceSourceAccessor(&PcsmaChannel::m_graphChangedTrace),
                            "ns3::PcsmaChannel::GraphChangedCallback")
            // NetAnim knows only ns-3's own devices, but listens to any channel's trace of this
            // name.
            .AddTraceSource("TxRxPointToPoint",
                            "A packet's attempt starts towards a neighbour that it is meant for.",
                            MakeTraceSourceAccessor(&PcsmaChannel::m_attemptTrace),
                            "ns3::PcsmaChannel::AttemptCallback");
    return tid;
}

PcsmaChannel::PcsmaChannel()
    : m_medium(std::make_unique<pcsma::SlotEngine>()),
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
    m_txSlots = txSlots;
    for (const auto& device : m_devices)
    {
        m_medium->SetTxSlots(device->m_index, device->GetTxSlots());
    }
}

uint32_t
PcsmaChannel::GetTxSlots() const
{
    return m_txSlots;
}

void
PcsmaChannel::SetCollisionSlots(uint32_t slots)
{
    if (slots > pcsma::MAX_TX_SLOTS)
    {
        throw pcsma::InputError("the collision length is " + std::to_string(slots) + ", above " +
                                std::to_string(pcsma::MAX_TX_SLOTS));
    }
    Sync().SetCollisionSlots(slots);
}

uint32_t
PcsmaChannel::GetCollisionSlots() const
{
    return m_medium->GetCollisionSlots();
}

uint32_t
PcsmaChannel::GetFrameCapacity() const
{
    return GetCapacity(m_txSlots);
}

uint32_t
PcsmaChannel::GetCapacity(uint32_t slots) const
{
    const double seconds = m_slotTime.GetSeconds() * slots - m_frameOverhead.GetSeconds();
    const double bytes = seconds * static_cast<double>(m_dataRate.GetBitRate()) / 8;
    return static_cast<uint32_t>(std::clamp<double>(bytes * (1 + ROUNDING), 0, UINT32_MAX));
}

uint32_t
PcsmaChannel::GetAirtime(uint32_t bytes) const
{
    const double seconds =
        m_frameOverhead.GetSeconds() + 8.0 * bytes / std::max<double>(m_dataRate.GetBitRate(), 1);
    const double slots = std::ceil(seconds / m_slotTime.GetSeconds() * (1 - ROUNDING));
    return static_cast<uint32_t>(std::clamp<double>(slots, 1, pcsma::MAX_TX_SLOTS));
}

uint32_t
PcsmaChannel::Attach(Ptr<PcsmaNetDevice> device)
{
    Sync().AddNode();
    m_devices.push_back(device);
    m_indices.clear();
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
        m_medium->RunThrough(std::min(GetSlot(), m_medium->GetNextSlot() - 1), nullptr);
    }
    m_medium->SetPresent(index, false);
    ++m_graphVersion;
    Reschedule();
}

uint32_t
PcsmaChannel::FindDevice(Mac48Address address)
{
    if (address.IsGroup())
    {
        return PCSMA_BROADCAST;
    }
    IndexAddresses();
    const auto found = m_indices.find(address);
    return found == m_indices.end() ? PCSMA_NOBODY : found->second;
}

void
PcsmaChannel::IndexAddresses()
{
    if (!m_indices.empty())
    {
        return;
    }
    for (uint32_t i = 0; i < m_devices.size(); ++i)
    {
        m_indices.emplace(m_devices[i]->m_address, i);
    }
    for (uint32_t i = 0; i < m_devices.size(); ++i)
    {
        m_medium->SetFillerReceiver(i, FindDevice(m_devices[i]->m_fillerDestination));
    }
}

uint64_t
PcsmaChannel::GetSlot() const
{
    return Simulator::Now().GetTimeStep() / m_slotTime.GetTimeStep();
}

pcsma::SlotEngine&
PcsmaChannel::Sync()
{
    // At time zero only the event may run slot 0: until then the scenario is still being set up.
    if (!m_advancing && !m_devices.empty() && !Simulator::Now().IsZero())
    {
        Advance();
    }
    return *m_medium;
}

void
PcsmaChannel::Advance()
{
    class Dispatcher : public pcsma::SlotEngine::Observer
    {
      public:
        explicit Dispatcher(PcsmaChannel& channel)
            : m_channel(channel)
        {
            m_channel.m_advancing = true;
        }

        ~Dispatcher() override
        {
            m_channel.ReleaseReceptions();
            m_channel.m_advancing = false;
        }

        std::optional<pcsma::Attempt> PeekPacket(uint32_t node) override
        {
            return m_channel.m_devices[node]->PeekPacket();
        }

        void OnFrameDue(uint32_t node) override
        {
            m_channel.m_devices[node]->AnnounceFrame();
        }

        void OnFrameStart(uint32_t node) override
        {
            // The receptions go before whatever flow control sends when the queue gets room.
            m_channel.ReleaseReceptions();
            m_channel.m_devices[node]->StartFrame();
        }

        pcsma::Verdict OnFrameEnd(uint32_t node) override
        {
            return m_channel.m_devices[node]->EndFrame();
        }

      private:
        PcsmaChannel& m_channel;
    };

    if (m_medium->GetNextSlot() <= GetSlot())
    {
        IndexAddresses();
        RequirePowers();
    }
    {
        Dispatcher dispatcher(*this);
        m_medium->RunThrough(GetSlot(), IsObserved() ? &dispatcher : nullptr);
    }
    Reschedule();
}

void
PcsmaChannel::OnEvent()
{
    NS_LOG_LOGIC("slot " << GetSlot() << (IsObserved() ? "" : ": catching up on unseen frames"));
    m_eventSlot = NEVER;
    Advance();
}

void
PcsmaChannel::ReleaseReceptions()
{
    for (const auto& [context, event] : m_receptions)
    {
        Simulator::ScheduleWithContext(context, Time(0), event);
    }
    m_receptions.clear();
}

void
PcsmaChannel::Reschedule()
{
    if (m_advancing)
    {
        return;
    }
    uint64_t slot = m_medium->GetNextSlot();
    if (slot < NEVER && m_medium->GetUndecided() == 0)
    {
        slot = 0;
    }
    else if (!IsObserved() && m_medium->HasWork())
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
    // Not Simulator::Remove(), after which ns3::HeapScheduler can run events out of order.
    m_event.Cancel();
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
        m_event.Cancel();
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
    NS_LOG_INFO("slot " << GetSlot() << ": the graph is now version " << m_graphVersion);
    Reschedule();
    m_graphChangedTrace();
}

bool
PcsmaChannel::HasBegun() const
{
    return !m_devices.empty() && (m_medium->GetUndecided() > 0 || !Simulator::Now().IsZero());
}

void
PcsmaChannel::RequireNotBegun(const char* attribute) const
{
    if (HasBegun())
    {
        throw pcsma::InputError(std::string(attribute) + " cannot change once the run has begun");
    }
}

} // namespace ns3
