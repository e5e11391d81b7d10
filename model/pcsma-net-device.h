// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_NET_DEVICE_H
#define PCSMA_NET_DEVICE_H

#include "pcsma-channel.h"
#include "pcsma-counters.h"

#include "ns3/error-model.h"
#include "ns3/mac48-address.h"
#include "ns3/net-device.h"
#include "ns3/queue.h"
#include "ns3/traced-callback.h"

#include <array>
#include <list>
#include <optional>
#include <string>
#include <vector>

namespace pcsma
{
enum class Fate : uint8_t;
struct Attempt;
struct Verdict;
} // namespace pcsma

namespace ns3
{

class TraceSourceAccessor;
class UniformRandomVariable;

/**
 * @ingroup pcsma
 * A slotted p-persistent CSMA device that carries Ethernet II frames.
 *
 * While it holds a frame, it starts with probability p in each slot in which neither it nor a
 * neighbour is in mid-frame. It learns each outcome at once and at no cost in airtime. A saturated
 * device sends filler, which no upper layer receives, whenever it has nothing else to send.
 *
 * Its traces fire in its node's context, if need be in an event of their own at the same time.
 */
class PcsmaNetDevice : public NetDevice
{
  public:
    /// Why a packet given to Send() was not delivered.
    enum DropReason
    {
        DROP_OVERSIZE,    ///< It was larger than GetMtu().
        DROP_QUEUE_FULL,  ///< The queue refused it.
        DROP_LINK_DOWN,   ///< The device was absent, or left while the frame was on air.
        DROP_RETRY_LIMIT, ///< Its last allowed attempt failed.
        DROP_NO_RECEIVER  ///< It was a broadcast or multicast that no neighbour received.
    };

    /// Where the packets given to Send() are: offered = delivered + GetDropped() + queued.
    struct PacketCounts
    {
        uint64_t offered{0};
        uint64_t delivered{0}; ///< to the addressee; for a group, to at least one neighbour
        uint64_t queued{0};    ///< in the queue, on air, or waiting for a retry
        std::array<uint64_t, DROP_NO_RECEIVER + 1> dropped{}; ///< by DropReason

        /// The drops for all reasons.
        uint64_t GetDropped() const;
    };

    /// The EtherType of filler, which IEEE 802 sets aside for experiments.
    static constexpr uint16_t FILLER_PROTOCOL = 0x88B5;

    static TypeId GetTypeId();

    PcsmaNetDevice();
    ~PcsmaNetDevice() override;

    /**
     * Become the channel's last node, without edges.
     * @throws pcsma::InputError if the device already has a channel
     */
    void Attach(Ptr<PcsmaChannel> channel);

    Ptr<PcsmaChannel> GetPcsmaChannel() const;

    /// The device's node in the channel's graph.
    uint32_t GetChannelIndex() const;

    /// The label for reports. It is the channel index until one is set.
    void SetName(std::string name);
    std::string GetName() const;

    /// @throws pcsma::InputError unless @p p is in [0, 1]
    void SetProbability(double p);
    double GetProbability() const;

    void SetSaturated(bool saturated);
    bool IsSaturated() const;

    /// The addressee of filler. For any group address, filler is broadcast.
    void SetFillerDestination(Mac48Address destination);
    Mac48Address GetFillerDestination() const;

    /**
     * Give the device a T of its own, from its next frame on. At 0, it takes the channel's.
     * @throws pcsma::InputError above pcsma::MAX_TX_SLOTS
     */
    void SetTxSlots(uint32_t txSlots);

    /// The T in force: the device's own, or else its channel's.
    uint32_t GetTxSlots() const;

    /// The slots that a packet of @p bytes takes, header included: T, but for AirtimeFromSize.
    uint32_t GetAirtime(uint32_t bytes) const;

    /// The channel index of an addressee: PCSMA_BROADCAST for a group, PCSMA_NOBODY if unknown.
    uint32_t FindReceiver(Mac48Address address) const;

