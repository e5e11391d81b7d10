// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_LAYOUT_H
#define PCSMA_SOLVER_LAYOUT_H

#include "pcsma-network.h"
#include "solver/predict/internal/regions.h"

namespace pcsma
{

/// Who can disturb whom in a network. It depends on neither the loads nor p.
struct TrafficLayout
{
    /// A sender too weak to matter alone, with its power as a share of what would.
    struct Murmur
    {
        Murmur(uint32_t sender, double itsShare)
            : node(sender),
              share(itsShare)
        {
        }

        uint32_t node;
        double share;
    };

    /// A sender with one receiver, or with all of its neighbours.
    struct Link
    {
        uint32_t sender;
        uint32_t receiver;                ///< may be BROADCAST
        double logPassed{0};              ///< of the share of frames that Reception::losses spare
        std::vector<uint32_t> harmless{}; ///< neighbours whose start in the same slot it survives
        std::vector<uint32_t>
            hidden{};                 ///< the others whose frames destroy its own, in rising order
        std::vector<double> mutual{}; ///< for each, the share of its links that this sender spoils
        Regions::Exposure exposure{};
        std::vector<Murmur> murmurs{}; ///< at the receiver
        double sensedRatio{1}; ///< about how much of them the sender senses, for each that harms it
    };

    struct Station
    {
        Terms regions;
        std::vector<uint32_t> links;
        std::vector<Murmur> murmurs;   ///< that it senses
        std::vector<uint32_t> feeders; ///< those whose frames it passes on, in rising order
    };

    /// @throws LimitError if too many pairs of nodes are hidden from each other
    explicit TrafficLayout(const Network& network);

    /// Whether it is as right for @p network as for @p before, from which it was made.
    static bool Fits(const Network& before, const Network& network);

    /// Take the frames and losses of a network that fits.
    void Update(const Network& network);

    Graph sensing;                 ///< who defers to whom
    Graph rivals;                  ///< the same, among the senders
    std::vector<uint32_t> senders; ///< the nodes that have links
    std::vector<Station> stations; ///< by node
    std::vector<Link> links;
    std::vector<std::vector<uint32_t>> routes;  ///< each flow's links
    std::vector<std::vector<uint32_t>> cliques; ///< each one's members, longest frame first
};

bool HaveSameEdges(const Graph& a, const Graph& b);

} // namespace pcsma

#endif // PCSMA_SOLVER_LAYOUT_H
