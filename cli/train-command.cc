// SPDX-License-Identifier: GPL-2.0-only

#include "cli/command.h"
#include "cli/shared-options.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"
#include "pcsma-training.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iomanip>
#include <iostream>

namespace pcsma
{

namespace
{

Command DescribeTrain();

/// The options that were given, as a command that would repeat the run.
std::string
RecordCommand(const Arguments& arguments)
{
    std::string command = "pcsma train";
    for (const auto& option : DescribeTrain().options)
    {
        if (arguments.Has(option.name) && option.name != "--resume" && option.name != "--format")
        {
            command += option.IsOperand() ? "" : " " + option.name;
            const bool hasValue = option.IsOperand() || !option.value.empty();
            command += hasValue ? " " + arguments.GetString(option.name) : "";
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
GetTrainOptions(const Arguments& arguments)
{
    TrainOptions options;
    options.reach = arguments.Has("--reach") ? arguments.GetString("--reach") : "";
    if (arguments.Has("--init"))
    {
        options.init = arguments.GetString("--init");
        for (const std::string name :
             {"--architecture", "--form", "--layers", "--features", "--reach"})
        {
            if (arguments.Has(name) && (name != "--reach" || options.reach != "components"))
            {
                throw InputError(name + " cannot go with --init, whose model sets it");
            }
        }
    }
    options.architecture = arguments.GetString("--architecture");
    options.form = arguments.GetString("--form");
    options.layers =
        arguments.Has("--layers") ? arguments.GetInteger("--layers", 1, MAX_LAYERS) : 0;
    options.txSlotsFeature = arguments.GetString("--features") == "p,T";
    options.recipe = arguments.GetString("--recipe");
    options.epochs = arguments.GetInteger("--epochs", 1, UINT32_MAX);
    options.batchSize = arguments.GetInteger("--batch-size", 1, UINT32_MAX);
    if (arguments.Has("--learning-rate"))
    {
        options.learningRate = arguments.GetNumber("--learning-rate", 1e-9, 1);
    }
    options.seed = arguments.GetInteger("--seed");
    options.out = arguments.GetString("--out");
    options.resume = arguments.Has("--resume");
    options.command = RecordCommand(arguments);
    options.onEpoch = PrintEpoch;
    return options;
}

std::vector<Sample>
ReadDatasets(const Arguments& arguments, const std::string& name)
{
    const auto txSlots = arguments.Has("-T") ? std::optional(GetTxSlots(arguments)) : std::nullopt;
    std::vector<Sample> samples;
    for (const auto& path : arguments.GetStrings(name))
    {
        std::error_code absent;
        if (std::filesystem::equivalent(path, arguments.GetString("--out"), absent))
        {
            throw InputError("--out would overwrite the dataset " + path);
        }
        auto rows = ReadDataset(path, txSlots);
        std::move(rows.begin(), rows.end(), std::back_inserter(samples));
    }
    return samples;
}

void
RunTrain(const Arguments& arguments)
{
    const Format format = GetFormat(arguments);
    const TrainOptions options = GetTrainOptions(arguments);
    const double share = arguments.GetNumber("--validation-share", 1e-6, 0.9);
    if (arguments.Has("--validation") && arguments.Has("--validation-share"))
    {
        throw InputError("give --validation or --validation-share, not both");
    }
    {
        const AtomicFile probe(options.out); // Report a bad path now, not after an epoch.
    }
    std::vector<Sample> training = ReadDatasets(arguments, "DATA");
    const std::vector<Sample> validation = arguments.Has("--validation")
                                               ? ReadDatasets(arguments, "--validation")
                                               : HoldOut(training, share, options.seed);

    const Stopwatch stopwatch;
    const auto curve = Train(options, training, validation);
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
    report.Print(format);
}

Command
DescribeTrain()
{
    Command command;
    command.name = "train";
    command.usage = "DATA --out FILE [options]";
    command.summary = "Train or fine-tune a graph network on datasets";
    command.description =
        "The defaults are the paper's network and recipe. Each epoch rewrites FILE.checkpoint and "
        "the learning curve, FILE.curve.csv. At the end FILE gets the epoch with the least "
        "validation loss. It needs the LibTorch plugin.";
    command.example = "pcsma train data.csv --out dgcn.safetensors\n"
                      "pcsma train mine.csv --out mine.safetensors --init default --recipe fast "
                      "--epochs 5 --learning-rate 2e-4";
    command.Add(
        {{"DATA", "", "A dataset file, or a comma list of them."},
         {"-o,--out", "FILE", "The weights file to write."},
         {"--validation", "FILES", "Datasets to validate on, in place of a share of DATA."},
         {"--validation-share", "X", "The share of DATA's graphs to validate on.", "0.1"},
         {"-T", "N", "The frame length in slots, for datasets without a T column."},
         {"--architecture",
          "dgcn|extended|gcn|sage|gin|gine|traffic",
          "The network; traffic corrects predictions of load, flows, hidden terminals, SINR and "
          "unequal frames.",
          "dgcn"},
         {"--form",
          "equations|published",
          "A baseline as the paper's text has it, or as its authors ran it.",
          "equations"},
         {"--layers",
          "N",
          "Its message-passing layers: 8, or 5 for the published gcn and gin, or 3 for traffic."},
         {"--features", "p|p,T", "What each node starts with.", "p,T"},
         {"--reach",
          "edges|triangles|two-hops|components",
          "What the extended network sees of the graph: two-hops, if not given. Only components "
          "can go with --init."},
         {"--init", "MODEL", "Fine-tune this model: default, paper, traffic, or a weights file."},
         {"--recipe",
          "paper|fast",
          "MSE and AdamW, halving on plateaus; or a robust loss and SOAP, decaying over --epochs.",
          "paper"},
         {"--epochs", "N", "The most epochs to run.", "200"},
         {"--batch-size", "N", "Graphs per step.", "32"},
         {"--learning-rate",
          "X",
          "The highest rate: 1e-3 for paper and 3e-3 for fast, if not given."},
         {"--seed", "N", "Settles the starting weights, the split and the order of rows.", "1"},
         {"--resume", "", "Go on from FILE.checkpoint, if there is one."},
         {"--format", "table|json", "How to print the summary.", "table"}});
    command.run = RunTrain;
    return command;
}

const CommandRegistration REGISTRATION(DescribeTrain);

} // namespace

} // namespace pcsma
