// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_PRICE_RULE_H
#define PCSMA_CONTROL_PRICE_RULE_H

#include "control/loss-budget.h"
#include "control/pooled-ratio.h"
#include "pcsma-local-view.h"

#include <unordered_map>

namespace pcsma::control
{

/**
 * One node of the distributed policy. Each link has a price: the utility that a rise of 1 in the
 * log of its chance of success would bring. A node's cost is the price-weighted loss that its
 * attempts cause. A flow's cost is its share of the costs along its path, and its worth is its
 * weight. A node attempts more while its flows are worth more than they cost, until it keeps up
 * with ease.
 *
 * All is taken at the attempt rates that the nodes measure, so a lossy link is dear by itself.
 */
class PriceRule
{
  public:
    PriceRule();

    /// See ns3::PcsmaAgent::Decide().
    double Decide(const LocalView& view, AgentMessage& message);

  private:
    /// A figure that concerns one other node.
    struct Entry
    {
        float node;
        float value;
    };

    /// A flow at one node.
    struct Stage
    {
        float id;
        float rate; ///< packets a slot, leaving
        float worth;
        float cost; ///< from here to the end
    };

    /// A link that others may harm. It is passed on to all who might.
    struct Victim
    {
        float sender;
        float receiver; ///< negative for a broadcast
        float price;
        float txSlots;
        float tolerance; ///< under SINR, the power in mW at the receiver that destroys a frame
        float age;       ///< in hops
    };

    /// A message, in its parts.
    struct Note
    {
        std::vector<Entry> blocking; ///< per neighbour: the odds that the sender alone blocks it
        std::vector<Entry> harms;    ///< per node: the cost of what the sender does to it
        std::vector<Stage> stages;
        std::vector<Victim> victims;
    };

    struct Neighbour
    {
        std::shared_ptr<const AgentMessage> message;
        Note note;
    };

    struct Link
    {
        PooledRatio success;
        PooledRatio packets; ///< per success
    };

    void Measure(const LocalView& view);

    /// Read the new messages, and find who blocks this node.
    void Listen(const LocalView& view);

    /// The odds that this node starts in a slot, given that @p other is free to.
    double GetOdds(uint32_t other) const;

    /// The power in mW that this node receives from @p other.
    double GetPower(uint32_t other) const;

    /// The chance that a frame of this node's destroys one of @p victim's that it overlaps.
    double GetThreat(const LocalView& view, const Victim& victim) const;

    /// The cost of the frames that this node destroys. It notes them, and the victims to pass on.
    double ChargeLosses(const LocalView& view, Note& note);

    /// The cost of crowding others' frames into the time that this node leaves.
    double ChargeAirtime(const LocalView& view) const;

    /// Note this node's flows and links. @return what the flows are worth, over what they cost
    double Price(const LocalView& view, double cost, Note& note);

    const Stage* FindStage(uint32_t neighbour, uint32_t flow) const;

    // Running means of the node's own counters.
    double m_attempts{0}; ///< per slot
    double m_backlog{0};
    double m_use{0}; ///< the share of the slots in which it could start, in which it has a frame
    double m_effectiveP{0};
    double m_txSlots{1};
    std::map<uint32_t, Link> m_links;
    std::map<uint32_t, double> m_boosts; ///< on the weights of flows below their minimum

    std::map<uint32_t, Neighbour> m_neighbours;
    std::unordered_map<uint32_t, double> m_powers;
    double m_blocking{0};                          ///< the odds that a neighbour blocks this node
    std::unordered_map<uint32_t, double> m_shared; ///< per node: the part of that which it shares
    double m_exposure{0}; ///< the frames destroyed per unit of p, if all others woke at once
    std::optional<double> m_p;
    double m_untunedP{0};
    LossBudget m_budget;
};

} // namespace pcsma::control

#endif // PCSMA_CONTROL_PRICE_RULE_H
