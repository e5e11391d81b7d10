// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-helper.h"

#include "graph/traffic.h"
#include "helper/devices.h"
#include "pcsma-position-tracker.h"

#include "ns3/double.h"
#include "ns3/ethernet-header.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"

namespace ns3
{

namespace
{

/**
 * ns-3 stops a device's queue when a payload of one MTU would not fit, but ours holds headers too.
 * This stands between them, in the shape that NetDeviceQueue::ConnectQueueTraces() asks of a queue.
 */
class FlowControl : public NetDeviceQueueInterface
{
  public:
    using ItemType = Packet;

    static Ptr<FlowControl> Watch(Ptr<Queue<Packet>> queue)
    {
        const auto control = CreateObject<FlowControl>();
        control->m_queue = PeekPointer(queue);
        control->GetTxQueue(0)->ConnectQueueTraces(control);
        return control;
    }

    void TraceConnectWithoutContext(const std::string& name, const CallbackBase& sink)
    {
        // A packet too large for even an empty queue would stop it, with no departure to wake it.
        if (name != "DropBeforeEnqueue")
        {
            m_queue->TraceConnectWithoutContext(name, sink);
        }
    }

    bool WouldOverflow(uint32_t nPackets, uint32_t mtu) const
    {
        const uint32_t bytes = mtu + EthernetHeader().GetSerializedSize();
        return !m_queue->IsEmpty() && m_queue->WouldOverflow(nPackets, bytes);
    }

    QueueSize GetCurrentSize() const
    {
        return m_queue->GetCurrentSize();
    }

  private:
    Queue<Packet>* m_queue{nullptr}; ///< used only when that queue calls back
};

} // namespace

PcsmaHelper::PcsmaHelper()
{
    m_channelFactory.SetTypeId(PcsmaChannel::GetTypeId());
    m_deviceFactory.SetTypeId(PcsmaNetDevice::GetTypeId());
    m_trackerFactory.SetTypeId(PcsmaPositionTracker::GetTypeId());
    m_queueFactory.SetTypeId("ns3::DropTailQueue<Packet>");
}

void
PcsmaHelper::SetChannelAttribute(const std::string& name, const AttributeValue& value)
{
    m_channelFactory.Set(name, value);
}

void
PcsmaHelper::SetDeviceAttribute(const std::string& name, const AttributeValue& value)
{
    m_deviceFactory.Set(name, value);
}

void
PcsmaHelper::SetTrackerAttribute(const std::string& name, const AttributeValue& value)
{
    m_trackerFactory.Set(name, value);
}

void
PcsmaHelper::DisableFlowControl()
{
    m_flowControl = false;
}

void
PcsmaHelper::SetRange(double metres)
{
    if (!(metres > 0))
    {
        throw pcsma::InputError("the range must be positive");
    }
    SetTrackerAttribute("Range", DoubleValue(metres));
}

void
PcsmaHelper::SetPropagationLossModel(Ptr<PropagationLossModel> model,
                                     double txPowerDbm,
                                     double thresholdDbm)
{
    SetTrackerAttribute("PropagationLossModel", PointerValue(model));
    SetTrackerAttribute("TxPower", DoubleValue(txPowerDbm));
    SetTrackerAttribute("CarrierSenseThreshold", DoubleValue(thresholdDbm));
}

NetDeviceContainer
PcsmaHelper::Install(const NodeContainer& nodes, const pcsma::Graph& graph) const
{
    if (nodes.GetN() != graph.GetNNodes())
    {
        throw pcsma::InputError("the graph has " + std::to_string(graph.GetNNodes()) +
                                " nodes, but the container has " + std::to_string(nodes.GetN()));
    }
    const auto channel = m_channelFactory.Create<PcsmaChannel>();
    NetDeviceContainer devices = Install(nodes, channel);
    for (uint32_t i = 0; i < graph.GetNNodes(); ++i)
    {
        channel->GetPcsmaDevice(i)->SetName(graph.GetName(i));
    }
    channel->SetGraph(graph);
    return devices;
}

NetDeviceContainer
PcsmaHelper::Install(const NodeContainer& nodes, const pcsma::Network& network) const
{
    NetDeviceContainer devices = InstallWithoutTraffic(nodes, network);
    const pcsma::Traffic& traffic = network.traffic;
    const bool isFiller = !pcsma::NeedsQueues(traffic);
    for (const auto& device : ToPcsmaDevices(devices))
    {
        device->SetSaturated(isFiller);
    }
    if (!isFiller && devices.GetN() > 0)
    {
        GetChannel(devices)->AddTraffic({network.GetFlows(), traffic.queue, traffic.retries});
    }
    return devices;
}

NetDeviceContainer
PcsmaHelper::InstallWithoutTraffic(const NodeContainer& nodes, const pcsma::Network& network) const
{
    network.Check(); // before the nodes get devices
    NetDeviceContainer devices = Install(nodes, network.graph);
    if (devices.GetN() > 0)
    {
        GetChannel(devices)->SetNetwork(network);
    }
    return devices;
}

NetDeviceContainer
PcsmaHelper::Install(const NodeContainer& nodes) const
{
    const auto channel = m_channelFactory.Create<PcsmaChannel>();
    NetDeviceContainer devices = Install(nodes, channel);
    m_trackerFactory.Create<PcsmaPositionTracker>()->Track(channel);
    return devices;
}

NetDeviceContainer
PcsmaHelper::Install(const NodeContainer& nodes, Ptr<PcsmaChannel> channel) const
{
    NetDeviceContainer devices;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const auto device = m_deviceFactory.Create<PcsmaNetDevice>();
        const auto queue = m_queueFactory.Create<Queue<Packet>>();
        device->SetAddress(Mac48Address::Allocate());
        device->SetQueue(queue);
        if (m_flowControl)
        {
            device->AggregateObject(FlowControl::Watch(queue));
        }
        (*node)->AddDevice(device);
        device->Attach(channel);
        devices.Add(device);
    }
    if (const auto tracker = channel->GetObject<PcsmaPositionTracker>())
    {
        tracker->Update();
    }
    return devices;
}

