// SPDX-License-Identifier: GPL-2.0-only

#include "api/command.h"
#include "base/progress.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"
#include "pcsma-training.h"

#include <algorithm>
#include <filesystem>
#include <iomanip>
#include <iostream>

namespace pcsma
{

namespace
{

struct TrainRequest : Request
{
    Report Answer() const override;

    /// The options that were given, as a command that would repeat the run.
    std::string RecordCommand() const;
    TrainOptions GetTrainOptions() const;
    std::vector<Sample> ReadDatasets(const Option& option) const;

    Option data{this, "DATA", "A dataset file, or a comma list of them."};
    Option out{this, "-o,--out FILE", "The weights file to write."};
    Option validation{this,
                      "--validation FILES",
                      "Datasets to validate on, in place of a share of DATA."};
    NumberOption validationShare{this,
                                 "--validation-share X",
                                 "The share of DATA's graphs to validate on.",
                                 {1e-6, 0.9},
                                 0.1};
    CountOption txSlots{this,
                        "-T N",
                        "The frame length in slots, for datasets without a T column.",
                        {1, MAX_TX_SLOTS}};
    Option architecture{
        this,
        "--architecture dgcn|extended|gcn|sage|gin|gine|traffic",
        "The network; traffic corrects predictions of load, flows, hidden terminals, SINR and "
        "unequal frames.",
        "dgcn"};
    Option form{this,
                "--form equations|published",
                "A baseline as the paper's text has it, or as its authors ran it.",
                "equations"};
    CountOption layers{
        this,
        "--layers N",
        "Its message-passing layers: 8, or 5 for the published gcn and gin, or 3 for traffic.",
        {1, MAX_LAYERS}};
    Option features{this, "--features p|p,T", "What each node starts with.", "p,T"};
    Option reach{
        this,
        "--reach edges|triangles|two-hops|components",
        "What the extended network sees of the graph: two-hops, if not given. Only components "
        "can go with --init."};
    Option init{this,
                "--init MODEL",
                "Fine-tune this model: default, paper, traffic, or a weights file."};
    Option recipe{
        this,
        "--recipe paper|fast",
        "MSE and AdamW, halving on plateaus; or a robust loss and SOAP, decaying over --epochs.",
        "paper"};
    CountOption epochs{this, "--epochs N", "The most epochs to run.", {1, UINT32_MAX}, 200};
    CountOption batchSize{this, "--batch-size N", "Graphs per step.", {1, UINT32_MAX}, 32};
    NumberOption learningRate{this,
                              "--learning-rate X",
                              "The highest rate: 1e-3 for paper and 3e-3 for fast, if not given.",
                              {1e-9, 1}};
    CountOption seed{this,
                     "--seed N",
                     "Settles the starting weights, the split and the order of rows.",
                     {},
                     1};
    Option resume{this, "--resume", "Go on from FILE.checkpoint, if there is one."};
    Option format{this, "--format table|json", "How to print the summary.", "table"};
};

std::string
TrainRequest::RecordCommand() const
{
    std::string command = "pcsma train";
    for (const Option* option : GetOptions())
    {
        if (option->IsGiven() && option != &resume && option != &format)
        {
            command += (option->IsOperand() ? " " : " " + option->name + " ") + option->Get();
        }
    }
    return command;
}

void
PrintEpoch(const EpochReport& report)
{
    std::cerr << std::setprecision(3) << "epoch " << report.epoch << ": loss " << report.trainLoss
              << ", validation loss " << report.validationLoss << ", validation NMAE "
              << 100 * report.validationNmae << "%, " << report.seconds << " s\n";
}

TrainOptions
TrainRequest::GetTrainOptions() const
{
    TrainOptions options;
    options.reach = reach.GetOr("");
    options.init = init.GetOr("");
    for (const Option* option :
         std::vector<const Option*>{&architecture, &form, &layers, &features, &reach})
    {
        if (init.IsGiven() && option->IsGiven() &&
            (option != &reach || options.reach != "components"))
        {
            throw InputError(option->name + " cannot go with --init, whose model sets it");
        }
    }
    options.architecture = architecture.Get();
    options.form = form.Get();
    options.layers = layers.Find().value_or(0);
    options.txSlotsFeature = features.Get() == "p,T";
    options.recipe = recipe.Get();
    options.epochs = epochs.Get();
    options.batchSize = batchSize.Get();
    options.learningRate = learningRate.Find().value_or(0);
    options.seed = seed.Get();
    options.out = out.Get();
    options.resume = resume.IsGiven();
    options.command = RecordCommand();
    options.onEpoch = PrintEpoch;
    return options;
}

std::vector<Sample>
TrainRequest::ReadDatasets(const Option& option) const
{
    std::vector<Sample> samples;
    for (const auto& path : option.GetItems())
    {
        std::error_code absent;
        if (std::filesystem::equivalent(path, out.Get(), absent))
        {
            throw InputError("--out would overwrite the dataset " + path);
        }
        auto rows = ReadDataset(path, txSlots.Find());
        std::move(rows.begin(), rows.end(), std::back_inserter(samples));
    }
    return samples;
}

Report
TrainRequest::Answer() const
{
    const TrainOptions options = GetTrainOptions();
    const double share = validationShare.Get();
    if (validation.IsGiven() && validationShare.IsGiven())
    {
        throw InputError("give --validation or --validation-share, not both");
    }
    {
        const AtomicFile probe(options.out); // Report a bad path now, not after an epoch.
    }
    std::vector<Sample> training = ReadDatasets(data);
    const std::vector<Sample> heldOut =
        validation.IsGiven() ? ReadDatasets(validation) : HoldOut(training, share, options.seed);

    const Stopwatch stopwatch;
    const auto curve = Train(options, training, heldOut);
    const auto best =
        std::min_element(curve.begin(), curve.end(), [](const auto& a, const auto& b) {
            return a.validationLoss < b.validationLoss;
        });
    Report report;
    report.AddKey("model", options.out);
    report.AddKey("epochs", curve.size());
    report.AddKey("best_epoch", best->epoch);
    report.AddKey("validation_nmae", best->validationNmae);
    report.AddKey("seconds", stopwatch.GetSeconds());
    report.Print(format.Get() == "json" ? Format::JSON : Format::TABLE);
    return {};
}

const Registration REGISTRATION(
    {MakeRequest<TrainRequest>,
     "train",
     "DATA --out FILE [options]",
     "Train or fine-tune a graph network on datasets",
     "The defaults are the paper's network and recipe. Each epoch rewrites FILE.checkpoint and "
     "the learning curve, FILE.curve.csv. At the end FILE gets the epoch with the least "
     "validation loss. It needs the LibTorch plugin.",
     "pcsma train data.csv --out dgcn.safetensors\n"
     "pcsma train mine.csv --out mine.safetensors --init default --recipe fast "
     "--epochs 5 --learning-rate 2e-4",
     Command::PRINTS});

} // namespace

} // namespace pcsma
