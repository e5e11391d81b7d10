// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_SUPERVISOR_H
#define PCSMA_CONTROL_SUPERVISOR_H

#include "control/gain.h"
#include "control/plan.h"
#include "control/pooled-ratio.h"

#include <tuple>

namespace pcsma::control
{

/**
 * Chooses between a plan and the untuned devices: a conservative bandit with two arms.
 *
 * The plan's forecast is only the prior. The evidence is what the flows deliver just before and
 * just after each switch. It runs the arm that seems the better, and tries the other while that is
 * in doubt and a small allowance covers the cost. A flow that collapses ends a tuned spell at once.
 */
class Supervisor
{
  public:
    /// Take in the last interval. Call it at every update, whether or not there is a plan.
    void Observe(const Snapshot& snapshot);

    /// @param reason is set if the choice differs from the last
    Arm Choose(const Snapshot& snapshot, const Plan& plan, std::string& reason);

    /// The caller runs @p arm in place of the last choice. @return it
    Arm Overrule(Arm arm)
    {
        return m_chosen = arm;
    }

  private:
    /// A source, a destination and a kind.
    using Key = std::tuple<uint32_t, uint32_t, FlowKind>;

    /// The variance of a count over its mean, from successive differences, which drift leaves
    /// alone.
    class Dispersion
    {
      public:
        void Add(double packets, double seconds);

        double Get() const
        {
            return m_squares / (m_packets + 1);
        }

      private:
        double m_batch{0};
        double m_seconds{0};
        double m_lastBatch{0};
        double m_squares{0};
        double m_packets{0};
    };

    /// The flows of one Key, by whatever routes.
    struct Pair
    {
        FlowTallies goal; ///< without its tallies
        ArmTally last;    ///< in the last interval
        ArmTally before;  ///< at the end of the last spell
        ArmTally after;   ///< at the start of this one
        ArmTally recent;  ///< at the end of this one, so far
        Dispersion dispersion;
        double predicted{0}; ///< packets, beside `recent`
        double rate{0};      ///< packets a slot that the last plan expected of the arm in force
        double untunedRate{HUGE_VAL}; ///< as last measured
        double shortfall{0};          ///< a CUSUM statistic
        double seconds{0};            ///< since it appeared
        double knownSlots{0};         ///< a packet's airtime, at the last HasSpedUp()
        double untunedForecast{0};    ///< packets a slot, by the last plan
        double untunedGot{0};         ///< packets over the untuned spells, as a fading sum
        double untunedDue{0}; ///< beside those: its part of all airtime, were the forecast right
        double untunedSeconds{0}; ///< in which those were counted
    };

    static Pair FindHistory(const std::map<Key, Pair>& known, const Key& key);

    /// Close the comparison of the last two spells, and begin a spell of @p arm.
    void Switch(Arm arm);

    /// Seconds in which the flows deliver enough frames to be compared.
    double GetTrialSeconds() const;

    /// Add the last interval to each pair's untuned sums.
    void RecordShares(double seconds);

    /**
     * Share the untuned deliveries out among the flows as they would be in the long run. DCF and
     * TCP starve flows by turns, which in one short spell looks like starvation for good.
     * @param flows one for each of m_pairs
     */
    void LevelUntuned(std::vector<FlowTallies>& flows) const;

    /// What the last two spells say.
    Belief Compare() const;

    /// What the model says, with the doubt that it deserves.
    Belief GetPrior(const Snapshot& snapshot, const Plan& plan);

    /// The earlier comparisons, which count for less as they age and as the forecast moves.
    Belief Recall() const;

    /// The flow, if any, that has just got far less than both it had untuned and the plan expects.
    std::optional<Key> FindCollapse();

    /// Whether rate control has found much faster rates under the plan than it had untuned.
    bool HasSpedUp();

    std::map<Key, Pair> m_pairs;
    double m_fairness{1};
    bool m_guardsWeakest{true};
    double m_secondsPerSlot{0};

    Arm m_arm{UNTUNED};                   ///< in force
    Arm m_chosen{UNTUNED};                ///< It takes effect after the control delay.
    Arm m_favoured{UNTUNED};              ///< A spell of the other is a trial.
    double m_spellSeconds{0};             ///< with traffic
    double m_trialSeconds{0};             ///< see GetTrialSeconds()
    double m_betterSeconds{0};            ///< for which the plan has seemed better without a break
    double m_patience{2 * BATCH_SECONDS}; ///< the seconds of that after which it is taken up
    double m_credit{0};                   ///< gain times seconds, that trials may cost
    double m_forecast{0};                 ///< the gain that the last plan expected
    double m_credibility{1};      ///< the share of that which the measured untuned rates bear out
    Belief m_evidence;            ///< from the comparisons that are closed
    double m_evidenceAge{0};      ///< seconds
    double m_evidenceForecast{0}; ///< m_forecast at that time
    bool m_isComparing{false};
    bool m_isLight{false};   ///< A plan for a light load is in force, which counts as untuned.
    bool m_isDoubted{false}; ///< The model of saturated nodes has been far out.
};

} // namespace pcsma::control

#endif // PCSMA_CONTROL_SUPERVISOR_H
