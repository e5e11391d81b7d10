// SPDX-License-Identifier: GPL-2.0-only

#include "solver/exact/internal/evaluator.h"

#include "solver/exact/internal/wide-real.h"

#include <cmath>

namespace pcsma
{

namespace
{

/// A power of two, so that scaling is exact, which keeps the block's largest value near 1.
double
ChooseScale(const std::vector<double>& values, const Circuit::Block& block)
{
    double largest = 0;
    for (uint32_t i = block.first; i < block.last; ++i)
    {
        largest = std::max(largest, std::abs(values[i]));
    }
    const bool isNearOne = largest > 0x1p-32 && largest < 0x1p32;
    return isNearOne || !std::isnormal(largest) ? 1 : std::ldexp(1.0, -std::ilogb(largest));
}

double
ChooseScale(const std::vector<WideReal>& /*values*/, const Circuit::Block& /*block*/)
{
    return 1;
}

template <typename Real>
void
Scale(std::vector<Real>& values, const Circuit::Block& block, double scale)
{
    if (scale != 1)
    {
        for (uint32_t i = block.first; i < block.last; ++i)
        {
            values[i] = values[i] * Real(scale);
        }
    }
}

} // namespace

template <typename Real>
void
Evaluator<Real>::Evaluate(const Circuit& circuit,
                          const std::vector<uint32_t>& nodes,
                          const std::vector<double>& p,
                          uint32_t length,
                          const std::vector<double>& ratios,
                          std::vector<double>& throughput)
{
    m_ratios = ratios;
    ListPowers(circuit.GetMaxDegree(), length);
    m_values.assign(circuit.GetNValues(), Real());
    m_values[Circuit::ONE] = Real(1);
    for (uint32_t i = 0; i < nodes.size(); ++i)
    {
        m_values[Circuit::Off(i)] = Real(1 - p[nodes[i]]);
        m_values[Circuit::On(i)] = Real(p[nodes[i]]);
        m_values[Circuit::Alone(i)] = Real(p[nodes[i]]) * Real(GetRatio(i) - 1);
    }
    PassValues(circuit);

    m_adjoints.assign(m_values.size(), Real());
    m_adjoints.back() = Real(1) / m_values.back();
    PassAdjoints(circuit);

    for (uint32_t i = 0; i < nodes.size(); ++i)
    {
        const Real share =
            m_values[Circuit::On(i)] * Real(GetRatio(i)) * m_adjoints[Circuit::Alone(i)];
        throughput[nodes[i]] = std::clamp(static_cast<double>(share), 0.0, 1.0);
    }
}

template <typename Real>
void
Evaluator<Real>::Differentiate(const Circuit& circuit,
                               const std::vector<uint32_t>& nodes,
                               const std::vector<double>& weights,
                               std::vector<double>& gradient)
{
    // The weighted sum of throughputs is the slope of log Z along this move of the markers.
    m_tangents.assign(m_values.size(), Real());
    for (uint32_t i = 0; i < nodes.size(); ++i)
    {
        m_tangents[Circuit::Alone(i)] =
            Real(weights[nodes[i]] * GetRatio(i)) * m_values[Circuit::On(i)];
    }
    PassTangents(circuit);

    m_adjointTangents.assign(m_values.size(), Real());
    m_adjointTangents.back() = -(m_tangents.back() / m_values.back() / m_values.back());
    PassAdjointTangents(circuit);

    for (uint32_t i = 0; i < nodes.size(); ++i)
    {
        const Real throughZ = m_adjointTangents[Circuit::On(i)] +
                              -m_adjointTangents[Circuit::Off(i)] +
                              Real(GetRatio(i) - 1) * m_adjointTangents[Circuit::Alone(i)];
        const Real direct = Real(weights[nodes[i]] * GetRatio(i)) * m_adjoints[Circuit::Alone(i)];
        gradient[nodes[i]] = static_cast<double>(throughZ + direct);
    }
}

template <typename Real>
double
Evaluator<Real>::GetCondition(const Circuit& circuit) const
{
    double condition = 0;
    for (const Circuit::Block& block : circuit.GetBlocks())
    {
        for (const auto& [sum, left, right, power] : block.gates)
        {
            const Real term = m_powers[power] * m_values[left] * m_values[right] * m_adjoints[sum];
            condition += std::abs(static_cast<double>(term));
        }
    }
    return condition;
}

template <typename Real>
double
Evaluator<Real>::GetRatio(uint32_t node) const
{
    return m_ratios.empty() ? 1 : m_ratios[node];
}

template <typename Real>
void
Evaluator<Real>::ListPowers(uint32_t maxDegree, uint32_t txSlots)
{
    m_powers.assign(1, Real(1));
    for (uint32_t degree = 1; degree <= maxDegree; ++degree)
    {
        for (uint32_t b = 0; b < degree; ++b)
        {
            m_powers.push_back(m_powers[Circuit::Power{degree - 1 - b, b}.GetIndex()] *
                               Real(txSlots));
        }
        m_powers.push_back(m_powers[Circuit::Power{0, degree - 1}.GetIndex()] * Real(txSlots - 1));
    }
}

template <typename Real>
void
Evaluator<Real>::PassValues(const Circuit& circuit)
{
    m_scales.clear();
    for (const Circuit::Block& block : circuit.GetBlocks())
    {
        for (const auto& [sum, left, right, power] : block.gates)
        {
            m_values[sum] += m_powers[power] * m_values[left] * m_values[right];
        }
        m_scales.push_back(ChooseScale(m_values, block));
        Scale(m_values, block, m_scales.back());
    }
}

template <typename Real>
void
Evaluator<Real>::PassAdjoints(const Circuit& circuit)
{
    for (std::size_t i = m_scales.size(); i-- > 0;)
    {
        const Circuit::Block& block = circuit.GetBlocks()[i];
        Scale(m_adjoints, block, m_scales[i]);
        for (auto gate = block.gates.rbegin(); gate != block.gates.rend(); ++gate)
        {
            const Real adjoint = m_powers[gate->power] * m_adjoints[gate->sum];
            m_adjoints[gate->left] += adjoint * m_values[gate->right];
            m_adjoints[gate->right] += adjoint * m_values[gate->left];
        }
    }
}

template <typename Real>
void
Evaluator<Real>::PassTangents(const Circuit& circuit)
{
    for (std::size_t i = 0; i < m_scales.size(); ++i)
    {
        const Circuit::Block& block = circuit.GetBlocks()[i];
        for (const auto& [sum, left, right, power] : block.gates)
        {
            m_tangents[sum] += m_powers[power] * (m_tangents[left] * m_values[right] +
                                                  m_values[left] * m_tangents[right]);
        }
        Scale(m_tangents, block, m_scales[i]);
    }
}

template <typename Real>
void
Evaluator<Real>::PassAdjointTangents(const Circuit& circuit)
{
    for (std::size_t i = m_scales.size(); i-- > 0;)
    {
        const Circuit::Block& block = circuit.GetBlocks()[i];
        Scale(m_adjointTangents, block, m_scales[i]);
        for (auto gate = block.gates.rbegin(); gate != block.gates.rend(); ++gate)
        {
            const auto [sum, left, right, power] = *gate;
            const Real adjoint = m_powers[power] * m_adjoints[sum];
            const Real tangent = m_powers[power] * m_adjointTangents[sum];
            m_adjointTangents[left] += tangent * m_values[right] + adjoint * m_tangents[right];
            m_adjointTangents[right] += tangent * m_values[left] + adjoint * m_tangents[left];
        }
    }
}

template class Evaluator<double>;
template class Evaluator<WideReal>;

} // namespace pcsma
