// SPDX-License-Identifier: GPL-2.0-only

/// @file
/// An evolution strategy on the replay. Each generation perturbs all cells at once, and each cell
/// moves toward the samples in which its own neighbourhood did best. So the number of replays does
/// not grow with the site. doc/planning.rst has the method.

#include "pcsma-site-plan.h"

#include "base/text.h"
#include "dcf/internal/batch-means.h"
#include "dcf/internal/dcf-replay.h"
#include "dcf/internal/plan-goal.h"
#include "pcsma-error.h"

#include <array>
#include <atomic>
#include <future>
#include <numeric>
#include <thread>
#include <utility>

namespace pcsma
{

namespace
{

constexpr uint32_t POPULATION = 32; ///< in pairs of opposite steps
constexpr double GENERATIONS = 8;   ///< times the stage, since the short steps gain the most

/// A sample lasts as long as this many full frames times its stage, and at least two beacons.
constexpr double SAMPLE_FRAMES = 100;
constexpr double LEAST_SAMPLE_US = 204800;

/// By stage, the standard deviation of a step, as a share of each gene's range.
constexpr std::array SPREADS{0.2, 0.13, 0.07};

/// About what moving to the mean of the better half would give. At 5 the search is lost in noise.
constexpr double LEARNING_RATE = 3;

/// The starts: common cuts of the power, common windows, and colourings.
constexpr std::array CUTS_DB{0.0, 5.0, 10.0, 15.0};
constexpr std::array WINDOWS{15.0, 63.0, 255.0};
constexpr uint32_t N_COLOURINGS = 12;

/// A choice among whole plans rests on replays this many times as long as a sample's.
constexpr double START_LENGTH = 4;
constexpr double CHECK_LENGTH = 50;

/// The share by which limits are overshot. While one is missed, more stages follow, with more.
constexpr double LIMIT_MARGIN = 0.04;
constexpr uint32_t MOST_STAGES = 6;

/// A plan must raise the flows' mean by this share, since the replay is not the network.
constexpr double LEAST_GAIN = 0.03;

constexpr double REPORT_PRECISION = 0.03;

/// Call @p job with each number below @p count, on so many threads.
template <typename Job>
void
RunAll(std::size_t count, uint32_t nThreads, const Job& job)
{
    std::atomic<std::size_t> next{0};
    const auto work = [&] {
        try
        {
            for (std::size_t i = next++; i < count; i = next++)
            {
                job(i);
            }
        }
        catch (...)
        {
            next = count;
            throw;
        }
    };
    std::vector<std::future<void>> others;
    while (others.size() + 1 < std::min<std::size_t>(nThreads, count))
    {
        others.push_back(std::async(std::launch::async, work));
    }
    work();
    std::for_each(others.begin(), others.end(), std::mem_fn(&std::future<void>::get));
}

class Planner
{
  public:
    Planner(const Site& site, const PlanOptions& options)
        : m_site(site),
          m_options(options),
          m_timing(GetWifiTiming(site.wifi)),
          m_gains(ListGains(site)),
          m_space(site, m_gains, options),
          m_random(options.goal.seed),
          m_nThreads(options.nThreads > 0 ? options.nThreads : std::thread::hardware_concurrency()),
          m_nGenerations(std::ceil(GENERATIONS * options.effort)),
          m_checkLength(std::max(START_LENGTH, CHECK_LENGTH * std::min(options.effort, 1.0))),
          m_best(site),
          m_known(Replay(site, m_checkLength, m_checkSeed)),
          m_goal(site, m_space, options.goal, m_known)
    {
    }

