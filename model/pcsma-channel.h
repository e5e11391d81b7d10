// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CHANNEL_H
#define PCSMA_CHANNEL_H

#include "pcsma-graph.h"

#include "ns3/channel.h"
#include "ns3/data-rate.h"
#include "ns3/event-id.h"
#include "ns3/nstime.h"
#include "ns3/traced-callback.h"

#include <memory>
#include <vector>

namespace ns3
{

/**
 * @defgroup pcsma Slotted p-persistent CSMA on a conflict graph
 */

class PcsmaNetDevice;
class PcsmaSlotEngine;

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
        /// A neighbour of the sender starts in the same slot. The throughput models assume this.
        SAME_SLOT,
        /// Also, at one receiver, when that receiver sends or hears another frame meanwhile.
        HIDDEN_TERMINALS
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
     * T, the slots for which every frame holds the medium.
     * @throws pcsma::InputError unless it is 1 to pcsma::MAX_TX_SLOTS, or once the run has begun
     */
    void SetTxSlots(uint32_t txSlots);
    uint32_t GetTxSlots() const;

    void SetReceptionRule(ReceptionRule rule);
    ReceptionRule GetReceptionRule() const;

    /// The bytes, header included, that fit in T slots at the data rate.
    uint32_t GetFrameCapacity() const;

    /**
     * Replace all edges. Those that stay are not disturbed.
     * @throws pcsma::InputError unless the graph has one node per device
     */
    void SetGraph(const pcsma::Graph& graph);

    /// The graph now, with the devices' names. A device that is absent has no edges in it.
    pcsma::Graph GetGraph() const;

    /// A number that rises whenever an edge or a device comes or goes.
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

  protected:
    void DoDispose() override;

  private:
    friend class PcsmaNetDevice;

    /// @return the device's index
    uint32_t Attach(Ptr<PcsmaNetDevice> device);

    /// Make a disposed device absent, without firing a trace: the sinks may be gone.
    void Retire(uint32_t index);

    /// The slot that the simulator's clock is in.
    uint64_t GetSlot() const;

    /// The engine, brought up to the present. Call Reschedule() after changing it.
    PcsmaSlotEngine& Sync();

    void Advance();
    void OnEvent();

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
    void RequireNotBegun(const char* attribute) const;

    std::unique_ptr<PcsmaSlotEngine> m_engine;
    std::vector<Ptr<PcsmaNetDevice>> m_devices;
    Time m_slotTime;
    DataRate m_dataRate;
    EventId m_event;
    uint64_t m_eventSlot; ///< the slot of m_event, while that is pending
    uint64_t m_graphVersion{0};
    uint32_t m_nCarriers{0};
    uint32_t m_nWatchers{0};
    bool m_advancing{false}; ///< guards against calls back from trace sinks and upper layers
    TracedCallback<> m_graphChangedTrace;
};

} // namespace ns3

#endif // PCSMA_CHANNEL_H
