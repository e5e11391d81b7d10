// SPDX-License-Identifier: GPL-2.0-only

// With Z the sum over the independent sets, a node and its neighbours are silent with the chance
// d log Z / d weight. So the chances' Jacobian is symmetric, and a gradient through them is their
// own derivative along that gradient.

#include "census.h"

#include <cmath>

namespace pcsma
{

namespace
{

using extended::FINDINGS;

constexpr double MAX_WEIGHT = IndependentSets::MAX_WEIGHT;
constexpr double LEAST_SILENCE = 1e-20;
constexpr double SILENCE_SCALE = 1.0 / 6;

} // namespace

Census::Census(const Topology& topology)
    : m_topology(topology),
      m_nodes(topology.GetNNodes()),
      m_sums(topology.sets.gates.size(), {1, 0}),
      m_shares(m_sums.size()),
      m_findings(m_nodes.size() * FINDINGS),
      m_byOffers(m_nodes.size())
{
}

void
Census::Forward(const double* offers)
{
    for (uint32_t i : m_topology.sets.nodes)
    {
        m_nodes[i] = {{offers[i] / (1 + offers[i] / MAX_WEIGHT)}, {LEAST_SILENCE}};
    }
    Count();
    for (uint32_t i : m_topology.sets.nodes)
    {
        Node& node = m_nodes[i];
        node.crowd += node.weight.value;
        for (uint32_t arc = m_topology.offsets[i]; arc < m_topology.offsets[i + 1]; ++arc)
        {
            node.crowd += m_nodes[m_topology.neighbours[arc]].weight.value;
        }
        double* findings = &m_findings[i * FINDINGS];
        findings[IS_COUNTED] = 1;
        findings[LOG_ROOM] = std::log(node.silence.value * node.crowd);
        findings[AIRTIME] = node.weight.value * node.silence.value;
        findings[LOG_SILENCE] = std::log(node.silence.value) * SILENCE_SCALE;
    }
}

const std::vector<double>&
Census::Backward(const double* byFindings)
{
    for (uint32_t i : m_topology.sets.nodes)
    {
        Node& node = m_nodes[i];
        const double* by = &byFindings[i * FINDINGS];
        node.weight.slope = (by[LOG_ROOM] + by[LOG_SILENCE] * SILENCE_SCALE) / node.silence.value +
                            by[AIRTIME] * node.weight.value;
        node.silence.slope = 0;
    }
    CountSlopes();
    const auto byCrowd = [&](uint32_t i) {
        return byFindings[i * FINDINGS + LOG_ROOM] / m_nodes[i].crowd;
    };
    for (uint32_t i : m_topology.sets.nodes)
    {
        const Node& node = m_nodes[i];
        double byWeight = node.silence.slope + byCrowd(i) +
                          byFindings[i * FINDINGS + AIRTIME] * node.silence.value;
        for (uint32_t arc = m_topology.offsets[i]; arc < m_topology.offsets[i + 1]; ++arc)
        {
            byWeight += byCrowd(m_topology.neighbours[arc]);
        }
        const double easing = 1 - node.weight.value / MAX_WEIGHT;
        m_byOffers[i] = byWeight * easing * easing;
    }
    return m_byOffers;
}

void
Census::Count()
{
    const auto& gates = m_topology.sets.gates;
    for (std::size_t g = 1; g < gates.size(); ++g)
    {
        const auto [node, without, with] = gates[g];
        m_sums[g].value = m_sums[without].value + m_nodes[node].weight.value * m_sums[with].value;
        m_shares[g].value = 0;
    }
    for (uint32_t root : m_topology.sets.roots)
    {
        m_shares[root].value = 1 / m_sums[root].value;
    }
    for (std::size_t g = gates.size() - 1; g > 0; --g)
    {
        const auto [node, without, with] = gates[g];
        const double share = m_shares[g].value;
        m_shares[without].value += share;
        m_shares[with].value += share * m_nodes[node].weight.value;
        m_nodes[node].silence.value += share * m_sums[with].value;
    }
}

void
Census::CountSlopes()
{
    const auto slopeOfProduct = [](Dual a, Dual b) {
        return a.slope * b.value + a.value * b.slope;
    };
    const auto& gates = m_topology.sets.gates;
    for (std::size_t g = 1; g < gates.size(); ++g)
    {
        const auto [node, without, with] = gates[g];
        m_sums[g].slope =
            m_sums[without].slope + slopeOfProduct(m_nodes[node].weight, m_sums[with]);
        m_shares[g].slope = 0;
    }
    for (uint32_t root : m_topology.sets.roots)
    {
        m_shares[root].slope = -m_sums[root].slope / m_sums[root].value * m_shares[root].value;
    }
    for (std::size_t g = gates.size() - 1; g > 0; --g)
    {
        const auto [node, without, with] = gates[g];
        const Dual share = m_shares[g];
        m_shares[without].slope += share.slope;
        m_shares[with].slope += slopeOfProduct(share, m_nodes[node].weight);
        m_nodes[node].silence.slope += slopeOfProduct(share, m_sums[with]);
    }
}

} // namespace pcsma
