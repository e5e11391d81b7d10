// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_AGENT_H
#define PCSMA_AGENT_H

#include "pcsma-observation.h"

#include "ns3/object.h"

#include <map>
#include <memory>

namespace ns3
{

/// What a node broadcasts to its neighbours at an update. Each number counts as 4 bytes.
using PcsmaMessage = std::vector<float>;

/// A flow, as a node that sends its packets knows it.
struct PcsmaLocalFlow
{
    uint32_t id{0};                     ///< the same at each node of its path
    std::optional<uint32_t> previous{}; ///< unset at the source
    uint32_t next{PCSMA_BROADCAST};
    /// At the source, as in a PcsmaFlow; elsewhere 0. So are the next two.
    double rate{0};
    double weight{0};
    double minThroughput{0};
};

/// All that a node is shown at an update.
struct PcsmaLocalView
{
    uint32_t node{0};
    double slots{0}; ///< since the last update
    PcsmaDeviceReport device{};
    std::vector<PcsmaLocalFlow> flows{};
    /// The nodes to which it defers, each with its last message to arrive; never null, but empty
    /// until one has.
    std::map<uint32_t, std::shared_ptr<const PcsmaMessage>> neighbours{};
    /// The rule and its thresholds. The powers are only those that this node receives.
    pcsma::Reception reception{};
    uint32_t collisionSlots{0};
    double fairness{1};
    double minP{0};
    double maxP{1};
};

/**
 * @ingroup pcsma
 * Chooses one node's p under a PcsmaDistributedPolicy. Derive from it for a rule of your own.
 */
class PcsmaAgent : public Object
{
  public:
    static TypeId GetTypeId();

    /**
     * Called at each update while the node is present, whether or not it has anything to send.
     * @param message arrives empty. The neighbours see it at the next update, unless it is lost.
     *        If it is left empty, nothing is sent.
     * @return p, in [0, 1]. The tuner moves it within the bounds.
     */
    virtual double Decide(const PcsmaLocalView& view, PcsmaMessage& message) = 0;
};

} // namespace ns3

#endif // PCSMA_AGENT_H
