// SPDX-License-Identifier: GPL-2.0-only

// SOAP (Vyas et al., arXiv:2409.11321) is Adam, run for each matrix in the eigenvectors of the
// running means of G G' and G' G, where G is that matrix's gradient. LibTorch does not have it.

#include "recipe.h"

#include <ATen/TensorOperators.h>
#include <ATen/core/grad_mode.h>
#include <ATen/ops/eye.h>
#include <ATen/ops/linalg_qr.h>
#include <ATen/ops/smooth_l1_loss.h>
#include <ATen/ops/zeros_like.h>

#include <cmath>

namespace pcsma
{

namespace
{

constexpr double MEAN_DECAY = 0.95;
constexpr double SQUARE_DECAY = 0.99;
constexpr double WEIGHT_DECAY = 0.01;
constexpr uint64_t REFRESH_STEPS = 40; ///< between updates of the eigenvectors
constexpr double WARM_UP_STEPS = 200;

/// The rows, or the columns, of one matrix.
struct Side
{
    explicit Side(int64_t size)
        : covariance(at::eye(size) * 1e-12),
          basis(at::eye(size))
    {
    }

    /**
     * Improve the basis by one round of orthogonal iteration.
     * @return the old position of each new eigenvector
     */
    at::Tensor Refresh()
    {
        const at::Tensor image = Multiply(covariance, basis);
        at::Tensor order = (basis * image).sum(0).argsort(0, true);
        basis.copy_(std::get<0>(at::linalg_qr(image.index_select(1, order))));
        return order;
    }

    at::Tensor covariance;
    at::Tensor basis;
};

/// One weight matrix, at an offset in the flat tensors.
struct Block
{
    at::Tensor In(const at::Tensor& flat) const
    {
        const int64_t height = rows.basis.size(0);
        const int64_t width = columns.basis.size(0);
        return flat.as_strided({height, width}, {width, 1}, offset);
    }

    void Observe(const at::Tensor& gradient) const
    {
        const at::Tensor transposed = gradient.t().contiguous();
        rows.covariance.lerp_(Multiply(gradient, transposed), 1 - SQUARE_DECAY);
        columns.covariance.lerp_(Multiply(transposed, gradient), 1 - SQUARE_DECAY);
    }

    void Rotate(const at::Tensor& flat) const
    {
        const at::Tensor matrix = In(flat);
        matrix.copy_(Multiply(Multiply(rows.basis.t(), matrix), columns.basis));
    }

    void RotateBack(const at::Tensor& flat) const
    {
        // In this order the kernel reads the large basis where it lies, and only the smaller
        // matrix is transposed.
        const at::Tensor matrix = In(flat);
        matrix.copy_(Multiply(columns.basis, Multiply(matrix.t(), rows.basis.t())).t());
    }

    std::string name;
    int64_t offset;
    Side rows;
    Side columns;
};

class FastRecipe : public TrainingRecipe
{
  public:
    FastRecipe(const at::Tensor& parameters,
               const Design& design,
               double learningRate,
               uint64_t totalSteps)
        : m_parameters(parameters),
          m_logLoss(design.architecture == Architecture::EXTENDED),
          m_learningRate(learningRate),
          m_totalSteps(static_cast<double>(totalSteps)),
          m_mean(at::zeros_like(parameters)),
          m_square(at::zeros_like(parameters))
    {
        int64_t offset = 0;
        for (const auto& spec : ListTensors(design))
        {
            if (spec.shape.size() == 2 && spec.shape[1] > 1)
            {
                m_blocks.push_back({spec.name, offset, Side(spec.shape[0]), Side(spec.shape[1])});
            }
            offset += spec.GetSize();
        }
    }

