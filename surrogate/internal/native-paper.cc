// SPDX-License-Identifier: GPL-2.0-only

// The paper's D-GCN in the native back end.

#include "dense.h"
#include "native.h"
#include "topology.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

struct PaperLayer
{
    Dense project;
    std::vector<float> gateWeight;
    float gateBias;
};

struct PaperNetwork
{
    PaperNetwork(const Weights& weights, const Kernels& chosen)
        : design(weights.design),
          range(weights.range),
          kernels(chosen),
          hidden(kernels, weights, {"head.0"}),
          output(kernels, weights, {"head.1"})
    {
        for (uint32_t layer = 0; layer < design.layers; ++layer)
        {
            const std::string name = LayerPrefix(layer);
            layers.push_back({Dense(kernels, weights, {name + "self", name + "neighbour"}),
                              weights.tensors.at(name + "gate.weight").values,
                              weights.tensors.at(name + "gate.bias").values[0]});
        }
    }

    Design design;
    TrainingRange range;
    const Kernels& kernels;
    std::vector<PaperLayer> layers;
    Dense hidden;
    Dense output;
};

class BoundPaper : public BoundNetwork
{
  public:
    BoundPaper(std::shared_ptr<const PaperNetwork> network, const Graph& graph)
        : BoundNetwork(graph, network->design, network->range),
          m_network(std::move(network)),
          m_local(graph),
          m_n(graph.GetNNodes()),
          m_state(m_n * WIDTH),
          m_scratch(m_n * 2 * WIDTH),
          m_projections(m_network->layers.size() * m_n * 2 * WIDTH),
          m_gates(m_network->layers.size() * m_n),
          m_hidden(m_n * HEAD_WIDTH),
          m_logits(m_n * LANES)
    {
        m_topology.Append(m_local.graph, Reach::EDGES);
    }

    std::vector<Attention> GetAttention() override
    {
        std::vector<Attention> attention;
        for (uint32_t layer = 0; layer < m_network->layers.size(); ++layer)
        {
            for (uint32_t node = 0; node < m_n; ++node)
            {
                for (uint32_t sender : m_local.graph.GetNeighbours(node))
                {
                    attention.push_back({layer,
                                         m_local.original[node],
                                         m_local.original[sender],
                                         m_gates[layer * m_n + sender]});
                }
            }
        }
        return attention;
    }

  private:
    PaperPass GetPass(std::size_t layer)
    {
        return {m_topology.GetView(),
                m_network->layers[layer].gateWeight.data(),
                m_network->layers[layer].gateBias,
                m_projections.data() + layer * m_n * 2 * WIDTH,
                m_gates.data() + layer * m_n};
    }

    double GetOutput(std::size_t node) const
    {
        return 1 / (1 + std::exp(-double{m_logits[node * LANES]}));
    }

    void DoEvaluate(std::vector<double>& throughput) override
    {
        // A network without the T feature has zeros in that row of its padded weights.
        std::fill_n(m_state.begin(), m_n * LANES, 0.0F);
        for (std::size_t node = 0; node < m_n; ++node)
        {
            m_state[node * LANES] = static_cast<float>(GetP()[m_local.original[node]]);
            m_state[node * LANES + 1] = static_cast<float>(GetTxSlots() / TX_SLOTS_SCALE);
        }
        for (std::size_t layer = 0; layer < m_network->layers.size(); ++layer)
        {
            const PaperPass pass = GetPass(layer);
            m_network->layers[layer].project.Forward(m_n, m_state.data(), pass.projection);
            m_network->kernels.paperForward(pass, m_scratch.data(), m_state.data());
        }
        m_network->hidden.Forward(m_n, m_state.data(), m_hidden.data());
        for (float& value : m_hidden)
        {
            value = std::max(value, 0.0F);
        }
        m_network->output.Forward(m_n, m_hidden.data(), m_logits.data());
        for (std::size_t node = 0; node < m_n; ++node)
        {
            throughput[m_local.original[node]] = GetOutput(node);
        }
    }

    void DoGradient(const std::vector<double>& weights, std::vector<double>& gradient) override
    {
        std::fill_n(m_state.begin(), m_n * LANES, 0.0F);
        for (std::size_t node = 0; node < m_n; ++node)
        {
            const double output = GetOutput(node);
            m_state[node * LANES] =
                static_cast<float>(weights[m_local.original[node]] * output * (1 - output));
        }
        m_network->output.Backward(m_n, m_state.data(), m_scratch.data());
        for (std::size_t i = 0; i < m_hidden.size(); ++i)
        {
            m_scratch[i] *= static_cast<float>(m_hidden[i] > 0);
        }
        m_network->hidden.Backward(m_n, m_scratch.data(), m_state.data());
        for (std::size_t layer = m_network->layers.size(); layer-- > 0;)
        {
            m_network->kernels.paperBackward(GetPass(layer), m_state.data(), m_scratch.data());
            m_network->layers[layer].project.Backward(m_n, m_scratch.data(), m_state.data());
        }
        for (std::size_t node = 0; node < m_n; ++node)
        {
            gradient[m_local.original[node]] = m_state[node * LANES];
        }
    }

    std::shared_ptr<const PaperNetwork> m_network;
    LocalGraph m_local;
    Topology m_topology;
    std::size_t m_n;

    // Both passes work in these two.
    Floats m_state;
    Floats m_scratch;

    // The forward pass keeps these for the backward pass.
    Floats m_projections;
    Floats m_gates;
    Floats m_hidden;
    Floats m_logits;
};

} // namespace

std::shared_ptr<const Inference>
MakePaperInference(const Weights& weights, const Kernels& kernels)
{
    return std::make_shared<SharingInference<PaperNetwork, BoundPaper>>(weights, kernels);
}

} // namespace pcsma
