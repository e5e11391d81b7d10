// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-throughput-model.h"

#include "pcsma-error.h"

#include <sstream>

namespace pcsma
{

namespace
{

void
RequireLength(const std::vector<double>& values, uint32_t nNodes, const char* what)
{
    if (values.size() != nNodes)
    {
        throw InputError(std::string(what) + " has " + std::to_string(values.size()) +
                         " values, but the graph has " + std::to_string(nNodes) + " nodes");
    }
}

} // namespace

BoundModel::BoundModel(uint32_t nNodes)
    : m_p(nNodes),
      m_throughput(nNodes),
      m_gradient(nNodes)
{
}

uint32_t
BoundModel::GetNNodes() const
{
    return static_cast<uint32_t>(m_p.size());
}

const std::vector<double>&
BoundModel::Evaluate(const std::vector<double>& p, uint32_t txSlots)
{
    RequireLength(p, GetNNodes(), "p");
    if (txSlots < 1 || txSlots > MAX_TX_SLOTS)
    {
        throw InputError("T is " + std::to_string(txSlots) + ", but must be from 1 to " +
                         std::to_string(MAX_TX_SLOTS));
    }
    for (std::size_t i = 0; i < p.size(); ++i)
    {
        if (!(p[i] >= 0 && p[i] <= 1))
        {
            std::ostringstream message;
            message << "p[" << i << "] is " << p[i] << ", outside [0, 1]";
            throw InputError(message.str());
        }
    }
    m_p = p;
    m_txSlots = txSlots;
    try
    {
        DoEvaluate(m_throughput);
    }
    catch (...)
    {
        m_txSlots = 0; // Gradient() must not build on half an evaluation.
        throw;
    }
    return m_throughput;
}

const std::vector<double>&
BoundModel::Gradient(const std::vector<double>& weights)
{
    if (m_txSlots == 0)
    {
        throw std::logic_error("Gradient() needs a successful Evaluate() first");
    }
    RequireLength(weights, GetNNodes(), "the weight vector");
    DoGradient(weights, m_gradient);
    return m_gradient;
}

std::vector<std::string>
BoundModel::GetWarnings() const
{
    return {};
}

const std::vector<double>&
BoundModel::GetP() const
{
    return m_p;
}

uint32_t
BoundModel::GetTxSlots() const
{
    return m_txSlots;
}

} // namespace pcsma
