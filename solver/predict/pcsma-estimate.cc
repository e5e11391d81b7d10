// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-estimate.h"

#include "base/text.h"
#include "pcsma-error.h"
#include "solver/predict/measure.h"

#include <cmath>
#include <numeric>

namespace pcsma
{

namespace
{

/// An expected error is a mean, so a model goes unchecked only within this share of the tolerance.
constexpr double TRUSTED_SHARE = 0.5;

/// The engine's own error, as a share of the tolerance.
constexpr double PRECISION_SHARE = 0.2;

/// An overloaded node is jammed if no more than this share of its attempts succeed.
constexpr double JAMMED_SUCCESS = 0.03;

std::string
FormatTotal(const Prediction& prediction)
{
    const std::vector<double>& rates = prediction.flowThroughput;
    return FormatNumber(std::accumulate(rates.begin(), rates.end(), 0.0), 3);
}

} // namespace

std::string
DescribeError(double error, double tolerance)
{
    return "the throughputs may be off by " + FormatNumber(100 * error, 3) +
           "%, which is past the tolerance of " + FormatNumber(100 * tolerance, 3) + "%: ";
}

Estimate
Predict(Predictor& predictor, const std::vector<double>& p, double tolerance, Remedy remedy)
{
    if (!(tolerance > 0))
    {
        throw InputError("the tolerance is " + FormatNumber(tolerance) + ", but must be above 0");
    }
    predictor.Restart();
    Estimate estimate{predictor.Evaluate(p), predictor.GetError(), predictor.GetMethod()};
    estimate.warnings = predictor.GetWarnings();
    estimate.isExact = predictor.IsExact();
    estimate.isConverged = predictor.IsConverged();
    for (uint32_t node = 0; node < p.size(); ++node)
    {
        estimate.overloaded.push_back(predictor.IsOverloaded(node));
    }
    if (estimate.error <= TRUSTED_SHARE * tolerance)
    {
        return estimate;
    }

    const double precision = PRECISION_SHARE * std::min(tolerance, DEFAULT_TOLERANCE);
    const Estimate measured = Measure(predictor.GetNetwork(), p, precision, 1);
    estimate.error = std::max(GetNmae(estimate.prediction, measured.prediction), measured.error);
    estimate.jammed = measured.jammed;
    if (remedy == Remedy::SIMULATE)
    {
        estimate.warnings.clear(); // They were reasons to check, and that has been done.
        if (estimate.error + 2 * measured.error > tolerance || measured.jammed)
        {
            estimate = measured;
        }
    }
    if (estimate.error > tolerance)
    {
        estimate.warnings.push_back(DescribeError(estimate.error, tolerance) +
                                    (estimate.error > measured.error
                                         ? "a simulation disagrees with this model"
                                         : "simulations of this network settle slowly"));
    }
    const Graph& graph = predictor.GetNetwork().graph;
    for (uint32_t node = 0; node < p.size() && !measured.jammed; ++node)
    {
        const double success = measured.prediction.success[node];
        if (measured.overloaded[node] && p[node] > 0 && success < JAMMED_SUCCESS)
        {
            estimate.warnings.push_back(
                "the network jams: node " + Quote(graph.GetName(node)) + " is overloaded, and " +
                FormatNumber(100 * success, 2) +
                "% of its attempts succeed; a short run from empty queues may deliver more");
            break;
        }
    }
    if (measured.jammed)
    {
        estimate.warnings.push_back("the network has two lasting states: its flows deliver " +
                                    FormatTotal(measured.prediction) +
                                    " in all if it starts with empty queues, and " +
                                    FormatTotal(*measured.jammed) + " once they have filled");
    }
    return estimate;
}

} // namespace pcsma