    SitePlan Run()
    {
        // Successive halving: the better half of the searches go on, with shorter steps.
        std::vector<Genome> genomes = ListStarts();
        for (std::size_t stage = 0, count = genomes.size(); stage < SPREADS.size(); ++stage)
        {
            m_nPlanned += std::exchange(count, (count + 1) / 2) * (1 + stage) * m_nGenerations;
        }
        ShowProgress();
        for (uint32_t stage = 0; stage < MOST_STAGES; ++stage)
        {
            const uint32_t step = std::min<uint32_t>(stage, SPREADS.size() - 1);
            for (Genome& genome : genomes)
            {
                Search(genome, SPREADS.at(step), 1 + step, LIMIT_MARGIN * std::max(2U, stage) / 2);
            }
            genomes = KeepBest(genomes, (genomes.size() + 1) / 2, m_checkLength / 2);
            if (Consider(genomes.front()) && step + 1 == SPREADS.size())
            {
                break;
            }
        }

        // The best of many is flattered by its seed, so a fresh one has the last word.
        SitePlan plan{m_best};
        const uint64_t seed = m_random.Bits();
        const double precision = REPORT_PRECISION / std::sqrt(std::min(m_options.effort, 1.0));
        RunAll(2, m_nThreads, [&](std::size_t i) {
            (i == 0 ? plan.before : plan.after) =
                AddReplayError(MeasureSite(i == 0 ? m_site : m_best,
                                           m_gains,
                                           precision,
                                           seed,
                                           Aim::EVERY_FLOW,
                                           GetExtras(m_options.goal)),
                               m_site.wifi);
        });
        const bool didMeet = m_goal.Meets(plan.before);
        const bool doesMeet = m_goal.Meets(plan.after);
        if (!didMeet && !doesMeet)
        {
            throw LimitError("found no plan that meets the limits; " +
                             m_goal.DescribeMiss(plan.after));
        }
        if (didMeet && (!doesMeet || GetGain(plan.after, plan.before) < LEAST_GAIN))
        {
            plan = {m_site, plan.before, plan.before, true};
            plan.after.warnings.emplace_back(
                "no plan was found that is surely better, so this is the site as given");
        }
        return plan;
    }

  private:
    using Shares = std::vector<std::vector<PlanGoal::Share>>; ///< by sample and cell

    /// Before the first generation, and after each.
    void ShowProgress()
    {
        if (m_options.progress && m_nDone <= m_nPlanned)
        {
            m_options.progress(m_nDone++, m_nPlanned);
        }
    }

    double GetGain(const WifiResult& result, const WifiResult& other) const
    {
        return m_goal.GetLogMean(result) - m_goal.GetLogMean(other);
    }

    /// For @p length times as long as a sample, with probes of each station's uplink.
    WifiResult Replay(Site site, double length, uint64_t seed) const
    {
        const double frame = m_timing.GetSuccessSlots() * m_timing.slot;
        const double sample = std::max(SAMPLE_FRAMES * frame, LEAST_SAMPLE_US);
        const std::size_t nFlows = site.traffic.flows.size();
        for (uint32_t node = 0; node < site.nodes.size(); ++node)
        {
            if (site.IsStation(node))
            {
                site.traffic.flows.push_back({{node, site.nodes[node].ap}, 0});
            }
        }
        WifiResult result;
        const auto take = [&](const WifiTally& tally) {
            result = tally.Sum(site, length * sample);
            return false;
        };
        ReplayDcf(site, m_gains, sample / 4, length * sample, seed, take, true);
        result.flowMbps.resize(nFlows);

        // A sender's saturated flows take turns, which a short replay would mistake for unfairness.
        std::vector<WifiTally::Packets> pools(site.nodes.size());
        const auto forEachPooled = [&](const auto& act) {
            for (std::size_t i = 0; i < result.flowMbps.size() && length <= START_LENGTH; ++i)
            {
                if (const Flow& flow = site.traffic.flows[i];
                    flow.load == SATURATED_LOAD && flow.path.size() == 2)
                {
                    act(pools[flow.path.front()], result.flowMbps[i]);
                }
            }
        };
        forEachPooled([](auto& pool, double mbps) { pool.Add(mbps); });
        forEachPooled([](auto& pool, double& mbps) { mbps = pool.delay / pool.count; });
        return result;
    }

    /// All on the same random numbers.
    std::vector<WifiResult> ReplayAll(const std::vector<Genome>& genomes, double length)
    {
        std::vector<WifiResult> results(genomes.size());
        const uint64_t seed = m_random.Bits();
        RunAll(genomes.size(), m_nThreads, [&](std::size_t i) {
            results[i] = Replay(m_space.Decode(genomes[i]), length, seed);
        });
        return results;
    }

    /// Keep @p genome if it is the best so far. @return whether it meets the limits
    bool Consider(const Genome& genome)
    {
        Site site = m_space.Decode(genome);
        WifiResult result = Replay(site, m_checkLength, m_checkSeed);
        const auto meets = [this](const WifiResult& one) {
            return m_goal.Meets(one, LIMIT_MARGIN / 2);
        };
        const bool isSafe = m_goal.KeepsStations(result);
        const bool isMet = isSafe && meets(result);
        if (isSafe && (!meets(m_known) || (isMet && GetGain(result, m_known) > 0)))
        {
            m_best = std::move(site);
            m_known = std::move(result);
        }
        return isMet;
    }

