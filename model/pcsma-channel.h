// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CHANNEL_H
#define PCSMA_CHANNEL_H

#include "pcsma-counters.h"
#include "pcsma-network.h"

#include "ns3/channel.h"
#include "ns3/data-rate.h"
#include "ns3/event-id.h"
#include "ns3/mac48-address.h"
#include "ns3/net-device.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"
#include "ns3/traced-callback.h"

#include <map>
#include <memory>
#include <vector>

namespace pcsma
{
class SlotEngine;
}

namespace ns3
{

/**
 * @defgroup pcsma Slotted p-persistent CSMA on a conflict graph
 */

class EventImpl;
class PcsmaNetDevice;

/**
 * @ingroup pcsma
 * A slotted medium on which each device hears only its neighbours in a conflict graph.
 *
 * Node i of the graph is GetDevice(i). Slot k begins at k times SlotTime, and a change made during
 * a run applies from the first slot that begins after it.
 */
class PcsmaChannel : public Channel
{
  public:
    /// When a frame is lost.
    enum ReceptionRule
    {
        /// A neighbour of the sender starts in the same slot.
        SAME_SLOT,
        /// Also, at one receiver, when that receiver sends or hears another frame meanwhile.
        HIDDEN_TERMINALS,
        /// Summed powers decide, as in pcsma::Reception. SetReception() or a tracker gives them.
        SINR
    };

    static TypeId GetTypeId();

    PcsmaChannel();
    ~PcsmaChannel() override;

    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t index) const override;
    Ptr<PcsmaNetDevice> GetPcsmaDevice(std::size_t index) const;

    /// @throws pcsma::InputError unless it is positive, or once the run has begun
    void SetSlotTime(Time slotTime);
    Time GetSlotTime() const;

    /**
     * T, the slots for which a frame holds the medium, unless its device has a T of its own.
     * @throws pcsma::InputError unless it is 1 to pcsma::MAX_TX_SLOTS, or once the run has begun
     */
    void SetTxSlots(uint32_t txSlots);
    uint32_t GetTxSlots() const;

    /**
     * C, the slots for which a collision holds its senders. At 0, each sends its whole frame.
     * @throws pcsma::InputError above pcsma::MAX_TX_SLOTS
     */
    void SetCollisionSlots(uint32_t slots);
    uint32_t GetCollisionSlots() const;

    void SetReceptionRule(ReceptionRule rule);
    ReceptionRule GetReceptionRule() const;

    /**
     * Set the rule with its powers and thresholds, and the links' losses. The graph stays.
     * @throws pcsma::InputError as pcsma::Network::Check() does
     */
    void SetReception(pcsma::Reception reception);
    const pcsma::Reception& GetReception() const;

    /// The bytes, header included, that fit in the channel's T slots at the data rate.
    uint32_t GetFrameCapacity() const;

    /**
     * Take the graph, names, frame lengths and reception of @p network, but not its traffic.
     * @throws pcsma::InputError unless it passes Check(), and has one node per device
     */
    void SetNetwork(const pcsma::Network& network);

    /**
     * The network now. Its traffic is the flows of GetTraffic() whose paths are whole, and then
     * one for each saturated device's filler. It does not show packets.
     */
    pcsma::Network GetNetwork() const;

    /**
     * Start flows whose frames are not packets, and so cost no events while nothing looks at them.
     * A device sends them after its packets, and before filler. No upper layer receives them.
     * The queue and the retries of @p traffic replace those of earlier calls.
     * @return the index of the first of these flows
     * @throws pcsma::InputError as pcsma::Network::Check() does
     */
    uint32_t AddTraffic(const pcsma::Traffic& traffic);

    /// All that AddTraffic() was given, with the loads of now.
    const pcsma::Traffic& GetTraffic() const;

    /// @throws pcsma::InputError for an unknown flow, or a load that is not at least 0
    void SetLoad(uint32_t flow, double load);

    /// @throws pcsma::InputError for an unknown flow
    PcsmaTrafficCounters GetFlowCounters(uint32_t flow);

    /**
     * From now on, note where each device's time goes and, @p withHarm, which devices made it defer
     * or lose a frame. That slows the medium severalfold, and costs nothing until it is called.
     */
    void KeepAccounts(bool withHarm = false);

    /// Of the device with this index, since KeepAccounts().
    pcsma::Account GetAccount(uint32_t index);

