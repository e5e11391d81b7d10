// SPDX-License-Identifier: GPL-2.0-only

#include "experiments/study.h"

#include "base/progress.h"
#include "dataset/workers.h"
#include "pcsma-error.h"
#include "pcsma-generate.h"
#include "pcsma-training.h"

#include <unistd.h>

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

bool
IsBaseline(const ModelSpec& spec)
{
    return spec.architecture != "dgcn";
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

std::string
Study::MakeData(const DataSpec& spec, Split split) const
{
    if (spec.isSimulated && !m_options.mac.label)
    {
        throw InputError(
            "labels from the ns-3 MAC are not in this build: install ns-3 and build again");
    }
    const auto part = static_cast<std::size_t>(split);
    std::string path =
        m_options.folder + "/data/" + GetName(spec) + "-" + SPLIT_NAMES[part] + ".csv";
    if (!fs::exists(path))
    {
        Recipe recipe = spec.GetRecipe();
        recipe.count = spec.count * SPLIT_TENTHS[part] / 10;
        recipe.seed = SEED_STRIDE * m_options.seed + part;
        recipe.labeller = spec.isSimulated ? m_options.mac : Labeller();
        std::cerr << "generating " << path << '\n';
        GenerateDataset(recipe, path, {m_options.workers, false, false, ShowProgress("row")});
    }
    return path;
}

std::vector<Sample>
Study::GetData(const DataSpec& spec, Split split) const
{
    return ReadDataset(MakeData(spec, split));
}

std::vector<Sample>
Study::GetSeenData(const ModelSpec& spec, Split split) const
{
    std::vector<Sample> samples = GetData(spec.data, split);
    samples.resize(samples.size() * (split == Split::TRAINING ? spec.percent : 100) / 100);
    const auto isLarge = [&](const Sample& sample) {
        return sample.graph.GetNNodes() > spec.maxNodes;
    };
    samples.erase(std::remove_if(samples.begin(), samples.end(), isLarge), samples.end());
    return samples;
}

void
Study::TrainModel(const ModelSpec& spec, int parent) const
{
    const std::vector<Sample> training = GetSeenData(spec, Split::TRAINING);
    std::cerr << "training " + GetName(spec) + " on " + std::to_string(training.size()) +
                     " graphs\n";
    TrainOptions options;
    options.architecture = spec.architecture;
    options.form = IsBaseline(spec) ? "published" : "equations";
    options.txSlotsFeature = spec.data.minTxSlots != spec.data.maxTxSlots;
    options.recipe = m_options.recipe;
    options.epochs = m_options.epochs;
    options.seed = m_options.seed;
    options.out = GetPath(spec);
    options.resume = true;
    options.command = "pcsma reproduce, as " + GetName(spec);
    Progress progress("epochs at most for " + spec.architecture,
                      CountEpochs(options.out),
                      options.epochs);
    options.onEpoch = [&](const EpochReport& report) {
        if (getppid() != parent)
        {
            _exit(EXIT_FAILURE); // The run was killed, and the next one must have the checkpoint.
        }
        progress.Update(report.epoch);
    };
    Train(options, training, GetSeenData(spec, Split::VALIDATION));
}

std::vector<TrainedModel>
Study::GetModels(const std::vector<ModelSpec>& specs) const
{
    std::vector<ModelSpec> missing;
    for (const ModelSpec& spec : specs)
    {
        if (!fs::exists(GetPath(spec)))
        {
            MakeData(spec.data, Split::TRAINING);
            MakeData(spec.data, Split::VALIDATION);
            missing.push_back(spec);
        }
    }
    const Task train = [&, parent = getpid()](Job job) {
        for (uint64_t i = job.first; i < job.first + job.count; ++i)
        {
            TrainModel(missing[i], parent);
        }
        return Batch();
    };
    RunInOrder(*StartProcesses(m_options.workers, train, missing.size()),
               {0, missing.size()},
               [](Job, const Batch&) {});

    std::vector<TrainedModel> models;
    for (const ModelSpec& spec : specs)
    {
        const std::string path = GetPath(spec);
        models.push_back({MakeModel(path), CountEpochs(path), GetSeenData(spec, Split::TRAINING)});
    }
    return models;
}

std::string
Study::GetPath(const ModelSpec& spec) const
{
    return m_options.folder + "/models/" + GetName(spec) + ".safetensors";
}

std::string
Study::GetName(const ModelSpec& spec) const
{
    return spec.architecture + (IsBaseline(spec) ? "-published-" : "-") + GetName(spec.data) +
           "-n" + std::to_string(spec.maxNodes) + "-percent" + std::to_string(spec.percent) + "-" +
           m_options.recipe + std::to_string(m_options.epochs);
}

std::string
Study::GetName(const DataSpec& spec) const
{
    const std::string labels = spec.isSimulated ? m_options.mac.name : "exact";
    const std::string longest =
        spec.minTxSlots == spec.maxTxSlots ? "" : "to" + std::to_string(spec.maxTxSlots);
    return labels + "-T" + std::to_string(spec.minTxSlots) + longest + "-count" +
           std::to_string(spec.count) + "-seed" + std::to_string(m_options.seed);
}

} // namespace pcsma
