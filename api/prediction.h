// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_API_PREDICTION_H
#define PCSMA_API_PREDICTION_H

#include "api/command.h"
#include "base/progress.h"
#include "pcsma-estimate.h"

/// @file
/// What the commands that ask a model share.

namespace pcsma
{

/// --memory
struct MemoryOption : NumberOption
{
    explicit MemoryOption(OptionGroup* owner,
                          const char* helpText = "the memory budget of the exact solver");

    std::size_t GetBytes() const;
};

/// Which model predicts, and how far it may be out.
struct CheckingOptions : OptionGroup
{
    explicit CheckingOptions(OptionGroup* owner);

    Option model{this,
                 "--model MODEL",
                 "auto, the default, which is exact where that is cheap; the surrogates default or "
                 "paper; or a weights file from train."};
    NumberOption tolerance{this,
                           "--tolerance E",
                           "Past this expected error, auto simulates, and any other model warns.",
                           {1e-6, 1e6},
                           DEFAULT_TOLERANCE};
};

/// Only the model "auto" lets the engine answer in its place.
Remedy GetRemedy(const std::string& model);

/// @p delays, with none where nothing gets through.
std::vector<double> GetDelays(std::vector<double> delays, const std::vector<double>& throughput);

/// --energy, and the rate that turns throughput into bits.
struct EnergyOptions : OptionGroup
{
    explicit EnergyOptions(OptionGroup* owner);

    /// None without --energy.
    std::optional<Powers> Find() const;

    /**
     * Add each node's shares of time and its joules a second, and the network's joules a bit.
     * @param throughput of the flows
     */
    void AddTo(Report& report,
               const std::vector<TimeUse>& time,
               const std::vector<double>& throughput) const;

    Option powers{this,
                  "--energy SEND,RECEIVE,LISTEN",
                  "Report energy, for a radio that draws these watts, or such as 60mW."};
    Option bitRate{this,
                   "--bit-rate BPS",
                   "Report joules a bit too, at this rate, such as 250kbps."};
};

/// Pass on the warnings, and report the throughput of each node, with its error.
Report ReportEstimate(const Graph& graph,
                      const std::vector<double>& p,
                      const Estimate& estimate,
                      const Stopwatch& stopwatch);

/// Add the delays, the queues and the flows, and a jammed state if there is one.
void AddTraffic(Report& report, const Network& network, const Estimate& estimate);

} // namespace pcsma

#endif // PCSMA_API_PREDICTION_H
