// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_NETWORK_H
#define PCSMA_NETWORK_H

#include "pcsma-graph.h"

#include <limits>
#include <optional>

namespace pcsma
{

/// The load of a flow whose source always has a frame of it.
constexpr double SATURATED_LOAD = std::numeric_limits<double>::infinity();

/// In place of a receiver: all of the sender's neighbours.
constexpr uint32_t BROADCAST = UINT32_MAX;

constexpr std::size_t MAX_FLOWS = 1000000;       ///< in one network
constexpr std::size_t MAX_PATH_HOPS = 1000;      ///< of one flow
constexpr std::size_t MAX_TOTAL_HOPS = 10000000; ///< of all flows together

/// How long frames hold the medium, in slots from 1 to MAX_TX_SLOTS.
struct Frames
{
    std::vector<uint32_t> txSlots{}; ///< T, per node
    /// C: a same-slot collision holds its senders this long. At 0, each runs its own T.
    uint32_t collisionSlots{0};

    /// The one length of every frame and collision, if there is one.
    std::optional<uint32_t> GetCommonLength() const;
};

/// When the frames of a flow with a load come. By default they are Poisson.
struct Arrivals
{
    /// The mean number, from 1 to a million, that come at once. It is geometrically distributed.
    double burst{1};
    bool isPeriodic{false}; ///< They come singly, at equal gaps, from a random phase.

    /// @throws InputError unless @p text is "poisson", "periodic" or "burst:N"
    static Arrivals Parse(const std::string& text);
    std::string ToString() const;

    bool IsPoisson() const
    {
        return burst == 1 && !isPeriodic;
    }
};

/// Frames that enter at one node, and are passed along a path.
struct Flow
{
    /// From source to destination. A source alone broadcasts, and succeeds when no neighbour
    /// loses the frame.
    std::vector<uint32_t> path{};
    double load{SATURATED_LOAD}; ///< frames a slot, times the source's T
    double weight{1};            ///< in a utility; at least 0
    Arrivals arrivals{};
};

/// What the nodes have to send. Each has one FIFO, with tail drop.
struct Traffic
{
    /// Nodes on no path are silent. With no flows at all, every node broadcasts, saturated.
    std::vector<Flow> flows{};
    uint32_t queue{100};               ///< the frames that a node holds, with the one in service
    std::optional<uint32_t> retries{}; ///< after a frame's first attempt; unlimited if unset
};

/// A figure that belongs to one direction of a pair of nodes.
struct LinkValue
{
    uint32_t from{0};
    uint32_t to{0};
    double value{0};
};

/// When a node defers, and when a frame is lost.
struct Reception
{
    enum Rule
    {
        /// A node defers to its neighbours. A frame is lost if one of them starts with it.
        SAME_SLOT,
        /// Also when its receiver sends, or hears another frame, meanwhile.
        HIDDEN_TERMINALS,
        /// A node defers while the summed power on air reaches senseDbm. A frame arrives if its
        /// receiver stays silent, and signal / (noise + other power) meets sinrDb in every slot.
        SINR
    };

    Rule rule{SAME_SLOT};
    std::vector<LinkValue> powers{}; ///< for SINR: dBm received; none where a pair is not listed
    double senseDbm{-82};
    double noiseDbm{-94};
    double sinrDb{18};
    /// The share, in [0, 1], of the frames that the rule lets through and a link loses even so.
    std::vector<LinkValue> losses{};
};

/// All that settles what a network delivers, but for the attempt probabilities.
struct Network
{
    /// Who hears whom. Under SINR, the pairs that can exchange frames while all else is silent.
    Graph graph{};
    Frames frames{};
    Traffic traffic{};
    Reception reception{};

    /// The flows; where there are none, a saturated broadcast from each node.
    std::vector<Flow> GetFlows() const;

    /// Whether every node broadcasts, saturated, and loses frames to same-slot starts alone.
    bool IsSaturated() const;

    /**
     * @throws InputError that names a value out of range, or a path with a loop or a missing edge
     * @throws LimitError past MAX_FLOWS, MAX_PATH_HOPS or MAX_TOTAL_HOPS
     */
    void Check() const;
};

/// Saturated nodes, whose frames all take @p txSlots.
Network MakeNetwork(Graph graph, uint32_t txSlots);

/// A broadcast from each node, with that node's entry of @p loads.
std::vector<Flow> MakeBroadcasts(const std::vector<double>& loads);

/**
 * A path of fewest hops, ends included. Among those, each step goes to the lowest-numbered node.
 * @throws InputError if there is no route
 */
std::vector<uint32_t> FindPath(const Graph& graph, uint32_t source, uint32_t destination);

/// Each node's next hop on its FindPath() to @p destination; itself if it has none.
std::vector<uint32_t> FindNextHops(const Graph& graph, uint32_t destination);

} // namespace pcsma

#endif // PCSMA_NETWORK_H