    /// The @p count best by their score, in order.
    std::vector<Genome> KeepBest(const std::vector<Genome>& genomes,
                                 std::size_t count,
                                 double length)
    {
        std::vector<uint32_t> cells(m_space.GetNCells());
        std::iota(cells.begin(), cells.end(), 0);
        std::vector<double> scores = Score(Split(ReplayAll(genomes, length)), cells);
        std::vector<Genome> kept;
        while (kept.size() < count)
        {
            const auto best = std::max_element(scores.begin(), scores.end());
            kept.push_back(genomes[best - scores.begin()]);
            *best = -HUGE_VAL;
        }
        return kept;
    }

    /// For each common cut in power, the best common level and window, on the best colouring.
    std::vector<Genome> ListStarts()
    {
        const Knobs& knobs = m_options.knobs;
        const double length = START_LENGTH * std::min(m_options.effort, 1.0);
        const std::vector<uint32_t> channels = m_space.Colour(m_random);
        std::vector<Genome> starts;
        for (std::size_t cut = 0; cut < (knobs.power ? CUTS_DB.size() : 1); ++cut)
        {
            std::vector<Genome> genomes;
            for (int level = 0; level <= (knobs.obssPd ? 1 : 0); ++level)
            {
                for (std::size_t window = 0; window < (knobs.window ? WINDOWS.size() : 1); ++window)
                {
                    genomes.push_back(
                        m_space.MakeCommon(CUTS_DB.at(cut), level, WINDOWS.at(window), channels));
                }
            }
            genomes.assign(knobs.channel ? N_COLOURINGS : 1, KeepBest(genomes, 1, length).front());
            for (std::size_t i = 1; i < genomes.size(); ++i)
            {
                genomes[i].channels = m_space.Colour(m_random);
            }
            starts.push_back(KeepBest(genomes, 1, length).front());
        }
        Consider(KeepBest(starts, 1, length).front());
        return starts;
    }

    /// Pairs of opposite steps from @p centre. A cell's stations mostly step together.
    std::vector<Genome> Perturb(const Genome& centre, double spread)
    {
        std::vector<Genome> genomes(POPULATION, centre);
        for (std::size_t i = 0; i < genomes.size(); i += 2)
        {
            for (std::size_t gene = 0; gene < Genome::COUNT; ++gene)
            {
                std::vector<double> shared(m_space.GetNCells());
                std::generate(shared.begin(), shared.end(), [this] { return m_random.Normal(); });
                for (uint32_t node = 0; node < centre.genes.size(); ++node)
                {
                    const double own = m_random.Normal();
                    const double step = m_site.IsStation(node)
                                            ? std::sqrt(0.5) * (own + shared[m_space.GetCell(node)])
                                            : own;
                    genomes[i].genes[node][gene] += spread * step;
                    genomes[i + 1].genes[node][gene] -= spread * step;
                }
            }
        }
        return genomes;
    }

    void Search(Genome& centre, double spread, uint32_t length, double margin)
    {
        const Knobs& knobs = m_options.knobs;
        const uint32_t nGenerations =
            knobs.window || knobs.power || knobs.obssPd ? length * m_nGenerations : 0;
        std::vector<std::vector<uint32_t>> neighbours;
        for (uint32_t cell = 0; cell < m_space.GetNCells(); ++cell)
        {
            neighbours.push_back(m_space.ListNeighbours(cell, centre.channels));
        }
        for (uint32_t generation = 0; generation < nGenerations; ++generation)
        {
            const std::vector<Genome> genomes = Perturb(centre, spread);
            const std::vector<WifiResult> results = ReplayAll(genomes, length);
            const Shares shares = Split(results);
            std::vector<std::vector<double>> weights;
            weights.reserve(neighbours.size());
            for (const std::vector<uint32_t>& cells : neighbours)
            {
                weights.push_back(Rank(Score(shares, cells)));
            }
            for (uint32_t node = 0; node < centre.genes.size(); ++node)
            {
                for (std::size_t gene = 0; gene < Genome::COUNT; ++gene)
                {
                    double& value = centre.genes[node][gene];
                    for (std::size_t i = 0; i < genomes.size(); ++i)
                    {
                        value += weights[m_space.GetCell(node)][i] * genomes[i].genes[node][gene];
                    }
                    value = std::clamp(value, 0.0, 1.0);
                }
            }
            m_goal.UpdateMultipliers(results, margin);
            ShowProgress();
        }
    }

