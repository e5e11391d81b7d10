// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "cli/arguments.h"
#include "cli/labelling-options.h"
#include "experiments/experiments.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"

#include <array>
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
constexpr uint64_t MIN_STUDY_COUNT = 40;
constexpr uint64_t MAX_STUDY_COUNT = 1000000;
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

std::string
ListExperiments()
{
    std::string text = "the experiment, which is one of these:";
    for (const Experiment& experiment : EXPERIMENTS)
    {
        text.append("\n").append(experiment.name).append(": ").append(experiment.summary);
    }
    return text;
}

struct ReproduceRequest : Request
{
    Report Answer() const override;
    StudyOptions GetStudyOptions() const;

    Option name{this, "NAME", ListExperiments()};
    Option quick{this,
                 "--quick",
                 "a trial run in seconds, on far too little data to mean anything"};
    Option out{this, "-o,--out FOLDER", "where datasets, models and results go", "pcsma-results"};
    CountOption count{this,
                      "--count N",
                      "graphs per size, split 70/10/20 to train, validate and test",
                      {MIN_STUDY_COUNT, MAX_STUDY_COUNT},
                      5000};
    CountOption ns3Count{this,
                         "--ns3-count N",
                         "graphs per size where the MAC labels them; by default --count",
                         {MIN_STUDY_COUNT, MAX_STUDY_COUNT}};
    CountOption slots{this,
                      "--slots N",
                      "the slots simulated for each label of the MAC",
                      {100, MAX_LABEL_SLOTS},
                      1000000};
    CountOption epochs{this, "--epochs N", "the most epochs for each model", {1, UINT32_MAX}, 200};
    Option recipe{this, "--recipe paper|fast", "how to train, as in pcsma train", "paper"};
    CountOption seed{this, "--seed N", "settles the graphs and the training", {0, UINT32_MAX}, 1};
    CountOption workers = DeclareWorkers(this);
    FormatOption format{this};
};

StudyOptions
ReproduceRequest::GetStudyOptions() const
{
    StudyOptions options;
    options.folder = out.Get();
    options.quick = quick.IsGiven();
    const auto get = [&](const CountOption& option, uint64_t quickValue) {
        return options.quick && !option.IsGiven() ? quickValue : option.Get();
    };
    options.count = get(count, MIN_STUDY_COUNT);
    options.ns3Count = ns3Count.Find().value_or(options.count);
    options.slots = get(slots, QUICK_SLOTS);
    options.mac = GetMacLabeller(options.slots);
    options.epochs = get(epochs, 2);
    options.recipe = recipe.Get();
    options.seed = seed.Get();
    options.workers = workers.Find().value_or(0);
    return options;
}

Report
ReproduceRequest::Answer() const
{
    const Experiment& experiment = FindExperiment(name.Get());
    const Study study(GetStudyOptions());
    const StudyOptions& options = study.GetOptions();
    const std::string stem =
        options.folder + "/" + experiment.name + (options.quick ? "-quick" : "");

    const Findings findings = experiment.run(study);
    findings.report.Print(format.GetFormat());
    WriteFile(stem + ".csv", findings.report.ToString(Format::CSV));
    WritePlot(findings.plot, stem + ".png");
    std::cerr << "the table and the plot are in " << stem << ".*\n";
    return {};
}

const Registration REGISTRATION(
    {MakeRequest<ReproduceRequest>,
     "reproduce",
     "NAME [--quick] [options]",
     "run one of the paper's experiments",
     "Run an experiment, print its table, and write NAME.csv and NAME.png. Datasets and models "
     "are kept in the folder, so experiments share them and a killed run goes on. At the "
     "paper's scale, those that train take up to an hour.",
     "pcsma reproduce optimize-ten\n"
     "pcsma reproduce architectures --quick\n"
     "pcsma reproduce hold-out-size --epochs 30 --out results",
     Command::PRINTS});

} // namespace

} // namespace pcsma
