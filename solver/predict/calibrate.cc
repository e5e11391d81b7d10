// SPDX-License-Identifier: GPL-2.0-only

#include "solver/predict/calibrate.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

/// Nodes change each other's figures, so each takes this share of its step, this many times.
constexpr double DAMPING = 0.7;
constexpr int N_STEPS = 4;

/// A model that is off by a greater factor has no slope worth keeping.
constexpr double MAX_FACTOR = 8;

/// Added to each logarithm of a chance of success, since one near 0 is mostly noise.
constexpr double LEAST_LOSS = 0.02;

void
Adjust(double& factor, double ratio)
{
    factor = std::clamp(factor * std::pow(ratio, DAMPING), 1 / MAX_FACTOR, MAX_FACTOR);
}

} // namespace

const Prediction&
Calibrate(Predictor& predictor, const std::vector<double>& p, const Prediction& measured)
{
    Calibration calibration{std::vector(p.size(), 1.0), std::vector(p.size(), 1.0)};
    for (int step = 0;; ++step)
    {
        predictor.SetCalibration(calibration);
        const Prediction& model = predictor.Evaluate(p);
        if (step == N_STEPS)
        {
            return model;
        }
        for (std::size_t node = 0; node < p.size(); ++node)
        {
            if (measured.throughput[node] > 0 && model.throughput[node] > 0)
            {
                const double backlog =
                    measured.backlog.empty() ? model.backlog[node] : measured.backlog[node];
                Adjust(calibration.access[node],
                       measured.throughput[node] / (measured.success[node] * backlog) /
                           (model.throughput[node] / (model.success[node] * model.backlog[node])));
                Adjust(calibration.exposure[node],
                       (LEAST_LOSS - std::log(measured.success[node])) /
                           (LEAST_LOSS - std::log(model.success[node])));
            }
        }
    }
}

} // namespace pcsma
