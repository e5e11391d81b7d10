// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_FLOW_LABEL_H
#define PCSMA_CONTROL_FLOW_LABEL_H

#include "pcsma-observation.h"

#include <array>
#include <tuple>

namespace pcsma
{

constexpr uint16_t ETHER_TYPE_ARP = 0x0806;
constexpr uint16_t ETHER_TYPE_IPV6 = 0x86dd;

/// An IPv6 address, or an IPv4 address in the first four bytes.
using IpAddress = std::array<uint8_t, 16>;

/// What the packets of one flow have in common. All that are not IP or ARP share the default.
struct FlowLabel
{
    FlowKind kind{FlowKind::OPAQUE};
    uint16_t etherType{0};
    uint8_t protocol{0}; ///< above IP; or ARP's operation
    /// The lower of the two ports, which is the server's. The other differs from run to run.
    uint16_t port{0};
    IpAddress source{};
    IpAddress destination{};

    auto Tie() const
    {
        return std::tie(etherType, protocol, port, source, destination, kind);
    }

    bool operator<(const FlowLabel& other) const
    {
        return Tie() < other.Tie();
    }

    /// As "udp 10.0.0.1 > 10.0.0.2:9"; empty if it is opaque.
    std::string ToString() const;
};

/// The first bytes of a packet, from its EtherType on: enough for the longest header of IPv4 and
/// the fixed part of TCP's. Those past the packet's end are 0.
using PacketHead = std::array<uint8_t, 2 + 60 + 20>;

/// What a packet's headers say.
struct PacketHeaders
{
    FlowLabel label{};
    uint32_t bytes{0};           ///< that they take up, after the EtherType
    bool isLaterFragment{false}; ///< It has no ports, and belongs with the packet before it.
};

PacketHeaders ReadHeaders(const PacketHead& head);

} // namespace pcsma

#endif // PCSMA_CONTROL_FLOW_LABEL_H
