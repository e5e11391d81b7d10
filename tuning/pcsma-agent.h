// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_AGENT_H
#define PCSMA_AGENT_H

#include "pcsma-local-view.h"

#include "ns3/object.h"

namespace ns3
{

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
