// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-surrogate.h"

#include "base/text.h"
#include "pcsma-error.h"
#include "surrogate/internal/dispatch.h"
#include "surrogate/internal/native.h"
#include "surrogate/internal/plugin.h"

#include <algorithm>
#include <tuple>

namespace pcsma
{

Surrogate::Surrogate(const std::string& model, Backend backend)
    : m_name(model)
{
    const Weights weights = LoadWeights(model);
    if (weights.design.architecture == Architecture::TRAFFIC)
    {
        throw InputError("the model " + Quote(model) +
                         " corrects predictions of traffic, and is no surrogate of its own");
    }
    m_inference = backend == Backend::NATIVE ? MakeNativeInference(weights, GetBestKernels())
                                             : GetPlugin().makeInference(weights);
}

std::string
Surrogate::GetName() const
{
    return m_name;
}

bool
Surrogate::IsExact() const
{
    return false;
}

std::unique_ptr<BoundModel>
Surrogate::Bind(const Graph& graph) const
{
    return m_inference->Bind(graph);
}

std::vector<Attention>
Surrogate::GetAttention(const Graph& graph, const std::vector<double>& p, uint32_t txSlots) const
{
    const auto bound = m_inference->Bind(graph);
    bound->Evaluate(p, txSlots);
    auto attention = bound->GetAttention();
    std::sort(attention.begin(), attention.end(), [](const Attention& a, const Attention& b) {
        return std::tie(a.layer, a.node, a.neighbour) < std::tie(b.layer, b.node, b.neighbour);
    });
    return attention;
}

} // namespace pcsma