Ptr<PcsmaChannel>
PcsmaHelper::GetChannel(const NetDeviceContainer& devices)
{
    if (devices.GetN() == 0)
    {
        throw pcsma::InputError("an empty set of devices has no channel");
    }
    return ToPcsmaDevices(devices.Get(0)).front()->GetPcsmaChannel();
}

void
PcsmaHelper::SetProbabilities(const NetDeviceContainer& devices, const std::vector<double>& p)
{
    if (p.size() != devices.GetN())
    {
        throw pcsma::InputError("p has " + std::to_string(p.size()) + " values for " +
                                std::to_string(devices.GetN()) + " nodes");
    }
    auto value = p.begin();
    for (const auto& device : ToPcsmaDevices(devices))
    {
        device->SetProbability(*value++);
    }
}

std::vector<double>
PcsmaHelper::GetProbabilities(const NetDeviceContainer& devices)
{
    std::vector<double> p;
    for (const auto& device : ToPcsmaDevices(devices))
    {
        p.push_back(device->GetProbability());
    }
    return p;
}

int64_t
PcsmaHelper::AssignStreams(const NetDeviceContainer& devices, int64_t stream)
{
    int64_t used = 0;
    for (auto each = devices.Begin(); each != devices.End(); ++each)
    {
        if (const auto device = DynamicCast<PcsmaNetDevice>(*each))
        {
            used += device->AssignStreams(stream + used);
        }
    }
    return used;
}

void
PcsmaHelper::EnablePcapInternal(std::string prefix,
                                Ptr<NetDevice> device,
                                bool promiscuous,
                                bool explicitFilename)
{
    // The "All" forms offer every device of every node.
    const auto pcsmaDevice = DynamicCast<PcsmaNetDevice>(device);
    if (!pcsmaDevice)
    {
        return;
    }
    PcapHelper pcap;
    const std::string path = explicitFilename ? prefix : pcap.GetFilenameFromDevice(prefix, device);
    pcap.HookDefaultSink(pcsmaDevice,
                         promiscuous ? "PromiscSniffer" : "Sniffer",
                         pcap.CreateFile(path, std::ios::out, PcapHelper::DLT_EN10MB));
}

void
PcsmaHelper::EnableAsciiInternal(Ptr<OutputStreamWrapper> stream,
                                 std::string prefix,
                                 Ptr<NetDevice> device,
                                 bool explicitFilename)
{
    const auto pcsmaDevice = DynamicCast<PcsmaNetDevice>(device);
    if (!pcsmaDevice)
    {
        return;
    }
    Packet::EnablePrinting();

    // Lines in a stream that devices share name their source. Those in a device's own file do not.
    using Ascii = AsciiTraceHelper;
    const bool shared = stream != nullptr;
    if (!shared)
    {
        Ascii ascii;
        stream = ascii.CreateFileStream(
            explicitFilename ? prefix : ascii.GetFilenameFromDevice(prefix, device));
    }
    const std::string root = "/NodeList/" + std::to_string(device->GetNode()->GetId()) +
                             "/DeviceList/" + std::to_string(device->GetIfIndex()) +
                             "/$ns3::PcsmaNetDevice/";
    const auto hook = [&](const std::string& name, bool ofQueue, auto labelled, auto plain) {
        const Ptr<Object> source =
            ofQueue ? Ptr<Object>(pcsmaDevice->GetQueue()) : Ptr<Object>(device);
        if (shared)
        {
            source->TraceConnect(name,
                                 root + (ofQueue ? "TxQueue/" : "") + name,
                                 MakeBoundCallback(labelled, stream));
        }
        else
        {
            source->TraceConnectWithoutContext(name, MakeBoundCallback(plain, stream));
        }
    };
    hook("Enqueue",
         true,
         &Ascii::DefaultEnqueueSinkWithContext,
         &Ascii::DefaultEnqueueSinkWithoutContext);
    hook("Dequeue",
         true,
         &Ascii::DefaultDequeueSinkWithContext,
         &Ascii::DefaultDequeueSinkWithoutContext);
    hook("MacTxDrop",
         false,
         &Ascii::DefaultDropSinkWithContext,
         &Ascii::DefaultDropSinkWithoutContext);
    hook("MacRx",
         false,
         &Ascii::DefaultReceiveSinkWithContext,
         &Ascii::DefaultReceiveSinkWithoutContext);
}

} // namespace ns3