    /**
     * Join or leave the network. Leaving drops a frame that is on air. The device keeps its queue
     * and its edges for when it returns.
     */
    void SetPresent(bool present);
    bool IsPresent() const;

    /// Whether the device is present, and saturated or holding a packet or a flow's frame.
    bool IsBacklogged() const;

    void SetQueue(Ptr<Queue<Packet>> queue);
    Ptr<Queue<Packet>> GetQueue() const;

    /// The model judges every frame that reaches the device intact, filler included.
    void SetReceiveErrorModel(Ptr<ErrorModel> model);
    Ptr<ErrorModel> GetReceiveErrorModel() const;

    /// @throws std::logic_error without a channel, as after Simulator::Destroy()
    PcsmaCounters GetCounters() const;

    PacketCounts GetPacketCounts() const;

    /// Packets and the frames of the channel's flows, together. It leaves filler out.
    PcsmaTrafficCounters GetTrafficCounters() const;

    /**
     * All that the device has sent, filler included, by FindReceiver() of the addressee.
     * @throws std::logic_error without a channel
     */
    std::map<uint32_t, PcsmaLinkCounters> GetLinkCounters() const;

    /// Fix the random stream. @return the number of streams used, which is 1
    int64_t AssignStreams(int64_t stream);

    void SetIfIndex(uint32_t index) override;
    uint32_t GetIfIndex() const override;
    Ptr<Channel> GetChannel() const override;
    void SetAddress(Address address) override;
    Address GetAddress() const override;
    /// @return false, and changes nothing, if a frame cannot hold that much
    bool SetMtu(uint16_t mtu) override;
    /// The MTU that was set, or less if a frame cannot hold it. A cut below 1280 draws a warning.
    uint16_t GetMtu() const override;
    bool IsLinkUp() const override;
    void AddLinkChangeCallback(Callback<void> callback) override;
    bool IsBroadcast() const override;
    Address GetBroadcast() const override;
    bool IsMulticast() const override;
    Address GetMulticast(Ipv4Address group) const override;
    Address GetMulticast(Ipv6Address group) const override;
    bool IsBridge() const override;
    bool IsPointToPoint() const override;
    bool Send(Ptr<Packet> packet, const Address& destination, uint16_t protocol) override;
    bool SendFrom(Ptr<Packet> packet,
                  const Address& source,
                  const Address& destination,
                  uint16_t protocol) override;
    Ptr<Node> GetNode() const override;
    void SetNode(Ptr<Node> node) override;
    bool NeedsArp() const override;
    void SetReceiveCallback(ReceiveCallback callback) override;
    void SetPromiscReceiveCallback(PromiscReceiveCallback callback) override;
    /// False, as for ad hoc Wi-Fi: a frame for a host behind a bridge would never be acknowledged.
    bool SupportsSendFrom() const override;

    /// The signature of the Drop trace.
    using DropCallback = void (*)(Ptr<const Packet> frame, DropReason reason);

  protected:
    void DoDispose() override;

  private:
    friend class PcsmaChannel;

    using PacketTrace = TracedCallback<Ptr<const Packet>>;

    /// An accessor for a trace that shows filler, which is made only while a sink is connected.
    static Ptr<const TraceSourceAccessor> MakeWatchAccessor(PacketTrace PcsmaNetDevice::*trace);

    /// Let the channel catch up, before a change that must not reach into the past.
    void Sync() const;

    /// Tell the channel whether the device has frames to send.
    void UpdateBacklog();

    /// Tell the channel whether the device needs to see every frame.
    void UpdateWatching();

    void Reseed();

    /// The filler that m_links does not hold.
    PcsmaLinkCounters CountFiller() const;

    /// For the Mtu attribute, which may be more than a frame holds.
    void LimitMtu(uint16_t mtu);

    /// The payload that a frame can hold.
    uint16_t GetRoom() const;

    /// Run @p action now if this is the node's context and the channel is at rest; else very soon.
    template <typename Action>
    void RunInContext(const Action& action);

