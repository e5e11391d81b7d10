// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// The predictor's speed, and its accuracy against the MAC. doc/predicting.rst has the results.

#include "measure.h"
#include "pcsma-estimate.h"
#include "pcsma-graph-file.h"
#include "pcsma-models.h"
#include "pcsma-simulate.h"
#include "predict-bench.h"
#include "test/support/plain-slot-loop.h"
#include "test/support/reference.h"
#include "test/support/traffic-cases.h"

#include <map>

namespace pcsma::bench
{
namespace
{

using Values = std::vector<double>;

struct Kind
{
    const char* name;
    unsigned features;
    double mostLoad; ///< in what a flow would get with all saturated
    const char* target;
};

constexpr Kind KINDS[] = {
    {"load", WITH_LOAD, 1.5, "1%"},
    {"unequal", WITH_UNEQUAL_FRAMES, 0, "2%"},
    {"hidden", WITH_LINKS | WITH_HIDDEN_TERMINALS, 0, "2%"},
    {"hidden-load", WITH_LOAD | WITH_LINKS | WITH_HIDDEN_TERMINALS, 1.5, "2%"},
    {"hidden-broadcast", WITH_HIDDEN_TERMINALS, 0, "2%"},
    {"sinr", WITH_LINKS | WITH_SINR, 0, "4%"},
    {"flows", WITH_LOAD | WITH_PATHS | WITH_HIDDEN_TERMINALS, 2.5, "6%"},
    {"overloaded-flows", WITH_LOAD | WITH_PATHS | WITH_HIDDEN_TERMINALS, 15, "6%"},
    {"delay", WITH_LOAD, 0.7, "8%"},
    {"hidden-delay", WITH_LOAD | WITH_LINKS | WITH_HIDDEN_TERMINALS, 0.7, "8%"},
};

bool
IsDelay(const Kind& kind)
{
    return kind.mostLoad == 0.7;
}

/// NMAE of the flows' rates, or the mean relative error of the nodes' delays.
struct Error
{
    void Add(const Kind& kind, const Values& estimates, const Values& labels)
    {
        for (std::size_t i = 0; i < labels.size(); ++i)
        {
            if (!std::isnan(labels[i] + estimates[i]))
            {
                sum += std::abs(estimates[i] - labels[i]) / (IsDelay(kind) ? labels[i] : 1);
                count += IsDelay(kind) ? 1 : labels[i];
            }
        }
    }

