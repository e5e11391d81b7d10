// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-estimate.h"

#include "base/text.h"
#include "graph/traffic.h"
#include "pcsma-error.h"
#include "solver/predict/measure.h"

#include <algorithm>
#include <numeric>

namespace pcsma
{

namespace
{

/// The nodes that one blunder of the model spoils: a few neighbours, or all that a jam, or a
/// phase of unequal frames, reaches.
constexpr double BLUNDER_NODES = 10;
constexpr double JAM_NODES = 40;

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
    // An expected error is a mean, from which a small network can stray far.
    const Network& network = predictor.GetNetwork();
    const std::vector<Flow>& flows = network.traffic.flows;
    const bool isLocal =
        network.frames.GetCommonLength() && std::none_of(flows.begin(), flows.end(), IsQueued);
    const double reach = isLocal ? BLUNDER_NODES : JAM_NODES;
    if (estimate.error * (1 + std::min(reach / static_cast<double>(p.size()), 1.0)) <= tolerance)
    {
        return estimate;
    }

    const double precision = PRECISION_SHARE * std::min(tolerance, DEFAULT_TOLERANCE);
    const bool isPoisson = IsPoisson(flows); // If not, the delays are in doubt.
    const Estimate measured = Measure(network, p, precision, 1, Aim::NMAE, {!isPoisson});
    estimate.error = std::max(GetNmae(estimate.prediction, measured.prediction), measured.error);
    estimate.jammed = measured.jammed;
    if (remedy == Remedy::SIMULATE)
    {
        estimate.warnings.clear(); // They were reasons to check, and that has been done.
        if (estimate.error + 2 * measured.error > tolerance || measured.jammed || !isPoisson)
        {
            estimate = measured;
            if (isPoisson)
            {
                MeasureDelays(network, p, 1, 0, estimate);
            }
        }
    }
    if (estimate.error > tolerance)
    {
        estimate.warnings.push_back(DescribeError(estimate.error, tolerance) +
                                    (estimate.error > measured.error
                                         ? "a simulation disagrees with this model"
                                         : "simulations of this network settle slowly"));
    }
    for (uint32_t node = 0; node < p.size() && !measured.jammed; ++node)
    {
        const double success = measured.prediction.success[node];
        if (measured.overloaded[node] && p[node] > 0 && success < JAMMED_SUCCESS)
        {
            estimate.warnings.push_back(
                "the network jams: node " + Quote(network.graph.GetName(node)) +
                " is overloaded, and " + FormatNumber(100 * success, 2) +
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
