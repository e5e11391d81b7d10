// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-routing-helper.h"

#include "helper/devices.h"
#include "pcsma-network.h"

#include "ns3/simulator.h"

#include <array>
#include <utility>

namespace ns3
{

/// Aggregated to a channel, it keeps the routes of the stations on it in step with its graph.
class PcsmaRoutingHelper::Follower : public Object
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId id = TypeId("ns3::PcsmaRoutingHelper::Follower")
                                     .SetParent<Object>()
                                     .SetGroupName("Pcsma")
                                     .HideFromDocumentation();
        return id;
    }

    static Ptr<Follower> Get(Ptr<PcsmaChannel> channel)
    {
        Ptr<Follower> follower = channel->GetObject<Follower>();
        if (!follower)
        {
            follower = CreateObject<Follower>();
            channel->AggregateObject(follower);
            channel->TraceConnectWithoutContext(
                "GraphChanged",
                MakeCallback(&Follower::OnGraphChanged, PeekPointer(follower)));
        }
        return follower;
    }

    void Add(uint32_t node, const Station& station, bool isIpv6)
    {
        m_members[isIpv6 ? 1 : 0][node] = {station, {}};
    }

    void Update()
    {
        m_isDue = false;
        const pcsma::Graph graph = GetObject<PcsmaChannel>()->GetGraph();
        for (Members& members : m_members)
        {
            Route(graph, members);
        }
    }

  private:
    struct Member
    {
        Station station;
        std::vector<uint32_t> nextHops; ///< in its table, by destination; its own node for none
    };

    using Members = std::map<uint32_t, Member>; ///< by node

    static constexpr uint32_t UNKNOWN = UINT32_MAX;

    void DoDispose() override
    {
        m_members = {};
        Object::DoDispose();
    }

    /// One update serves all the changes of one moment.
    void OnGraphChanged()
    {
        if (!std::exchange(m_isDue, true))
        {
            Simulator::ScheduleNow(&Follower::Update, Ptr<Follower>(this));
        }
    }

    static void Route(const pcsma::Graph& whole, Members& members)
    {
        std::vector<pcsma::Edge> edges;
        for (const auto& [a, b] : whole.GetEdges())
        {
            if (members.count(a) > 0 && members.count(b) > 0)
            {
                edges.emplace_back(a, b);
                // Each time, since a device empties its caches when it leaves or returns.
                const Station& first = members.at(a).station;
                const Station& second = members.at(b).station;
                first.addNeighbour(second.address, second.device->GetAddress());
                second.addNeighbour(first.address, first.device->GetAddress());
            }
        }
        const pcsma::Graph graph(whole.GetNNodes(), edges);

        std::vector<std::vector<uint32_t>> towards(graph.GetNNodes());
        for (const auto& [destination, member] : members)
        {
            towards[destination] = pcsma::FindNextHops(graph, destination);
        }
        for (auto& [node, member] : members)
        {
            member.nextHops.resize(graph.GetNNodes(), UNKNOWN);
            Routes changes;
            for (const auto& [destination, target] : members)
            {
                const uint32_t next = towards[destination][node];
                if (destination != node &&
                    std::exchange(member.nextHops[destination], next) != next)
                {
                    changes[target.station.address] =
                        next == node ? Address() : members.at(next).station.address;
                }
            }
            if (!changes.empty())
            {
                member.station.replaceRoutes(changes);
            }
        }
    }

    std::array<Members, 2> m_members; ///< of IPv4 and of IPv6
    bool m_isDue{false};
};

void
PcsmaRoutingHelper::Follow(const std::vector<Station>& stations, bool isIpv6)
{
    NetDeviceContainer all;
    for (const Station& station : stations)
    {
        all.Add(station.device);
    }
    std::map<uint32_t, Ptr<Follower>> followers; // by channel
    auto station = stations.begin();
    for (const auto& device : ToPcsmaDevices(all))
    {
        const Ptr<PcsmaChannel> channel = device->GetPcsmaChannel();
        const Ptr<Follower> follower = followers[channel->GetId()] = Follower::Get(channel);
        follower->Add(device->GetChannelIndex(), *station++, isIpv6);
    }
    for (const auto& [id, follower] : followers)
    {
        follower->Update();
    }
}

} // namespace ns3
