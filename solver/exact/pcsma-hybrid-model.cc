// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-hybrid-model.h"

#include "pcsma-error.h"
#include "solver/exact/internal/components.h"

#include <algorithm>

namespace pcsma
{

namespace
{

class BoundHybrid : public BoundModel
{
  public:
    BoundHybrid(const Graph& graph,
                std::shared_ptr<const ThroughputModel> fallback,
                std::size_t bytesPerNode)
        : BoundModel(graph.GetNNodes()),
          m_fallback(std::move(fallback))
    {
        for (Component& component : SplitComponents(graph))
        {
            Part& part = m_parts.emplace_back(Part{std::move(component)});
            const std::size_t n = part.nodes.size();
            try
            {
                const std::size_t share = std::min(bytesPerNode, DEFAULT_MEMORY_BUDGET / n);
                part.exact = ProductForm(share * n).Bind(part.graph);
            }
            catch (const LimitError&)
            {
                part.other = m_fallback->Bind(part.graph);
            }
        }
    }

    std::vector<std::string> GetWarnings() const override
    {
        std::vector<std::string> warnings;
        for (const Part& part : m_parts)
        {
            for (std::string& warning : part.GetModel().GetWarnings())
            {
                if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end())
                {
                    warnings.push_back(std::move(warning));
                }
            }
        }
        return warnings;
    }

    uint32_t GetNExact() const override
    {
        std::size_t count = 0;
        for (const Part& part : m_parts)
        {
            count += part.exact && !part.isRefused ? part.nodes.size() : part.other->GetNExact();
        }
        return static_cast<uint32_t>(count);
    }

  private:
    struct Part : Component
    {
        std::unique_ptr<BoundModel> exact{}; ///< null if it is not cheap
        std::unique_ptr<BoundModel> other{}; ///< null until it is needed
        bool isRefused{false};               ///< whether `exact` refused the last frames

        BoundModel& GetModel() const
        {
            return exact && !isRefused ? *exact : *other;
        }
    };

    void DoEvaluate(std::vector<double>& throughput) override
    {
        for (Part& part : m_parts)
        {
            part.isRefused = false;
            Scatter(part, part.GetModel().Evaluate(Gather(part, GetP()), GetTxSlots()), throughput);
        }
    }

    void DoEvaluateFrames(const Frames& frames, std::vector<double>& throughput) override
    {
        for (Part& part : m_parts)
        {
            const Frames own = SelectFrames(frames, part.nodes);
            const std::vector<double>& p = Gather(part, GetP());
            part.isRefused = true;
            try
            {
                if (part.exact)
                {
                    Scatter(part, part.exact->EvaluateFrames(p, own), throughput);
                    part.isRefused = false;
                    continue;
                }
            }
            catch (const std::runtime_error&)
            {
                // Past the budget, or frames with no product form: what the fallback is for.
                part.other = part.other ? std::move(part.other) : m_fallback->Bind(part.graph);
            }
            Scatter(part, part.other->EvaluateFrames(p, own), throughput);
        }
    }

    void DoGradient(const std::vector<double>& weights, std::vector<double>& gradient) override
    {
        for (const Part& part : m_parts)
        {
            Scatter(part, part.GetModel().Gradient(Gather(part, weights)), gradient);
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

    std::shared_ptr<const ThroughputModel> m_fallback;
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
    return std::make_unique<BoundHybrid>(graph, m_fallback, m_bytesPerNode);
}

} // namespace pcsma
