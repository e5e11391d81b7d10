// SPDX-License-Identifier: GPL-2.0-only

#include "cli/data/study.h"

#include "base/progress.h"
#include "cli/data/generate.h"
#include "pcsma-error.h"
#include "surrogate/internal/training.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iostream>

namespace pcsma
{

namespace
{

namespace fs = std::filesystem;

constexpr std::array<const char*, 3> SPLIT_NAMES = {"training", "validation", "test"};
constexpr std::array<uint64_t, 3> SPLIT_TENTHS = {7, 1, 2};

/// Keeps the splits of one seed apart from those of the next, and from small seeds typed by hand.
constexpr uint64_t SEED_STRIDE = 1000;

void
DropLargeGraphs(std::vector<Sample>& samples, uint32_t maxNodes)
{
    const auto isLarge = [&](const Sample& sample) { return sample.graph.GetNNodes() > maxNodes; };
    samples.erase(std::remove_if(samples.begin(), samples.end(), isLarge), samples.end());
}

/// The rows of a model's learning curve; 0 if that is gone.
uint32_t
CountEpochs(const std::string& model)
{
    std::ifstream curve(model + ".curve.csv");
    const auto lines = std::count(std::istreambuf_iterator<char>(curve), {}, '\n');
    return lines > 0 ? static_cast<uint32_t>(lines - 1) : 0;
}

} // namespace

Recipe
DataSpec::GetRecipe() const
{
    Recipe recipe;
    for (const double n : PAPER_SIZES)
    {
        recipe.nodes.push_back({n, n});
    }
    for (uint32_t txSlots = minTxSlots; txSlots <= maxTxSlots; ++txSlots)
    {
        recipe.txSlots.push_back({static_cast<double>(txSlots), static_cast<double>(txSlots)});
    }
    recipe.count = count;
    recipe.labels = labels;
    return recipe;
}

Study::Study(StudyOptions options)
    : m_options(std::move(options))
{
    for (const char* name : {"/data", "/models"})
    {
        std::error_code error;
        fs::create_directories(m_options.folder + name, error);
        if (error)
        {
            throw InputError("cannot make the folder " + m_options.folder + name + ": " +
                             error.message());
        }
    }
}

const StudyOptions&
Study::GetOptions() const
{
    return m_options;
}

std::vector<Sample>
Study::GetData(const DataSpec& spec, Split split) const
{
    const auto part = static_cast<std::size_t>(split);
    const std::string path =
        m_options.folder + "/data/" + GetName(spec) + "-" + SPLIT_NAMES[part] + ".csv";
    if (!fs::exists(path))
    {
        Recipe recipe = spec.GetRecipe();
        recipe.count = spec.count * SPLIT_TENTHS[part] / 10;
        recipe.seed = SEED_STRIDE * m_options.seed + part;
        recipe.slots = m_options.slots;
        WriteDataset(recipe,
                     path,
                     *StartProcesses(m_options.workers, MakeDatasetTask(recipe)),
                     false);
    }
    return ReadDataset(path);
}

TrainedModel
Study::GetModel(const ModelSpec& spec) const
{
    std::vector<Sample> training = GetData(spec.data, Split::TRAINING);
    training.resize(training.size() * spec.percent / 100);
    DropLargeGraphs(training, spec.maxNodes);

    const std::string name = spec.architecture + "-" + GetName(spec.data) + "-n" +
                             std::to_string(spec.maxNodes) + "-percent" +
                             std::to_string(spec.percent) + "-" + m_options.recipe +
                             std::to_string(m_options.epochs);
    const std::string path = m_options.folder + "/models/" + name + ".safetensors";
    if (!fs::exists(path))
    {
        std::vector<Sample> validation = GetData(spec.data, Split::VALIDATION);
        DropLargeGraphs(validation, spec.maxNodes);

        std::cerr << "training " << name << " on " << training.size() << " graphs\n";
        TrainOptions options;
        options.architecture = spec.architecture;
        options.txSlotsFeature = spec.data.minTxSlots != spec.data.maxTxSlots;
        options.recipe = m_options.recipe;
        options.epochs = m_options.epochs;
        options.seed = m_options.seed;
        options.out = path;
        options.resume = true;
        options.command = "pcsma reproduce, as " + name;
        Progress progress("epochs at most", CountEpochs(path), options.epochs);
        options.onEpoch = [&](const EpochReport& report) { progress.Update(report.epoch); };
        Train(options, training, validation);
    }
    return {MakeModel(path), CountEpochs(path), std::move(training)};
}

std::string
Study::GetName(const DataSpec& spec) const
{
    const std::string labels =
        spec.labels == Labels::EXACT ? "exact" : "ns3-slots" + std::to_string(m_options.slots);
    const std::string longest =
        spec.minTxSlots == spec.maxTxSlots ? "" : "to" + std::to_string(spec.maxTxSlots);
    return labels + "-T" + std::to_string(spec.minTxSlots) + longest + "-count" +
           std::to_string(spec.count) + "-seed" + std::to_string(m_options.seed);
}

} // namespace pcsma