    /// Fire @p trace in the node's context.
    void Fire(PacketTrace PcsmaNetDevice::*trace, const Ptr<const Packet>& frame);

    uint32_t GetContext() const;
    std::optional<pcsma::Attempt> PeekPacket() const;

    /// Fire the traces of the frame that is about to start.
    void AnnounceFrame();

    /// Take its packet, if it is a new one, out of the queue.
    void StartFrame();
    void TakePacket();

    pcsma::Verdict EndFrame();

    /// Count an attempt of the packet in service. @return whether the packet is done with
    bool FinishPacket(pcsma::Fate outcome, bool received);

    /// Join or leave, and drop a packet that is cut short.
    void ChangePresence();

    /// The devices that have heard all of this device's frame so far.
    std::vector<PcsmaNetDevice*> GetListeners() const;

    /// The frame on air, which is made here unless it is a packet.
    Ptr<const Packet> GetFrame();

    /// Take the frame that @p sender has just ended, whose @p outcome the error model may change.
    pcsma::Fate Hear(PcsmaNetDevice& sender, pcsma::Fate outcome);

    /// Hand an intact frame to the sniffers and, unless it is filler, to the upper layers.
    void Receive(Ptr<const Packet> frame, bool filler);

    /// Take the packet in service out of the device.
    Ptr<const Packet> Release();

    void Drop(Ptr<const Packet> frame, DropReason reason);

    Ptr<Node> m_node;
    Ptr<PcsmaChannel> m_channel;
    Ptr<Queue<Packet>> m_queue;
    Ptr<ErrorModel> m_errorModel;
    Ptr<UniformRandomVariable> m_random;
    ReceiveCallback m_receiveCallback;
    PromiscReceiveCallback m_promiscCallback;
    Mac48Address m_address;
    Mac48Address m_fillerDestination;
    std::string m_name;
    uint32_t m_ifIndex{0};
    uint32_t m_index{0};
    uint32_t m_retryLimit{0};
    uint32_t m_txSlots{0};
    uint16_t m_mtu{0};
    double m_p{0};
    bool m_saturated{false};
    bool m_present{true};
    bool m_carrying{false}; ///< as last told to the channel
    bool m_watching{false}; ///< as last told to the channel

    Ptr<const Packet> m_frame;  ///< the packet in service, from its first attempt to its last
    Ptr<const Packet> m_shown;  ///< a frame on air that is not m_frame, if anybody has looked at it
    Mac48Address m_destination; ///< of m_frame
    uint32_t m_retries{0};      ///< of m_frame
    uint32_t m_receiver{0};     ///< of m_frame
    uint64_t m_frameSince{0};   ///< the first slot in which m_frame could go
    Time m_takenAt{-1};         ///< when m_frame left the queue
    std::list<std::pair<const Packet*, uint64_t>> m_queuedSince; ///< the same for those queued
    PacketCounts m_packetCounts;
    uint64_t m_deliveredSlots{0};
    PcsmaDelays m_delays;
    /// Packets, and filler to earlier addressees. The rest is worked out when it is asked for.
    std::map<uint32_t, PcsmaLinkCounters> m_links;

    TracedCallback<> m_linkChangeCallbacks;
    TracedCallback<Ptr<const Packet>, DropReason> m_dropTrace;
    PacketTrace m_macTxTrace;
    PacketTrace m_macTxOkTrace;
    PacketTrace m_macTxDropTrace;
    PacketTrace m_macRxTrace;
    PacketTrace m_macPromiscRxTrace;
    PacketTrace m_phyTxBeginTrace;
    PacketTrace m_phyTxEndTrace;
    PacketTrace m_phyTxDropTrace;
    PacketTrace m_collisionTrace;
    PacketTrace m_phyRxBeginTrace;
    PacketTrace m_phyRxEndTrace;
    PacketTrace m_phyRxDropTrace;
    PacketTrace m_snifferTrace;
    PacketTrace m_promiscSnifferTrace;
};

} // namespace ns3

#endif // PCSMA_NET_DEVICE_H
