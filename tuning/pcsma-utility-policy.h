// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_UTILITY_POLICY_H
#define PCSMA_UTILITY_POLICY_H

#include "pcsma-policy.h"

namespace pcsma::control
{
class Controller;
} // namespace pcsma::control

namespace ns3
{

/**
 * @ingroup pcsma
 * Climbs the utility of what the flows deliver, through a model that it corrects from measurement.
 * Each update carries on from where the last one stopped. It leaves the devices untuned while
 * that is measured to be better, and fails while it has no p that meets the goal.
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
    std::string m_modelName;
    std::string m_backend;
    uint32_t m_maxEvaluations{0};
    double m_constraintTolerance{0};
    bool m_isLearning{true};

    std::shared_ptr<const pcsma::ThroughputModel> m_model;
    std::unique_ptr<pcsma::control::Controller> m_controller;
};

} // namespace ns3

#endif // PCSMA_UTILITY_POLICY_H
