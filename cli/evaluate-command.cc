// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "cli/arguments.h"
#include "pcsma-accuracy.h"
#include "pcsma-generators.h"
#include "pcsma-models.h"
#include "pcsma-plot.h"

#include <algorithm>

namespace pcsma
{

namespace
{

/// A fair sample of the nodes, of a size that a plot can show.
class Scatter
{
  public:
    void Add(const std::vector<double>& labels, const std::vector<double>& predicted)
    {
        for (std::size_t node = 0; node < labels.size(); ++node)
        {
            const uint64_t place = ++m_seen <= MAX_POINTS ? m_seen - 1 : m_random.Bits() % m_seen;
            if (place < MAX_POINTS)
            {
                m_points.resize(std::min(m_seen, MAX_POINTS));
                m_points[place] = {labels[node], predicted[node]};
            }
        }
    }

    Plot Draw(const std::string& title) const
    {
        const std::string legend = std::to_string(m_points.size()) + " nodes";
        Series all{legend, Series::DOTS, 1, m_points};
        Series visible{"nodes above 1e-6", Series::DOTS, 1};
        double low = 0.1;
        double high = 0.1;
        for (const auto& [label, predicted] : m_points)
        {
            high = std::max(high, label);
            if (std::min(label, predicted) >= LOG_FLOOR)
            {
                visible.points.emplace_back(label, predicted);
                low = std::min(low, label);
            }
        }
        const auto panel = [&](const std::string& heading, bool logarithmic, const Series& dots) {
            const double from = logarithmic ? low : 0;
            return Panel{heading,
                         {"true throughput (share of slots)", logarithmic},
                         {"predicted throughput (share of slots)", logarithmic},
                         {dots, {"no error", Series::DASHED, 0, {{from, from}, {high, high}}}}};
        };
        return {panel(title, false, all), panel("Log axes, to show starved nodes", true, visible)};
    }

  private:
    static constexpr uint64_t MAX_POINTS = 10000;
    static constexpr double LOG_FLOOR = 1e-6;

    Random m_random{1};
    uint64_t m_seen{0};
    std::vector<std::pair<double, double>> m_points;
};

Report
Tabulate(const Accuracy& accuracy, bool byNodes, bool byTxSlots)
{
    const auto groups = accuracy.Group(byNodes, byTxSlots);
    Report report;
    const auto addColumn = [&](const char* name, auto get) {
        report.AddColumnOf(name, groups, get);
    };
    if (byNodes)
    {
        addColumn("n", [](const auto& group) { return group.first.first; });
    }
    if (byTxSlots)
    {
        addColumn("T", [](const auto& group) { return group.first.second; });
    }
    addColumn("rows", [](const auto& group) { return group.second.rows; });
    addColumn("mse", [](const auto& group) { return group.second.GetMse(); });
    addColumn("mae", [](const auto& group) { return group.second.GetMae(); });
    addColumn("nmae", [](const auto& group) { return group.second.GetNmae(); });
    return report;
}

struct EvaluateRequest : Request
{
    Report Answer() const override;

    Option data{this, "DATA", "a dataset file, or a comma list of them"};
    Option model{
        this,
        "--model MODEL",
        "default, paper, a weights file, renewal, or exact to measure the labels' own error",
        "default"};
    Option backend{this,
                   "--backend native|libtorch",
                   "what runs a network; by default native, where it can"};
    CountOption txSlots{this,
                        "-T N",
                        "the frame length in slots, for datasets without a T column",
                        {1, MAX_TX_SLOTS}};
    Option by{this,
              "--by both|size|frame",
              "give a row to each n and T, to each n, or to each T",
              "both"};
    Option plot{this,
                "--plot FILE",
                "plot predicted against true: .png, .svg, .pdf, or .plt for gnuplot"};
    FormatOption format{this};
};

Report
EvaluateRequest::Answer() const
{
    const auto paths = data.GetItems();
    const std::optional<uint32_t> length = txSlots.Find();
    if (plot.IsGiven())
    {
        CheckPlotPath(plot.Get());
    }
    const auto runner =
        backend.IsGiven() ? std::optional(ParseBackend(backend.Get())) : std::nullopt;
    const auto made = MakeModel(model.Get(), runner);

    Accuracy accuracy;
    Scatter scatter;
    uint64_t nWarned = 0;
    std::string firstWarning;
    const auto score = [&](const Sample& sample) {
        std::vector<std::string> warnings;
        const Prediction predicted = PredictSample(*made, sample, &warnings);
        accuracy.AddTraffic(sample, predicted);
        scatter.Add(sample.throughput, predicted.throughput);
        if (!warnings.empty() && nWarned++ == 0)
        {
            firstWarning = warnings.front();
        }
    };
    for (const std::string& path : paths)
    {
        ForEachSample(path, length, score);
    }
    const Errors total = accuracy.Get();
    if (nWarned > 0)
    {
        Warn(std::to_string(nWarned) + " of " + std::to_string(total.rows) +
             " rows drew a warning, the first of them: " + firstWarning);
    }

    Report report = Tabulate(accuracy, by.Get() != "frame", by.Get() != "size");
    report.AddKey("model", made->GetName());
    report.AddKey("total_rows", total.rows);
    report.AddKey("total_mse", total.GetMse());
    report.AddKey("total_mae", total.GetMae());
    report.AddKey("total_nmae", total.GetNmae());
    if (accuracy.GetFlows().rows > 0)
    {
        report.AddKey("flow_nmae", accuracy.GetFlows().GetNmae());
        report.AddKey("delay_error", accuracy.GetDelayError());
    }
    report.Print(format.GetFormat());
    if (plot.IsGiven())
    {
        const std::string nmae = FormatNumber(100 * total.GetNmae(), 3);
        WritePlot(scatter.Draw(made->GetName() + ": NMAE " + nmae + "%"), plot.Get());
    }
    return {};
}

const Registration REGISTRATION(
    {MakeRequest<EvaluateRequest>,
     "evaluate",
     "DATA [--model MODEL] [options]",
     "measure a model's error on datasets",
     "Compare a model's throughput with the labels of a dataset, by graph size n and frame "
     "length T. MSE and MAE are means over nodes. NMAE is MAE over the mean label, so 0.033 "
     "is 3.3%. Rows with traffic add the NMAE of the flows, and the mean relative error of the "
     "delay.",
     "pcsma generate --out test.csv --nodes 10,20 --count 500 -T 2,5 --seed 2\n"
     "pcsma evaluate test.csv --model paper --plot errors.png",
     Command::PRINTS});

} // namespace

} // namespace pcsma
