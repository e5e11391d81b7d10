// SPDX-License-Identifier: GPL-2.0-only

#include "api/command.h"
#include "pcsma-error.h"
#include "try/paired-gains.h"

#include <algorithm>
#include <iostream>
#include <thread>

namespace pcsma
{

namespace
{

struct TryRequest : Request
{
    Report Answer() const override;

    Option program{this, "PROGRAM...", "an ns-3 program and its arguments, after --"};
    CountOption runs{this, "--runs N", "the seeds, each run tuned and untuned", {1, 10000}, 3};
    CountOption seed{this, "--seed N", "ns-3's RngRun in the first pair", {0, UINT32_MAX}, 1};
    CountOption jobs{this, "--jobs N", "the runs at one time; by default one a core", {1, 1024}};
    NumberOption stop{this,
                      "--stop SECONDS",
                      "stop each simulation after so much simulated time",
                      {1e-6, 1e9}};
    NumberOption timeout{this,
                         "--timeout SECONDS",
                         "fail if a run takes more real time than this",
                         {1e-3, 1e9}};
    Option plot{this, "--plot FILE", "also plot the flows, as .png, .svg, .pdf or gnuplot's .plt"};
    Option verbose{this, "--verbose", "also print the tuner's report of each run, to stderr"};
};

Report
TryRequest::Answer() const
{
    if (program.words.empty())
    {
        throw InputError("name the program to try: pcsma try -- PROGRAM ARG...");
    }
    if (plot.IsGiven())
    {
        CheckPlotPath(plot.Get());
    }
    const std::vector<RunPair> pairs =
        RunPairs({program.words,
                  runs.Get(),
                  seed.Get(),
                  jobs.Find().value_or(std::max(std::thread::hardware_concurrency(), 1U)),
                  stop.Find().value_or(0),
                  timeout.Find().value_or(0)});
    for (std::size_t i = 0; verbose.IsGiven() && i < pairs.size(); ++i)
    {
        for (const SimulationRecord& simulation : pairs[i][1])
        {
            std::cerr << "Run " << seed.Get() + i << ". " << simulation.reports << '\n';
        }
    }
    const PairedGains gains = ComparePairs(pairs);
    WarnOfEach(gains.warnings);
    if (plot.IsGiven())
    {
        WritePlot(gains.plot, plot.Get());
    }
    return gains.report;
}

const Registration REGISTRATION(
    {MakeRequest<TryRequest>,
     "try",
     "[options] -- PROGRAM ARG...",
     "run any ns-3 program with and without the tuner",
     "Run an ns-3 program, unedited, with and without the tuner on its p-CSMA and Wi-Fi devices, "
     "on the same seeds. Print what each flow delivered, and the gain in the flows' geometric-mean "
     "throughput with its 95% interval. The program must be linked dynamically with the ns-3 that "
     "pcsma was built with.",
     "pcsma try -- ./my-scenario --nStations=20\n"
     "pcsma try --runs 10 --stop 5 --plot gains.png -- ./my-scenario"});

} // namespace

} // namespace pcsma
