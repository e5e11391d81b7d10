// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_FLOW_PLANNER_H
#define PCSMA_FLOW_PLANNER_H

#include "pcsma-policy.h"
#include "pcsma-predictor.h"
#include "tuning/internal/learner.h"

namespace ns3
{

/// Chooses p for a snapshot's flows, with a pcsma::Predictor that a learner keeps honest.
class PcsmaFlowPlanner
{
  public:
    explicit PcsmaFlowPlanner(std::shared_ptr<const pcsma::ThroughputModel> model);

    /// Teach @p learner how the last interval differed from what the last Plan() would predict.
    void Compare(const PcsmaObservation& seen, PcsmaLearner& learner);

    /**
     * @param rest each device's p while it is idle
     * @param options the budget and tolerances of one update
     * @throws pcsma::LimitError if the goal is not met, or the graph is past the model's budget
     */
    PcsmaDecision Plan(const PcsmaSnapshot& snapshot,
                       const PcsmaLearner& learner,
                       const std::vector<double>& rest,
                       pcsma::OptimizerOptions options);

  private:
    struct Node
    {
        double p{0};        ///< where the search stands; 0 while the node is on no path
        uint32_t streak{0}; ///< rises with each update in which it is busy, and else falls
        /// The device whose replies pace it. The model has it saturated, though its queue empties.
        std::optional<uint32_t> pacer;
        double backlog{0}; ///< a running mean, while it is paced
        PcsmaPooledRatio failures;
        bool hasCollided{false}; ///< often enough that its untuned p is in doubt
    };

    struct Link
    {
        double success{1}; ///< by the uncorrected model, at the last Compare()
        double loss{0};    ///< as given to the predictor
    };

    /// Give the predictor the network as it is now believed. @return whether its shape has changed
    bool Describe(const PcsmaSnapshot& snapshot, const PcsmaLearner& learner);

    /// Set the links' losses and the calibration.
    void Correct(pcsma::Network& network, const PcsmaLearner& learner);

    /// Fill in the goal, bounds and start. @return the cautious p
    std::vector<double> Aim(const PcsmaSnapshot& snapshot,
                            const std::vector<double>& rest,
                            pcsma::OptimizerOptions& options);

    /// Climb, for as long as the change since the last climb deserves and the budget allows.
    void Climb(pcsma::OptimizerOptions options, bool isReshaped);

    std::shared_ptr<const pcsma::ThroughputModel> m_model;
    std::optional<pcsma::Predictor> m_predictor;
    pcsma::Calibration m_calibration;
    uint64_t m_mediumVersion{0};
    std::vector<Node> m_nodes;
    std::map<pcsma::Edge, Link> m_links;

    uint64_t m_nUpdates{0};
    double m_credit{0};           ///< evaluations that earlier updates have left unused
    std::vector<double> m_inputs; ///< all that the last climb depended on, but for the shape
    double m_unrest{0};           ///< how far those have moved since the last long climb
    pcsma::OptimizerSummary m_summary;
};

} // namespace ns3

#endif // PCSMA_FLOW_PLANNER_H
