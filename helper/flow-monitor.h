// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_HELPER_FLOW_MONITOR_H
#define PCSMA_HELPER_FLOW_MONITOR_H

#include "control/flow-tracer.h"

#include "ns3/mac48-address.h"
#include "ns3/net-device.h"

#include <deque>

namespace ns3
{

class PcsmaNetDevice;
class QueueDiscItem;

/// What is aggregated to the node, if any, by its type's name, since its module need not be built.
Ptr<Object> PcsmaFindLayer(Ptr<Node> node, const char* name);

/// The traffic-control layer of the device's node, which either IP stack brings; or null.
Ptr<Object> PcsmaFindTrafficControl(const NetDevice& device);

/**
 * The one place that knows what a flow of packets is. Probes on the devices report to it, and it
 * watches the queue discs above them itself. It only reads packets, and needs no IP module.
 * Devices are numbered from 0. It counts nothing of one before Add().
 */
class PcsmaFlowMonitor : public SimpleRefCount<PcsmaFlowMonitor>
{
  public:
    /// The packets that probes report begin with so many bytes, of which the last two are an
    /// EtherType. At 0, the default, all packets are opaque.
    void SetLinkHeader(uint32_t bytes);

    /// Take in the next device, or look again at the address and queue disc of a known one.
    void Add(uint32_t index, Ptr<NetDevice> device);

    /// Connect a probe to one of our own devices.
    void Probe(uint32_t index, PcsmaNetDevice& device);

    /// The device also receives frames under this address.
    void AddAddress(uint32_t device, Mac48Address address);

    /// The device with that address; pcsma::BROADCAST for a group or a stranger.
    uint32_t FindDevice(const Address& address) const;

    /// @name For probes. See PcsmaTarget's Notify functions.
    /// @{
    void Offer(uint32_t device, const Address& to, const Packet& packet);
    void Deliver(uint32_t device, const Address& to, const Packet& packet);
    void Drop(uint32_t device, const Address& to, const Packet& packet);
    void Attempt(uint32_t device, const Address& to, double attempts, double successes, double air);
    /// @}

    /// Give @p observation the flows since the last call, and links to its devices that have none.
    void Collect(PcsmaObservation& observation);

    /// Count nothing more. The devices' traces may still fire.
    void Stop();

  private:
    /**
     * The packets with one hash and address in a queue disc. Neither their IP header nor their
     * receiver, which may be an access point, can be read there. So both are taken from the last of
     * them to reach the device.
     */
    struct Stream
    {
        std::optional<uint32_t> receiver;
        pcsma::FlowLabel label;
    };

    /// A packet in a queue disc.
    struct Queued
    {
        Stream* stream;
        std::optional<uint32_t> receiver; ///< to which it has been counted as offered, if at all
    };

    struct Device
    {
        std::vector<PcsmaLinkReport> links; ///< since the last Collect()
        std::optional<uint32_t> node;       ///< its id
        bool hasDisc{false};
        std::map<std::pair<uint32_t, Address>, Stream> streams;
        std::multimap<uint64_t, Queued> queued; ///< by uid
        pcsma::FlowLabel lastLabel;             ///< for a fragment that follows
    };

    void WatchDisc(uint32_t device, Object& disc);
    void EnterDisc(uint32_t device, const QueueDiscItem& item);
    void DropFromDisc(uint32_t device, const QueueDiscItem& item);
    void Count(const pcsma::FlowTracer::Key& key, const pcsma::FlowLabel& label, uint32_t bytes);
    /// Tell the tracer whose address the destination is, once.
    void FindHome(const pcsma::FlowLabel& label);
    pcsma::PacketHeaders Read(const Packet& packet) const;
    PcsmaLinkReport& GetLink(uint32_t device, uint32_t receiver);

    uint32_t m_linkHeader{0};
    std::deque<Device> m_devices;
    std::map<Mac48Address, uint32_t> m_indices;
    std::set<pcsma::IpAddress> m_sought;
    pcsma::FlowTracer m_tracer;
};

} // namespace ns3

#endif // PCSMA_HELPER_FLOW_MONITOR_H
