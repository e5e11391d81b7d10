// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_OBSERVATION_H
#define PCSMA_OBSERVATION_H

#include "pcsma-counters.h"
#include "pcsma-network.h"

#include <string>

namespace pcsma
{

/// What a device sent to one receiver between two updates.
struct LinkReport
{
    uint32_t receiver{BROADCAST};
    double attempts{0};  ///< times on air, with filler and retries
    double successes{0}; ///< of those; an aggregate that arrives in part counts in part
    double airSlots{0};  ///< for which the attempts held the medium
    double offered{0};   ///< packets from above, with those that a full queue refused
    double delivered{0}; ///< packets
};

/// One device: its state at an update, and what it did since the one before.
struct DeviceReport
{
    bool isPresent{true};
    bool isTunable{true};               ///< If not, it contends but keeps its p.
    bool isSaturated{false};            ///< It always has a frame.
    double p{0};                        ///< in force, or the nearest equivalent
    uint32_t txSlots{1};                ///< T, as far as it is known before the device sends
    uint32_t queued{0};                 ///< the packets that it holds now
    double backlog{0};                  ///< the share of the time in which it had a frame
    std::vector<LinkReport> links{};    ///< those in use, by rising receiver
    std::optional<uint32_t> retries{7}; ///< after a first attempt; unlimited if unset
    uint32_t queueLimit{100};           ///< in packets
    double backoff{1}; ///< the mean factor by which it has lowered its own p after failures
    /// The frames given up after their last retry. If it is unset, p is not raised for speed.
    std::optional<double> retryDrops{};
};

/// What a flow's headers say of it.
enum class FlowKind
{
    OPAQUE,     ///< It is not IP, or not made of packets.
    SIGNALLING, ///< address resolution, routing or ICMP's errors
    DATAGRAMS,
    TCP ///< Its source offers only as much as gets through.
};

/**
 * The packets of one flow that took one path between two updates. A broadcast's path is its source
 * alone.
 */
struct FlowReport
{
    std::vector<uint32_t> path{};
    /// At the source, or SATURATED_LOAD. Those lost on the way are shared out by estimate.
    double offered{0};
    double delivered{0};   ///< at the end
    double delaySlots{0};  ///< in total over those, from the source's queue to the end
    double weight{1};      ///< that the scenario gave it
    double packetBytes{0}; ///< a recent mean; 0 if unknown
    FlowKind kind{FlowKind::OPAQUE};
    std::string name{};     ///< as "udp 10.0.0.1 > 10.0.0.2:9"; empty if it is opaque
    double payloadBytes{0}; ///< delivered, without the headers of the link, IP, UDP and TCP
    double firstSeconds{0}; ///< the clock at the first of these offers and deliveries
    double lastSeconds{0};  ///< and at the last
    bool isModelled{true};  ///< If not, it is measured, but no p is chosen for its sake.
    std::vector<double> delaySeconds{}; ///< of each packet delivered, by the order of their births
    double dropped{0};            ///< packets of the whole flow, which one of its paths reports
    DelayHistogram frameDelays{}; ///< in place of delaySeconds, if it is not made of packets
};

/// Who hears whom, and when a frame is lost, as far as a controller is told.
struct MediumReport
{
    Graph graph{}; ///< An absent device has no edges.
    Reception reception{};
    uint32_t collisionSlots{0}; ///< see Frames
    uint32_t txSlots{1};        ///< a typical T
    /// The work of simulating a frame, over that of this module's MAC. Planning may grow with it.
    double frameCost{1};
};

/// All that a controller can measure between two updates.
struct Observation
{
    double slots{0}; ///< since the last update; 0 at the first
    MediumReport medium{};
    uint64_t mediumVersion{0}; ///< rises whenever `medium` may have changed
    std::vector<DeviceReport> devices{};
    std::vector<FlowReport> flows{};
    double seconds{0};        ///< since the last update
    double waitingSeconds{0}; ///< the longest for which an ARP request has now gone unanswered
    std::vector<std::string> warnings{}; ///< what the target does not model, one line each
};

} // namespace pcsma

/// The names by which scenarios know them.
namespace ns3
{

using PcsmaLinkReport = pcsma::LinkReport;
using PcsmaDeviceReport = pcsma::DeviceReport;
using PcsmaFlowReport = pcsma::FlowReport;
using PcsmaMedium = pcsma::MediumReport;
using PcsmaObservation = pcsma::Observation;

} // namespace ns3

#endif // PCSMA_OBSERVATION_H
