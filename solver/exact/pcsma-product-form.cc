// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-product-form.h"

#include "solver/exact/internal/budget.h"
#include "solver/exact/internal/compile.h"
#include "solver/exact/internal/components.h"
#include "solver/exact/internal/evaluator.h"
#include "solver/exact/internal/wide-real.h"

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
            Part& part = m_parts.emplace_back(Part{std::move(component)});
            part.equal = CompileWithinBudget(part, Markers::FIRST_ORDER);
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
    /// So that rounding stays below about 1e-9.
    static constexpr double MAX_CONDITION = 1e7;

    struct Part : Component
    {
        Order order{};
        std::optional<Circuit> equal{};
        std::optional<Circuit> unequal{};
        bool isRefused{false};        ///< a circuit did not fit, so compiling again is no use
        uint32_t length{0};           ///< of a collision
        std::vector<double> ratios{}; ///< of each node's T to that; none for equal frames
        Evaluator<double> quick{};
        std::unique_ptr<Evaluator<WideReal>> wide{}; ///< set while `quick` is out of range

        const Circuit& GetCircuit() const
        {
            return (ratios.empty() ? equal : unequal).value();
        }
    };

    Circuit CompileWithinBudget(Part& part, Markers markers)
    {
        std::optional<Circuit> circuit =
            part.isRefused ? std::nullopt : Compile(part.graph, markers, part.order, m_spare);
        if (!circuit || circuit->GetBytes() > m_spare)
        {
            part.isRefused = true;
            ThrowPastBudget("the exact solution of this graph (a connected part has " +
                                std::to_string(part.nodes.size()) + " nodes and " +
                                std::to_string(part.graph.GetNEdges()) + " edges)",
                            m_budget);
        }
        m_spare -= circuit->GetBytes();
        return std::move(*circuit);
    }

    void DoEvaluate(std::vector<double>& throughput) override
    {
        for (Part& part : m_parts)
        {
            Narrow(part);
            part.length = GetTxSlots();
            part.ratios.clear();
            Solve(part, throughput);
        }
    }

    void DoEvaluateFrames(const Frames& frames, std::vector<double>& throughput) override
    {
        for (Part& part : m_parts)
        {
            Narrow(part);
            SetFrames(part, SelectFrames(frames, part.nodes));
            Solve(part, throughput);
            RequirePrecision(part);
        }
    }

    void SetFrames(Part& part, const Frames& frames)
    {
        part.ratios.clear();
        if (part.nodes.size() == 1 || frames.GetCommonLength())
        {
            part.length = frames.txSlots.front();
            return;
        }
        if (frames.collisionSlots == 0)
        {
            throw InputError("unequal frames have a product form only if collisions have one "
                             "length; give --collision-slots, use --method markov on a few nodes, "
                             "or estimate with 'pcsma predict'");
        }
        if (!part.unequal)
        {
            part.unequal = CompileWithinBudget(part, Markers::ALL);
        }
        part.length = frames.collisionSlots;
        for (uint32_t txSlots : frames.txSlots)
        {
            part.ratios.push_back(static_cast<double>(txSlots) / part.length);
        }
    }

    void Solve(Part& part, std::vector<double>& throughput)
    {
        if (!StaysInRange([&] { Run(part.quick, part, throughput); }))
        {
            Widen(part, throughput);
        }
    }

    template <typename Real>
    void Run(Evaluator<Real>& evaluator, const Part& part, std::vector<double>& throughput) const
    {
        evaluator
            .Evaluate(part.GetCircuit(), part.nodes, GetP(), part.length, part.ratios, throughput);
    }

    /// A frame that is shorter than a collision has a negative marker.
    static void RequirePrecision(const Part& part)
    {
        if (std::none_of(part.ratios.begin(), part.ratios.end(), [](double r) { return r < 1; }))
        {
            return;
        }
        const Circuit& circuit = part.GetCircuit();
        const double condition =
            part.wide ? part.wide->GetCondition(circuit) : part.quick.GetCondition(circuit);
        if (!(condition <= MAX_CONDITION))
        {
            throw LimitError(
                "collisions are so much longer than frames that rounding would spoil "
                "the exact solution; estimate with 'pcsma predict' or 'pcsma simulate'");
        }
    }

    void DoGradient(const std::vector<double>& weights, std::vector<double>& gradient) override
    {
        for (Part& part : m_parts)
        {
            if (!part.wide && !StaysInRange([&] {
                    part.quick.Differentiate(part.GetCircuit(), part.nodes, weights, gradient);
                }))
            {
                Widen(part, gradient); // The throughput that lands there is overwritten below.
            }
            if (part.wide)
            {
                part.wide->Differentiate(part.GetCircuit(), part.nodes, weights, gradient);
            }
        }
    }

    /// What a WideReal evaluation takes beyond one in doubles.
    static std::size_t GetExtraBytes(const Part& part)
    {
        return part.GetCircuit().GetNValues() * Circuit::BYTES_PER_VALUE;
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
        Run(*part.wide, part, throughput);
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
