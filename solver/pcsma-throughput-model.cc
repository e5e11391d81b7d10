// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-throughput-model.h"

#include "base/interrupt.h"
#include "graph/wording.h"
#include "pcsma-error.h"
#include "pcsma-network.h"

#include <algorithm>
#include <sstream>

namespace pcsma
{

namespace
{

void
RequireSlots(uint32_t slots, const char* what)
{
    if (slots < 1 || slots > MAX_TX_SLOTS)
    {
        throw InputError(std::string(what) + " is " + std::to_string(slots) +
                         ", but must be from 1 to " + std::to_string(MAX_TX_SLOTS));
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
    return Run(p, txSlots, nullptr);
}

const std::vector<double>&
BoundModel::EvaluateFrames(const std::vector<double>& p, const Frames& frames)
{
    RequireOnePerNode("T", frames.txSlots.size(), GetNNodes());
    if (const std::optional<uint32_t> length = frames.GetCommonLength())
    {
        return Evaluate(p, *length);
    }
    uint32_t longest = std::max(frames.collisionSlots, 1U);
    RequireSlots(longest, "the collision length");
    for (uint32_t txSlots : frames.txSlots)
    {
        RequireSlots(txSlots, "a node's T");
        longest = std::max(longest, txSlots);
    }
    return Run(p, longest, &frames);
}

void
BoundModel::DoEvaluateFrames(const Frames& /*frames*/, std::vector<double>& /*throughput*/)
{
    throw InputError("this model needs one length for all frames and collisions; "
                     "'pcsma predict' estimates the rest");
}

const std::vector<double>&
BoundModel::Run(const std::vector<double>& p, uint32_t txSlots, const Frames* unequal)
{
    RequireOnePerNode("p", p.size(), GetNNodes());
    RequireSlots(txSlots, "T");
    for (std::size_t i = 0; i < p.size(); ++i)
    {
        if (!(p[i] >= 0 && p[i] <= 1))
        {
            std::ostringstream message;
            message << "p[" << i << "] is " << p[i] << ", outside [0, 1]";
            throw InputError(message.str());
        }
    }
    CheckInterrupt();
    m_p = p;
    m_txSlots = txSlots;
    try
    {
        unequal != nullptr ? DoEvaluateFrames(*unequal, m_throughput) : DoEvaluate(m_throughput);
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
    RequireOnePerNode("the weight vector", weights.size(), GetNNodes());
    DoGradient(weights, m_gradient);
    return m_gradient;
}

std::vector<std::string>
BoundModel::GetWarnings() const
{
    return {};
}

uint32_t
BoundModel::GetNExact() const
{
    return 0;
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
