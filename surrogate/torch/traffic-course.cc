// SPDX-License-Identifier: GPL-2.0-only

#include "traffic-course.h"

#include "pcsma-models.h"
#include "solver/predict/corrector.h"
#include "solver/predict/measure.h"

#include <ATen/TensorOperators.h>
#include <ATen/core/grad_mode.h>
#include <ATen/ops/constant_pad_nd.h>
#include <ATen/ops/silu.h>
#include <ATen/ops/tensor.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pcsma
{

namespace
{

using Values = std::vector<double>;

/// Next to a collapse the slopes have no bound, and one row would drown the rest.
constexpr double MAX_SLOPE = 4;

/// Huber's loss of the logarithm of a ratio, which it adds to @p loss. @return its derivative
double
Compare(double predicted, double label, double weight, double knee, double& loss)
{
    const double error = std::log(predicted / label);
    loss +=
        weight * (std::abs(error) < knee ? error * error / (2 * knee) : std::abs(error) - knee / 2);
    return weight * std::clamp(error / knee, -1.0, 1.0) / predicted;
}

/// Tuning needs every rate's logarithm, and NMAE the large rates: the weight serves both.
Values
JudgeRates(const Values& predicted, const Values& labels, double& loss)
{
    const auto nPositive =
        std::count_if(labels.begin(), labels.end(), [](double label) { return label > 0; });
    const double mean =
        std::accumulate(labels.begin(), labels.end(), 0.0) / std::max<double>(nPositive, 1);
    const double least = 0.05 * mean + 1e-4;
    Values slopes(predicted.size());
    for (std::size_t i = 0; i < labels.size(); ++i)
    {
        const double weight = (0.2 + 0.8 * labels[i] / (mean + 1e-3)) * mean / (mean + 2e-3);
        slopes[i] = Compare(predicted[i] + least, labels[i] + least, weight, 0.01, loss);
    }
    return slopes;
}

/// Near its capacity a queue's delay is mostly noise, and beyond it the rate tells the same.
Values
JudgeDelays(const Prediction& predicted, const Sample& sample, double& loss)
{
    Values slopes(predicted.delay.size());
    for (std::size_t node = 0; node < std::min(sample.delay.size(), sample.backlog.size()); ++node)
    {
        const double idle = 1 - std::max(sample.backlog[node], predicted.backlog[node]);
        if (sample.delay[node] > 0 && predicted.delay[node] > 0 && idle > 0.05 &&
            sample.throughput[node] > 1e-3)
        {
            slopes[node] =
                Compare(predicted.delay[node], sample.delay[node], 0.4 * idle, 0.03, loss);
        }
    }
    return slopes;
}

/**
 * The slope of Tweedie's loss, of power 1.5, by each sender's stated error. Its minimum is at the
 * mean error, to which rare blunders add much, and yet small errors are told apart.
 */
Values
JudgeErrors(const Prediction& predicted,
            const Sample& sample,
            const std::vector<uint32_t>& senders,
            const Values& corrections)
{
    Prediction labels{sample.throughput};
    const double ofNodes = GetNmae(predicted, labels);
    labels.flowThroughput = sample.flowThroughput;
    const double stretch = ofNodes > 0 ? GetNmae(predicted, labels) / ofNodes : 1;
    const Values& rates = predicted.throughput;
    const double mean =
        std::accumulate(rates.begin(), rates.end(), 0.0) / static_cast<double>(senders.size()) +
        Corrector::LEAST_RATE;
    Values slopes(corrections.size());
    for (std::size_t row = 0; row < senders.size(); ++row)
    {
        const std::size_t last = (row + 1) * Corrector::N_CORRECTIONS - 1;
        const double rate = rates[senders[row]] + Corrector::LEAST_RATE;
        const double miss = std::abs(rates[senders[row]] - sample.throughput[senders[row]]);
        const double stated = std::exp(Corrector::ERROR_SCALE * corrections[last]);
        slopes[last] = (rate * stated - std::min(stretch * miss, std::max(rate, mean))) /
                       (mean * std::sqrt(stated));
    }
    return slopes;
}

} // namespace

at::Tensor
Correct(const Design& design, const Parameters& parameters, const at::Tensor& features)
{
    const auto apply = [&](const std::string& name, const at::Tensor& input) {
        return parameters.at(name + ".bias").addmm(input, parameters.at(name + ".weight"));
    };
    at::Tensor state = features;
    for (uint32_t layer = 0; layer < design.layers; ++layer)
    {
        state = at::silu(apply(LayerPrefix(layer) + "linear", state));
    }
    return at::constant_pad_nd(apply("head", state), {0, design.statesError ? 0 : 1});
}

TrafficCourse::TrafficCourse()
    : m_kernel(MakeModel("hybrid"))
{
}

at::Tensor
TrafficCourse::GetLoss(const Design& design,
                       const Parameters& parameters,
                       const std::vector<const Sample*>& batch,
                       Tally& tally)
{
    std::vector<float> features;
    for (const Sample* sample : batch)
    {
        if (m_lessons.count(sample) == 0)
        {
            m_lessons.emplace(sample, Lesson(sample->GetNetwork(), sample->p, *m_kernel));
        }
        const Values& own = m_lessons.at(sample).GetFeatures();
        features.insert(features.end(), own.begin(), own.end());
    }
    const at::Tensor corrections =
        Correct(design, parameters, at::tensor(features).view({-1, Corrector::N_FEATURES}));

    std::vector<float> slopes;
    for (const Sample* sample : batch)
    {
        const Lesson& lesson = m_lessons.at(sample);
        const std::size_t nSenders = lesson.GetSenders().size();
        const float* first = corrections.data_ptr<float>() + slopes.size();
        const Values own(first, first + nSenders * Corrector::N_CORRECTIONS);
        Values byError;
        const auto judge = [&](const Prediction& predicted) {
            byError = JudgeErrors(predicted, *sample, lesson.GetSenders(), own);
            Prediction weights;
            weights.throughput = JudgeRates(predicted.throughput, sample->throughput, tally.loss);
            weights.delay = JudgeDelays(predicted, *sample, tally.loss);
            const std::vector<Flow>& flows = sample->traffic.flows;
            if (std::any_of(flows.begin(), flows.end(), [](const Flow& flow) {
                    return flow.path.size() > 2;
                }))
            {
                weights.flowThroughput =
                    JudgeRates(predicted.flowThroughput, sample->flowThroughput, tally.loss);
            }
            for (std::size_t node = 0; node < sample->throughput.size(); ++node)
            {
                tally.absoluteError +=
                    std::abs(predicted.throughput[node] - sample->throughput[node]);
                tally.throughput += sample->throughput[node];
            }
            return at::GradMode::is_enabled() ? weights : Prediction();
        };
        const Values byResult = lesson.Try(own, judge);
        for (std::size_t i = 0; i < own.size(); ++i)
        {
            const double slope = byResult[i] + byError[i];
            slopes.push_back(std::isfinite(slope) ? std::clamp(slope, -MAX_SLOPE, MAX_SLOPE) : 0);
        }
        tally.nodes += nSenders;
    }
    return (corrections * at::tensor(slopes).view_as(corrections)).sum() / corrections.size(0);
}

} // namespace pcsma