    at::Tensor GetLoss(const at::Tensor& predicted, const BatchLabels& labels) const override
    {
        if (!m_logLoss)
        {
            return at::smooth_l1_loss(predicted, labels.throughput, at::Reduction::Mean, 0.002);
        }
        // Tuning needs every node's logarithm, and NMAE the large values: the weight serves both.
        // It also keeps the steep errors of long frames from drowning those of short ones.
        constexpr double TINY = 1e-200;
        const at::Tensor weight = (labels.throughput > TINY) * (labels.txSlots / 10 + 0.5).rsqrt() *
                                  (0.05 + (labels.throughput / (labels.graphMean + TINY)).sqrt());
        return (weight * at::smooth_l1_loss((predicted + TINY).log(),
                                            (labels.throughput + TINY).log(),
                                            at::Reduction::None,
                                            0.003))
            .mean();
    }

    double Step(const TrainingState& progress) override
    {
        const at::NoGradGuard noGradients;
        const at::Tensor gradient = m_parameters.grad();
        if (m_logLoss)
        {
            gradient.div_(gradient.norm() + 1e-12); // A few batches are far steeper than the rest.
        }
        // The bases start arbitrary, so they are refreshed at each of the first steps.
        const bool refresh = progress.steps < 5 || progress.steps % REFRESH_STEPS == 0;
        for (Block& block : m_blocks)
        {
            if (refresh || progress.steps % 2 == 0)
            {
                block.Observe(block.In(gradient));
            }
            if (refresh)
            {
                Refresh(block);
            }
            block.Rotate(gradient);
        }

        const auto step = static_cast<double>(progress.steps + 1);
        m_mean.lerp_(gradient, 1 - MEAN_DECAY);
        m_square.mul_(SQUARE_DECAY).addcmul_(gradient, gradient, 1 - SQUARE_DECAY);
        const at::Tensor direction = m_mean / m_square.sqrt().add_(1e-10);
        for (const Block& block : m_blocks)
        {
            block.RotateBack(direction);
        }

        const double warmUp = std::min(WARM_UP_STEPS, m_totalSteps / 4);
        const double rate =
            m_learningRate * std::min(1.0, step / warmUp) * (1 - (step - 1) / m_totalSteps);
        const double unbias =
            std::sqrt(1 - std::pow(SQUARE_DECAY, step)) / (1 - std::pow(MEAN_DECAY, step));
        m_parameters.mul_(1 - rate * WEIGHT_DECAY).add_(direction, -rate * unbias);
        return rate;
    }

    bool HasConverged(const TrainingState& /* progress */) const override
    {
        return false;
    }

    Parameters GetState() override
    {
        Parameters state{{"mean", m_mean}, {"square", m_square}};
        for (const Block& block : m_blocks)
        {
            state[block.name + ".rows.covariance"] = block.rows.covariance;
            state[block.name + ".rows.basis"] = block.rows.basis;
            state[block.name + ".columns.covariance"] = block.columns.covariance;
            state[block.name + ".columns.basis"] = block.columns.basis;
        }
        return state;
    }

  private:
    /// Move the block to better bases, and its moments along with it.
    void Refresh(Block& block)
    {
        block.RotateBack(m_mean);
        const at::Tensor square = block.In(m_square);
        square.copy_(
            square.index_select(0, block.rows.Refresh()).index_select(1, block.columns.Refresh()));
        block.Rotate(m_mean);
    }

    at::Tensor m_parameters;
    bool m_logLoss;
    double m_learningRate;
    double m_totalSteps;
    std::vector<Block> m_blocks;
    at::Tensor m_mean;   ///< of the rotated gradient
    at::Tensor m_square; ///< likewise
};

} // namespace

std::unique_ptr<TrainingRecipe>
MakeFastRecipe(const at::Tensor& parameters,
               const Design& design,
               double learningRate,
               uint64_t totalSteps)
{
    return std::make_unique<FastRecipe>(parameters,
                                        design,
                                        learningRate > 0 ? learningRate : 3e-3,
                                        totalSteps);
}

} // namespace pcsma
