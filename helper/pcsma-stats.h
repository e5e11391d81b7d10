// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_STATS_H
#define PCSMA_STATS_H

#include "pcsma-counters.h"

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

/// One device over a window of time.
struct PcsmaNodeStats
{
    std::string name;
    PcsmaCounters counters;   ///< within the window
    PcsmaEstimate throughput; ///< T · successes / slots; the interval is by batch means
    double airtime{0};        ///< the share of slots spent sending
    double backlog{0};        ///< the share of slots spent holding a frame
    double accessDelay{0};    ///< mean seconds from head of line to a success's start; NaN if none
};

/// Devices over a window of time.
struct PcsmaStats
{
    std::vector<PcsmaNodeStats> nodes;

    /// Each node's mean throughput.
    std::vector<double> GetThroughput() const;

    /// Jain's index of GetThroughput().
    double GetFairness() const;

    /// Aligned columns, one row per node, and then Jain's index.
    void PrintTable(std::ostream& stream) const;

    /// A header and one row per node. A figure that is undefined is left empty.
    void PrintCsv(std::ostream& stream) const;

    /**
     * PrintCsv() to a file, which appears whole or not at all.
     * @throws pcsma::InputError if it cannot be written, and pcsma::LimitError if the disk is full
     */
    void WriteCsv(const std::string& path) const;
};

} // namespace ns3

#endif // PCSMA_STATS_H
