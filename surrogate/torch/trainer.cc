// SPDX-License-Identifier: GPL-2.0-only

#include "trainer.h"

#include "pcsma-error.h"
#include "recipe.h"
#include "surrogate/internal/training-plan.h"
#include "traffic-course.h"

#include <ATen/Context.h>
#include <ATen/Parallel.h>
#include <ATen/TensorOperators.h>
#include <ATen/core/grad_mode.h>
#include <ATen/ops/cat.h>
#include <ATen/ops/tensor.h>

#include <chrono>
#include <filesystem>
#include <numeric>

// Null unless the system's BLAS is OpenBLAS, whose threads LibTorch does not govern.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" __attribute__((weak)) int openblas_get_num_threads();
extern "C" __attribute__((weak)) void openblas_set_num_threads(int count);

// NOLINTEND(readability-identifier-naming)

namespace pcsma
{

namespace
{

constexpr double MAX_GRADIENT_NORM = 1;

/// One thread, since at these sizes more only spin; and no denormal numbers, which are slow.
class NumericScope
{
  public:
    NumericScope()
        : m_threads(at::get_num_threads())
    {
        if (openblas_set_num_threads != nullptr)
        {
            m_blasThreads = openblas_get_num_threads();
            openblas_set_num_threads(1);
        }
        at::set_num_threads(1);
        at::Context::setFlushDenormal(true);
    }

    ~NumericScope()
    {
        at::Context::setFlushDenormal(false);
        at::set_num_threads(m_threads);
        if (m_blasThreads > 0)
        {
            openblas_set_num_threads(m_blasThreads);
        }
    }

  private:
    int m_threads;
    int m_blasThreads{0};
};

class Trainer
{
  public:
    Trainer(const TrainOptions& options,
            const std::vector<Sample>& training,
            const std::vector<Sample>& validation)
        : m_options(options),
          m_training(training),
          m_validation(validation),
          m_checkpoint(StartCheckpoint(options, training, validation)),
          m_design(m_checkpoint.best.design),
          m_specs(ListTensors(m_design))
    {
        // One flat tensor lets the optimiser and the clipping work in a few large steps.
        std::vector<at::Tensor> parts;
        for (const auto& spec : m_specs)
        {
            parts.push_back(ToTorch(m_checkpoint.best.tensors.at(spec.name)).flatten());
            m_sizes.push_back(spec.GetSize());
        }
        m_flat = at::cat(parts).requires_grad_();
        const uint64_t stepsPerEpoch = (training.size() - 1) / options.batchSize + 1;
        m_recipe = options.recipe == "paper" ? MakePaperRecipe(m_flat, options.learningRate)
                                             : MakeFastRecipe(m_flat,
                                                              m_design,
                                                              options.learningRate,
                                                              stepsPerEpoch * options.epochs);
        if (m_design.architecture == Architecture::TRAFFIC)
        {
            m_course = std::make_unique<TrafficCourse>();
        }
        if (options.resume && std::filesystem::exists(GetCheckpointPath(options)))
        {
            Resume();
        }
    }

    std::vector<EpochReport> Run()
    {
        const TrainingState& progress = m_checkpoint.progress;
        while (progress.curve.size() < m_options.epochs && !m_recipe->HasConverged(progress))
        {
            Record(RunEpoch());
        }
        SaveWeights(m_checkpoint.best, m_options.out);
        return progress.curve;
    }

  private:
    Parameters GetState()
    {
        Parameters state = m_recipe->GetState();
        state["parameters"] = m_flat.detach();
        return state;
    }

    void Resume()
    {
        const std::string path = GetCheckpointPath(m_options);
        m_checkpoint = LoadCheckpoint(path, m_checkpoint.run);
        for (const auto& [name, tensor] : GetState())
        {
            const auto saved = m_checkpoint.state.find(name);
            if (saved == m_checkpoint.state.end() || saved->second.shape != tensor.sizes().vec())
            {
                throw InputError("cannot resume from '" + path +
                                 "': it lacks the optimiser's state");
            }
            tensor.copy_(ToTorch(saved->second));
        }
    }

    Parameters Unflatten() const
    {
        Parameters parameters;
        const auto parts = m_flat.split_with_sizes(m_sizes);
        for (std::size_t i = 0; i < parts.size(); ++i)
        {
            parameters[m_specs[i].name] = parts[i].view(m_specs[i].shape);
        }
        return parameters;
    }

