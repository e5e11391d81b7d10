// SPDX-License-Identifier: GPL-2.0-only

#include "dataset/internal/groups.h"
#include "pcsma-error.h"
#include "pcsma-generators.h"
#include "pcsma-predictor.h"
#include "test/support/temporary-folder.h"

#include <gmock/gmock.h>

#include <cmath>
#include <set>

namespace pcsma
{
namespace
{

const std::string HEADER = "edges,transmission_prob,carried_throughput,T,network\n";

/// The format, typed out.
const std::string ROW =
    R"("[[0, 1], [1, 2]]","[0.5, 0.25, 0.0]","[0.125, 0.25, 0.0]",7,"{""T"":[3,7,2],)"
    R"(""backlog"":[1.0,0.5,0.0],""collision_slots"":2,""delay"":[12.0,30.5,null],)"
    R"(""flow_delay"":[42.5,9.0],""flow_throughput"":[0.125,0.0625],""flows"":[)"
    R"({""load"":""saturated"",""path"":[0,1,2],""weight"":1.0},)"
    R"({""load"":0.0625,""path"":[1],""weight"":2.0}],""losses"":[[1,2,0.5]],)"
    R"(""noise_dbm"":-94.0,""powers"":[[0,1,-60.5]],""queue"":10,""reception"":""sinr"",)"
    R"(""retries"":4,""sense_dbm"":-80.0,""sinr_db"":18.0}")"
    "\n";

class NetworkRows : public testing::Test, public test::TemporaryFolder
{
  protected:
    Sample ReadRow(const std::string& text) const
    {
        Write("a.csv", text);
        return ReadDataset(Path("a.csv")).at(0);
    }
};

TEST_F(NetworkRows, ReadAndWriteTheFormat)
{
    const Sample sample = ReadRow(HEADER + ROW);
    EXPECT_THAT(sample.frames.txSlots, testing::ElementsAre(3, 7, 2));
    EXPECT_EQ(sample.traffic.flows.at(0).load, SATURATED_LOAD);
    EXPECT_EQ(sample.traffic.retries, 4U);
    EXPECT_EQ(sample.reception.rule, Reception::SINR);
    EXPECT_EQ(sample.flowThroughput.at(1), 0.0625);
    EXPECT_TRUE(std::isnan(sample.delay.at(2)));

    std::string text = FormatDatasetHeader(DatasetLayout::NETWORK);
    AppendSample(text, sample, DatasetLayout::NETWORK);
    EXPECT_EQ(text, HEADER + ROW);
    EXPECT_THROW(AppendSample(text, sample, DatasetLayout::EDGES), InputError);
}

TEST_F(NetworkRows, NameTheirFaults)
{
    const std::vector<std::array<std::string, 3>> faults = {
        {"[3,7,2]", "[3,7]", "T has 2 values"},
        {"[3,7,2]", "[3,7,-2]", "-2 where a whole number"},
        {"[0,1,2]", "[0,2]", "needs an edge"},
        {"[42.5,9.0]", "[42.5]", "one flow_delay"},
        {"queue", "q", "'queue' not found"},
        {"\"sinr\"", "\"snr\"", "unknown reception rule"},
        {"[3,7,2]", std::string(99, '['), "nested too deeply"},
        {HEADER, "", "need their header"},
    };
    for (const auto& [old, replacement, cause] : faults)
    {
        std::string text = HEADER + ROW;
        text.replace(text.find(old), old.size(), replacement);
        EXPECT_THAT([&] { ReadRow(text); },
                    testing::ThrowsMessage<InputError>(testing::HasSubstr(cause)));
    }
}

TEST_F(NetworkRows, AUsersOwnColumnCalledNetworkIsPassedOver)
{
    EXPECT_TRUE(ReadRow("edges,p,throughput,T,network\n[],[0.5],[0.5],1,campus\n").IsPlain());
}

TEST_F(NetworkRows, AreDrawnOfEveryKindAndLoadedBelowSaturation)
{
    Recipe recipe;
    recipe.nodes = {{5, 30}};
    recipe.families = {Family::DISK};
    recipe.txSlots = {{2, 40}};
    recipe.frames = {FrameKind::EQUAL, FrameKind::UNEQUAL, FrameKind::RTS};
    recipe.traffic = {TrafficKind::BROADCAST, TrafficKind::LINKS, TrafficKind::FLOWS};
    recipe.rules = {Reception::SAME_SLOT, Reception::HIDDEN_TERMINALS, Reception::SINR};
    recipe.loads = {{0.2, 0.7}};
    recipe.labeller.label = [](Sample& sample, uint64_t) {
        sample.throughput = sample.p;
        sample.flowThroughput.assign(sample.traffic.flows.size(), 0.1);
    };
    std::set<std::array<int, 3>> kinds;
    for (uint64_t index = 0; index < 400; ++index)
    {
        const Sample sample = MakeGroup(recipe, index).samples.at(0);
        Network network = sample.GetNetwork();
        std::size_t longest = 0;
        for (Flow& flow : network.traffic.flows)
        {
            flow.load = SATURATED_LOAD;
            longest = std::max(longest, flow.path.size());
        }
        const auto saturated = Predictor(network).Evaluate(sample.p).flowThroughput;
        for (std::size_t i = 0; i < saturated.size(); ++i)
        {
            EXPECT_NEAR(sample.traffic.flows[i].load, 0.45 * saturated[i], 0.25 * saturated[i]);
        }
        const Frames& frames = network.frames;
        kinds.insert({frames.GetCommonLength() ? 0 : 1 + (frames.collisionSlots > 0),
                      network.reception.rule,
                      static_cast<int>(std::min<std::size_t>(longest, 3))});
    }
    EXPECT_EQ(kinds.size(), 27U);
}

} // namespace
} // namespace pcsma
