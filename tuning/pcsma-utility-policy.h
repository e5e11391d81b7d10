// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_UTILITY_POLICY_H
#define PCSMA_UTILITY_POLICY_H

#include "pcsma-policy.h"

#include <exception>
#include <optional>

namespace ns3
{

/**
 * @ingroup pcsma
 * Climbs the tuner's utility through a throughput model, within a budget of steps. Each update
 * carries on from where the last one stopped. It fails while it has no p that meets the goal.
 */
class PcsmaUtilityPolicy : public PcsmaPolicy
{
  public:
    static TypeId GetTypeId();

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

    PcsmaDecision Decide(const PcsmaSnapshot& snapshot) override;

  protected:
    void DoInitialize() override;

  private:
    pcsma::BoundModel& Bind(const PcsmaSnapshot& snapshot);

    std::string m_modelName;
    std::string m_backend;
    uint32_t m_maxEvaluations{0};
    double m_constraintTolerance{0};

    std::shared_ptr<const pcsma::ThroughputModel> m_model;
    std::optional<uint64_t> m_boundVersion;
    std::unique_ptr<pcsma::BoundModel> m_bound;
    std::exception_ptr m_refusal; ///< of that version: it can take seconds to come by

    std::vector<double> m_lastP;
    std::vector<double> m_lastMultipliers;
};

} // namespace ns3

#endif // PCSMA_UTILITY_POLICY_H
