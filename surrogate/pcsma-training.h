// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TRAINING_H
#define PCSMA_TRAINING_H

#include "pcsma-dataset.h"

#include <functional>
#include <string>
#include <vector>

namespace pcsma
{

/// The most message-passing layers in a network.
constexpr uint32_t MAX_LAYERS = 64;

/// What one epoch achieved: a row of the learning curve.
struct EpochReport
{
    uint32_t epoch{0}; ///< from 1
    double learningRate{0};
    double trainLoss{0};
    double validationLoss{0};
    double validationNmae{0};
    double seconds{0};
};

/// What to train and how. The defaults are the paper's network and recipe.
struct TrainOptions
{
    std::string architecture{"dgcn"}; ///< dgcn, extended, gcn, sage, gin, gine or traffic
    /// Of a baseline: "equations", as the paper's text has it, or "published", as its authors ran
    /// it.
    std::string form{"equations"};
    uint32_t layers{0};        ///< by default 8, but 5 for the published GCN and GIN
    bool txSlotsFeature{true}; ///< features [p, T], else [p]
    std::string reach;         ///< edges, triangles, two-hops (extended's default) or components
    /// A model to fine-tune. It settles the five above, but its reach can grow to "components".
    std::string init;

    /// "paper": AdamW, halving on a plateau. "fast": SOAP, warm-up and linear decay.
    std::string recipe{"paper"};
    uint32_t epochs{200};   ///< at most: "paper" also ends once its rate has halved 7 times
    uint32_t batchSize{32}; ///< graphs per step
    double learningRate{0}; ///< 0 for the recipe's own
    uint64_t seed{1};

    std::string out;     ///< the weights file, which holds the best validation epoch
    bool resume{false};  ///< go on from the checkpoint beside @c out, if there is one
    std::string command; ///< recorded in the weights file
    std::function<void(const EpochReport&)> onEpoch;
};

/**
 * Train through the LibTorch plugin. After each epoch it rewrites @c out + ".checkpoint" and
 * @c out + ".curve.csv". It writes @c out only at the end, so a kill leaves an older model whole.
 * @return the whole learning curve, with the epochs before a resume
 * @throws InputError for options or data that cannot be trained on, or without the plugin
 */
std::vector<EpochReport> Train(const TrainOptions& options,
                               const std::vector<Sample>& training,
                               const std::vector<Sample>& validation);

/**
 * Move about @p share of the graphs out of @p samples, and return them. Consecutive rows on one
 * graph stay together, so that validation is on unseen graphs.
 * @throws InputError when there are fewer than two rows
 */
std::vector<Sample> HoldOut(std::vector<Sample>& samples, double share, uint64_t seed);

} // namespace pcsma

#endif // PCSMA_TRAINING_H
