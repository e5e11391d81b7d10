// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "cli/command.h"
#include "cli/labelling-options.h"
#include "cli/shared-options.h"
#include "experiments/experiments.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"

#include <iostream>

namespace pcsma
{

namespace
{

struct Experiment
{
    const char* name;
    const char* summary;
    Findings (*run)(const Study&);
};

constexpr std::array<Experiment, 9> EXPERIMENTS = {{
    {"architectures", "D-GCN and four baselines; exact and MAC labels", CompareArchitectures},
    {"training-size", "10% to 100% of the training graphs", VaryTrainingSize},
    {"error-by-size", "the error of D-GCN and GINE by n and T", BreakDownError},
    {"hold-out-size", "training on 12 nodes at most", HoldOutLargeGraphs},
    {"hold-out-frame", "training without T = 7 and 8", HoldOutLongFrames},
    {"label-error", "simulated labels against exact ones, by n", MeasureLabelError},
    {"timing", "the solvers' time against the surrogates'", CompareTimes},
    {"optimize-chain", "gradient ascent on the 3-node chain", OptimizeChain},
    {"optimize-ten", "gradient ascent on the 10-node network", OptimizeTenNodes},
}};

/// The fewest graphs per size that give the test split one of each T.
constexpr uint64_t MIN_COUNT = 40;
constexpr uint64_t MAX_COUNT = 1000000;
constexpr uint64_t QUICK_SLOTS = 2000;

const Experiment&
FindExperiment(const std::string& name)
{
    std::vector<std::string> names;
    for (const Experiment& experiment : EXPERIMENTS)
    {
        if (name == experiment.name)
        {
            return experiment;
        }
        names.emplace_back(experiment.name);
    }
    const std::string suggestion = Suggest(name, names);
    throw InputError("unknown experiment " + Quote(name) +
                     (suggestion.empty() ? "; --help lists them" : suggestion));
}

StudyOptions
GetStudyOptions(const Arguments& arguments)
{
    StudyOptions options;
    options.folder = arguments.GetString("--out");
    options.quick = arguments.Has("--quick");
    const auto get = [&](const char* name, uint64_t min, uint64_t max, uint64_t quickValue) {
        return options.quick && !arguments.Has(name) ? quickValue
                                                     : arguments.GetInteger(name, min, max);
    };
    options.count = get("--count", MIN_COUNT, MAX_COUNT, MIN_COUNT);
    options.ns3Count = arguments.Has("--ns3-count")
                           ? arguments.GetInteger("--ns3-count", MIN_COUNT, MAX_COUNT)
                           : options.count;
    options.slots = get("--slots", 100, MAX_LABEL_SLOTS, QUICK_SLOTS);
    options.mac = GetMacLabeller(options.slots);
    options.epochs = static_cast<uint32_t>(get("--epochs", 1, UINT32_MAX, 2));
    options.recipe = arguments.GetString("--recipe");
    options.seed = arguments.GetInteger("--seed", 0, UINT32_MAX);
    options.workers = GetNWorkers(arguments);
    return options;
}

void
RunReproduce(const Arguments& arguments)
{
    const Experiment& experiment = FindExperiment(arguments.GetString("NAME"));
    const Format format = GetFormat(arguments);
    const Study study(GetStudyOptions(arguments));
    const StudyOptions& options = study.GetOptions();
    const std::string stem =
        options.folder + "/" + experiment.name + (options.quick ? "-quick" : "");

    const Findings findings = experiment.run(study);
    findings.report.Print(format);
    WriteFile(stem + ".csv", findings.report.ToString(Format::CSV));
    WritePlot(findings.plot, stem + ".png");
    std::cerr << "the table and the plot are in " << stem << ".*\n";
}

Command
DescribeReproduce()
{
    Command command;
    command.name = "reproduce";
    command.usage = "NAME [--quick] [options]";
    command.summary = "run one of the paper's experiments";
    command.description =
        "Run an experiment, print its table, and write NAME.csv and NAME.png. Datasets and models "
        "are kept in the folder, so experiments share them and a killed run goes on. At the "
        "paper's scale, those that train take up to an hour. NAME is one of:\n";
    for (const Experiment& experiment : EXPERIMENTS)
    {
        command.description.append("\n").append(experiment.name).append(": ");
        command.description.append(experiment.summary);
    }
    command.example = "pcsma reproduce optimize-ten\n"
                      "pcsma reproduce architectures --quick\n"
                      "pcsma reproduce hold-out-size --epochs 30 --out results";
    command.options = {
        {"NAME", "", "the experiment"},
        {"--quick", "", "a trial run in seconds, on far too little data to mean anything"},
        {"-o,--out", "FOLDER", "where datasets, models and results go", "pcsma-results"},
        {"--count", "N", "graphs per size, split 70/10/20 to train, validate and test", "5000"},
        {"--ns3-count", "N", "graphs per size where the MAC labels them; by default --count"},
        {"--slots", "N", "the slots simulated for each label of the MAC", "1000000"},
        {"--epochs", "N", "the most epochs for each model", "200"},
        {"--recipe", "paper|fast", "how to train, as in pcsma train", "paper"},
        {"--seed", "N", "settles the graphs and the training", "1"},
        WorkersOption(),
        FormatOption(),
    };
    command.run = RunReproduce;
    return command;
}

const CommandRegistration REGISTRATION(DescribeReproduce);

} // namespace

} // namespace pcsma
