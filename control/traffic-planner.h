// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CONTROL_TRAFFIC_PLANNER_H
#define PCSMA_CONTROL_TRAFFIC_PLANNER_H

#include "control/calibrator.h"
#include "control/estimator.h"
#include "control/flow-bias.h"
#include "control/light-planner.h"

namespace pcsma::control
{

/**
 * Chooses p for any flows, in rounds: calibrate a Predictor to what was measured since the last
 * round, and then climb on it. Rounds come often after a change and seldom without one. They are
 * paid for from a budget that grows with the simulation's own work.
 */
class TrafficPlanner
{
  public:
    explicit TrafficPlanner(std::shared_ptr<const ThroughputModel> model);

    /**
     * @param options the snapshot's goal, with the budget and tolerances of one update
     * @param isLearning whether measurements teach the calibrator
     * @throws LimitError if a constraint is not met, or the graph is past the model's budget
     */
    Plan Update(const Snapshot& snapshot,
                Calibrator& calibrator,
                const OptimizerOptions& options,
                bool isLearning);

  private:
    struct Node
    {
        DeviceReport sum;      ///< since the last round; p and backlog are times the slots
        double p{0};           ///< where the search stands; 0 while the node is on no path
        bool isSender{false};  ///< of more than signalling
        double backoff{1};     ///< when it was last untuned
        double busySeconds{0}; ///< rises while it is active, and else falls
        /// The device whose replies pace it. The model has it saturated, though its queue empties.
        std::optional<uint32_t> pacer;
        double pacedBacklog{1};  ///< a running mean
        PooledRatio failures;    ///< per attempt
        bool hasCollided{false}; ///< often enough that its untuned p is in doubt
    };

    void Record(const Snapshot& snapshot);

    /// Whether the flows or the medium differ enough from the last long search's to need another.
    bool HasChanged(const Snapshot& snapshot) const;

    /// Take in, and then forget, what has been recorded since the last round.
    void Learn(Calibrator& calibrator, bool isLearning);

    /// Give the predictor the network as it is now believed. @return whether its shape has changed
    bool SetNetwork(const Snapshot& snapshot, Network network, Calibrator& calibrator);

    /// Give @p options the flows' goals, and the nodes' bounds and start. @return the cautious p
    std::vector<double> Aim(const Snapshot& snapshot,
                            const Description& description,
                            OptimizerOptions& options);

    /// The untuned p, with the backoff shared out evenly: whose is the greatest now is mostly
    /// chance.
    std::vector<double> GetSteadyUntunedP(const Snapshot& snapshot) const;

    /// Take a step of dual ascent on the weights, so that no flow ends below the untuned weakest.
    void ProtectWeakest(const Snapshot& snapshot);

    /// Plan for a load that any p would carry. @param backlog of each node, untuned
    void PlanLightLoad(const Snapshot& snapshot,
                       std::vector<double> cautious,
                       const std::vector<double>& backlog);

    /// Search on the model, from where the last search stopped.
    void Climb(OptimizerOptions options);

    void RunRound(const Snapshot& snapshot, Calibrator& calibrator, OptimizerOptions options);

    /// Evaluate the model at @p p, and note the result for one arm of the plan.
    const Prediction& Forecast(const Snapshot& snapshot,
                               const Description& description,
                               const std::vector<double>& p,
                               Arm arm);

    std::shared_ptr<const ThroughputModel> m_model;
    std::optional<Predictor> m_predictor;
    uint64_t m_mediumVersion{0};
    std::vector<Node> m_nodes;
    FlowBias m_bias;
    LightPlanner m_light;
    Plan m_plan;
    OptimizerSummary m_summary;

    double m_slots{0}; ///< since the last round, as is the next
    double m_seconds{0};
    double m_calmSeconds{0}; ///< since the last change
    double m_terms{1};       ///< of the model's sums, in one evaluation
    double m_debt{0};        ///< terms that have been worked out, and not yet earned
    double m_credit{1e6};    ///< the most debt; at first a second's work
    bool m_needsLongSearch{true};
    std::map<uint32_t, double> m_demand;    ///< by flow, at the last change
    std::map<uint32_t, double> m_logBoosts; ///< of the flows' weights; see ProtectWeakest()
    std::vector<double> m_quality;          ///< of each link, at the last long search
};

} // namespace pcsma::control

#endif // PCSMA_CONTROL_TRAFFIC_PLANNER_H
