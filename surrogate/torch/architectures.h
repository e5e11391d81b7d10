// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_ARCHITECTURES_H
#define PCSMA_ARCHITECTURES_H

#include "operations.h"
#include "surrogate/internal/weights.h"

namespace pcsma
{

/// A network's tensors, under the names of ListTensors().
using Parameters = std::map<std::string, at::Tensor>;

at::Tensor ToTorch(const StoredTensor& tensor);

StoredTensor FromTorch(const at::Tensor& tensor);

/**
 * One message-passing layer of the paper's D-GCN or of a baseline, with its activation.
 * @param prefix the start of the names of its tensors
 * @param p a column, for the published GINE's edge features
 */
at::Tensor ApplyLayer(const Design& design,
                      const Operations& operations,
                      const Parameters& parameters,
                      const std::string& prefix,
                      const at::Tensor& state,
                      const at::Tensor& p);

/**
 * Throughput per node. It may pass 1: a cap would leave training no gradient to bring it back.
 * @param p per node, in double precision, as are @p txSlots and the result
 */
at::Tensor Predict(const Design& design,
                   const Operations& operations,
                   const Parameters& parameters,
                   const at::Tensor& p,
                   const at::Tensor& txSlots);

} // namespace pcsma

#endif // PCSMA_ARCHITECTURES_H