    /// The loss of the batch that starts at @p first in @p order.
    at::Tensor RunBatch(const std::vector<Sample>& samples,
                        const std::vector<std::size_t>& order,
                        std::size_t first,
                        Tally& tally) const
    {
        if (m_course)
        {
            std::vector<const Sample*> batch;
            for (std::size_t i = first; i < std::min(first + m_options.batchSize, order.size());
                 ++i)
            {
                batch.push_back(&samples[order[i]]);
            }
            return m_course->GetLoss(m_design, Unflatten(), batch, tally);
        }
        Topology topology;
        std::vector<double> p;
        std::vector<double> txSlots;
        std::vector<double> throughput;
        std::vector<double> graphMean;
        for (std::size_t i = first; i < std::min(first + m_options.batchSize, order.size()); ++i)
        {
            const Sample& sample = samples[order[i]];
            const auto& label = sample.throughput;
            const double sum = std::accumulate(label.begin(), label.end(), 0.0);
            topology.Append(sample.graph, GetTrainingReach(m_design, sample, order[i]));
            p.insert(p.end(), sample.p.begin(), sample.p.end());
            throughput.insert(throughput.end(), label.begin(), label.end());
            txSlots.resize(p.size(), sample.txSlots);
            graphMean.resize(p.size(), sum / label.size());
            tally.throughput += sum;
        }
        const BatchLabels labels{at::tensor(throughput),
                                 at::tensor(graphMean),
                                 at::tensor(txSlots)};
        const at::Tensor predicted = Predict(m_design,
                                             FusedOperations(std::move(topology)),
                                             Unflatten(),
                                             at::tensor(p),
                                             labels.txSlots);
        at::Tensor loss = m_recipe->GetLoss(predicted, labels);
        tally.nodes += p.size();
        tally.loss += loss.item<double>() * p.size();
        tally.absoluteError +=
            (predicted.detach().clamp_max(1) - labels.throughput).abs().sum().item<double>();
        return loss;
    }

    EpochReport RunEpoch()
    {
        const auto start = std::chrono::steady_clock::now();
        TrainingState& progress = m_checkpoint.progress;
        EpochReport report;
        report.epoch = static_cast<uint32_t>(progress.curve.size() + 1);

        Tally trained;
        const auto order = ShuffleRows(m_training.size(), m_options.seed, report.epoch);
        for (std::size_t first = 0; first < order.size(); first += m_options.batchSize)
        {
            RunBatch(m_training, order, first, trained).backward();
            const auto norm = m_flat.grad().norm().item<double>();
            if (!std::isfinite(norm))
            {
                throw LimitError("training diverged in epoch " + std::to_string(report.epoch) +
                                 "; try a lower --learning-rate");
            }
            if (norm > MAX_GRADIENT_NORM)
            {
                m_flat.grad().mul_(MAX_GRADIENT_NORM / norm);
            }
            report.learningRate = m_recipe->Step(progress);
            m_flat.mutable_grad().reset();
            ++progress.steps;
        }

        const at::NoGradGuard noGradients;
        Tally validated;
        std::vector<std::size_t> inOrder(m_validation.size());
        std::iota(inOrder.begin(), inOrder.end(), 0);
        for (std::size_t first = 0; first < inOrder.size(); first += m_options.batchSize)
        {
            RunBatch(m_validation, inOrder, first, validated);
        }
        report.trainLoss = trained.loss / trained.nodes;
        report.validationLoss = validated.loss / validated.nodes;
        report.validationNmae = validated.absoluteError / validated.throughput;
        report.seconds =
            std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
        return report;
    }

    void Record(const EpochReport& report)
    {
        auto& curve = m_checkpoint.progress.curve;
        if (std::all_of(curve.begin(), curve.end(), [&report](const EpochReport& earlier) {
                return report.validationLoss < earlier.validationLoss;
            }))
        {
            for (const auto& [name, tensor] : Unflatten())
            {
                m_checkpoint.best.tensors[name] = FromTorch(tensor);
            }
        }
        curve.push_back(report);
        for (const auto& [name, tensor] : GetState())
        {
            m_checkpoint.state[name] = FromTorch(tensor);
        }
        SaveCheckpoint(m_checkpoint, GetCheckpointPath(m_options));
        SaveCurve(curve, m_options.out + ".curve.csv");
        if (m_options.onEpoch)
        {
            m_options.onEpoch(report);
        }
    }

    const TrainOptions& m_options;
    const std::vector<Sample>& m_training;
    const std::vector<Sample>& m_validation;
    Checkpoint m_checkpoint;
    Design m_design;
    std::vector<TensorSpec> m_specs;
    std::vector<int64_t> m_sizes;
    at::Tensor m_flat;
    std::unique_ptr<TrainingRecipe> m_recipe;
    std::unique_ptr<TrafficCourse> m_course; ///< for the architecture that has a loss of its own
};

} // namespace

std::vector<EpochReport>
RunTraining(const TrainOptions& options,
            const std::vector<Sample>& training,
            const std::vector<Sample>& validation)
{
    const NumericScope scope;
    return Trainer(options, training, validation).Run();
}

} // namespace pcsma
