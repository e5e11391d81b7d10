// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-product-form.h"

#include "solver/internal/budget.h"
#include "solver/internal/compile.h"
#include "solver/internal/components.h"
#include "solver/internal/evaluator.h"
#include "solver/internal/wide-real.h"

#include <cfenv>

namespace pcsma
{

namespace
{

/// Run @p work, and say whether every double in it stayed in range.
template <typename Work>
bool
StaysInRange(Work work)
{
    constexpr int OUT_OF_RANGE = FE_OVERFLOW | FE_UNDERFLOW | FE_DIVBYZERO | FE_INVALID;
    if (std::fetestexcept(OUT_OF_RANGE) != 0)
    {
        std::feclearexcept(OUT_OF_RANGE);
    }
    work();
    return std::fetestexcept(OUT_OF_RANGE) == 0;
}

/// Evaluates each component in scaled doubles, and again in WideReal if they lose anything.
class BoundProductForm : public BoundModel
{
  public:
    BoundProductForm(const Graph& graph, std::size_t budget)
        : BoundModel(graph.GetNNodes()),
          m_budget(budget),
          m_spare(budget)
    {
        for (Component& component : SplitComponents(graph))
        {
            std::optional<Circuit> circuit = Compile(component.graph, m_spare);
            if (!circuit || circuit->GetBytes() > m_spare)
            {
                ThrowPastBudget("the exact solution of this graph (a connected part has " +
                                    std::to_string(component.nodes.size()) + " nodes and " +
                                    std::to_string(component.graph.GetNEdges()) + " edges)",
                                budget);
            }
            m_spare -= circuit->GetBytes();
            m_parts.push_back({std::move(*circuit), std::move(component.nodes), {}, nullptr});
        }
    }

    std::vector<std::string> GetWarnings() const override
    {
        const auto isCertain = [this](uint32_t node) { return GetP()[node] == 1; };
        for (const Part& part : m_parts)
        {
            if (GetTxSlots() > 1 && part.nodes.size() > 1 &&
                std::any_of(part.nodes.begin(), part.nodes.end(), isCertain))
            {
                return {"with p = 1 the long-run throughput can depend on how the network starts; "
                        "this is the limit as p rises to 1"};
            }
        }
        return {};
    }

  private:
    struct Part
    {
        Circuit circuit;
        std::vector<uint32_t> nodes;
        Evaluator<double> quick;
        std::unique_ptr<Evaluator<WideReal>> wide; ///< set while `quick` is out of range
    };

    void DoEvaluate(std::vector<double>& throughput) override
    {
        for (Part& part : m_parts)
        {
            Narrow(part);
            if (!StaysInRange([&] {
                    part.quick.Evaluate(part.circuit, part.nodes, GetP(), GetTxSlots(), throughput);
                }))
            {
                Widen(part, throughput);
            }
        }
    }

    void DoGradient(const std::vector<double>& weights, std::vector<double>& gradient) override
    {
        for (Part& part : m_parts)
        {
            if (!part.wide && !StaysInRange([&] {
                    part.quick.Differentiate(part.circuit, part.nodes, weights, gradient);
                }))
            {
                Widen(part, gradient); // The throughput that lands there is overwritten below.
            }
            if (part.wide)
            {
                part.wide->Differentiate(part.circuit, part.nodes, weights, gradient);
            }
        }
    }

    /// What a WideReal evaluation takes beyond one in doubles.
    static std::size_t GetExtraBytes(const Part& part)
    {
        return part.circuit.GetNValues() * Circuit::BYTES_PER_VALUE;
    }

    void Widen(Part& part, std::vector<double>& throughput)
    {
        if (GetExtraBytes(part) > m_spare)
        {
            ThrowPastBudget("the range of numbers at this p and T", m_budget);
        }
        m_spare -= GetExtraBytes(part);
        part.quick = {};
        part.wide = std::make_unique<Evaluator<WideReal>>();
        part.wide->Evaluate(part.circuit, part.nodes, GetP(), GetTxSlots(), throughput);
    }

    void Narrow(Part& part)
    {
        if (part.wide)
        {
            part.wide.reset();
            m_spare += GetExtraBytes(part);
        }
    }

    std::vector<Part> m_parts;
    std::size_t m_budget;
    std::size_t m_spare;
};

} // namespace

ProductForm::ProductForm(std::size_t memoryBudget)
    : m_memoryBudget(memoryBudget)
{
}

std::string
ProductForm::GetName() const
{
    return "product-form";
}

bool
ProductForm::IsExact() const
{
    return true;
}

std::unique_ptr<BoundModel>
ProductForm::Bind(const Graph& graph) const
{
    return std::make_unique<BoundProductForm>(graph, m_memoryBudget);
}

} // namespace pcsma
