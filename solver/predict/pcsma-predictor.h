// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_PREDICTOR_H
#define PCSMA_PREDICTOR_H

#include "pcsma-network.h"
#include "pcsma-throughput-model.h"

namespace pcsma
{

/// What a network delivers in the long run. Flows are those of Network::GetFlows(), in order.
struct Prediction
{
    std::vector<double> throughput{}; ///< per node: the share of slots in its frames that succeed
    std::vector<double> backlog{};    ///< per node: the share of time for which it holds a frame
    /// Per node: mean slots from the first in which a frame could go to the end of its success.
    std::vector<double> delay{};
    std::vector<double> flowThroughput{}; ///< delivered end to end, as airtime at the source's T
    std::vector<double> flowDelay{};      ///< end to end, in slots
    std::vector<double> success{};        ///< per node: the share of its attempts that succeed
};

/// What measurement says that a model gets wrong. Each vector is per node, or empty for all 1.
struct Calibration
{
    std::vector<double> access{};   ///< times the predicted rate of attempts, given a frame; > 0
    std::vector<double> exposure{}; ///< the power to which the chance of success is raised; >= 0
};

/**
 * Throughput and delay of any Network, with gradients. Each evaluation starts from the last, so
 * small changes of p or of the network are cheap. One object serves one thread at a time.
 */
class Predictor
{
  public:
    /**
     * @param model the saturated kernel: one from MakeModel(), or your own. With none, the result
     *        is the analytic approximation alone.
     * @throws InputError for a bad network; LimitError past the model's budget
     */
    explicit Predictor(Network network, std::shared_ptr<const ThroughputModel> model = nullptr);
    Predictor(Predictor&& other) noexcept;
    Predictor& operator=(Predictor&& other) noexcept;
    ~Predictor();

    /// Follow a change. The model is bound again only if who hears whom has changed.
    void SetNetwork(Network network);
    const Network& GetNetwork() const;

    /// Start the next Evaluate() from saturation, as the first one did, and not from the last.
    void Restart();

    /// Applies until the next call, or until the number of nodes changes.
    void SetCalibration(Calibration calibration);
    const Calibration& GetCalibration() const;

    /// The relative error at which the fixed point and its gradient stop; by default 1e-9.
    void SetTolerance(double tolerance);

    /**
     * While @p isHolding, the kernel and the learned model are not run: the corrections that they
     * last made are kept, as constants. That is several times as fast, and good near that p. New
     * paths or a new graph draw new corrections even so.
     */
    void SetHolding(bool isHolding);
    bool IsHolding() const;

    /// For each node, a p at which it would do its rivals no undue harm, even if it were saturated.
    std::vector<double> GetCautiousP() const;

    /**
     * @param p each node's attempt probability, in [0, 1]
     * @return finite values, also under overload, in a buffer that the next call overwrites
     */
    const Prediction& Evaluate(const std::vector<double>& p);

    /**
     * The derivative by each p, at the last Evaluate(), of the sum of all its values times
     * @p weights. An empty vector there stands for zeros.
     * @return a buffer that the next call overwrites
     */
    const std::vector<double>& Gradient(const Prediction& weights);

    /**
     * At the last Evaluate(), the chance that an attempt from @p sender to @p receiver succeeds.
     * A broadcast's receiver is BROADCAST, or its sender.
     * @throws InputError if no flow takes that link
     */
    double GetSuccess(uint32_t sender, uint32_t receiver) const;

    /// At the last Evaluate(), the chance that @p node starts in a slot in which it is eligible.
    double GetEffectiveP(uint32_t node) const;

    /// Whether the last Evaluate() reached its fixed point. If not, a warning says so too.
    bool IsConverged() const;

    /// Whether, in the last Evaluate(), @p node was offered more than it can send.
    bool IsOverloaded(uint32_t node) const;

    /// Whether the throughputs are exact.
    bool IsExact() const;

    /**
     * The NMAE that the model itself expects of the last Evaluate(): 0 if exact, and 1 if it cannot
     * tell. Predict() checks a doubtful answer by simulation.
     */
    double GetError() const;

    /// What gives the answers, for reports.
    std::string GetMethod() const;

    /// Reasons to distrust the last Evaluate(), one line each.
    std::vector<std::string> GetWarnings() const;

  private:
    struct Impl;
    std::unique_ptr<Impl> m_impl;
};

} // namespace pcsma

#endif // PCSMA_PREDICTOR_H
