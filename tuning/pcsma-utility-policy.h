// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_UTILITY_POLICY_H
#define PCSMA_UTILITY_POLICY_H

#include "pcsma-policy.h"

#include <exception>
#include <optional>

namespace ns3
{

class PcsmaFlowPlanner;
class PcsmaGuard;
class PcsmaLearner;

/**
 * @ingroup pcsma
 * Climbs the utility of what the flows deliver, through a model that it corrects from measurement.
 * Each update carries on from where the last one stopped. It goes back on a decision that turns
 * out worse, and fails while it has no p that meets the goal.
 */
class PcsmaUtilityPolicy : public PcsmaPolicy
{
  public:
    static TypeId GetTypeId();

    PcsmaUtilityPolicy();
    ~PcsmaUtilityPolicy() override;

    /**
     * Use any model in place of the one that the Model attribute names.
     * @throws pcsma::InputError if it is null
     */
    void SetModel(std::shared_ptr<const pcsma::ThroughputModel> model);

    /**
     * The model, which is loaded on the first call or when a tuner takes the policy.
     * @throws pcsma::InputError if the attributes name a bad weights file or back end
     */
    std::shared_ptr<const pcsma::ThroughputModel> GetModel();

    /**
     * Write what the policy has learned to a CSV file, which appears whole or not at all.
     * @throws pcsma::InputError if it cannot be written
     */
    void SaveLearning(const std::string& path) const;

    /**
     * Go on from such a file, made with the same devices in the same order.
     * @throws pcsma::InputError for a missing or damaged file, and then changes nothing
     */
    void LoadLearning(const std::string& path);

    PcsmaDecision Decide(const PcsmaSnapshot& snapshot) override;
    bool SeesTraffic() const override;

  protected:
    void DoInitialize() override;

  private:
    pcsma::BoundModel& Bind(const PcsmaSnapshot& snapshot);

    /// Decide for saturated nodes with equal frames, which the model describes by itself.
    PcsmaDecision DecideSaturated(const PcsmaSnapshot& snapshot, const std::vector<double>& rest);

    /// The budget and tolerances of one update.
    pcsma::OptimizerOptions Limit(pcsma::OptimizerOptions options) const;

    /// Each device's p for while it is idle.
    std::vector<double> GetRest(const PcsmaSnapshot& snapshot) const;

    std::string m_modelName;
    std::string m_backend;
    uint32_t m_maxEvaluations{0};
    double m_constraintTolerance{0};
    bool m_isLearning{true};

    std::shared_ptr<const pcsma::ThroughputModel> m_model;
    std::optional<uint64_t> m_boundVersion;
    std::unique_ptr<pcsma::BoundModel> m_bound;
    std::exception_ptr m_refusal; ///< of that version: it can take seconds to come by

    std::vector<double> m_lastP;
    std::vector<double> m_lastMultipliers;
    std::vector<double> m_chosenP;    ///< by the last DecideSaturated()
    std::vector<double> m_throughput; ///< at that p, by the uncorrected model

    std::unique_ptr<PcsmaLearner> m_learner;
    std::unique_ptr<PcsmaFlowPlanner> m_planner;
    std::unique_ptr<PcsmaGuard> m_guard;
};

} // namespace ns3

#endif // PCSMA_UTILITY_POLICY_H
