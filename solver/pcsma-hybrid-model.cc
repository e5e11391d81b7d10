// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-hybrid-model.h"

#include "pcsma-error.h"
#include "solver/internal/components.h"

#include <algorithm>

namespace pcsma
{

namespace
{

class BoundHybrid : public BoundModel
{
  public:
    BoundHybrid(const Graph& graph, const ThroughputModel& fallback, std::size_t bytesPerNode)
        : BoundModel(graph.GetNNodes())
    {
        for (Component& component : SplitComponents(graph))
        {
            const std::size_t n = component.nodes.size();
            std::unique_ptr<BoundModel> model;
            try
            {
                const std::size_t share = std::min(bytesPerNode, DEFAULT_MEMORY_BUDGET / n);
                model = ProductForm(share * n).Bind(component.graph);
            }
            catch (const LimitError&)
            {
                model = fallback.Bind(component.graph);
            }
            m_parts.push_back({std::move(model), std::move(component.nodes)});
        }
    }

    std::vector<std::string> GetWarnings() const override
    {
        std::vector<std::string> warnings;
        for (const Part& part : m_parts)
        {
            for (std::string& warning : part.model->GetWarnings())
            {
                if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end())
                {
                    warnings.push_back(std::move(warning));
                }
            }
        }
        return warnings;
    }

  private:
    struct Part
    {
        std::unique_ptr<BoundModel> model;
        std::vector<uint32_t> nodes;
    };

    void DoEvaluate(std::vector<double>& throughput) override
    {
        for (const Part& part : m_parts)
        {
            Scatter(part, part.model->Evaluate(Gather(part, GetP()), GetTxSlots()), throughput);
        }
    }

    void DoGradient(const std::vector<double>& weights, std::vector<double>& gradient) override
    {
        for (const Part& part : m_parts)
        {
            Scatter(part, part.model->Gradient(Gather(part, weights)), gradient);
        }
    }

    const std::vector<double>& Gather(const Part& part, const std::vector<double>& whole)
    {
        m_gathered.clear();
        for (uint32_t node : part.nodes)
        {
            m_gathered.push_back(whole[node]);
        }
        return m_gathered;
    }

    static void Scatter(const Part& part,
                        const std::vector<double>& values,
                        std::vector<double>& whole)
    {
        for (std::size_t i = 0; i < values.size(); ++i)
        {
            whole[part.nodes[i]] = values[i];
        }
    }

    std::vector<Part> m_parts;
    std::vector<double> m_gathered;
};

} // namespace

HybridModel::HybridModel(std::shared_ptr<const ThroughputModel> fallback, std::size_t bytesPerNode)
    : m_fallback(std::move(fallback)),
      m_bytesPerNode(bytesPerNode)
{
    if (!m_fallback)
    {
        throw InputError("a hybrid model needs a model to fall back on");
    }
}

std::string
HybridModel::GetName() const
{
    return "product-form or " + m_fallback->GetName();
}

bool
HybridModel::IsExact() const
{
    return m_fallback->IsExact();
}

std::unique_ptr<BoundModel>
HybridModel::Bind(const Graph& graph) const
{
    return std::make_unique<BoundHybrid>(graph, *m_fallback, m_bytesPerNode);
}

} // namespace pcsma
