// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_OPERATIONS_H
#define PCSMA_OPERATIONS_H

#include "surrogate/internal/topology.h"

#include <ATen/core/Tensor.h>
#include <ATen/core/ivalue.h>

#include <array>

namespace pcsma
{

/// The tensors of one layer of the extended D-GCN.
struct ExtendedTensors
{
    at::Tensor projectWeight;
    at::Tensor projectBias;
    at::Tensor updateWeight;
};

/**
 * The steps that the architectures are built of, on one topology. But for Count(), this class uses
 * LibTorch's own operators alone, which makes it the reference for the native kernels. States are
 * [nodes, width].
 */
class Operations
{
  public:
    explicit Operations(Topology topology);
    virtual ~Operations() = default;

    /// As a column.
    at::Tensor GetDegrees() const;

    /// input * weight + bias. The bias may be undefined.
    virtual at::Tensor Linear(const at::Tensor& input,
                              const at::Tensor& weight,
                              const at::Tensor& bias) const;

    virtual at::Tensor SumNeighbours(const at::Tensor& state) const;

    /// The next state. @p activity is a column.
    virtual at::Tensor ExtendedLayer(const at::Tensor& state,
                                     const at::Tensor& activity,
                                     const ExtendedTensors& layer,
                                     bool twoHops) const;

    /// The findings of a Census. @p offers is a column of doubles.
    at::Tensor Count(const at::Tensor& offers) const;

    /// A topology that an autograd graph can keep alive.
    struct SharedTopology : torch::CustomClassHolder
    {
        Topology topology;
    };

  protected:
    c10::intrusive_ptr<SharedTopology> m_shared;

  private:
    /// A set of pairs as tensors of indices.
    struct PairIndex
    {
        at::Tensor senders;   ///< each pair from its first end, then each from its second
        at::Tensor receivers; ///< likewise
        at::Tensor commonNodes;
        at::Tensor commonPairs;
    };

    /// Built on first use, since training needs little of it.
    const PairIndex& GetIndex(bool twoHops) const;

    mutable std::array<PairIndex, 2> m_indices;
};

/**
 * The same steps for training, with the native kernels as custom autograd functions. They avoid
 * the tensors with a row per edge, on which LibTorch spends most of its time. They give no gradient
 * by the activity.
 */
class FusedOperations : public Operations
{
  public:
    using Operations::Operations;

    at::Tensor Linear(const at::Tensor& input,
                      const at::Tensor& weight,
                      const at::Tensor& bias) const override;
    at::Tensor SumNeighbours(const at::Tensor& state) const override;
    at::Tensor ExtendedLayer(const at::Tensor& state,
                             const at::Tensor& activity,
                             const ExtendedTensors& layer,
                             bool twoHops) const override;
};

/**
 * addend + left * right on the native kernel where the shapes suit it, with no autograd.
 * @param addend undefined, a row, or a matrix
 */
at::Tensor Multiply(const at::Tensor& left, const at::Tensor& right, const at::Tensor& addend = {});

} // namespace pcsma

#endif // PCSMA_OPERATIONS_H
