// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_ACCURACY_H
#define PCSMA_ACCURACY_H

#include "pcsma-dataset.h"
#include "pcsma-predictor.h"

#include <map>

namespace pcsma
{

/// The paper's error measures, over all nodes of a set of rows.
struct Errors
{
    uint64_t rows{0};
    uint64_t nodes{0};
    double squared{0};  ///< the sum of squared errors
    double absolute{0}; ///< the sum of absolute errors
    double labels{0};   ///< the sum of the labels

    Errors& operator+=(const Errors& other);

    double GetMse() const;
    double GetMae() const;

    /// The mean absolute error over the mean label; not finite when all labels are 0.
    double GetNmae() const;
};

/// Errors by the size of the graph and by T.
class Accuracy
{
  public:
    /// Stands for every size, or every T.
    static constexpr uint32_t ALL = 0;

    /// Nodes, then T.
    using Cell = std::pair<uint32_t, uint32_t>;

    void Add(const Sample& sample, const std::vector<double>& predicted);

    /// Score the flows and the delays too, where both sides have them.
    void AddTraffic(const Sample& sample, const Prediction& predicted);

    /// Of what flows deliver end to end. Its `nodes` counts flows.
    const Errors& GetFlows() const;

    /// The mean relative error of the delay, over the nodes that hold a frame for under 90% of the
    /// time; NaN if there are none.
    double GetDelayError() const;

    Errors Get(uint32_t nNodes = ALL, uint32_t txSlots = ALL) const;

    /// The cells that hold rows, with ALL on each axis that is not asked for.
    std::map<Cell, Errors> Group(bool byNodes, bool byTxSlots) const;

  private:
    std::map<Cell, Errors> m_cells;
    Errors m_flows;
    Errors m_delays; ///< relative
};

/// What @p model says of the network and p of @p sample. Its warnings replace @p warnings.
Prediction PredictSample(const ThroughputModel& model,
                         const Sample& sample,
                         std::vector<std::string>* warnings = nullptr);

/// Compare the answers of @p model with the labels of @p samples.
Accuracy MeasureAccuracy(const ThroughputModel& model, const std::vector<Sample>& samples);

} // namespace pcsma

#endif // PCSMA_ACCURACY_H
