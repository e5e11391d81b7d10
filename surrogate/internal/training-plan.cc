// SPDX-License-Identifier: GPL-2.0-only

#include "training-plan.h"

#include "pcsma-error.h"
#include "pcsma-generators.h"

#include <boost/crc.hpp>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numeric>

namespace pcsma
{

namespace
{

Reach
GetReach(const TrainOptions& options)
{
    if (!options.reach.empty())
    {
        return ParseReach(options.reach);
    }
    const bool isExtended = ParseArchitecture(options.architecture) == Architecture::EXTENDED;
    return isExtended ? Reach::TWO_HOPS : Reach::EDGES;
}

constexpr uint32_t MAX_EPOCHS = 10000; ///< keeps the curve within a checkpoint's header

void
CheckOptions(const TrainOptions& options)
{
    if (options.recipe != "paper" && options.recipe != "fast")
    {
        throw InputError("the recipe must be paper or fast, not '" + options.recipe + "'");
    }
    if (options.epochs < 1 || options.epochs > MAX_EPOCHS)
    {
        throw InputError("the number of epochs must be from 1 to " + std::to_string(MAX_EPOCHS));
    }
    if (options.batchSize < 1)
    {
        throw InputError("the batch size must be at least 1");
    }
    if (!(options.learningRate >= 0 && options.learningRate <= 1))
    {
        throw InputError("the learning rate must be from 0 to 1");
    }
}

void
CheckData(const std::vector<Sample>& samples, const std::string& what, bool isTraffic)
{
    if (!isTraffic && !std::all_of(samples.begin(), samples.end(), std::mem_fn(&Sample::IsPlain)))
    {
        throw InputError("the " + what +
                         " data has traffic, unequal frames or another rule, and this architecture "
                         "learns saturated networks; use --architecture traffic");
    }
    if (std::none_of(samples.begin(), samples.end(), [](const Sample& sample) {
            return std::accumulate(sample.throughput.begin(), sample.throughput.end(), 0.0) > 0;
        }))
    {
        throw InputError("the " + what + " data has no row with any throughput");
    }
}

/// A checksum of the rows, to tell whether a checkpoint belongs to them.
std::string
Fingerprint(const std::vector<Sample>& samples)
{
    boost::crc_32_type crc;
    for (const auto& sample : samples)
    {
        // Sums stand in for the vectors, which would take seconds.
        const double summary[] = {
            static_cast<double>(sample.graph.GetNEdges()),
            static_cast<double>(sample.txSlots),
            std::accumulate(sample.p.begin(), sample.p.end(), 0.0),
            std::accumulate(sample.throughput.begin(), sample.throughput.end(), 0.0)};
        crc.process_bytes(summary, sizeof(summary));
    }
    return std::to_string(samples.size()) + " rows, " + std::to_string(crc.checksum());
}

void
Widen(TrainingRange& range, const Sample& sample)
{
    range.minTxSlots = std::min(range.minTxSlots, sample.txSlots);
    range.maxTxSlots = std::max(range.maxTxSlots, sample.txSlots);
    range.maxNodes = std::max(range.maxNodes, sample.graph.GetNNodes());
    for (uint32_t node = 0; node < sample.graph.GetNNodes(); ++node)
    {
        range.maxDegree = std::max(range.maxDegree, sample.graph.GetDegree(node));
    }
}

/// The same network with a census, whose tensors and outputs start at random.
Weights
AddCensus(const Weights& plain, uint64_t seed)
{
    Weights weights = plain;
    weights.design.reach = Reach::COMPONENTS;
    weights.tensors = RandomWeights(weights.design, seed).tensors;
    for (const auto& [name, from] : plain.tensors)
    {
        StoredTensor& to = weights.tensors.at(name);
        const std::size_t columns = from.shape.back();
        for (std::size_t i = 0; i < from.values.size(); ++i)
        {
            to.values[i / columns * to.shape.back() + i % columns] = from.values[i];
        }
    }
    return weights;
}

Weights
StartWeights(const TrainOptions& options)
{
    const std::string saved = GetCheckpointPath(options);
    const bool isResumed = options.resume && std::filesystem::exists(saved);
    if (!options.init.empty())
    {
        // The built-in model may have had another design when the run began.
        const bool goesOn = options.init == "default" && isResumed;
        Weights weights = LoadWeights(goesOn ? saved : options.init);
        weights.command += "\n" + options.command;
        return options.reach == "components" ? AddCensus(weights, options.seed) : weights;
    }
    Design design{ParseArchitecture(options.architecture),
                  options.layers,
                  options.txSlotsFeature,
                  GetReach(options),
                  IsPublishedForm(options.form)};
    if (design.layers == 0)
    {
        const bool isShallow =
            design.architecture == Architecture::GCN || design.architecture == Architecture::GIN;
        design.layers = design.isPublished && isShallow ? 5 : 8;
        design.layers = design.architecture == Architecture::TRAFFIC ? 3 : design.layers;
    }
    design.statesError = design.architecture == Architecture::TRAFFIC &&
                         (!isResumed || LoadWeights(saved).design.statesError);
    Weights weights = RandomWeights(design, options.seed);
    weights.range = {MAX_TX_SLOTS, 0, 0, 0};
    weights.command = options.command;
    return weights;
}

} // namespace

Checkpoint
StartCheckpoint(const TrainOptions& options,
                const std::vector<Sample>& training,
                const std::vector<Sample>& validation)
{
    CheckOptions(options);

    Checkpoint checkpoint;
    checkpoint.best = StartWeights(options);
    const bool isTraffic = checkpoint.best.design.architecture == Architecture::TRAFFIC;
    CheckData(training, "training", isTraffic);
    CheckData(validation, "validation", isTraffic);
    for (const auto& sample : training)
    {
        Widen(checkpoint.best.range, sample);
    }
    const Design& design = checkpoint.best.design;
    const TrainingRange& range = checkpoint.best.range;
    if (!design.txSlotsFeature && range.minTxSlots != range.maxTxSlots)
    {
        throw InputError("a model with the feature p alone needs the same T in every row; use "
                         "--features p,T");
    }

    using std::to_string;
    checkpoint.run = {
        {"architecture", ToString(design.architecture) + (design.isPublished ? ", published" : "")},
        {"layers", to_string(design.layers)},
        {"features", design.txSlotsFeature ? "p,T" : "p"},
        {"reach", ToString(design.reach)},
        {"recipe", options.recipe},
        {"batch size", to_string(options.batchSize)},
        {"learning rate", to_string(options.learningRate)},
        {"seed", to_string(options.seed)},
        {"training data", Fingerprint(training)},
        {"validation data", Fingerprint(validation)}};
    if (options.recipe == "fast")
    {
        checkpoint.run["epochs"] = to_string(options.epochs); // Its schedule is laid out over them.
    }
    return checkpoint;
}

Reach
GetTrainingReach(const Design& design, const Sample& sample, std::size_t row)
{
    const bool isWithheld = row % 8 < std::min<std::size_t>(sample.graph.GetNNodes() / 12, 7);
    return isWithheld ? std::min(design.reach, Reach::TWO_HOPS) : design.reach;
}

std::string
GetCheckpointPath(const TrainOptions& options)
{
    return options.out + ".checkpoint";
}

std::vector<Sample>
HoldOut(std::vector<Sample>& samples, double share, uint64_t seed)
{
    std::vector<std::size_t> starts;
    for (std::size_t row = 0; row < samples.size(); ++row)
    {
        if (row == 0 || samples[row].graph.GetEdges() != samples[row - 1].graph.GetEdges())
        {
            starts.push_back(row);
        }
    }
    if (starts.size() == 1) // With one deployment, the rows are all that there is to split.
    {
        starts.resize(samples.size());
        std::iota(starts.begin(), starts.end(), 0);
    }
    const std::size_t nGroups = starts.size();
    if (nGroups < 2)
    {
        throw InputError("training needs at least two rows: one to learn from, one to validate on");
    }
    starts.push_back(samples.size());

    const auto nHeld = std::clamp<std::size_t>(std::lround(share * nGroups), 1, nGroups - 1);
    const auto rank = ShuffleRows(nGroups, seed, 0);
    std::vector<Sample> kept;
    std::vector<Sample> held;
    for (std::size_t group = 0; group < nGroups; ++group)
    {
        std::move(samples.data() + starts[group],
                  samples.data() + starts[group + 1],
                  std::back_inserter(rank[group] < nHeld ? held : kept));
    }
    samples = std::move(kept);
    return held;
}

std::vector<std::size_t>
ShuffleRows(std::size_t count, uint64_t seed, uint32_t epoch)
{
    Random random(seed, uint64_t{epoch} + 1); // Stream 0 draws the starting weights.
    std::vector<std::size_t> order(count);
    std::iota(order.begin(), order.end(), 0);
    // std::shuffle differs between libraries.
    for (std::size_t i = count; i > 1; --i)
    {
        std::swap(order[i - 1], order[random.Bits() % i]);
    }
    return order;
}

} // namespace pcsma
