// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_COMPARISON_H
#define PCSMA_COMPARISON_H

#include "pcsma-graph.h"
#include "pcsma-plot.h"
#include "pcsma-stats.h"

#include <functional>
#include <limits>

namespace ns3
{

/// What a network delivered in one period of a simulation.
struct PcsmaOutcome
{
    std::vector<double> rates{};   ///< of each node or flow, in any one unit
    std::vector<double> weights{}; ///< one each, or none for all 1. Those of 0 are left out.
    double delay{std::numeric_limits<double>::quiet_NaN()};    ///< the mean, in seconds
    pcsma::Graph graph{};                                      ///< at the period's end, if known
    double delivery{std::numeric_limits<double>::quiet_NaN()}; ///< the share of all packets
    double delay95{std::numeric_limits<double>::quiet_NaN()};  ///< in seconds, as is the next
    double jitter{std::numeric_limits<double>::quiet_NaN()};
};

/**
 * The flows of @p stats: their throughputs as the rates, and the rest over all their packets. A
 * flow that offered nothing is left out, and half a slot stands in for a throughput of 0.
 */
PcsmaOutcome PcsmaScoreFlows(const PcsmaStats& stats);

/// The periods of one simulation, which count equally.
using PcsmaCourse = std::vector<PcsmaOutcome>;

/**
 * @ingroup pcsma
 * Compares policies on scenarios, over replications, by what the simulated networks delivered.
 *
 * Every policy meets the same values of RngRun, from the present one upwards. So gains are taken
 * replication by replication, which removes the spread that the policies share. It knows no kind of
 * device: a simulation is any function that builds a network, runs it and reports.
 */
class PcsmaComparison
{
  public:
    /// Each is a mean over the periods of a simulation, and then over the replications.
    enum Figure
    {
        UTILITY,    ///< the weighted mean of log(rate)
        THROUGHPUT, ///< the mean rate
        FAIRNESS,   ///< Jain's index of the rates
        TOTAL,      ///< their sum
        WEAKEST,    ///< the least of them
        DELAY,      ///< in milliseconds
        GAIN,       ///< in exp(UTILITY), the geometric mean, over the reference's; in per cent
        DELIVERY,   ///< the share of the packets that arrive
        DELAY_95,   ///< the 95th percentile, in milliseconds
        JITTER      ///< in milliseconds
    };

    /// It should fix its random streams. Simulator::Destroy() is called after it.
    using Simulation = std::function<PcsmaCourse()>;

    /**
     * @param figures the columns of tables and CSV
     * @throws pcsma::InputError without a replication
     */
    PcsmaComparison(uint32_t nRuns, std::vector<Figure> figures);

    /// The policy that GAIN compares with, and its name in headings. By default, the first added.
    void SetReference(const std::string& policy, const std::string& label);

    /**
     * Run every replication of one policy on one scenario, now.
     * @throws pcsma::InputError if it was added before, or reports no period or a bad rate
     */
    void Add(const std::string& scenario, const std::string& policy, const Simulation& simulate);

    /// As Add(), for the policy of hindsight: in each replication, the candidate of most utility.
    void AddBest(const std::string& scenario,
                 const std::string& policy,
                 const std::vector<double>& candidates,
                 const std::function<PcsmaCourse(double)>& simulate);

    /// @throws pcsma::InputError for names that were not added, as do those below
    PcsmaEstimate Get(const std::string& scenario, const std::string& policy, Figure figure) const;

    /// Each node's or flow's rate, of those that every replication has.
    std::vector<PcsmaEstimate> GetRates(const std::string& scenario,
                                        const std::string& policy) const;

    /// A blank line, a heading, and a row for each policy.
    std::string FormatTable(const std::string& scenario) const;

    /// A heading, and a row for each scenario and policy. An undefined figure is left empty.
    std::string FormatCsv() const;

    /// Each policy's GAIN, in a group for each scenario.
    pcsma::Panel PlotGains(const std::string& title) const;

    /// Each policy's GetRates().
    pcsma::Panel PlotRates(const std::string& scenario, const std::string& label) const;

    /// Each policy's geometric mean, period by period. The first begins at @p start, in seconds.
    pcsma::Panel PlotCourse(const std::string& scenario, double start, double period) const;

  private:
    /// One simulation, reduced to what is reported.
    struct Replication
    {
        std::vector<double> figures;   ///< by Figure; 0 for GAIN
        std::vector<double> rates;     ///< means over the periods
        std::vector<double> utilities; ///< by period
    };

    struct Row
    {
        std::string scenario;
        std::string policy;
        std::vector<Replication> runs;

        /// Entry by entry, the estimate over the runs.
        std::vector<PcsmaEstimate> Estimate(std::vector<double> Replication::*values) const;
    };

    static Replication Reduce(const PcsmaCourse& course);

    const Row& GetRow(const std::string& scenario, const std::string& policy) const;

    /// The rows of a scenario, of which there is at least one.
    std::vector<const Row*> GetRows(const std::string& scenario) const;

    /// The reference is black and dashed. Every other policy keeps one colour in all plots.
    pcsma::Series MakeSeries(const std::string& policy, pcsma::Series::Style style) const;

    uint32_t m_nRuns;
    std::vector<Figure> m_figures;
    std::string m_reference;
    std::string m_label;
    std::vector<std::string> m_scenarios;
    std::vector<std::string> m_policies;
    std::vector<Row> m_rows;
};

} // namespace ns3

#endif // PCSMA_COMPARISON_H
