// SPDX-License-Identifier: GPL-2.0-only

#include "control/flow-label.h"

#include <arpa/inet.h>

#include <algorithm>

namespace pcsma
{

namespace
{

constexpr uint16_t ETHER_TYPE_IPV4 = 0x0800;

uint16_t
Read16(const uint8_t* bytes)
{
    return bytes[0] << 8 | bytes[1];
}

/// The ports of DHCP, DSDV, RIP, RIPng, AODV and OLSR.
bool
IsSignallingPort(uint16_t port)
{
    constexpr std::array PORTS{67, 269, 520, 521, 654, 698};
    return std::find(PORTS.begin(), PORTS.end(), port) != PORTS.end();
}

/// Read what follows the header of IP.
void
ReadTransport(const uint8_t* bytes, PacketHeaders& headers)
{
    FlowLabel& label = headers.label;
    const uint16_t port = std::min(Read16(bytes), Read16(bytes + 2));
    const uint8_t type = bytes[0];
    switch (label.protocol)
    {
    case IPPROTO_TCP:
        label.kind = FlowKind::TCP;
        label.port = port;
        headers.bytes += 4 * (bytes[12] >> 4);
        break;
    case IPPROTO_UDP:
        label.kind = IsSignallingPort(port) ? FlowKind::SIGNALLING : FlowKind::DATAGRAMS;
        label.port = port;
        headers.bytes += 8;
        break;
    case IPPROTO_ICMP: // All is signalling but an echo and its reply.
        label.kind = type == 8 || type == 0 ? FlowKind::DATAGRAMS : FlowKind::SIGNALLING;
        break;
    case IPPROTO_ICMPV6:
        label.kind = type == 128 || type == 129 ? FlowKind::DATAGRAMS : FlowKind::SIGNALLING;
        break;
    default:
        label.kind = FlowKind::DATAGRAMS;
    }
}

} // namespace

PacketHeaders
ReadHeaders(const PacketHead& head)
{
    PacketHeaders headers;
    FlowLabel& label = headers.label;
    const uint8_t* bytes = head.data() + 2;
    const auto readAddresses = [&](std::size_t source, std::size_t destination, std::size_t size) {
        label.etherType = Read16(head.data());
        std::copy_n(bytes + source, size, label.source.begin());
        std::copy_n(bytes + destination, size, label.destination.begin());
    };

    // A packet socket may send zeros under any EtherType, so the version has to agree.
    const uint16_t etherType = Read16(head.data());
    if (etherType == ETHER_TYPE_ARP && Read16(bytes + 2) == ETHER_TYPE_IPV4)
    {
        readAddresses(14, 24, 4);
        label.kind = FlowKind::SIGNALLING;
        label.protocol = bytes[7];
    }
    else if (etherType == ETHER_TYPE_IPV4 && bytes[0] >> 4 == 4)
    {
        readAddresses(12, 16, 4);
        label.protocol = bytes[9];
        headers.bytes = 4 * (bytes[0] & 0xf);
        headers.isLaterFragment = (Read16(bytes + 6) & 0x1fff) != 0;
        if (!headers.isLaterFragment)
        {
            ReadTransport(bytes + headers.bytes, headers);
        }
    }
    else if (etherType == ETHER_TYPE_IPV6 && bytes[0] >> 4 == 6)
    {
        readAddresses(8, 24, 16);
        label.protocol = bytes[6];
        headers.bytes = 40;
        ReadTransport(bytes + headers.bytes, headers);
    }
    return headers;
}

std::string
FlowLabel::ToString() const
{
    if (kind == FlowKind::OPAQUE)
    {
        return "";
    }
    const bool isV6 = etherType == ETHER_TYPE_IPV6;
    const auto show = [isV6](const IpAddress& address) {
        std::array<char, INET6_ADDRSTRLEN> text{};
        inet_ntop(isV6 ? AF_INET6 : AF_INET, address.data(), text.data(), text.size());
        return isV6 ? '[' + std::string(text.data()) + ']' : text.data();
    };
    const std::string name = etherType == ETHER_TYPE_ARP ? "arp"
                             : protocol == IPPROTO_TCP   ? "tcp"
                             : protocol == IPPROTO_UDP   ? "udp"
                             : protocol == IPPROTO_ICMP || protocol == IPPROTO_ICMPV6
                                 ? "icmp"
                                 : "ip" + std::to_string(protocol);
    return name + ' ' + show(source) + " > " + show(destination) +
           (port > 0 ? ':' + std::to_string(port) : "");
}

} // namespace pcsma
