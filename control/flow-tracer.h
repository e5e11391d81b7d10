// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_FLOW_TRACER_H
#define PCSMA_CONTROL_FLOW_TRACER_H

#include "control/flow-label.h"

#include <cmath>
#include <map>
#include <memory>
#include <set>

namespace pcsma
{

/**
 * Follows packets from hop to hop, and adds them up by flow and path.
 *
 * A packet goes on when its receiver offers the same uid to a device that it has not visited. So an
 * echo, which turns back, starts a flow of its own. A packet that goes no further has been
 * delivered, unless its IP address is known to be that of a device which it has not reached.
 * All times are in seconds.
 */
class FlowTracer
{
  public:
    /// One packet on one link. The receiver may be BROADCAST.
    struct Key
    {
        uint32_t sender;
        uint32_t receiver;
        uint64_t uid;
    };

    /// The packet has come from above, whether or not there is room for it.
    void Offer(const Key& key, const FlowLabel& label, uint32_t bytes, double now);

    /// The oldest such packet has entered the device, where its payload can be read.
    void Admit(const Key& key, uint32_t payloadBytes);

    void Deliver(const Key& key, double now);
    void Drop(const Key& key);

    /// The device's node has other devices, by which a packet for any address may leave.
    void AddGateway(uint32_t device);

    /// The address is that of the device's node, which may never send from it.
    void AddHome(const IpAddress& address, uint32_t device);

    /// Set the flows since the last call, and waitingSeconds. Its slots and seconds must be set.
    void Collect(double now, Observation& observation);

  private:
    /// From the first of some events to the last.
    struct Span
    {
        double first{HUGE_VAL};
        double last{-HUGE_VAL};

        Span operator|(const Span& other) const
        {
            return {std::min(first, other.first), std::max(last, other.last)};
        }
    };

    /// What happened on a hop since the last Collect().
    struct Counts
    {
        double offered{0};
        Span offers;
        double ended{0};
        Span ends;
        std::vector<double> delays; ///< of those that ended
        double payload{0};          ///< in total over them
    };

    /// The last hop of a path. The paths of one flow make a tree, whose root has an empty path.
    struct Hop
    {
        FlowLabel label;
        std::vector<uint32_t> path;
        std::map<uint32_t, std::shared_ptr<Hop>> next;
        Counts counts;
        Hop* root{nullptr};
        double dropped{0};      ///< at a root: on any hop, and not yet reported
        double recentOffers{0}; ///< a fading sum, as is the next
        double recentEnds{0};
        double bytes{0}; ///< a running mean over the packets
    };

    /// A packet on one hop.
    struct Passage
    {
        std::shared_ptr<Hop> hop;
        uint32_t sender{0};
        double birth{0};
        std::optional<uint32_t> payload{};
        std::optional<double> arrival{};
        bool isPassedOn{false};
    };

    using Passages = std::multimap<uint64_t, Passage>;

    /// The hop by which the packet came to its sender, if it did.
    const Passage* FindInbound(const Key& key);

    /// Those bound for a receiver, by uid. Broadcasts are filed under their sender.
    Passages& GetPassages(const Key& key);

    /// The oldest such passage that has not arrived and that @p accepts, or null.
    template <typename Test>
    Passage* Find(const Key& key, Test accepts);

    bool MayEndOn(const Hop& hop) const;

    /// Whether the passage is over. If the packet went no further, count its end.
    bool Settle(const Passage& passage, double now) const;

    /// Share what its source offered out among the paths through @p hop, and report them.
    static void Report(Hop& hop, double offered, Span offers, Observation& observation);

    std::map<std::pair<uint32_t, FlowLabel>, Hop> m_roots; ///< by source
    std::vector<Passages> m_passages;
    std::map<IpAddress, uint32_t> m_homes; ///< as told, or else the first device to send from it
    std::set<uint32_t> m_gateways;
    /// ARP's requests that await an answer, by the asker's address and the one asked for.
    std::map<std::pair<IpAddress, IpAddress>, Span> m_requests;
};

} // namespace pcsma

#endif // PCSMA_CONTROL_FLOW_TRACER_H
