// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_GRAPH_TRAFFIC_H
#define PCSMA_GRAPH_TRAFFIC_H

#include "pcsma-network.h"

#include <algorithm>
#include <cmath>

/// @file
/// What every layer asks of flows, answered once.

namespace pcsma
{

/// The greatest Traffic::queue, in frames. It keeps an overloaded queue from taking all the memory.
constexpr uint32_t MAX_QUEUE = 10000000;

/// The number of links on a flow's path. A broadcast has one.
inline std::size_t
CountHops(const std::vector<uint32_t>& path)
{
    return path.size() > 1 ? path.size() - 1 : 1;
}

/// The sender and the receiver, which may be BROADCAST, of link @p hop on a flow's path.
inline Edge
GetHop(const std::vector<uint32_t>& path, std::size_t hop)
{
    return {path[hop], path.size() > 1 ? path[hop + 1] : BROADCAST};
}

/// The last receiver on a flow's path, which may be BROADCAST.
inline uint32_t
GetDestination(const std::vector<uint32_t>& path)
{
    return GetHop(path, CountHops(path) - 1).second;
}

/// The frames in a burst of @p mean frames, for a @p share that is uniform in (0, 1].
inline uint64_t
DrawBurst(double mean, double share)
{
    return 1 + static_cast<uint64_t>(std::log(share) / std::log1p(-1 / mean));
}

/// Whether all the flows that have a load are Poisson.
inline bool
IsPoisson(const std::vector<Flow>& flows)
{
    return std::all_of(flows.begin(), flows.end(), [](const Flow& flow) {
        return flow.arrivals.IsPoisson() || flow.load == 0 || flow.load == SATURATED_LOAD;
    });
}

/// Whether frames must be followed through queues. If not, saturated filler does as well.
inline bool
NeedsQueues(const Traffic& traffic)
{
    return !traffic.flows.empty() || traffic.retries;
}

/// Whether a flow's frames wait in any queue.
inline bool
IsQueued(const Flow& flow)
{
    return flow.load != SATURATED_LOAD || flow.path.size() > 2;
}

/// Whether nothing but a start in the same slot can lose a frame.
inline bool
IsIdeal(const Reception& reception)
{
    return reception.rule == Reception::SAME_SLOT && reception.losses.empty();
}

/// Network::IsSaturated(), for whoever holds the parts of a network.
inline bool
IsSaturated(const Traffic& traffic, const Reception& reception)
{
    return traffic.flows.empty() && IsIdeal(reception);
}

/// @throws InputError for a missing edge or a loop in @p path, which it calls @p name
void CheckPath(std::vector<uint32_t> path, const Graph& graph, const std::string& name);

} // namespace pcsma

#endif // PCSMA_GRAPH_TRAFFIC_H
