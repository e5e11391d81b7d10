// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_STATS_H
#define PCSMA_STATS_H

#include "pcsma-counters.h"
#include "pcsma-plot.h"

#include <iosfwd>
#include <string>
#include <vector>

namespace ns3
{

/// A mean, with its 95% confidence interval of mean ± halfWidth.
struct PcsmaEstimate
{
    double mean{0};
    double halfWidth{0}; ///< NaN when there are fewer than two samples
};

/// The mean of independent samples, such as replications, with Student's interval.
PcsmaEstimate PcsmaEstimateMean(const std::vector<double>& samples);

/// One device over a window of time. Intervals are by batch means.
struct PcsmaNodeStats
{
    std::string name;
    PcsmaCounters counters;   ///< within the window
    PcsmaEstimate throughput; ///< the share of slots spent in successes
    double airtime{0};        ///< the share of slots spent sending
    double backlog{0};        ///< the share of slots spent holding a frame
    double accessDelay{0};    ///< mean seconds from head of line to a success's start; NaN if none
    PcsmaTrafficCounters traffic{}; ///< within the window; it leaves filler out
    /// The mean slots from the first in which a frame could go to the end of its success, or NaN.
    /// It is filler's only if nothing else was offered.
    PcsmaEstimate delay{};
    PcsmaEstimate delay95{}; ///< the 95th percentile of those delays; NaN for filler
    pcsma::TimeUse time{};   ///< as shares of the window; all 0 unless energy or blame is counted
    double joules{std::numeric_limits<double>::quiet_NaN()}; ///< if the helper was given powers
    /// If blame is counted: the names of those that cost it most first, with what they cost.
    std::vector<std::pair<std::string, pcsma::Harm>> blame{};
};

/// One flow over a window of time, from its source to its destination.
struct PcsmaFlowStats
{
    std::string name;
    PcsmaTrafficCounters traffic; ///< within the window
    PcsmaEstimate throughput;     ///< the airtime delivered, at the source's T, per slot
    PcsmaEstimate delay;          ///< the mean, in slots; NaN if nothing was delivered
    PcsmaEstimate delay95;        ///< the 95th percentile
};

/// Devices over a window of time.
struct PcsmaStats
{
    std::vector<PcsmaNodeStats> nodes;
    std::vector<PcsmaFlowStats> flows{};
    double slotSeconds{0};
    /// By the flows, or else by the devices: packets' payloads, or the data rate over the airtime.
    double deliveredBits{0};
    /// Whether to print the flows' delivery ratio and jitter. It is set for those of applications.
    bool showsDelivery{false};
    std::vector<double> percentiles{}; ///< of the flows' delays, for further columns

    /// All the devices' joules, over deliveredBits; NaN unless the helper was given powers.
    double GetJoulesPerBit() const;

    /// Each node's mean throughput.
    std::vector<double> GetThroughput() const;

    /// Jain's index of GetThroughput().
    double GetFairness() const;

    /// Aligned columns: a row per node, Jain's index, and a row per flow. Columns for traffic, and
    /// for losses other than collisions, appear where there are any.
    void PrintTable(std::ostream& stream) const;

    /// A header and one row per node. A figure that is undefined is left empty.
    void PrintCsv(std::ostream& stream) const;

    /// The same for the flows.
    void PrintFlowsCsv(std::ostream& stream) const;

    /// A row for each device and each other that made it defer, or lose an attempt.
    void PrintBlameCsv(std::ostream& stream) const;

    /// The distribution of the delays of each flow; of many, that of all, the best and the worst.
    pcsma::Panel PlotDelays() const;

    /**
     * PrintCsv() to a file, which appears whole or not at all.
     * @throws pcsma::InputError if it cannot be written, and pcsma::LimitError if the disk is full
     */
    void WriteCsv(const std::string& path) const;
};

} // namespace ns3

#endif // PCSMA_STATS_H
