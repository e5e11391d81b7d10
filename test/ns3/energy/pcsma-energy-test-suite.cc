// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-energy-model.h"
#include "pcsma-stats-helper.h"
#include "test/ns3/mac-fixture.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/double.h"

namespace ns3::tests
{

namespace
{

using namespace ns3::energy;

constexpr pcsma::Powers RADIO{3, 2, 1};

/// Node 0 sends for 5 slots in each 9, node 1 hears it, and node 2 hears nothing.
class Trio : public Network
{
  public:
    Trio()
        : Network(pcsma::MakePath(3), 0.2)
    {
        (*this)[0]->SetSaturated(true);
    }
};

void
JoulesFollowTheStates()
{
    Trio trio;
    PcsmaStatsHelper helper(trio.devices, Seconds(1), Seconds(11));
    helper.CountEnergy(RADIO);
    RunUntil(110000);
    const PcsmaStats stats = helper.GetStats();
    const double airtime = stats.nodes[0].airtime;
    PCSMA_EXPECT_NEAR(airtime, 5.0 / 9, HALF_WIDTHS * stats.nodes[0].throughput.halfWidth);
    PCSMA_EXPECT_NEAR(stats.nodes[0].joules, 10 * (1 + 2 * airtime), 1e-9);
    PCSMA_EXPECT_NEAR(stats.nodes[1].joules, 10 * (1 + airtime), 1e-9);
    PCSMA_EXPECT_NEAR(stats.nodes[2].joules, 10, 1e-9);
    const double expected = (3 + 3 * airtime) / (150e6 * airtime);
    PCSMA_EXPECT_NEAR(stats.GetJoulesPerBit(), expected, 1e-3 * expected);
    PCSMA_EXPECT_REFUSED(helper.CountEnergy({1, -1, 1}), "at least 0 W");
    PCSMA_EXPECT_REFUSED(helper.CountEnergy(RADIO), "from the window's start");
    PCSMA_EXPECT_REFUSED(helper.CountBlame(), "from the window's start");
}

void
AnEmptySourceEndsTheDevice()
{
    Trio trio;
    BasicEnergySourceHelper battery;
    battery.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(10));
    battery.Set("BasicEnergyLowBatteryThreshold", DoubleValue(0.1));
    const auto source = battery.Install(trio.nodes.Get(0)).Get(0);
    const auto model = PcsmaEnergyModel::Install(trio[0], source, RADIO);

    // 9 J last 9 / (1 + 2 * 5 / 9) = 4.26 s, give or take 0.01.
    RunUntil(42000.5);
    PCSMA_EXPECT(trio[0]->IsPresent());
    const double drawn = 4.2 + 2e-4 * static_cast<double>(trio[0]->GetCounters().airSlots);
    PCSMA_EXPECT_NEAR(model->GetTotalEnergyConsumption(), drawn, 1e-9);
    PCSMA_EXPECT_NEAR(source->GetRemainingEnergy(), 10 - drawn, 0.03); // one interval late
    RunUntil(43500);
    PCSMA_EXPECT(!trio[0]->IsPresent());
    RunUntil(100000);
    PCSMA_EXPECT_NEAR(source->GetRemainingEnergy(), 10 - model->GetTotalEnergyConsumption(), 1e-6);
    PCSMA_EXPECT_REFUSED(PcsmaEnergyModel::Install(trio[1], nullptr, RADIO), "a source");
}

MacSuite g_suite("pcsma-energy",
                 {{"joules follow the states", JoulesFollowTheStates},
                  {"an empty source ends the device", AnEmptySourceEndsTheDevice}});

} // namespace

} // namespace ns3::tests
