// SPDX-License-Identifier: GPL-2.0-only

#include "experiments/experiments.h"
#include "pcsma-generators.h"
#include "pcsma-optimizer.h"
#include "pcsma-product-form.h"
#include "pcsma-utility.h"

#include <numeric>

namespace pcsma
{

namespace
{

constexpr uint32_t TX_SLOTS = 2;

struct Case
{
    std::string title;
    Graph graph;
    std::vector<double> start;
    std::vector<double> weights;
};

/// One model's way up, with every point judged by the exact solver.
struct Climb
{
    std::string name;
    OptimizerSummary summary{};
    double seconds{0};
    std::vector<std::vector<double>> throughput{};
};

Climb
RunClimb(const Case& problem,
         const std::string& name,
         const ThroughputModel& model,
         OptimizerEngine engine)
{
    OptimizerOptions options;
    options.start = problem.start;
    options.weights = problem.weights;
    options.engine = engine;
    options.recordTrajectory = true;
    Climb climb{name};
    climb.seconds = MeasureProcessorSeconds([&] {
        climb.summary = Optimize(*model.Bind(problem.graph), problem.graph, TX_SLOTS, options);
    });

    const auto exact = ProductForm().Bind(problem.graph);
    for (const TrajectoryPoint& point : climb.summary.trajectory)
    {
        climb.throughput.push_back(exact->Evaluate(point.p, TX_SLOTS));
    }
    return climb;
}

/// Add a climb's curves to the panels of p and of throughput.
void
PlotNodes(Plot& plot, const Climb& climb, Series::Style style)
{
    const auto& trajectory = climb.summary.trajectory;
    for (std::size_t node = 0; node < climb.summary.p.size(); ++node)
    {
        Series p{style == Series::SOLID ? "node " + std::to_string(node) : "", style, node + 1};
        Series throughput = p;
        for (std::size_t i = 0; i < trajectory.size(); ++i)
        {
            p.points.emplace_back(trajectory[i].step, trajectory[i].p[node]);
            throughput.points.emplace_back(trajectory[i].step, climb.throughput[i][node]);
        }
        plot[0].series.push_back(p);
        plot[1].series.push_back(throughput);
    }
}

void
PlotUtility(Panel& panel, const Case& problem, const Climb& climb, Series::Style style)
{
    Series utility{climb.name, style, panel.series.size()};
    for (std::size_t i = 0; i < climb.throughput.size(); ++i)
    {
        utility.points.emplace_back(climb.summary.trajectory[i].step,
                                    GetUtility(climb.throughput[i], problem.weights));
    }
    panel.series.push_back(utility);
}

Findings
Compare(const Case& problem)
{
    const std::vector<Climb> climbs = {
        RunClimb(problem, "exact", ProductForm(), OptimizerEngine::GRADIENT_ASCENT),
        RunClimb(problem, "paper", Surrogate("paper"), OptimizerEngine::GRADIENT_ASCENT),
        RunClimb(problem, "default", Surrogate("default"), OptimizerEngine::GRADIENT_ASCENT),
        RunClimb(problem, "optimum", ProductForm(), OptimizerEngine::NLOPT)};

    const Axis steps{"step of gradient ascent"};
    Findings findings{{},
                      {{problem.title + ": exact model solid, default model dashed",
                        steps,
                        {"attempt probability p"}},
                       {"", steps, {"exact throughput (share of slots)"}},
                       {"", steps, {"exact utility J"}}}};
    PlotNodes(findings.plot, climbs[0], Series::SOLID);
    // The paper model's steps jitter, so that a line for each of its nodes would hide the rest.
    PlotNodes(findings.plot, climbs[2], Series::DASHED);
    PlotUtility(findings.plot[2], problem, climbs[0], Series::SOLID);
    PlotUtility(findings.plot[2], problem, climbs[1], Series::DASHED);
    PlotUtility(findings.plot[2], problem, climbs[2], Series::DASHED);

    const auto exact = ProductForm().Bind(problem.graph);
    std::vector<uint32_t> indices(problem.graph.GetNNodes());
    std::iota(indices.begin(), indices.end(), 0);
    Report nodes;
    nodes.AddColumn("node", indices);
    std::vector<std::string> names;
    std::vector<double> believed;
    std::vector<double> achieved;
    std::vector<double> seconds;
    for (const Climb& climb : climbs)
    {
        const std::vector<double>& throughput = exact->Evaluate(climb.summary.p, TX_SLOTS);
        nodes.AddColumn(climb.name + "_p", climb.summary.p);
        nodes.AddColumn(climb.name + "_throughput", throughput);
        names.push_back(climb.name);
        believed.push_back(climb.summary.utility);
        achieved.push_back(GetUtility(throughput, problem.weights));
        seconds.push_back(climb.seconds);
    }
    findings.report.AddColumn("model", names);
    findings.report.AddColumn("own_utility", believed);
    findings.report.AddColumn("exact_utility", achieved);
    findings.report.AddColumn("seconds", seconds);
    findings.report.AddSection("nodes", nodes);
    return findings;
}

} // namespace

Findings
OptimizeChain(const Study& /* study */)
{
    return Compare({"The 3-node chain", MakePath(3), {0.97, 0.01, 0.05}, {0.6, 0.6, 0.3}});
}

Findings
OptimizeTenNodes(const Study& /* study */)
{
    // clang-format off
    const std::vector<Edge> edges = {{0, 1}, {0, 3}, {1, 2}, {1, 4}, {2, 3}, {2, 5}, {3, 6},
                                     {4, 5}, {4, 7}, {5, 8}, {6, 7}, {6, 9}, {8, 9}};
    // clang-format on
    return Compare({"The 10-node network",
                    Graph(10, edges),
                    {0.15, 0.20, 0.25, 0.18, 0.22, 0.12, 0.30, 0.10, 0.16, 0.14},
                    {0.8, 1, 0.9, 1.1, 0.95, 1, 0.85, 0.9, 1, 1.05}});
}

} // namespace pcsma
