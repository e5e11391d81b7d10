// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-comparison.h"

#include "base/text.h"
#include "pcsma-error.h"
#include "pcsma-utility.h"

#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3
{

namespace
{

/// One simulation under another RngRun. It leaves nothing behind, even when it throws.
class Replica
{
  public:
    explicit Replica(uint64_t offset)
    {
        RngSeedManager::SetRun(m_firstRun + offset);
    }

    ~Replica()
    {
        Simulator::Destroy();
        RngSeedManager::SetRun(m_firstRun);
    }

    Replica(const Replica&) = delete;
    Replica& operator=(const Replica&) = delete;

  private:
    uint64_t m_firstRun{RngSeedManager::GetRun()};
};

/// By PcsmaComparison::Figure. The gain is found later.
std::vector<double>
Score(const PcsmaOutcome& outcome)
{
    if (!outcome.weights.empty() && outcome.weights.size() != outcome.rates.size())
    {
        throw pcsma::InputError("an outcome has " + std::to_string(outcome.weights.size()) +
                                " weights for " + std::to_string(outcome.rates.size()) + " rates");
    }
    std::vector<double> rates;
    std::vector<double> weights;
    for (std::size_t i = 0; i < outcome.rates.size(); ++i)
    {
        const double weight = outcome.weights.empty() ? 1 : outcome.weights[i];
        if (!(weight >= 0) || (weight > 0 && !(outcome.rates[i] >= 0)))
        {
            throw pcsma::InputError("rate or weight " + std::to_string(i) +
                                    " of an outcome is negative, or not a number");
        }
        if (weight > 0)
        {
            rates.push_back(outcome.rates[i]);
            weights.push_back(weight);
        }
    }
    if (rates.empty())
    {
        throw pcsma::InputError("an outcome has no rate with a weight");
    }
    const double total = std::accumulate(rates.begin(), rates.end(), 0.0);
    return {std::log(pcsma::GetGeometricMean(rates, weights)),
            total / static_cast<double>(rates.size()),
            pcsma::GetJainIndex(rates),
            total,
            *std::min_element(rates.begin(), rates.end()),
            1000 * outcome.delay,
            0,
            outcome.delivery,
            1000 * outcome.delay95,
            1000 * outcome.jitter};
}

void
AddShare(std::vector<double>& means, const std::vector<double>& values, std::size_t count)
{
    means.resize(std::max(means.size(), values.size()));
    for (std::size_t i = 0; i < values.size(); ++i)
    {
        means[i] += values[i] / static_cast<double>(count);
    }
}

void
AddName(std::vector<std::string>& names, const std::string& name)
{
    if (std::find(names.begin(), names.end(), name) == names.end())
    {
        names.push_back(name);
    }
}

} // namespace

PcsmaComparison::PcsmaComparison(uint32_t nRuns, std::vector<Figure> figures)
    : m_nRuns(nRuns),
      m_figures(std::move(figures))
{
    if (nRuns == 0)
    {
        throw pcsma::InputError("a comparison needs at least one replication");
    }
}

void
PcsmaComparison::SetReference(const std::string& policy, const std::string& label)
{
    m_reference = policy;
    m_label = label;
}

void
PcsmaComparison::Add(const std::string& scenario,
                     const std::string& policy,
                     const Simulation& simulate)
{
    AddBest(scenario, policy, {0}, [&](double) { return simulate(); });
}

void
PcsmaComparison::AddBest(const std::string& scenario,
                         const std::string& policy,
                         const std::vector<double>& candidates,
                         const std::function<PcsmaCourse(double)>& simulate)
{
    const bool isKnown = std::any_of(m_rows.begin(), m_rows.end(), [&](const Row& row) {
        return row.scenario == scenario && row.policy == policy;
    });
    if (isKnown || candidates.empty())
    {
        throw pcsma::InputError("policy " + pcsma::Quote(policy) + " on " + pcsma::Quote(scenario) +
                                (isKnown ? " is added twice" : " has no candidate"));
    }
    Row row{scenario, policy, std::vector<Replication>(m_nRuns)};
    for (uint32_t run = 0; run < m_nRuns; ++run)
    {
        Replication& best = row.runs[run];
        for (const double candidate : candidates)
        {
            const Replica replica(run);
            Replication result = Reduce(simulate(candidate));
            if (best.figures.empty() || result.figures[UTILITY] > best.figures[UTILITY])
            {
                best = std::move(result);
            }
        }
    }
    m_rows.push_back(std::move(row));
    AddName(m_scenarios, scenario);
    AddName(m_policies, policy);
    if (m_reference.empty())
    {
        SetReference(policy, policy);
    }
}

PcsmaComparison::Replication
PcsmaComparison::Reduce(const PcsmaCourse& course)
{
    if (course.empty())
    {
        throw pcsma::InputError("a simulation has reported no period");
    }
    Replication result;
    for (const PcsmaOutcome& outcome : course)
    {
        const std::vector<double> figures = Score(outcome);
        AddShare(result.figures, figures, course.size());
        AddShare(result.rates, outcome.rates, course.size());
        result.utilities.push_back(figures[UTILITY]);
    }
    return result;
}

std::vector<PcsmaEstimate>
PcsmaComparison::Row::Estimate(std::vector<double> Replication::*values) const
{
    std::vector<PcsmaEstimate> estimates;
    for (std::size_t i = 0;; ++i)
    {
        std::vector<double> samples;
        for (const Replication& run : runs)
        {
            if (i >= (run.*values).size())
            {
                return estimates;
            }
            samples.push_back((run.*values)[i]);
        }
        estimates.push_back(PcsmaEstimateMean(samples));
    }
}

std::vector<const PcsmaComparison::Row*>
PcsmaComparison::GetRows(const std::string& scenario) const
{
    std::vector<const Row*> rows;
    for (const Row& row : m_rows)
    {
        if (row.scenario == scenario)
        {
            rows.push_back(&row);
        }
    }
    if (rows.empty())
    {
        throw pcsma::InputError("the comparison has no scenario " + pcsma::Quote(scenario));
    }
    return rows;
}

const PcsmaComparison::Row&
PcsmaComparison::GetRow(const std::string& scenario, const std::string& policy) const
{
    for (const Row* row : GetRows(scenario))
    {
        if (row->policy == policy)
        {
            return *row;
        }
    }
    throw pcsma::InputError("scenario " + pcsma::Quote(scenario) + " has no policy " +
                            pcsma::Quote(policy));
}

PcsmaEstimate
PcsmaComparison::Get(const std::string& scenario, const std::string& policy, Figure figure) const
{
    const Row& row = GetRow(scenario, policy);
    if (figure != GAIN)
    {
        return row.Estimate(&Replication::figures)[figure];
    }
    const Row& reference = GetRow(scenario, m_reference);
    std::vector<double> gains;
    gains.reserve(m_nRuns);
    for (uint32_t run = 0; run < m_nRuns; ++run)
    {
        gains.push_back(100 * std::expm1(row.runs[run].figures[UTILITY] -
                                         reference.runs[run].figures[UTILITY]));
    }
    return PcsmaEstimateMean(gains);
}

std::vector<PcsmaEstimate>
PcsmaComparison::GetRates(const std::string& scenario, const std::string& policy) const
{
    return GetRow(scenario, policy).Estimate(&Replication::rates);
}

} // namespace ns3
