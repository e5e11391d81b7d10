// SPDX-License-Identifier: GPL-2.0-only

#include "bench/mac-traffic.h"

#include "bench/measure.h"
#include "pcsma-helper.h"

#include "ns3/adhoc-aloha-noack-ideal-phy-helper.h"
#include "ns3/data-rate.h"
#include "ns3/double.h"
#include "ns3/mobility-helper.h"
#include "ns3/simulator.h"
#include "ns3/spectrum-channel.h"
#include "ns3/spectrum-helper.h"
#include "ns3/spectrum-value.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3
{

namespace
{

constexpr uint32_t N_PACKETS = 4000;
constexpr double PACKETS_PER_SECOND = 200;

NetDeviceContainer
InstallPcsma(const NodeContainer& nodes)
{
    PcsmaHelper mac;
    mac.SetChannelAttribute("DataRate", StringValue("54Mbps"));
    mac.SetChannelAttribute("SlotTime", StringValue("9us"));
    mac.SetChannelAttribute("TxSlots", UintegerValue(17));
    mac.SetRange(100);
    return mac.Install(nodes);
}

NetDeviceContainer
InstallAloha(const NodeContainer& nodes)
{
    // One band is the cheapest spectrum that the device can be given.
    const auto band = Create<SpectrumModel>(Bands{{2.40e9, 2.41e9, 2.42e9}});
    const auto signal = Create<SpectrumValue>(band);
    const auto noise = Create<SpectrumValue>(band);
    *signal = 0.1 / 20e6;
    *noise = 4e-21;
    AdhocAlohaNoackIdealPhyHelper mac;
    mac.SetChannel(SpectrumChannelHelper::Default().Create());
    mac.SetTxPowerSpectralDensity(signal);
    mac.SetNoisePowerSpectralDensity(noise);
    mac.SetPhyAttribute("Rate", StringValue("54Mbps"));
    return mac.Install(nodes);
}

NetDeviceContainer
InstallWifi(const NodeContainer& nodes)
{
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("OfdmRate54Mbps"));
    return wifi.Install(phy, mac, nodes);
}

/// Offers the packets one at a time, so that the event queue stays as short as in a real scenario.
class Source
{
  public:
    Source(const NetDeviceContainer& devices, TrafficResult& result)
        : m_devices(devices),
          m_result(result)
    {
        m_gap->SetAttribute("Mean", DoubleValue(1 / PACKETS_PER_SECOND));
        m_gap->SetStream(0);
        for (uint32_t i = 0; i < devices.GetN(); ++i)
        {
            devices.Get(i)->SetReceiveCallback(MakeCallback(&Source::Receive, this));
        }
        Simulator::Schedule(Seconds(m_gap->GetValue()), &Source::Send, this);
    }

  private:
    void Send()
    {
        const uint32_t sender = m_result.offered++ % m_devices.GetN();
        const Address destination = m_devices.Get((sender + 1) % m_devices.GetN())->GetAddress();
        m_devices.Get(sender)->Send(Create<Packet>(1000), destination, 0x0800);
        if (m_result.offered < N_PACKETS)
        {
            Simulator::Schedule(Seconds(m_gap->GetValue()), &Source::Send, this);
        }
    }

    bool Receive(Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&)
    {
        ++m_result.received;
        return true;
    }

    NetDeviceContainer m_devices;
    TrafficResult& m_result;
    Ptr<ExponentialRandomVariable> m_gap{CreateObject<ExponentialRandomVariable>()};
};

} // namespace

TrafficResult
RunTraffic(Mac mac, uint32_t nNodes)
{
    const NodeContainer nodes(nNodes);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "GridWidth", UintegerValue(7));
    mobility.Install(nodes);
    const auto install = mac == Mac::PCSMA   ? InstallPcsma
                         : mac == Mac::ALOHA ? InstallAloha
                                             : InstallWifi;
    TrafficResult result;
    Source source(install(nodes), result);
    const double start = pcsma::bench::GetCpuSeconds();
    Simulator::Run();
    result.seconds = pcsma::bench::GetCpuSeconds() - start;
    Simulator::Destroy();
    return result;
}

} // namespace ns3
