// SPDX-License-Identifier: GPL-2.0-only

#include "native-census.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

using extended::FINDINGS;
using extended::MAX_FACTOR;

NativeCensus::Layers::Layers(const Kernels& kernels, const Weights& weights)
    : offer(kernels, weights, {"census.offer"}),
      read(kernels, weights, {"census.read"})
{
}

NativeCensus::NativeCensus(const Layers& layers, const Topology& topology)
    : m_layers(layers),
      m_census(topology),
      m_nodes(topology.GetNNodes()),
      m_offers(m_nodes.size()),
      m_byFindings(m_nodes.size() * FINDINGS),
      m_narrow(m_nodes.size() * LANES)
{
}

void
NativeCensus::SetLoad(uint32_t node, double load)
{
    m_nodes[node].load = load;
}

void
NativeCensus::Forward(float* state)
{
    const std::size_t n = m_nodes.size();
    m_layers.offer.Forward(n, state, m_narrow.data());
    for (std::size_t i = 0; i < n; ++i)
    {
        m_nodes[i].factor = MAX_FACTOR / (1 + (MAX_FACTOR - 1) * std::exp(-m_narrow[i * LANES]));
        m_offers[i] = m_nodes[i].load * m_nodes[i].factor;
    }
    m_census.Forward(m_offers.data());
    for (std::size_t i = 0; i < n; ++i)
    {
        std::copy_n(&m_census.GetFindings()[i * FINDINGS], FINDINGS, &m_narrow[i * LANES]);
    }
    m_layers.read.AddForward(n, m_narrow.data(), state);
}

bool
NativeCensus::IsCounted(uint32_t node) const
{
    return GetFinding(node, Census::IS_COUNTED) > 0;
}

double
NativeCensus::GetShift(uint32_t node, const float* outputs)
{
    m_nodes[node].roomExponent = 1.0 + outputs[extended::ROOM_EXPONENT];
    return m_nodes[node].roomExponent * GetFinding(node, Census::LOG_ROOM);
}

void
NativeCensus::SetShiftGradient(uint32_t node, double byShift, float* byOutputs)
{
    m_nodes[node].byShift = byShift;
    byOutputs[extended::ROOM_EXPONENT] =
        static_cast<float>(byShift * GetFinding(node, Census::LOG_ROOM));
}

void
NativeCensus::Backward(float* byState)
{
    const std::size_t n = m_nodes.size();
    m_layers.read.Backward(n, byState, m_narrow.data());
    for (std::size_t i = 0; i < n; ++i)
    {
        double* byFindings = &m_byFindings[i * FINDINGS];
        std::copy_n(&m_narrow[i * LANES], FINDINGS, byFindings);
        byFindings[Census::LOG_ROOM] += m_nodes[i].byShift * m_nodes[i].roomExponent;
    }
    const std::vector<double>& byOffers = m_census.Backward(m_byFindings.data());
    for (std::size_t i = 0; i < n; ++i)
    {
        Node& node = m_nodes[i];
        node.byLoad = byOffers[i] * node.factor;
        // The other lanes meet weights of 0.
        m_narrow[i * LANES] =
            static_cast<float>(node.byLoad * node.load * (1 - node.factor / MAX_FACTOR));
    }
    m_layers.offer.AddBackward(n, m_narrow.data(), byState);
}

double
NativeCensus::GetLoadGradient(uint32_t node) const
{
    return m_nodes[node].byLoad;
}

double
NativeCensus::GetFinding(uint32_t node, Census::Column column) const
{
    return m_census.GetFindings()[node * FINDINGS + column];
}

} // namespace pcsma
