// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_HELPER_H
#define PCSMA_HELPER_H

#include "pcsma-net-device.h"
#include "pcsma-network.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"
#include "ns3/trace-helper.h"

#include <string>
#include <vector>

namespace ns3
{

class PropagationLossModel;

/**
 * @ingroup pcsma
 * Installs PcsmaNetDevice objects on a PcsmaChannel, and traces them.
 */
class PcsmaHelper : public PcapHelperForDevice, public AsciiTraceHelperForDevice
{
  public:
    PcsmaHelper();

    void SetChannelAttribute(const std::string& name, const AttributeValue& value);
    void SetDeviceAttribute(const std::string& name, const AttributeValue& value);

    /// An attribute of the PcsmaPositionTracker that Install(nodes) makes.
    void SetTrackerAttribute(const std::string& name, const AttributeValue& value);

    /// The type of each device's queue, followed by pairs of attribute name and value.
    template <typename... Attributes>
    void SetQueue(std::string type, Attributes&&... attributes)
    {
        QueueBase::AppendItemTypeIfNotPresent(type, "Packet");
        m_queueFactory = ObjectFactory(type, std::forward<Attributes>(attributes)...);
    }

    /// Let a full queue drop packets, rather than hold them back in a queue disc.
    void DisableFlowControl();

    /// For Install(nodes): join nodes that are at most this many metres apart.
    void SetRange(double metres);

    /// For Install(nodes): join nodes when either receives the other at the threshold or above.
    void SetPropagationLossModel(Ptr<PropagationLossModel> model,
                                 double txPowerDbm,
                                 double thresholdDbm);

    /**
     * Put the nodes on a new channel, the i-th as node i of @p graph and with its name.
     * @throws pcsma::InputError unless there are as many nodes as in the graph
     */
    NetDeviceContainer Install(const NodeContainer& nodes, const pcsma::Graph& graph) const;

    /**
     * As for a graph, and with the network's frame lengths and reception in place of attributes.
     * Its flows run as by PcsmaChannel::AddTraffic(); without any, every device is saturated.
     * PcsmaChannel::GetNetwork() reads it back.
     * @throws pcsma::InputError also as pcsma::Network::Check() does
     */
    NetDeviceContainer Install(const NodeContainer& nodes, const pcsma::Network& network) const;

    /// The same, but leave the traffic to applications, or to a PcsmaFlowHelper.
    NetDeviceContainer InstallWithoutTraffic(const NodeContainer& nodes,
                                             const pcsma::Network& network) const;

    /**
     * Put the nodes on a new channel whose graph follows their positions.
     * @throws pcsma::InputError if a node has no MobilityModel, or no range or loss model is set
     */
    NetDeviceContainer Install(const NodeContainer& nodes) const;

    /**
     * Add nodes to an existing channel, before or during a run. They have no edges, unless the
     * channel's graph follows positions.
     */
    NetDeviceContainer Install(const NodeContainer& nodes, Ptr<PcsmaChannel> channel) const;

    /// The channel of the first device. @throws pcsma::InputError if there is none
    static Ptr<PcsmaChannel> GetChannel(const NetDeviceContainer& devices);

    /// @throws pcsma::InputError unless there is one p in [0, 1] per device
    static void SetProbabilities(const NetDeviceContainer& devices, const std::vector<double>& p);

    /// Each device's p now. @throws pcsma::InputError unless all are PcsmaNetDevices
    static std::vector<double> GetProbabilities(const NetDeviceContainer& devices);

    /// Give each device a fixed random stream. @return the number of streams used
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);

  private:
    void EnablePcapInternal(std::string prefix,
                            Ptr<NetDevice> device,
                            bool promiscuous,
                            bool explicitFilename) override;
    void EnableAsciiInternal(Ptr<OutputStreamWrapper> stream,
                             std::string prefix,
                             Ptr<NetDevice> device,
                             bool explicitFilename) override;

    ObjectFactory m_channelFactory;
    ObjectFactory m_deviceFactory;
    ObjectFactory m_queueFactory;
    ObjectFactory m_trackerFactory;
    bool m_flowControl{true};
};

} // namespace ns3

#endif // PCSMA_HELPER_H