    double sum{0};
    double count{0};
};

Values
Simulate(const Kind& kind, const TrafficCase& drawn, uint64_t slots, uint64_t run)
{
    const ns3::PcsmaStats stats = ns3::PcsmaSimulate(drawn.network, drawn.p, slots, run);
    Values labels;
    for (std::size_t i = 0; i < (IsDelay(kind) ? stats.nodes.size() : stats.flows.size()); ++i)
    {
        labels.push_back(IsDelay(kind) ? stats.nodes[i].delay.mean
                                       : stats.flows[i].throughput.mean);
    }
    return labels;
}

void
PrintAccuracy(const Kind& kind,
              const char* where,
              const std::vector<Graph>& graphs,
              const std::string& model)
{
    const std::shared_ptr<const ThroughputModel> models[] = {MakeModel(model),
                                                             MakeModel("hybrid"),
                                                             nullptr};
    Error errors[std::size(models)];
    Error noise;
    for (std::size_t i = 0; i < graphs.size(); ++i)
    {
        // T runs from 2 to 40 in an order that is unrelated to the sizes.
        Random random(2024, i);
        const double share =
            static_cast<double>(i * 7 % graphs.size()) / static_cast<double>(graphs.size() - 1);
        const auto txSlots = static_cast<uint32_t>(std::lround(2 * std::pow(20, share)));
        const TrafficCase drawn =
            DrawCase(graphs[i], txSlots, kind.features, random, 0.2, kind.mostLoad);
        const uint64_t slots =
            uint64_t{60000} * (drawn.network.frames.GetCommonLength().value_or(25) + 3);
        Values labels = Simulate(kind, drawn, slots, 1);
        const Values other = Simulate(kind, drawn, slots, 2);
        std::transform(labels.begin(),
                       labels.end(),
                       other.begin(),
                       labels.begin(),
                       [](double a, double b) { return (a + b) / 2; });
        noise.Add(kind, other, labels); // Half the difference of two runs is as their mean's error.
        for (std::size_t m = 0; m < std::size(models); ++m)
        {
            const Prediction result = Predictor(drawn.network, models[m]).Evaluate(drawn.p);
            errors[m].Add(kind, IsDelay(kind) ? result.delay : result.flowThroughput, labels);
        }
    }
    std::printf("%-17s %-5s", kind.name, where);
    for (const Error& error : {errors[0], errors[1], errors[2], noise})
    {
        std::printf(" %8.2f%%", 100 * error.sum / error.count);
    }
    std::printf("   (target: %s)\n", kind.target);
    std::fflush(stdout);
}

void
RunAccuracy(const std::string& part, const std::string& model)
{
    std::vector<Graph> disks;
    Random random(2024);
    for (int i = 0; i < 12; ++i)
    {
        const auto n = static_cast<uint32_t>(std::lround(12 * std::pow(12.5, i / 11.0)));
        disks.push_back(MakeDisk(n, random.Uniform(4, 10), random));
    }
    std::vector<Graph> real;
    for (const std::string name : {"iotlab-2m", "leipzig", "intel-10m", "iotlab-1.5m"})
    {
        if (test::HaveReference())
        {
            real.push_back(ReadGraph(test::ReferencePath("topologies/" + name + ".edges")));
        }
    }
    std::printf("%-23s %9s %9s %9s %9s\n", "", model.c_str(), "unlearned", "analytic", "noise");
    for (const Kind& kind : KINDS)
    {
        if (part == kind.name || part == "accuracy")
        {
            PrintAccuracy(kind, "disks", disks, model);
            if (!real.empty() && (kind.features & WITH_SINR) == 0) // They come without positions.
            {
                PrintAccuracy(kind, "real", real, model);
            }
        }
    }
}

TrafficCase
DrawDisk(const Kind& kind, uint32_t n, uint64_t seed = 7)
{
    Random random(seed);
    return DrawCase(MakeDisk(n, 8, random), 10, kind.features, random, 0.2, kind.mostLoad);
}

void
RunSpeed(const std::string& name)
{
    const auto model = MakeModel(name);
    std::printf(
        "100 nodes of mean degree 8, T = 10. A new prediction, and its share of 10^6 plain slots\n"
        "(target: 0.01); then a warm one with its gradient, in full and holding.\n");
    for (const Kind& kind : KINDS)
    {
        if (IsDelay(kind))
        {
            continue;
        }
        const TrafficCase drawn = DrawDisk(kind, 100);
        test::PlainSlotLoop loop(drawn.network, drawn.p, 1);
        const double plain = 1000 * MeasureSeconds([&] { loop.Run(1000); });
        const double cold = MeasureSeconds([&] {
            Predictor fresh(drawn.network, model);
            Predict(fresh, drawn.p);
        });

        Predictor predictor(drawn.network, model);
        predictor.SetTolerance(1e-4);
        Prediction weights;
        weights.flowThroughput.assign(drawn.network.traffic.flows.size(), 1);
        Random random(1);
        const auto step = [&] {
            Values p = drawn.p;
            std::for_each(p.begin(), p.end(), [&](double& x) { x *= random.Uniform(0.98, 1.02); });
            predictor.Evaluate(p);
            predictor.Gradient(weights);
        };
        const double full = MeasureSeconds(step);
        predictor.SetHolding(true);
        std::printf("  %-17s %7.2f ms %8.4f %8.2f ms %7.2f ms\n",
                    kind.name,
                    1e3 * cold,
                    cold / plain,
                    1e3 * full,
                    1e3 * MeasureSeconds(step));
    }
}

void
RunScaling(const std::string& name)
{
    const auto model = MakeModel(name);
    for (const Kind& kind : {KINDS[0], KINDS[6], KINDS[5]})
    {
        std::map<uint32_t, std::pair<double, double>> costs;
        for (uint32_t n : {1000, 10000})
        {
            // Each size has the same nodes in all, so that each pays alike for fresh memory.
            constexpr uint32_t ALL = 10000;
            std::vector<TrafficCase> cases;
            while (cases.size() * n < ALL)
            {
                cases.push_back(DrawDisk(kind, n, 7 + cases.size()));
            }
            std::vector<Predictor> predictors;
            bool isConverged = true;
            const double bytes = GetHeapBytes();
            const double start = GetCpuSeconds();
            for (const TrafficCase& drawn : cases)
            {
                predictors.emplace_back(drawn.network, model).Evaluate(drawn.p);
                isConverged = isConverged && predictors.back().IsConverged();
            }
            costs[n] = {(GetCpuSeconds() - start) / ALL, (GetHeapBytes() - bytes) / ALL};
            std::printf("%s, %u nodes: %.0f us and %.0f kB a node%s\n",
                        kind.name,
                        n,
                        1e6 * costs[n].first,
                        costs[n].second / 1e3,
                        isConverged ? "" : "; not converged");
        }
        PrintRatio("time a node, at 10,000 over 1,000",
                   costs[10000].first / costs[1000].first,
                   "1");
        PrintRatio("memory a node", costs[10000].second / costs[1000].second, "1");
    }
}

} // namespace
} // namespace pcsma::bench

int
main(int argc, char** argv)
{
    using namespace pcsma::bench;
    const std::string part = argc > 1 ? argv[1] : "speed";
    const std::string model = argc > 2 ? argv[2] : "auto";
    const auto isPart = [&](const Kind& kind) { return part == kind.name; };
    if (part == "speed" || part == "scaling")
    {
        (part == "speed" ? RunSpeed : RunScaling)(model);
        return 0;
    }
    if (part == "optimum-cost" || part == "delays")
    {
        (part == "delays" ? RunDelays : RunOptimumCost)(model);
        return 0;
    }
    if (part == "families" || part == "optima")
    {
        (part == "optima" ? RunOptima : RunFamilies)(model, argc > 3 ? std::stoull(argv[3]) : 1225);
        return 0;
    }
    if (part == "accuracy" || std::any_of(std::begin(KINDS), std::end(KINDS), isPart))
    {
        RunAccuracy(part, model);
        return 0;
    }
    std::fprintf(
        stderr,
        "usage: pcsma-predict-bench "
        "[speed|scaling|families|optima|optimum-cost|delays|accuracy|ROW] [MODEL] [SEED]\n");
    return 2;
}
