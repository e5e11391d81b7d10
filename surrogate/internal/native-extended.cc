// SPDX-License-Identifier: GPL-2.0-only

// The extended D-GCN in the native back end.

#include "native-census.h"
#include "native.h"
#include "node-physics.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace pcsma
{

namespace
{

struct ExtendedLayer
{
    Dense project;
    Dense update;
};

struct ExtendedNetwork
{
    ExtendedNetwork(const Weights& weights, const Kernels& chosen)
        : design(weights.design),
          range(weights.range),
          kernels(chosen),
          encoder(kernels, weights, {"encoder"}),
          hidden(kernels, weights, {"head.0"}),
          output(kernels, weights, {"head.1"})
    {
        for (uint32_t layer = 0; layer < design.layers; ++layer)
        {
            layers.push_back({Dense(kernels, weights, {LayerPrefix(layer) + "project"}),
                              Dense(kernels, weights, {LayerPrefix(layer) + "update"})});
        }
        if (design.reach == Reach::COMPONENTS)
        {
            census.emplace(kernels, weights);
        }
    }

    Design design;
    TrainingRange range;
    const Kernels& kernels;
    Dense encoder;
    std::vector<ExtendedLayer> layers;
    Dense hidden;
    Dense output;
    std::optional<NativeCensus::Layers> census;
};

class BoundExtended : public BoundNetwork
{
  public:
    BoundExtended(std::shared_ptr<const ExtendedNetwork> network, const Graph& graph)
        : BoundNetwork(graph, network->design, network->range),
          m_network(std::move(network)),
          m_local(graph),
          m_n(graph.GetNNodes()),
          m_loads(m_n),
          m_narrow(m_n * LANES),
          m_state(m_n * WIDTH),
          m_scratch(m_n * WIDTH),
          m_projectionGradient(m_n * extended::PROJECTION),
          m_activityGradient(m_n),
          m_physics(m_n),
          m_activity(m_n),
          m_encoded(m_n * WIDTH),
          m_projections(m_network->layers.size() * m_n * extended::PROJECTION),
          m_hidden(m_n * HEAD_WIDTH)
    {
        m_topology.Append(m_local.graph, m_network->design.reach);
        if (m_network->census && !m_topology.sets.nodes.empty())
        {
            m_census.emplace(*m_network->census, m_topology);
        }
    }

    std::vector<Attention> GetAttention() override
    {
        std::vector<Attention> attention;
        const auto& ends = m_topology.edges.ends;
        std::vector<float> gates(ends.size());
        for (uint32_t layer = 0; layer < m_network->layers.size(); ++layer)
        {
            if (m_network->design.IsTwoHopLayer(layer))
            {
                continue;
            }
            m_network->kernels.extendedGates(GetPass(layer), gates.data());
            for (std::size_t i = 0; i < gates.size(); ++i)
            {
                attention.push_back(
                    {layer, m_local.original[ends[i ^ 1U]], m_local.original[ends[i]], gates[i]});
            }
        }
        return attention;
    }

  private:
    ExtendedPass GetPass(std::size_t layer)
    {
        return {m_topology.GetView(m_network->design.IsTwoHopLayer(layer)),
                m_activity.data(),
                m_projections.data() + layer * m_n * extended::PROJECTION};
    }

    double GetLocalP(uint32_t node) const
    {
        return GetP()[m_local.original[node]];
    }

    std::size_t GetExponentColumn(uint32_t node) const
    {
        return m_census && m_census->IsCounted(node) ? extended::COUNTED_EXPONENT
                                                     : extended::EXPONENT;
    }

    NodePhysics::Load SumNeighbourLoads(uint32_t node) const
    {
        NodePhysics::Load sum;
        for (uint32_t neighbour : m_local.graph.GetNeighbours(node))
        {
            sum.exact += m_loads[neighbour].exact;
            sum.feature += m_loads[neighbour].feature;
        }
        return sum;
    }

    /// From the features in m_narrow to the outputs in m_narrow.
    void RunForward()
    {
        const ExtendedNetwork& network = *m_network;
        network.encoder.Forward(m_n, m_narrow.data(), m_encoded.data());
        network.kernels.silu(m_encoded.data(), m_state.data(), m_encoded.size());
        for (std::size_t layer = 0; layer < network.layers.size(); ++layer)
        {
            if (m_census && network.design.HasCensusBefore(layer))
            {
                m_census->Forward(m_state.data());
            }
            const ExtendedPass pass = GetPass(layer);
            network.layers[layer].project.Forward(m_n, m_state.data(), pass.projection);
            network.kernels.extendedForward(pass, m_scratch.data());
            network.layers[layer].update.AddForward(m_n, m_scratch.data(), m_state.data());
        }
        network.hidden.Forward(m_n, m_state.data(), m_hidden.data());
        network.kernels.silu(m_hidden.data(), m_scratch.data(), m_hidden.size());
        network.output.Forward(m_n, m_scratch.data(), m_narrow.data());
    }

    /// From the gradient by the outputs in m_narrow to that by the features in m_narrow.
    void RunBackward()
    {
        const ExtendedNetwork& network = *m_network;
        network.output.Backward(m_n, m_narrow.data(), m_scratch.data());
        network.kernels.siluBackward(m_hidden.data(), m_scratch.data(), m_hidden.size());
        network.hidden.Backward(m_n, m_scratch.data(), m_state.data());
        std::fill(m_activityGradient.begin(), m_activityGradient.end(), 0.0F);
        for (std::size_t layer = network.layers.size(); layer-- > 0;)
        {
            network.layers[layer].update.Backward(m_n, m_state.data(), m_scratch.data());
            network.kernels.extendedBackward(GetPass(layer),
                                             m_scratch.data(),
                                             m_projectionGradient.data(),
                                             m_activityGradient.data());
            network.layers[layer].project.AddBackward(m_n,
                                                      m_projectionGradient.data(),
                                                      m_state.data());
            if (m_census && network.design.HasCensusBefore(layer))
            {
                m_census->Backward(m_state.data());
            }
        }
        network.kernels.siluBackward(m_encoded.data(), m_state.data(), m_encoded.size());
        network.encoder.Backward(m_n, m_state.data(), m_narrow.data());
    }

    void DoEvaluate(std::vector<double>& throughput) override
    {
        for (uint32_t node = 0; node < m_n; ++node)
        {
            m_loads[node] = NodePhysics::GetLoad(GetLocalP(node));
        }
        std::fill(m_narrow.begin(), m_narrow.end(), 0.0F);
        for (uint32_t node = 0; node < m_n; ++node)
        {
            m_physics[node] = NodePhysics(GetLocalP(node), GetTxSlots(), SumNeighbourLoads(node));
            m_physics[node].GetFeatures(&m_narrow[node * LANES]);
            m_activity[node] = static_cast<float>(m_physics[node].GetActivity());
            if (m_census)
            {
                m_census->SetLoad(node, (GetTxSlots() - 1) * GetLocalP(node));
            }
        }
        RunForward();
        for (uint32_t node = 0; node < m_n; ++node)
        {
            const float* outputs = &m_narrow[node * LANES];
            throughput[m_local.original[node]] =
                m_physics[node].Finish(outputs[GetExponentColumn(node)],
                                       m_census ? m_census->GetShift(node, outputs) : 0);
        }
    }

    void DoGradient(const std::vector<double>& weights, std::vector<double>& gradient) override
    {
        // The network works in single precision, which a steep utility's weights could overflow.
        const auto byOutput = [&](uint32_t node) {
            return weights[m_local.original[node]] * m_physics[node].GetOutputSlope();
        };
        const auto byShift = [&](uint32_t node) {
            return weights[m_local.original[node]] * m_physics[node].GetShiftSlope();
        };
        double scale = std::numeric_limits<double>::min();
        for (uint32_t node = 0; node < m_n; ++node)
        {
            scale = std::max({scale, std::abs(byOutput(node)), std::abs(byShift(node))});
        }
        std::fill(m_narrow.begin(), m_narrow.end(), 0.0F);
        for (uint32_t node = 0; node < m_n; ++node)
        {
            float* byOutputs = &m_narrow[node * LANES];
            byOutputs[GetExponentColumn(node)] = static_cast<float>(byOutput(node) / scale);
            if (m_census)
            {
                m_census->SetShiftGradient(node, byShift(node) / scale, byOutputs);
            }
        }
        RunBackward();

        for (uint32_t node = 0; node < m_n; ++node)
        {
            const uint32_t original = m_local.original[node];
            const auto slopes = m_physics[node].Backward(weights[original],
                                                         &m_narrow[node * LANES],
                                                         m_activityGradient[node],
                                                         scale);
            gradient[original] = slopes.p;
            if (m_census)
            {
                gradient[original] += scale * (GetTxSlots() - 1) * m_census->GetLoadGradient(node);
            }
            m_loads[node] = slopes.neighbours;
        }
        for (uint32_t node = 0; node < m_n; ++node)
        {
            const auto byLoad = SumNeighbourLoads(node);
            const auto slope = NodePhysics::GetLoadSlope(GetLocalP(node));
            gradient[m_local.original[node]] +=
                byLoad.exact * slope.exact + byLoad.feature * slope.feature;
        }
    }

    std::shared_ptr<const ExtendedNetwork> m_network;
    LocalGraph m_local;
    Topology m_topology;
    std::optional<NativeCensus> m_census; ///< if any component is counted
    std::size_t m_n;

    // Both passes work in these.
    std::vector<NodePhysics::Load> m_loads;
    Floats m_narrow; ///< LANES per node
    Floats m_state;
    Floats m_scratch;
    Floats m_projectionGradient;
    Floats m_activityGradient;

    // The forward pass keeps these for the backward pass.
    std::vector<NodePhysics> m_physics;
    Floats m_activity;
    Floats m_encoded;
    Floats m_projections;
    Floats m_hidden;
};

} // namespace

std::shared_ptr<const Inference>
MakeExtendedInference(const Weights& weights, const Kernels& kernels)
{
    return std::make_shared<SharingInference<ExtendedNetwork, BoundExtended>>(weights, kernels);
}

} // namespace pcsma
