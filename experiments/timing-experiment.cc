// SPDX-License-Identifier: GPL-2.0-only

#include "experiments/experiments.h"
#include "pcsma-generators.h"
#include "pcsma-markov-chain.h"
#include "pcsma-product-form.h"

#include <algorithm>
#include <cmath>
#include <ctime>

namespace pcsma
{

namespace
{

/// The paper's table ends here, and the Markov chain soon after.
constexpr uint32_t MAX_MARKOV_NODES = 10;

/// The median over several G(n, 0.5) of the seconds from a graph to its throughput.
double
MeasureSeconds(const ThroughputModel& model,
               uint32_t n,
               uint32_t txSlots,
               const StudyOptions& options)
{
    Random random(options.seed, n);
    std::vector<double> seconds(options.quick ? 1 : 9);
    for (double& mean : seconds)
    {
        const Graph graph = MakeErdosRenyi(n, 0.5, random);
        const std::vector<double> p = random.Uniforms(n);
        mean = MeasureProcessorSeconds([&] { model.Bind(graph)->Evaluate(p, txSlots); });
    }
    std::sort(seconds.begin(), seconds.end());
    return seconds[seconds.size() / 2];
}

} // namespace

double
MeasureProcessorSeconds(const std::function<void()>& job)
{
    constexpr double LEAST_SECONDS = 0.005;
    for (uint32_t calls = 1;; calls *= 2)
    {
        const std::clock_t start = std::clock();
        for (uint32_t call = 0; call < calls; ++call)
        {
            job();
        }
        const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
        if (seconds >= LEAST_SECONDS)
        {
            return seconds / calls;
        }
    }
}

Findings
CompareTimes(const Study& study)
{
    const StudyOptions& options = study.GetOptions();
    std::vector<uint32_t> sizes;
    std::vector<uint32_t> frames;
    for (const uint32_t n : {5, 6, 7, 8, 9, 10, 20, 30, 40, 50})
    {
        if (options.quick && n != 5 && n != 20)
        {
            continue;
        }
        // T matters to the Markov chain alone.
        for (uint32_t txSlots = n <= MAX_MARKOV_NODES ? 2 : 3; txSlots <= 3; ++txSlots)
        {
            sizes.push_back(n);
            frames.push_back(txSlots);
        }
    }

    Findings findings{{},
                      {{"Time for G(n, 0.5) at T = 3", {"nodes"}, {"processor time (s)", true}}}};
    findings.report.AddColumn("n", sizes);
    findings.report.AddColumn("T", frames);
    const auto addModel = [&](const std::string& name, const ThroughputModel& model, uint32_t max) {
        std::vector<double> seconds(sizes.size(), NAN);
        Series series{model.GetName(), Series::MARKED, findings.plot[0].series.size() + 1};
        for (std::size_t row = 0; row < sizes.size() && sizes[row] <= max; ++row)
        {
            seconds[row] = MeasureSeconds(model, sizes[row], frames[row], options);
            if (frames[row] == 3)
            {
                series.points.emplace_back(sizes[row], seconds[row]);
            }
        }
        findings.report.AddColumn(name + "_seconds", seconds);
        findings.plot[0].series.push_back(series);
    };
    addModel("markov", MarkovChain(), MAX_MARKOV_NODES);
    addModel("product_form", ProductForm(), UINT32_MAX);
    addModel("paper", Surrogate("paper"), UINT32_MAX);
    addModel("default", Surrogate("default"), UINT32_MAX);
    return findings;
}

} // namespace pcsma
