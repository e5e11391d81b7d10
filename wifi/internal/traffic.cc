// SPDX-License-Identifier: GPL-2.0-only

#include "wifi/internal/traffic.h"

#include "dcf/site-links.h"
#include "wifi/internal/access.h"

#include "ns3/simulator.h"
#include "ns3/tag.h"
#include "ns3/wifi-psdu.h"

#include <cmath>

namespace ns3
{

namespace
{

constexpr uint16_t PROTOCOL = 0x88b5; // the EtherType for experiments

/// Where a packet is on its way, and since when.
struct JourneyTag : Tag
{
    struct Fields
    {
        uint32_t flow;
        uint32_t hop;
        int64_t birth; ///< in time steps
        int64_t entry; ///< into the present queue
    };

    Fields fields{};

    TypeId GetInstanceTypeId() const override
    {
        static const TypeId tid = TypeId("ns3::PcsmaJourneyTag").SetParent<Tag>();
        return tid;
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof(fields);
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.Write(reinterpret_cast<const uint8_t*>(&fields), sizeof(fields));
    }

    void Deserialize(TagBuffer buffer) override
    {
        buffer.Read(reinterpret_cast<uint8_t*>(&fields), sizeof(fields));
    }

    void Print(std::ostream& stream) const override
    {
        stream << "flow=" << fields.flow << " hop=" << fields.hop;
    }
};

double
GetMicrosecondsSince(int64_t timeStep)
{
    return (Simulator::Now() - TimeStep(timeStep)).ToDouble(Time::US);
}

} // namespace

WifiTraffic::WifiTraffic(const pcsma::Site& site,
                         const NetDeviceContainer& devices,
                         uint64_t run,
                         pcsma::WifiTally& tally)
    : m_traffic(site.traffic),
      m_payload(site.wifi.payload),
      m_timing(pcsma::GetWifiTiming(site.wifi)),
      m_devices(devices),
      m_random(run),
      m_tally(tally),
      m_queued(devices.GetN())
{
    for (uint32_t node = 0; node < devices.GetN(); ++node)
    {
        Watch(node);
    }
    const uint32_t backlog = pcsma::GetBacklog(site);
    for (uint32_t flow = 0; flow < m_traffic.flows.size(); ++flow)
    {
        if (!IsEndless(flow, 0))
        {
            ScheduleArrival(flow);
            continue;
        }
        // Staggered starts keep the first frames, which need no backoff, from all colliding.
        const Time start = NanoSeconds(1 + m_random.Below(1000000));
        for (uint32_t packet = 0; packet < backlog; ++packet)
        {
            Simulator::Schedule(start, &WifiTraffic::Send, this, flow, 0, Simulator::Now() + start);
        }
    }
}

void
WifiTraffic::Watch(uint32_t node)
{
    const auto device = StaticCast<WifiNetDevice>(m_devices.Get(node));
    const Ptr<WifiMac> mac = device->GetMac();
    Listen<Ptr<const Packet>>(*mac, "MacRx", [this](auto packet) { Receive(*packet); });
    Listen<Ptr<const WifiMpdu>>(*mac, "AckedMpdu", [this](auto mpdu) { Release(*mpdu, true); });
    Listen<WifiMacDropReason, Ptr<const WifiMpdu>>(*mac, "DroppedMpdu", [this](auto, auto mpdu) {
        Release(*mpdu, false);
    });
    ListenForTimeouts(*mac, [this, node] { m_tally.stations[node].failures += 1; });

    // The window is set anew after each attempt.
    Listen<uint32_t, uint8_t>(*GetBestEffort(*device), "CwTrace", [this, node](auto window, auto) {
        m_tally.stations[node].attempts += 1;
        m_tally.stations[node].windows += window;
    });
    device->SetReceiveCallback([](auto, auto, auto, const auto&) { return true; });
}

void
WifiTraffic::Arrive(uint32_t flow)
{
    Send(flow, 0, Simulator::Now());
    ScheduleArrival(flow);
}

void
WifiTraffic::ScheduleArrival(uint32_t flow)
{
    const double rate = 1e6 * pcsma::GetArrivalRate(m_traffic.flows[flow], m_timing);
    const double gap = -std::log(1 - m_random.Uniform()) / rate;
    if (gap < 1e8) // Later than any run ends, it could overflow the clock.
    {
        Simulator::Schedule(Seconds(gap), &WifiTraffic::Arrive, this, flow);
    }
}

void
WifiTraffic::Send(uint32_t flow, uint32_t hop, Time birth)
{
    const std::vector<uint32_t>& path = m_traffic.flows[flow].path;
    if (!IsEndless(flow, hop))
    {
        if (m_queued[path[hop]] == m_traffic.queue)
        {
            return;
        }
        ++m_queued[path[hop]];
    }
    JourneyTag tag;
    tag.fields = {flow, hop, birth.GetTimeStep(), Simulator::Now().GetTimeStep()};
    const auto packet = Create<Packet>(m_payload);
    packet->AddPacketTag(tag);
    m_devices.Get(path[hop])->Send(packet, m_devices.Get(path[hop + 1])->GetAddress(), PROTOCOL);
}

void
WifiTraffic::Receive(const Packet& packet)
{
    JourneyTag tag;
    if (!packet.PeekPacketTag(tag))
    {
        return; // from before the flows began
    }
    const auto [flow, hop, birth, entry] = tag.fields;
    if (hop + 2 == m_traffic.flows[flow].path.size())
    {
        m_tally.Deliver(flow, GetMicrosecondsSince(birth));
    }
    else
    {
        Simulator::ScheduleNow(&WifiTraffic::Send, this, flow, hop + 1, TimeStep(birth));
    }
}

void
WifiTraffic::Release(const WifiMpdu& mpdu, bool isAcked)
{
    JourneyTag tag;
    if (!mpdu.GetPacket()->PeekPacketTag(tag))
    {
        return; // a management frame
    }
    const auto [flow, hop, birth, entry] = tag.fields;
    const uint32_t node = m_traffic.flows[flow].path[hop];
    if (isAcked)
    {
        m_tally.stations[node].sent.Add(GetMicrosecondsSince(entry));
    }
    if (IsEndless(flow, hop))
    {
        Simulator::ScheduleNow(&WifiTraffic::Send, this, flow, 0, Simulator::Now());
    }
    else if (m_queued[node] > 0)
    {
        --m_queued[node];
    }
}

bool
WifiTraffic::IsEndless(uint32_t flow, uint32_t hop) const
{
    return hop == 0 && m_traffic.flows[flow].load == pcsma::SATURATED_LOAD;
}

} // namespace ns3
