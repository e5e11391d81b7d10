// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_STUDY_H
#define PCSMA_STUDY_H

#include "pcsma-accuracy.h"
#include "pcsma-models.h"
#include "pcsma-recipe.h"

#include <array>

namespace pcsma
{

/// The sizes of the paper's graphs.
constexpr std::array<uint32_t, 9> PAPER_SIZES = {4, 6, 8, 10, 12, 14, 16, 18, 20};

/// The scale of a run of experiments. The defaults are the paper's.
struct StudyOptions
{
    std::string folder;
    uint64_t count{5000};    ///< graphs per size, before the split
    uint64_t ns3Count{5000}; ///< the same, where the MAC labels them
    uint64_t slots{1000000};
    Labeller mac;         ///< for that many slots; empty in a build without ns-3
    uint32_t epochs{200}; ///< at most
    std::string recipe{"paper"};
    uint64_t seed{1};
    uint32_t workers{0}; ///< by default one per core
    bool quick{false};   ///< time only a few small graphs
};

/// 70%, 10% and 20% of the graphs.
enum class Split
{
    TRAINING,
    VALIDATION,
    TEST
};

/// Graphs of the paper's distribution: G(n, 0.5) of PAPER_SIZES, with p ~ U(0, 1).
struct DataSpec
{
    uint64_t count; ///< per size. A smaller count gives the first rows of a larger one.
    uint32_t minTxSlots{5};
    uint32_t maxTxSlots{5};
    bool isSimulated{false}; ///< labelled by the MAC

    /// For all the graphs, before the split.
    Recipe GetRecipe() const;
};

/// A network to train, in its published form if it is a baseline. It has T as a feature only if its
/// data has several.
struct ModelSpec
{
    std::string architecture;
    DataSpec data;
    uint32_t maxNodes{PAPER_SIZES.back()}; ///< larger graphs are held out
    uint32_t percent{100};                 ///< of the training split
};

struct TrainedModel
{
    std::shared_ptr<const ThroughputModel> surrogate;
    uint32_t epochs; ///< that it ran
    std::vector<Sample> training;
};

/**
 * The datasets and models of the experiments, each made on first use and kept in a folder. A file's
 * name holds all that decides it, so experiments share files, and a killed run goes on.
 */
class Study
{
  public:
    /// @throws InputError if the folder cannot be made
    explicit Study(StudyOptions options);

    const StudyOptions& GetOptions() const;

    std::vector<Sample> GetData(const DataSpec& spec, Split split) const;

    /// Those that are missing are trained side by side, a process each.
    std::vector<TrainedModel> GetModels(const std::vector<ModelSpec>& specs) const;

  private:
    std::string GetName(const DataSpec& spec) const;
    std::string GetName(const ModelSpec& spec) const;
    std::string GetPath(const ModelSpec& spec) const;

    /// The path of the data, which is made if it is missing.
    std::string MakeData(const DataSpec& spec, Split split) const;

    /// The part of a split that the model may see.
    std::vector<Sample> GetSeenData(const ModelSpec& spec, Split split) const;

    /// In a worker, which ends when @p parent has.
    void TrainModel(const ModelSpec& spec, int parent) const;

    StudyOptions m_options;
};

} // namespace pcsma

#endif // PCSMA_STUDY_H
