// SPDX-License-Identifier: GPL-2.0-only

#include "experiments/experiments.h"
#include "pcsma-error.h"

#include <cmath>
#include <iostream>

namespace pcsma
{

namespace
{

constexpr uint32_t SHORTEST_FRAME = 2;
constexpr uint32_t LONGEST_FRAME = 8;
constexpr uint32_t LONGEST_SEEN_FRAME = 6;
constexpr uint32_t LARGEST_SEEN_GRAPH = 12;
constexpr const char* NMAE_LABEL = "NMAE against exact values (%)";

/// A column of a table that is also a curve.
struct Curve
{
    std::string column;
    std::string legend;
    std::vector<double> nmae;
};

/// A table and a plot of NMAEs against one variable.
Findings
Tabulate(const std::string& title,
         const std::string& column,
         const std::string& label,
         const std::vector<uint32_t>& xs,
         const std::vector<Curve>& curves)
{
    Findings findings{{}, {{title, {label}, {NMAE_LABEL}}}};
    findings.report.AddColumn(column, xs);
    std::vector<Series>& all = findings.plot[0].series;
    for (const Curve& curve : curves)
    {
        findings.report.AddColumn(curve.column, curve.nmae);
        all.push_back({curve.legend, Series::MARKED, all.size() + 1});
        for (std::size_t i = 0; i < xs.size(); ++i)
        {
            all.back().points.emplace_back(xs[i], 100 * curve.nmae[i]);
        }
    }
    return findings;
}

std::vector<uint32_t>
ListSizes()
{
    return {PAPER_SIZES.begin(), PAPER_SIZES.end()};
}

std::vector<double>
GetNmaeBySize(const Accuracy& accuracy, uint32_t txSlots = Accuracy::ALL)
{
    std::vector<double> nmae;
    nmae.reserve(PAPER_SIZES.size());
    for (const uint32_t n : PAPER_SIZES)
    {
        nmae.push_back(accuracy.Get(n, txSlots).GetNmae());
    }
    return nmae;
}

/// Each model's accuracy on the test split of @p data.
std::vector<Accuracy>
TrainAndTest(const Study& study, const std::vector<ModelSpec>& specs, const DataSpec& data)
{
    const auto test = study.GetData(data, Split::TEST);
    std::vector<Accuracy> accuracies;
    for (const TrainedModel& model : study.GetModels(specs))
    {
        accuracies.push_back(MeasureAccuracy(*model.surrogate, test));
    }
    return accuracies;
}

std::vector<ModelSpec>
ListRivals(const StudyOptions& options)
{
    std::vector<ModelSpec> specs;
    for (const char* architecture : {"dgcn", "gine", "gin", "sage", "gcn"})
    {
        specs.push_back({architecture, {options.count}});
    }
    if (!options.mac.label)
    {
        std::cerr << "this build lacks ns-3, so no model is trained on the MAC's labels\n";
        return specs;
    }
    if (options.ns3Count != options.count)
    {
        // So that the last two rows differ in their labels alone.
        specs.push_back({"dgcn", {options.ns3Count}});
    }
    specs.push_back({"dgcn", {options.ns3Count}});
    specs.back().data.isSimulated = true;
    return specs;
}

} // namespace

Findings
CompareArchitectures(const Study& study)
{
    const auto test = study.GetData({study.GetOptions().count}, Split::TEST);
    Panel panel{"Test error at T = 5", {"architecture, labels and training graphs"}, {NMAE_LABEL}};
    Series bars{"", Series::BARS, 1};
    std::vector<std::string> architectures;
    std::vector<std::string> labels;
    std::vector<uint64_t> graphs;
    std::vector<uint32_t> epochs;
    std::vector<double> mae;
    std::vector<double> nmae;
    const std::vector<ModelSpec> specs = ListRivals(study.GetOptions());
    for (const TrainedModel& model : study.GetModels(specs))
    {
        const ModelSpec& spec = specs[architectures.size()];
        const Errors errors = MeasureAccuracy(*model.surrogate, test).Get();
        architectures.push_back(spec.architecture);
        labels.emplace_back(spec.data.isSimulated ? "ns3" : "exact");
        graphs.push_back(model.training.size());
        epochs.push_back(model.epochs);
        mae.push_back(errors.GetMae());
        nmae.push_back(errors.GetNmae());
        bars.points.emplace_back(bars.points.size(), 100 * errors.GetNmae());
        panel.x.categories.push_back(spec.architecture + ' ' + labels.back() + ' ' +
                                     std::to_string(graphs.back()));
    }
    panel.series = {bars};

    Findings findings{{}, {panel}};
    findings.report.AddColumn("architecture", architectures);
    findings.report.AddColumn("labels", labels);
    findings.report.AddColumn("graphs", graphs);
    findings.report.AddColumn("epochs", epochs);
    findings.report.AddColumn("mae", mae);
    findings.report.AddColumn("nmae", nmae);
    return findings;
}

Findings
VaryTrainingSize(const Study& study)
{
    const DataSpec data{study.GetOptions().count};
    const auto test = study.GetData(data, Split::TEST);
    std::vector<ModelSpec> specs;
    for (const uint32_t percent : {10, 25, 50, 75, 100})
    {
        specs.push_back({"dgcn", data, PAPER_SIZES.back(), percent});
    }
    std::vector<uint32_t> graphs;
    Curve seen{"training_nmae", "training graphs", {}};
    Curve unseen{"test_nmae", "test graphs", {}};
    for (const TrainedModel& model : study.GetModels(specs))
    {
        graphs.push_back(static_cast<uint32_t>(model.training.size()));
        seen.nmae.push_back(MeasureAccuracy(*model.surrogate, model.training).Get().GetNmae());
        unseen.nmae.push_back(MeasureAccuracy(*model.surrogate, test).Get().GetNmae());
    }
    return Tabulate("D-GCN at T = 5", "graphs", "training graphs", graphs, {seen, unseen});
}

Findings
BreakDownError(const Study& study)
{
    const DataSpec data{study.GetOptions().count, SHORTEST_FRAME, LONGEST_FRAME};
    const auto accuracies = TrainAndTest(study, {{"dgcn", data}, {"gine", data}}, data);
    Findings findings;
    findings.report.AddColumn("n", ListSizes());
    for (const std::string architecture : {"dgcn", "gine"})
    {
        const Accuracy& accuracy = accuracies[findings.plot.size()];
        std::vector<Curve> curves;
        for (uint32_t txSlots = SHORTEST_FRAME; txSlots <= LONGEST_FRAME; ++txSlots)
        {
            const std::string t = std::to_string(txSlots);
            const std::string column = std::string(architecture).append("_T").append(t);
            curves.push_back({column, "T = " + t, GetNmaeBySize(accuracy, txSlots)});
            findings.report.AddColumn(column, curves.back().nmae);
            findings.report.AddKey(column + "_all", accuracy.Get(Accuracy::ALL, txSlots).GetNmae());
        }
        const char* title = architecture == "dgcn" ? "D-GCN" : "GINE";
        findings.plot.push_back(Tabulate(title, "n", "nodes", ListSizes(), curves).plot[0]);
    }
    return findings;
}

Findings
HoldOutLargeGraphs(const Study& study)
{
    const DataSpec data{study.GetOptions().count};
    const auto accuracies =
        TrainAndTest(study, {{"dgcn", data, LARGEST_SEEN_GRAPH}, {"dgcn", data}}, data);
    return Tabulate("D-GCN at T = 5",
                    "n",
                    "nodes",
                    ListSizes(),
                    {{"trained_to_12", "trained on 4 to 12", GetNmaeBySize(accuracies[0])},
                     {"trained_to_20", "trained on 4 to 20", GetNmaeBySize(accuracies[1])}});
}

Findings
HoldOutLongFrames(const Study& study)
{
    const uint64_t count = study.GetOptions().count;
    const DataSpec seen{count, SHORTEST_FRAME, LONGEST_SEEN_FRAME};
    const DataSpec all{count, SHORTEST_FRAME, LONGEST_FRAME};
    const auto accuracies = TrainAndTest(study, {{"dgcn", seen}, {"dgcn", all}}, all);
    std::vector<uint32_t> frames;
    for (uint32_t txSlots = SHORTEST_FRAME; txSlots <= LONGEST_FRAME; ++txSlots)
    {
        frames.push_back(txSlots);
    }
    std::vector<Curve> curves;
    for (const uint32_t longest : {LONGEST_SEEN_FRAME, LONGEST_FRAME})
    {
        const Accuracy& accuracy = accuracies[curves.size()];
        const std::string t = std::to_string(longest);
        curves.push_back({"trained_to_" + t, "trained on 2 to " + t, {}});
        for (const uint32_t txSlots : frames)
        {
            curves.back().nmae.push_back(accuracy.Get(Accuracy::ALL, txSlots).GetNmae());
        }
    }
    return Tabulate("D-GCN on 4 to 20 nodes", "T", "frame length T (slots)", frames, curves);
}

Findings
MeasureLabelError(const Study& study)
{
    const StudyOptions& options = study.GetOptions();
    DataSpec data{options.ns3Count};
    const auto exact = study.GetData(data, Split::TEST);
    data.isSimulated = true;
    const auto simulated = study.GetData(data, Split::TEST);

    // The paper takes a label's error to be normal, with variance throughput * T / slots. Such an
    // error has a mean size of sqrt(2 / pi) standard deviations.
    const double scale = 2 / std::acos(-1.0) / static_cast<double>(options.slots);
    Accuracy measured;
    Accuracy expected;
    for (std::size_t row = 0; row < exact.size(); ++row)
    {
        if (row >= simulated.size() || simulated[row].p != exact[row].p)
        {
            throw InputError("the test sets in " + options.folder +
                             "/data no longer hold the same networks; delete them");
        }
        measured.Add(exact[row], simulated[row].throughput);
        std::vector<double> off = exact[row].throughput;
        for (double& value : off)
        {
            value += std::sqrt(scale * value * exact[row].txSlots);
        }
        expected.Add(exact[row], off);
    }
    Findings findings =
        Tabulate("Labels of " + std::to_string(options.slots) + " slots at T = 5",
                 "n",
                 "nodes",
                 ListSizes(),
                 {{"nmae", "ns-3 MAC", GetNmaeBySize(measured)},
                  {"formula_nmae", "the paper's formula", GetNmaeBySize(expected)}});
    findings.report.AddKey("total_rows", exact.size());
    findings.report.AddKey("total_nmae", measured.Get().GetNmae());
    return findings;
}

} // namespace pcsma
