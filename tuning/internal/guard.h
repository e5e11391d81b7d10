// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_GUARD_H
#define PCSMA_GUARD_H

#include "pcsma-policy.h"

#include <map>

namespace ns3
{

/**
 * Judges decisions by what the flows deliver, with no model. While the demand stays the same, it
 * remembers the best spell of steady p, and goes back there when the present one is clearly worse.
 * If the predictions are far out, it also gives the untuned devices a trial.
 */
class PcsmaGuard
{
  public:
    /// Take in the last interval, and overrule @p decision if need be.
    void Review(const PcsmaSnapshot& snapshot, PcsmaDecision& decision);

  private:
    struct Tally
    {
        double delivered{0};
        double predicted{0};
    };

    /// A run of updates under much the same p.
    struct Spell
    {
        std::vector<double> p;
        bool isUntuned{false};
        uint32_t nUpdates{0};
        double slots{0};
        std::map<uint32_t, Tally> flows; ///< by id
    };

    /// Whether the demand or the goal has changed, so that earlier spells say nothing.
    bool IsNewEra(const PcsmaSnapshot& snapshot);

    void Record(const PcsmaSnapshot& snapshot);

    /// By how many standard errors @p a beat @p b, beyond a margin that is not worth a change.
    static double GetLead(const Spell& a, const Spell& b, const PcsmaSnapshot& snapshot);

    bool IsMispredicted() const;

    std::vector<double> m_era;
    uint64_t m_mediumVersion{0};
    std::map<uint32_t, double> m_forecast; ///< packets a slot, by id, under the last decision
    Spell m_present;
    Spell m_best;
    bool m_isInDoubt{false};
    uint32_t m_trial{0};    ///< the updates left of a trial
    uint32_t m_hold{0};     ///< the updates for which it still holds to the best spell
    uint32_t m_nextHold{0}; ///< doubles with each going back
    uint64_t m_nUpdates{0};
    uint64_t m_nextTrial{0}; ///< the first update at which one may begin
};

} // namespace ns3

#endif // PCSMA_GUARD_H