    /**
     * Replace all edges. Those that stay are not disturbed.
     * @throws pcsma::InputError unless the graph has one node per device
     */
    void SetGraph(const pcsma::Graph& graph);

    /// The graph now, with the devices' names. A device that is absent has no edges in it.
    pcsma::Graph GetGraph() const;

    /// A number that rises whenever an edge or a device comes or goes, or the reception changes.
    uint64_t GetGraphVersion() const;

    /**
     * Let two devices hear each other. Each defers to a frame that the other has on air, but does
     * not receive it.
     * @throws pcsma::InputError for an unknown index or a self-loop
     */
    void AddEdge(uint32_t a, uint32_t b);

    /**
     * Part two devices. Neither receives, or defers to, the rest of the other's frame. A collision
     * between them stands.
     * @throws pcsma::InputError for an unknown index or a self-loop
     */
    void RemoveEdge(uint32_t a, uint32_t b);

    /// The signature of the GraphChanged trace.
    using GraphChangedCallback = void (*)();

    /// The signature of the TxRxPointToPoint trace. Both times are the length of the attempt.
    using AttemptCallback = void (*)(Ptr<const Packet> frame,
                                     Ptr<NetDevice> sender,
                                     Ptr<NetDevice> receiver,
                                     Time txTime,
                                     Time rxTime);

  protected:
    void DoDispose() override;

  private:
    friend class PcsmaNetDevice;

    /// @return the device's index
    uint32_t Attach(Ptr<PcsmaNetDevice> device);

    /// Make a disposed device absent, without firing a trace: the sinks may be gone.
    void Retire(uint32_t index);

    /// The index of the device with this address, PCSMA_BROADCAST or PCSMA_NOBODY.
    uint32_t FindDevice(Mac48Address address);

    /// After a change of addresses, index them again, and aim each device's filler.
    void IndexAddresses();

    /// The bytes, header included, that fit in @p slots.
    uint32_t GetCapacity(uint32_t slots) const;

    /// The slots that a frame of @p bytes needs, header included.
    uint32_t GetAirtime(uint32_t bytes) const;

    /// The slot that the simulator's clock is in.
    uint64_t GetSlot() const;

    /// The medium, brought up to the present. Call Reschedule() after changing it.
    pcsma::SlotEngine& Sync();

    void Advance();
    void OnEvent();

    /// Schedule the receptions of the frames that have just ended.
    void ReleaseReceptions();

    /// Make sure of an event for the next slot that needs one.
    void Reschedule();

    /// A device has begun or ceased to hold packets.
    void CountCarrier(bool carrying);

    /// A device has begun or ceased to need a view of every frame.
    void CountWatcher(bool watching);

    /// Whether frames must be played out at their own times, rather than caught up on later.
    bool IsObserved() const;

    void SetEdge(uint32_t a, uint32_t b, bool joined);
    void NotifyGraphChanged();
    bool HasBegun() const;
    void RequireSize(const pcsma::Graph& graph) const;
    void RequirePowers();
    void RequireFlow(uint32_t flow) const;
    void RequireNotBegun(const char* attribute) const;

    std::unique_ptr<pcsma::SlotEngine> m_medium;
    std::vector<Ptr<PcsmaNetDevice>> m_devices;
    std::map<Mac48Address, uint32_t> m_indices; ///< empty after a change of addresses
    /// Contexts and events, held back so as to follow the traces of all the senders.
    std::vector<std::pair<uint32_t, EventImpl*>> m_receptions;
    Time m_slotTime;
    uint32_t m_txSlots{1};
    DataRate m_dataRate;
    bool m_airtimeFromSize{false};
    Time m_frameOverhead;
    bool m_powersChecked{false};
    bool m_warnedOfMtu{false};
    EventId m_event;
    uint64_t m_eventSlot; ///< the slot of m_event, while that is pending
    uint64_t m_graphVersion{0};
    uint32_t m_nCarriers{0};
    uint32_t m_nWatchers{0};
    bool m_advancing{false}; ///< guards against calls back from trace sinks and upper layers
    TracedCallback<> m_graphChangedTrace;
    TracedCallback<Ptr<const Packet>, Ptr<NetDevice>, Ptr<NetDevice>, Time, Time> m_attemptTrace;
};

} // namespace ns3

#endif // PCSMA_CHANNEL_H
