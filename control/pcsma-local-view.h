// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_LOCAL_VIEW_H
#define PCSMA_LOCAL_VIEW_H

#include "pcsma-observation.h"

#include <map>
#include <memory>

namespace pcsma
{

/// What a node broadcasts to its neighbours at an update. Each number counts as 4 bytes.
using AgentMessage = std::vector<float>;

/// A flow, as a node that sends its packets knows it.
struct LocalFlow
{
    uint32_t id{0};                     ///< the same at each node of its path
    std::optional<uint32_t> previous{}; ///< unset at the source
    uint32_t next{BROADCAST};
    /// At the source, as in a TrackedFlow; elsewhere 0. So are the next two.
    double rate{0};
    double weight{0};
    double minThroughput{0};
};

/// All that a node is shown at an update.
struct LocalView
{
    uint32_t node{0};
    double slots{0}; ///< since the last update
    DeviceReport device{};
    std::vector<LocalFlow> flows{};
    /// The nodes to which it defers, each with its last message to arrive; never null, but empty
    /// until one has.
    std::map<uint32_t, std::shared_ptr<const AgentMessage>> neighbours{};
    /// The rule and its thresholds. The powers are only those that this node receives.
    Reception reception{};
    uint32_t collisionSlots{0};
    double fairness{1};
    double minP{0};
    double maxP{1};
    double seconds{0}; ///< since the last update
};

} // namespace pcsma

/// The names by which scenarios know them.
namespace ns3
{

using PcsmaLocalFlow = pcsma::LocalFlow;
using PcsmaLocalView = pcsma::LocalView;
using PcsmaMessage = pcsma::AgentMessage;

} // namespace ns3

#endif // PCSMA_LOCAL_VIEW_H
