// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WEIGHTS_H
#define PCSMA_WEIGHTS_H

#include "design.h"
#include "tensor-file.h"

namespace pcsma
{

/// What the training data covered.
struct TrainingRange
{
    uint32_t minTxSlots{1};
    uint32_t maxTxSlots{1};
    uint32_t maxDegree{0};
    uint32_t maxNodes{0};
};

/// A network: its design, exactly the tensors that the design lists, and where it came from.
struct Weights
{
    Design design;
    TrainingRange range;
    std::string command; ///< what made it, one line per round of training
    std::map<std::string, StoredTensor> tensors;
};

/// Untrained weights.
Weights RandomWeights(const Design& design, uint64_t seed);

TensorFile ToTensorFile(const Weights& weights);

/**
 * Tensors and metadata that start with "training." are passed over, so a checkpoint is a model.
 * @throws InputError with the cause alone
 */
Weights FromTensorFile(TensorFile file);

/**
 * @param model "default", "paper", or the path of a weights file
 * @throws InputError that names the model and the cause
 */
Weights LoadWeights(const std::string& model);

/// Write by temp-and-rename.
void SaveWeights(const Weights& weights, const std::string& path);

} // namespace pcsma

#endif // PCSMA_WEIGHTS_H
