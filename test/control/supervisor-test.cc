// SPDX-License-Identifier: GPL-2.0-only

// The supervisor in a made-up world, whose rates under both arms are known.

#include "control/supervisor.h"
#include "pcsma-generators.h"

#include <gmock/gmock.h>

namespace pcsma::control
{

namespace
{

using Rates = std::array<double, 2>; ///< of two saturated flows, in packets a second
using Truth = std::function<Rates(Arm arm, double seconds)>;

constexpr double SLOTS = 1e4; ///< in a second

struct Course
{
    Rates packets{};
    double tunedSeconds{0};
    std::vector<std::string> reasons;
};

/**
 * Twenty seconds under a plan that expects 500 packets a second untuned, and @p forecast tuned.
 * @param speedUp the second at which a packet's airtime falls to a quarter
 */
Course
Supervise(const Truth& truth,
          double forecast,
          uint64_t seed,
          double interval = 0.1,
          double speedUp = HUGE_VAL)
{
    Snapshot snapshot;
    snapshot.frames.txSlots = {1, 1, 1};
    snapshot.observation.seconds = interval;
    snapshot.observation.slots = interval * SLOTS;
    Plan plan{{0.5, 0.5, 0.5}};
    for (const uint32_t i : {0, 1})
    {
        TrackedFlow& flow = snapshot.flows.emplace_back(TrackedFlow{i, {i, 2}, SATURATED_LOAD});
        flow.offered = SATURATED_LOAD;
        flow.isClosedLoop = true;
        plan.forecasts[i] = {{500 / SLOTS, forecast / SLOTS}};
    }

    Random random(seed);
    Supervisor supervisor;
    Course course;
    for (int update = 0; update < std::lround(20 / interval); ++update)
    {
        const Rates rates = truth(snapshot.isUntuned ? UNTUNED : TUNED, update * interval);
        course.tunedSeconds += snapshot.isUntuned ? 0 : interval;
        for (const uint32_t i : {0, 1})
        {
            snapshot.flows[i].packetSlots = update * interval < speedUp ? 1 : 0.25;
            // A Poisson count.
            double& count = snapshot.flows[i].delivered = -1;
            for (double left = rates.at(i) * interval; left >= 0; ++count)
            {
                left += std::log(1 - random.Uniform());
            }
            course.packets.at(i) += count;
        }
        std::string reason;
        supervisor.Observe(snapshot);
        snapshot.isUntuned = supervisor.Choose(snapshot, plan, reason) == UNTUNED;
        course.reasons.resize(course.reasons.size() + (reason.empty() ? 0 : 1), reason);
    }
    return course;
}

Truth
Steady(Rates tuned)
{
    return [=](Arm arm, double) { return arm == TUNED ? tuned : Rates{500, 500}; };
}

TEST(Supervisor, KeepsATrueGainAtAnyInterval)
{
    for (const double interval : {0.02, 0.1, 0.5})
    {
        const Course course = Supervise(Steady({650, 650}), 650, 1, interval);
        EXPECT_GT(course.tunedSeconds, 18) << interval;
        EXPECT_THAT(course.reasons.at(0), testing::HasSubstr("the plan seems better"));
    }
}

TEST(Supervisor, LosesUnderTwoPercentWhateverIsForecast)
{
    // The mean of 20 runs has 400,000 packets, and so a standard error of 0.16%.
    for (const double share : {0.0, 0.5, 0.9})
    {
        for (const double forecast : {550, 5000})
        {
            double packets = 0;
            for (uint64_t seed = 0; seed < 20; ++seed)
            {
                const Course course = Supervise(Steady({500 * share, 500 * share}), forecast, seed);
                packets += course.packets[0] + course.packets[1];
            }
            EXPECT_GT(packets, 0.98 * 4e5) << share << ' ' << forecast;
        }
    }
}

TEST(Supervisor, RefusesAGainAtTheCostOfTheWeakest)
{
    // The geometric mean would rise by a fifth.
    EXPECT_GT(Supervise(Steady({2900, 250}), 650, 2).packets[1], 0.8 * 500 * 20);
}

TEST(Supervisor, GoesBackWhenAFlowCollapses)
{
    const Truth truth = [](Arm arm, double seconds) {
        return arm == UNTUNED ? Rates{500, 500} : Rates{650, seconds < 10 ? 650.0 : 0};
    };
    const Course course = Supervise(truth, 650, 3);
    EXPECT_THAT(course.reasons, testing::Contains(testing::HasSubstr("device 1 has collapsed")));
    EXPECT_NEAR(course.tunedSeconds, 10, 1);
}

TEST(Supervisor, MeasuresAfreshWhenRatesRise)
{
    // Rate control recovers under the plan, and would then serve the untuned devices better.
    const Truth truth = [](Arm arm, double seconds) {
        const double rate = seconds < 3 ? (arm == TUNED ? 1000 : 500) : arm == TUNED ? 2600 : 3400;
        return Rates{rate, rate};
    };
    const Course course = Supervise(truth, 1000, 5, 0.1, 3);
    EXPECT_THAT(course.reasons, testing::Contains(testing::HasSubstr("faster rates")));
    EXPECT_LT(course.tunedSeconds, 3 + 1.4); // a loss of 2% after the rise
}

TEST(Supervisor, DoesNotTakeTurnsForStarvation)
{
    // Untuned, each flow has the medium for 0.6 s by turns. Any short spell looks far worse than
    // the plan, which is fair but gives a third less.
    const Truth truth = [](Arm arm, double seconds) {
        const bool isFirst = std::fmod(seconds, 1.2) < 0.6;
        return arm == TUNED ? Rates{330, 330} : isFirst ? Rates{1000, 0} : Rates{0, 1000};
    };
    EXPECT_LT(Supervise(truth, 650, 4).tunedSeconds, 1.2); // which is a loss of 2%
}

TEST(Gain, IsTheLogOfTheGeometricMeansRatio)
{
    std::vector<FlowTallies> flows(2);
    flows[0].arms = {ArmTally{1e4, 0, 100, 0, 1e4}, ArmTally{1e4, 0, 400, 0, 1e4}};
    flows[1].arms = {ArmTally{1e4, 0, 900, 0, 1e4}, ArmTally{2e4, 0, 1800, 0, 2e4}};
    const Belief gain = EstimateGain(flows, 1, true);
    EXPECT_NEAR(gain.mean, std::log(2), 0.002);
    EXPECT_NEAR(gain.variance, (1 / 100.0 + 1 / 400.0 + 1 / 900.0 + 1 / 1800.0) / 4, 2e-5);
}

TEST(Gain, IgnoresAChangeInWhatIsOffered)
{
    std::vector<FlowTallies> flows(1);
    flows[0].arms = {ArmTally{1e4, 1000, 900}, ArmTally{1e4, 3000, 2700}};
    EXPECT_NEAR(EstimateGain(flows, 1, true).mean, 0, 1e-6);
}

} // namespace

} // namespace pcsma::control