    Shares Split(const std::vector<WifiResult>& results) const
    {
        Shares shares;
        shares.reserve(results.size());
        for (const WifiResult& result : results)
        {
            shares.push_back(m_goal.Split(result));
        }
        return shares;
    }

    /// Of each sample, within @p cells.
    std::vector<double> Score(const Shares& shares, const std::vector<uint32_t>& cells) const
    {
        std::vector<double> scores;
        for (const std::vector<PlanGoal::Share>& sample : shares)
        {
            PlanGoal::Share sum;
            std::for_each(cells.begin(), cells.end(), [&](uint32_t cell) { sum += sample[cell]; });
            scores.push_back(m_goal.GetScore(sum));
        }
        return scores;
    }

    /// A weight for each sample, linear in its rank. They add up to 0.
    static std::vector<double> Rank(const std::vector<double>& scores)
    {
        std::vector<double> weights;
        for (const double score : scores)
        {
            double lead = 0;
            for (const double other : scores)
            {
                lead += score > other ? 1 : score < other ? -1 : 0;
            }
            weights.push_back(LEARNING_RATE * lead / (POPULATION * POPULATION));
        }
        return weights;
    }

    const Site& m_site;
    const PlanOptions& m_options;
    WifiTiming m_timing;
    Gains m_gains;
    PlanSpace m_space;
    Random m_random;
    uint64_t m_checkSeed{m_random.Bits()};
    uint32_t m_nThreads;
    uint32_t m_nGenerations;
    uint64_t m_nPlanned{0}; ///< generations
    uint64_t m_nDone{0};
    double m_checkLength;
    Site m_best;
    WifiResult m_known; ///< of the best, on the checks' seed
    PlanGoal m_goal;
};

} // namespace

Knobs
ParseKnobs(const std::string& list)
{
    Knobs knobs{false};
    const std::map<std::string, bool*> known{{"cw", &knobs.window},
                                             {"power", &knobs.power},
                                             {"obsspd", &knobs.obssPd},
                                             {"channel", &knobs.channel}};
    for (std::size_t start = 0; start <= list.size();)
    {
        const std::string word = list.substr(start, list.find(',', start) - start);
        if (known.count(ToKey(word)) == 0)
        {
            throw InputError("the knob " + Quote(word) +
                             " is not one of cw, power, obss-pd and channel");
        }
        *known.at(ToKey(word)) = true;
        start += word.size() + 1;
    }
    return knobs;
}

SitePlan
PlanSite(const Site& site, const PlanOptions& options)
{
    site.Check();
    options.windows.Check();
    const OptimizerOptions& goal = options.goal;
    const auto isNode = [&site](uint32_t node) { return node < site.nodes.size(); };
    for (const auto& [isWrong, cause] :
         {std::pair(site.traffic.flows.empty(), "the site has no flows"),
          {options.knobs.channel && options.channels.empty(), "to choose channels, list some"},
          {options.knobs.obssPd && !(FindStandard(site.wifi.standard).isHe && site.hasColours),
           "only 802.11ax with BSS colours has OBSS/PD levels to choose"},
          {!(options.effort > 0 && options.effort <= 1000),
           "the effort must be above 0, up to 1000"},
          {!(goal.fairness >= 0 && goal.fairness <= 100), "the fairness must be from 0 to 100"},
          {!(goal.delayWeight >= 0 && goal.delayWeight <= 100),
           "the weight of delay must be from 0 to 100"},
          {!(goal.delayPercentile >= 0 && goal.delayPercentile < 100),
           "the percentile of delay must be from 0 to below 100"},
          {!goal.constraints.empty(), "a plan's goal has no constraint on p"},
          {!(options.marginDb >= 0), "the margin must be at least 0 dB"},
          {!std::all_of(options.keptNodes.begin(), options.keptNodes.end(), isNode) ||
               !std::all_of(options.keptLevels.begin(), options.keptLevels.end(), isNode),
           "a kept node is not one of the site"}})
    {
        if (isWrong)
        {
            throw InputError(cause);
        }
    }
    return Planner(site, options).Run();
}

} // namespace pcsma
