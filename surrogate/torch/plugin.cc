// SPDX-License-Identifier: GPL-2.0-only

// The plugin's entry point, and the LibTorch back end behind it.

#include "surrogate/internal/plugin.h"

#include "architectures.h"
#include "trainer.h"

#include <ATen/ops/full_like.h>
#include <ATen/ops/tensor.h>
#include <torch/csrc/autograd/autograd.h>

namespace pcsma
{

namespace
{

struct TorchNetwork
{
    explicit TorchNetwork(const Weights& weights)
        : design(weights.design),
          range(weights.range)
    {
        for (const auto& [name, tensor] : weights.tensors)
        {
            parameters[name] = ToTorch(tensor);
        }
    }

    Design design;
    TrainingRange range;
    Parameters parameters;
};

class BoundTorch : public BoundNetwork
{
  public:
    BoundTorch(std::shared_ptr<const TorchNetwork> network, const Graph& graph)
        : BoundNetwork(graph, network->design, network->range),
          m_network(std::move(network)),
          m_operations(MakeTopology(graph, m_network->design))
    {
    }

  private:
    static Topology MakeTopology(const Graph& graph, const Design& design)
    {
        Topology topology;
        topology.Append(graph, design.reach);
        return topology;
    }

    static void CopyOut(const at::Tensor& from, std::vector<double>& to)
    {
        std::copy_n(from.contiguous().data_ptr<double>(), to.size(), to.begin());
    }

    void DoEvaluate(std::vector<double>& throughput) override
    {
        m_input = at::tensor(GetP()).requires_grad_();
        m_output = Predict(m_network->design,
                           m_operations,
                           m_network->parameters,
                           m_input,
                           at::full_like(m_input, static_cast<double>(GetTxSlots())))
                       .clamp_max(1);
        CopyOut(m_output, throughput);
    }

    void DoGradient(const std::vector<double>& weights, std::vector<double>& gradient) override
    {
        const bool retainGraph = true; // Constraints ask for several gradients of one evaluation.
        CopyOut(torch::autograd::grad({m_output}, {m_input}, {at::tensor(weights)}, retainGraph)[0],
                gradient);
    }

    std::shared_ptr<const TorchNetwork> m_network;
    Operations m_operations;
    at::Tensor m_input;
    at::Tensor m_output;
};

std::shared_ptr<const Inference>
MakeTorchInference(const Weights& weights)
{
    return std::make_shared<SharingInference<TorchNetwork, BoundTorch>>(weights);
}

} // namespace

extern "C" __attribute__((visibility("default")))
const Plugin PCSMA_TORCH_PLUGIN{PCSMA_VERSION, &MakeTorchInference, &RunTraining};

} // namespace pcsma
