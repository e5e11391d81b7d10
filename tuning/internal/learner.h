// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_LEARNER_H
#define PCSMA_LEARNER_H

#include "pcsma-observation.h"
#include "tuning/internal/pooled-ratio.h"

#include <map>

namespace ns3
{

/// What measurement says of a model: two ratios of the measured to the predicted.
class PcsmaLearner
{
  public:
    /// @param predicted the successes that the uncorrected model expected of the same attempts
    void AddSuccesses(uint32_t sender, uint32_t receiver, double measured, double predicted);

    /// @param predicted the attempts that the uncorrected model expected in the same backlog
    void AddAttempts(uint32_t node, double measured, double predicted);

    /// The factor on a link's chance of success. It is exactly 1 until the evidence is clear:
    /// 2 standard errors, or 4 if @p isStrict.
    double GetDelivery(uint32_t sender, uint32_t receiver, bool isStrict = false) const;

    /// Likewise, the factor on a node's rate of attempts.
    double GetAccess(uint32_t node) const;

    /// Write a CSV file of `sender,receiver,measured,predicted`. See the manual.
    void Save(const std::string& path) const;

    /// Replace all with such a file. @throws pcsma::InputError, and then changes nothing
    void Load(const std::string& path);

  private:
    double Get(uint32_t sender, uint32_t receiver, double doubt) const;

    /// By sender and receiver. A node's attempts are under its link to itself.
    std::map<pcsma::Edge, PcsmaPooledRatio> m_ratios;
};

} // namespace ns3

#endif // PCSMA_LEARNER_H
