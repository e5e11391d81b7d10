// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_POLICY_H
#define PCSMA_POLICY_H

#include "pcsma-snapshot.h"

#include "ns3/object.h"

namespace ns3
{

/**
 * @ingroup pcsma
 * Chooses attempt probabilities for a PcsmaTuner. Derive from it to plug in a rule of your own.
 * One policy serves one tuner.
 */
class PcsmaPolicy : public Object
{
  public:
    static TypeId GetTypeId();

    /**
     * Called at each update in which some active device has a weight.
     * @throws std::exception to fail the update, which leaves every p as it is
     */
    virtual PcsmaDecision Decide(const PcsmaSnapshot& snapshot) = 0;

    /**
     * If true, Decide() is called at every update, and sets the p of idle devices too. By default
     * it is false, and a device that is not active keeps its p.
     */
    virtual bool SeesTraffic() const;
};

/**
 * @ingroup pcsma
 * The rule of thumb p = 1 / (1 + neighbours that are active or send a flow). It needs no model,
 * and ignores the goal.
 */
class PcsmaDegreePolicy : public PcsmaPolicy
{
  public:
    static TypeId GetTypeId();

    PcsmaDecision Decide(const PcsmaSnapshot& snapshot) override;
    bool SeesTraffic() const override;
};

} // namespace ns3

#endif // PCSMA_POLICY_H
