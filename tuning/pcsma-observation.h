// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_OBSERVATION_H
#define PCSMA_OBSERVATION_H

#include "pcsma-counters.h"
#include "pcsma-network.h"

namespace ns3
{

/// What a device sent to one receiver between two updates.
struct PcsmaLinkReport
{
    uint32_t receiver{PCSMA_BROADCAST};
    double attempts{0};  ///< times on air, with filler and retries
    double successes{0}; ///< of those; an aggregate that arrives in part counts in part
    double airSlots{0};  ///< for which the attempts held the medium
    double offered{0};   ///< packets from above, with those that a full queue refused
    double delivered{0}; ///< packets
};

/// One device: its state at an update, and what it did since the one before.
struct PcsmaDeviceReport
{
    bool isPresent{true};
    bool isTunable{true};                 ///< If not, it contends but keeps its p.
    bool isSaturated{false};              ///< It always has a frame.
    double p{0};                          ///< in force, or the nearest equivalent
    uint32_t txSlots{1};                  ///< T, as far as it is known before the device sends
    uint32_t queued{0};                   ///< the packets that it holds now
    double backlog{0};                    ///< the share of the time in which it had a frame
    std::vector<PcsmaLinkReport> links{}; ///< those in use, by rising receiver
    std::optional<uint32_t> retries{7};   ///< after a first attempt; unlimited if unset
    uint32_t queueLimit{100};             ///< in packets
};

/// The packets that took one path between two updates. A broadcast's path is its source alone.
struct PcsmaFlowReport
{
    std::vector<uint32_t> path{};
    /// At the source, or pcsma::SATURATED_LOAD. Those lost on the way are shared out by estimate.
    double offered{0};
    double delivered{0};   ///< at the end
    double delaySlots{0};  ///< in total over those, from the source's queue to the end
    double weight{1};      ///< that the scenario gave it
    double packetBytes{0}; ///< a recent mean; 0 if unknown
};

/// Who hears whom, and when a frame is lost, as far as a controller is told.
struct PcsmaMedium
{
    pcsma::Graph graph{}; ///< An absent device has no edges.
    pcsma::Reception reception{};
    uint32_t collisionSlots{0}; ///< see pcsma::Frames
    uint32_t txSlots{1};        ///< a typical T
};

/// All that a controller can measure between two updates.
struct PcsmaObservation
{
    double slots{0}; ///< since the last update; 0 at the first
    PcsmaMedium medium{};
    uint64_t mediumVersion{0}; ///< rises whenever `medium` may have changed
    std::vector<PcsmaDeviceReport> devices{};
    std::vector<PcsmaFlowReport> flows{};
};

} // namespace ns3

#endif // PCSMA_OBSERVATION_H
