// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_ROUTING_HELPER_H
#define PCSMA_ROUTING_HELPER_H

#include "pcsma-error.h"

#include "ns3/boolean.h"
#include "ns3/ipv4-address.h"
#include "ns3/ipv6-address.h"
#include "ns3/net-device.h"

#include <functional>
#include <map>
#include <string>
#include <type_traits>
#include <vector>

namespace ns3
{

// Only a template uses these, so that the module builds without ns-3's internet module.
class Ipv4L3Protocol;
class Ipv4StaticRoutingHelper;
class Ipv6InterfaceContainer;
class Ipv6L3Protocol;
class Ipv6StaticRoutingHelper;

/**
 * @ingroup pcsma
 * Routes IP along the conflict graph, without messages. ns-3's global routing cannot, as it takes
 * all devices on a channel for neighbours. Include ns3/internet-module.h to use it.
 */
class PcsmaRoutingHelper
{
  public:
    /**
     * Give each interface a static host route to each other on its channel, by pcsma::FindPath(),
     * and keep the routes true whenever the graph changes. Only these interfaces relay; a further
     * call adds to them. Neighbours are entered in the ARP or NDISC caches. For IPv6, it turns
     * forwarding on and redirects off.
     *
     * @param interfaces an Ipv4InterfaceContainer or an Ipv6InterfaceContainer
     * @throws pcsma::InputError for an interface that has no PcsmaNetDevice, no address (for IPv6,
     *         beside its link-local one) or no static routing
     */
    template <typename Interfaces>
    static void PopulateRoutes(const Interfaces& interfaces);

  private:
    /// Next hops by destination. An invalid address stands for none.
    using Routes = std::map<Address, Address>;

    /// An interface of either version of IP.
    struct Station
    {
        Ptr<NetDevice> device;
        Address address;
        std::function<void(const Routes&)> replaceRoutes;
        std::function<void(const Address& ip, const Address& mac)> addNeighbour;
    };

    class Follower;

    static void Follow(const std::vector<Station>& stations, bool isIpv6);

    template <typename IpAddress, typename Table>
    static void ReplaceRoutes(Table& table, uint32_t interface, const Routes& routes);

    template <typename IpAddress, typename Cache>
    static void AddNeighbour(Cache& cache, const Address& ip, const Address& mac);
};

template <typename Interfaces>
void
PcsmaRoutingHelper::PopulateRoutes(const Interfaces& interfaces)
{
    constexpr bool IS_IPV6 = std::is_same_v<Interfaces, Ipv6InterfaceContainer>;
    using IpAddress = std::conditional_t<IS_IPV6, Ipv6Address, Ipv4Address>;
    using Protocol = std::conditional_t<IS_IPV6, Ipv6L3Protocol, Ipv4L3Protocol>;
    using Tables = std::conditional_t<IS_IPV6, Ipv6StaticRoutingHelper, Ipv4StaticRoutingHelper>;
    constexpr uint32_t ADDRESS = IS_IPV6 ? 1 : 0; // IPv6's first is link-local.

    std::vector<Station> stations;
    for (auto each = interfaces.Begin(); each != interfaces.End(); ++each)
    {
        const uint32_t index = each->second;
        const auto interface = DynamicCast<Protocol>(each->first)->GetInterface(index);
        const auto table = Tables().GetStaticRouting(each->first);
        if (!table || interface->GetNAddresses() <= ADDRESS)
        {
            throw pcsma::InputError("interface " + std::to_string(stations.size()) + " has no " +
                                    (table ? "routable address" : "static routing"));
        }
        if constexpr (IS_IPV6)
        {
            // A relay would send the source straight to a node that is out of its reach.
            each->first->SetAttribute("SendIcmpv6Redirect", BooleanValue(false));
            interface->SetForwarding(true);
        }
        const auto replaceRoutes = [table, index](const Routes& routes) {
            ReplaceRoutes<IpAddress>(*table, index, routes);
        };
        const auto addNeighbour = [interface](const Address& ip, const Address& mac) {
            if constexpr (IS_IPV6)
            {
                AddNeighbour<IpAddress>(*interface->GetNdiscCache(), ip, mac);
            }
            else
            {
                AddNeighbour<IpAddress>(*interface->GetArpCache(), ip, mac);
            }
        };
        stations.push_back({interface->GetDevice(),
                            interface->GetAddress(ADDRESS).GetAddress(),
                            replaceRoutes,
                            addNeighbour});
    }
    Follow(stations, IS_IPV6);
}

template <typename IpAddress, typename Table>
void
PcsmaRoutingHelper::ReplaceRoutes(Table& table, uint32_t interface, const Routes& routes)
{
    for (uint32_t i = table.GetNRoutes(); i-- > 0;)
    {
        const auto route = table.GetRoute(i);
        if (route.IsHost() && route.GetInterface() == interface &&
            routes.count(route.GetDest()) > 0)
        {
            table.RemoveRoute(i);
        }
    }
    for (const auto& [destination, next] : routes)
    {
        if (!next.IsInvalid())
        {
            table.AddHostRouteTo(IpAddress::ConvertFrom(destination),
                                 IpAddress::ConvertFrom(next),
                                 interface);
        }
    }
}

template <typename IpAddress, typename Cache>
void
PcsmaRoutingHelper::AddNeighbour(Cache& cache, const Address& ip, const Address& mac)
{
    auto* entry = cache.Lookup(IpAddress::ConvertFrom(ip));
    if (entry == nullptr)
    {
        entry = cache.Add(IpAddress::ConvertFrom(ip));
    }
    entry->SetMacAddress(mac);
    entry->MarkPermanent();
}

} // namespace ns3

#endif // PCSMA_ROUTING_HELPER_H
