// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_EVALUATOR_H
#define PCSMA_SOLVER_EVALUATOR_H

#include "solver/exact/internal/circuit.h"

#include <vector>

namespace pcsma
{

/**
 * Runs one circuit in the number type Real, which is double or WideReal. Throughput is a first
 * derivative of log Z, found by a reverse pass. Its gradient is a second derivative, found by
 * carrying a tangent through both passes.
 *
 * The vectors span the whole graph; `nodes` gives the places in them of the circuit's nodes.
 */
template <typename Real>
class Evaluator
{
  public:
    /**
     * @param length the circuit's T
     * @param ratios T_i / T for each of the circuit's nodes; none if all are 1
     */
    void Evaluate(const Circuit& circuit,
                  const std::vector<uint32_t>& nodes,
                  const std::vector<double>& p,
                  uint32_t length,
                  const std::vector<double>& ratios,
                  std::vector<double>& throughput);

    /// Needs an Evaluate() of the same circuit.
    void Differentiate(const Circuit& circuit,
                       const std::vector<uint32_t>& nodes,
                       const std::vector<double>& weights,
                       std::vector<double>& gradient);

    /**
     * How many roundings the last Evaluate() may be off by, as a share of Z: a few for each node,
     * unless negative markers made large terms cancel.
     */
    double GetCondition(const Circuit& circuit) const;

  private:
    double GetRatio(uint32_t node) const;
    void ListPowers(uint32_t maxDegree, uint32_t txSlots);
    void PassValues(const Circuit& circuit);
    void PassAdjoints(const Circuit& circuit);
    void PassTangents(const Circuit& circuit);
    void PassAdjointTangents(const Circuit& circuit);

    std::vector<double> m_ratios;
    std::vector<Real> m_powers;
    std::vector<double> m_scales; ///< per block
    std::vector<Real> m_values;
    std::vector<Real> m_adjoints;
    std::vector<Real> m_tangents;
    std::vector<Real> m_adjointTangents;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_EVALUATOR_H
