// SPDX-License-Identifier: GPL-2.0-only

// The parts of problem.h that check and complete the optimiser's options.

#include "pcsma-error.h"
#include "solver/optimize/internal/problem.h"

#include <algorithm>
#include <limits>
#include <sstream>

namespace pcsma
{

namespace
{

constexpr double LARGEST = std::numeric_limits<double>::max();
constexpr double MAX_FAIRNESS = 100;

void
RequireRange(const std::string& what, double value, double low, double high)
{
    if (!(value >= low && value <= high))
    {
        std::ostringstream message;
        message << what << " is " << value << ", but must be ";
        if (high == LARGEST)
        {
            message << "finite and at least " << low;
        }
        else
        {
            message << "from " << low << " to " << high;
        }
        throw InputError(message.str());
    }
}

void
Complete(const Subjects& subjects,
         const std::string& what,
         std::vector<double>& values,
         double byDefault,
         double high)
{
    if (values.empty())
    {
        values.assign(subjects.GetCount(), byDefault);
    }
    if (values.size() != subjects.GetCount())
    {
        throw InputError(what + " has " + std::to_string(values.size()) + " values, but the " +
                         (subjects.flows != nullptr ? "network" : "graph") + " has " +
                         std::to_string(subjects.GetCount()) + " " + subjects.GetNoun() + "s");
    }
    for (std::size_t i = 0; i < values.size(); ++i)
    {
        if (!(values[i] >= 0 && values[i] <= high))
        {
            RequireRange(what + " of " + subjects.GetName(i), values[i], 0, high);
        }
    }
}

void
CompleteBounds(const Subjects& subjects, OptimizerOptions& options)
{
    const Graph& graph = subjects.graph;
    Complete({graph}, "the least p", options.minP, 0, 1);
    Complete({graph}, "the greatest p", options.maxP, 1, 1);
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        double& low = options.minP[node];
        double& high = options.maxP[node];
        if (low > high)
        {
            RequireRange("the least p of node " + graph.GetName(node), low, 0, high);
        }
        if (high == 0 && subjects.flows == nullptr && options.weights[node] > 0 &&
            options.fairness >= 1)
        {
            throw InputError("node " + graph.GetName(node) +
                             " is held at p = 0, so the utility is minus infinity; give it the "
                             "weight 0");
        }
        high = std::max(low, std::min(high, MAX_OPTIMIZED_P));
        low = std::min(high, std::max(low, MIN_OPTIMIZED_P));
    }
}

bool
HasPositive(const std::vector<double>& values)
{
    return std::any_of(values.begin(), values.end(), [](double value) { return value > 0; });
}

} // namespace

std::size_t
Subjects::GetCount() const
{
    return flows != nullptr ? flows->size() : graph.GetNNodes();
}

std::string
Subjects::GetNoun() const
{
    return flows != nullptr ? "flow" : "node";
}

std::string
Subjects::GetName(std::size_t index) const
{
    if (flows == nullptr)
    {
        return "node " + graph.GetName(index);
    }
    const std::vector<uint32_t>& path = (*flows)[index].path;
    return "flow " + std::to_string(index + 1) + " from " + graph.GetName(path.front()) +
           (path.size() > 1 ? " to " + graph.GetName(path.back()) : "");
}

OptimizerOptions
CompleteOptions(const Subjects& subjects, OptimizerOptions options)
{
    const Graph& graph = subjects.graph;
    RequireRange("the fairness", options.fairness, 0, MAX_FAIRNESS);
    RequireRange("the number of starts", options.nStarts, 1, LARGEST);
    RequireRange("the limit on evaluations", options.maxEvaluations, 1, LARGEST);
    RequireRange("the patience", options.patience, 1, LARGEST);
    RequireRange("the learning rate", options.learningRate, 0, LARGEST);
    RequireRange("the tolerance", options.tolerance, 0, LARGEST);
    RequireRange("the constraint tolerance", options.constraintTolerance, 1e-12, 1);

    Complete(subjects, "the weight", options.weights, 1, LARGEST);
    if (!HasPositive(options.weights))
    {
        throw InputError("no " + subjects.GetNoun() +
                         " has a weight above 0, so there is nothing to maximise");
    }
    Complete(subjects, "the minimum throughput", options.minThroughput, 0, 1);
    RequireRange("the cost of a miss", options.costOfMiss, 0, LARGEST);
    RequireRange("the weight of delay", options.delayWeight, 0, 100);
    RequireRange("the percentile of delay", options.delayPercentile, 0, 99.999);
    if (subjects.flows == nullptr && (!options.maxDelay.empty() || options.delayWeight > 0))
    {
        throw InputError("maximum delays need a Predictor, as does a weight of delay");
    }
    if (!options.maxDelay.empty())
    {
        Complete(subjects, "the maximum delay", options.maxDelay, 0, LARGEST);
    }
    const std::size_t nMultipliers =
        subjects.GetCount() + options.constraints.size() + options.maxDelay.size();
    if (!options.multipliers.empty() && options.multipliers.size() != nMultipliers)
    {
        throw InputError("the multipliers come from a problem of another size");
    }
    options.multipliers.resize(nMultipliers);
    for (double multiplier : options.multipliers)
    {
        RequireRange("a multiplier", multiplier, 0, LARGEST);
    }
    CompleteBounds(subjects, options);
    if (options.start.empty())
    {
        for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
        {
            options.start.push_back(1 / (2.0 + graph.GetDegree(node)));
        }
    }
    Complete({graph}, "the starting p", options.start, 0, 1);

    if (options.engine == OptimizerEngine::GRADIENT_ASCENT && HasLimits(options))
    {
        throw InputError("gradient ascent keeps only to bounds on p; minimum throughputs and other "
                         "constraints need the NLopt engine");
    }
    return options;
}

bool
HasLimits(const OptimizerOptions& options)
{
    return HasPositive(options.minThroughput) || HasPositive(options.maxDelay) ||
           !options.constraints.empty();
}

bool
HeedsDelay(const OptimizerOptions& options)
{
    return HasPositive(options.maxDelay) || options.delayWeight > 0;
}

} // namespace pcsma
