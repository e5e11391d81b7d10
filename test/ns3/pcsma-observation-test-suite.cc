// SPDX-License-Identifier: GPL-2.0-only

// Trace files and statistics.

#include "pcsma-stats-helper.h"
#include "test/ns3/mac-fixture.h"
#include "test/support/temporary-folder.h"

#include "ns3/config.h"
#include "ns3/pcap-file.h"

#include <cmath>

namespace ns3::tests
{

namespace
{

/// The first @p nWords words of each line, with a bar after them.
std::string
CutLines(const std::string& text, int nWords)
{
    std::istringstream lines(text);
    std::string result;
    for (std::string line; std::getline(lines, line);)
    {
        std::istringstream words(line);
        std::vector<std::string> kept(nWords);
        for (std::string& word : kept)
        {
            words >> word;
        }
        result += Show(kept) + '|';
    }
    return result;
}

/// Each record as "microseconds:bytes:EtherType".
std::string
ReadPcap(const std::string& path)
{
    PcapFile file;
    file.Open(path, std::ios::in);
    PCSMA_EXPECT_EQ(file.GetDataLinkType(), PcapHelper::DLT_EN10MB);
    std::vector<std::string> records;
    std::array<uint8_t, 14> header{};
    uint32_t seconds = 0;
    uint32_t micros = 0;
    uint32_t stored = 0;
    uint32_t size = 0;
    uint32_t nRead = 0;
    while (true)
    {
        file.Read(header.data(), header.size(), seconds, micros, stored, size, nRead);
        if (file.Fail())
        {
            return Show(records);
        }
        std::ostringstream record;
        record << micros << ':' << size << ':' << std::hex << header[12] * 256 + header[13];
        records.push_back(record.str());
    }
}

void
AsciiTracesList()
{
    const pcsma::test::TemporaryFolder folder;
    std::ostringstream shared;
    {
        PcsmaHelper mac;
        const Network network(pcsma::MakePath(2), 1);
        mac.EnableAsciiAll(Create<OutputStreamWrapper>(&shared));
        mac.EnableAsciiAll(folder.Path("own"));
        network.Send(0, 1);
        network.Send(0, 1, 2000);
        Simulator::Run();
    }
    PCSMA_EXPECT_EQ(CutLines(shared.str(), 3),
                    "+ 0 /NodeList/0/DeviceList/0/$ns3::PcsmaNetDevice/TxQueue/Enqueue|"
                    "d 0 /NodeList/0/DeviceList/0/$ns3::PcsmaNetDevice/MacTxDrop|"
                    "- 0 /NodeList/0/DeviceList/0/$ns3::PcsmaNetDevice/TxQueue/Dequeue|"
                    "r 0.0005 /NodeList/1/DeviceList/0/$ns3::PcsmaNetDevice/MacRx|");
    PCSMA_EXPECT_EQ(CutLines(folder.Read("own-0-0.tr"), 1), "+|d|-|");
    PCSMA_EXPECT_EQ(CutLines(folder.Read("own-1-0.tr"), 3), "r 0.0005 ns3::EthernetHeader|");
}

void
PcapHoldsFrames()
{
    const pcsma::test::TemporaryFolder folder;
    {
        PcsmaHelper mac;
        const Network network(pcsma::MakePath(3), 0);
        mac.EnablePcapAll(folder.Path("own"));
        mac.EnablePcap(folder.Path("all"), network.devices, true);
        network.Saturate({0, 1, 0});
        network.Send(1, 0);
        RunUntil(10.5);
    }
    PCSMA_EXPECT_EQ(ReadPcap(folder.Path("own-1-0.pcap")),
                    "0:114:88b6 500:1514:88b5 1000:1514:88b5");
    PCSMA_EXPECT_EQ(ReadPcap(folder.Path("own-0-0.pcap")), "500:114:88b6 1000:1514:88b5");
    PCSMA_EXPECT_EQ(ReadPcap(folder.Path("own-2-0.pcap")), "1000:1514:88b5");
    PCSMA_EXPECT_EQ(ReadPcap(folder.Path("all-2-0.pcap")), "500:114:88b6 1000:1514:88b5");
}

void
ConfigPathsConnect()
{
    const Network network(pcsma::MakePath(2), 0);
    network.Saturate({0, 1});
    RunUntil(1002);
    std::vector<std::string> paths;
    Config::Connect(
        "/NodeList/*/DeviceList/*/$ns3::PcsmaNetDevice/PhyTxEnd",
        Callback<void, std::string, Ptr<const Packet>>(
            [&](std::string path, Ptr<const Packet>) { paths.push_back(std::move(path)); }));
    RunUntil(1007);
    PCSMA_EXPECT_EQ(paths, "/NodeList/1/DeviceList/0/$ns3::PcsmaNetDevice/PhyTxEnd");
}

void
IntervalIsStudents()
{
    // The variance is 2.5, and the 97.5% point of t with 4 degrees of freedom is 2.776445.
    const PcsmaEstimate estimate = PcsmaEstimateMean({1, 2, 3, 4, 5});
    PCSMA_EXPECT_EQ(estimate.mean, 3);
    PCSMA_EXPECT_NEAR(estimate.halfWidth, 2.776445 * std::sqrt(2.5 / 5), 1e-6);
    PCSMA_EXPECT_NEAR(PcsmaEstimateMean({0, 2}).halfWidth, 12.706205, 1e-6);
    PCSMA_EXPECT(std::isnan(PcsmaEstimateMean({1}).halfWidth));
}

void
PairMatchesClosedForms()
{
    // A cycle is one idle slot, or a frame of 5 slots with probability 1 - (1 - p)^2.
    constexpr double P = 0.2;
    constexpr double N_SLOTS = 200000;
    const Network network(pcsma::MakePath(2), 0);
    network.Saturate({P, P});
    const PcsmaStatsHelper helper(network.devices, Slots(1000), Slots(1000 + N_SLOTS));
    RunUntil(2000 + N_SLOTS);
    const double cycle = 1 + 4 * (1 - (1 - P) * (1 - P));
    const double nCycles = N_SLOTS / cycle;
    // Five times the relative error of a Poisson count, which is more spread than these.
    const auto expectRate = [&](double actual, double expected, double perCycle) {
        PCSMA_EXPECT_NEAR(actual, expected, 5 * expected / std::sqrt(nCycles * perCycle));
    };
    for (const PcsmaNodeStats& node : helper.GetStats().nodes)
    {
        const double success = P * (1 - P);
        PCSMA_EXPECT_EQ(node.counters.slots, N_SLOTS);
        PCSMA_EXPECT_EQ(node.backlog, 1);
        expectRate(node.throughput.mean, 5 * success / cycle, success);
        expectRate(node.counters.collisions, nCycles * P * P, P * P);
        expectRate(node.airtime, 5 * P / cycle, P);
        expectRate(node.accessDelay + 5e-4, cycle / success * 1e-4, success);
    }
}

void
TableAndCsvShowFigures()
{
    // The first two nodes always collide. The third sends in the first of two batches only.
    pcsma::Graph graph(3, {{0, 1}});
    graph.SetNames({"é", "=b,c", "d"});
    const Network network(graph, 0);
    network.Saturate({1, 1, 1});
    const PcsmaStatsHelper helper(network.devices, Slots(0), Slots(100), 2);
    RunUntil(49.5);
    network[2]->SetSaturated(false);
    RunUntil(75);
    PCSMA_EXPECT_EQ(helper.GetStats().nodes[2].throughput.mean, 1);
    RunUntil(100);
    const PcsmaStats stats = helper.GetStats();

    std::ostringstream table;
    stats.PrintTable(table);
    PCSMA_EXPECT_EQ(
        table.str(),
        "node  throughput  95% +/-  attempts  collisions  airtime  backlog  delay (ms)\n"
        "   é           0        0        20          20        1        1           -\n"
        "=b,c           0        0        20          20        1        1           -\n"
        "   d         0.5      6.4        10           0      0.5     0.49           0\n"
        "Jain's index: 0.3333\n");

    const pcsma::test::TemporaryFolder folder;
    stats.WriteCsv(folder.Path("stats.csv"));
    PCSMA_EXPECT_EQ(folder.Read("stats.csv"),
                    "node,throughput,ci95,attempts,successes,collisions,airtime,backlog,"
                    "access_delay_s,jain_index\n"
                    "é,0,0,20,0,20,1,1,,0.3333333333\n"
                    "\"'=b,c\",0,0,20,0,20,1,1,,0.3333333333\n"
                    "d,0.5,6.353102368,10,10,0,0.5,0.49,0,0.3333333333\n");
    PCSMA_EXPECT_REFUSED(stats.WriteCsv(folder.Path("absent/stats.csv")), "absent/stats.csv");
}

void
NoteAttempt(std::vector<std::string>* log,
            Ptr<const Packet> frame,
            Ptr<NetDevice> from,
            Ptr<NetDevice> to,
            Time txTime,
            Time rxTime)
{
    PCSMA_EXPECT_EQ(txTime, Slots(5));
    PCSMA_EXPECT_EQ(rxTime, Slots(5));
    log->push_back(Show(Simulator::Now().GetMicroSeconds()) + ':' + Show(from->GetNode()->GetId()) +
                   '>' + Show(to->GetNode()->GetId()) + ':' + Show(frame->GetSize()));
}

void
AnimationSeesPackets()
{
    const Network network(pcsma::MakePath(3), 1);
    std::vector<std::string> log;
    // The path and the signature are those of ns3::AnimationInterface.
    Config::ConnectWithoutContext("/ChannelList/*/TxRxPointToPoint",
                                  MakeBoundCallback(&NoteAttempt, &log));
    network.Send(1, 2, 100);
    network.Send(1, Network::ALL, 50);
    RunUntil(20);
    PCSMA_EXPECT_EQ(Show(log), "0:1>2:114 500:1>0:64 500:1>2:64");
}

void
BadWindowsAreRefused()
{
    const Network network(pcsma::MakePath(2), 0);
    RunUntil(10);
    PCSMA_EXPECT_REFUSED(PcsmaStatsHelper(network.devices, Slots(5), Slots(20)), "now or later");
    PCSMA_EXPECT_REFUSED(PcsmaStatsHelper(network.devices, Slots(20), Slots(20)), "stop after");
    PCSMA_EXPECT_REFUSED(PcsmaStatsHelper(network.devices, Slots(10), Slots(20), 0), "0 batches");

    const PcsmaStatsHelper unfinished(network.devices, Slots(10), Slots(20));
    Simulator::Destroy();
    PCSMA_EXPECT_REFUSED(unfinished.GetStats(), "before Simulator::Destroy()");
}

// Ascii traces come first: ns-3 cannot begin to print packets once it has made one.
MacSuite g_suite("pcsma-observation",
                 {{"ascii traces list each packet", AsciiTracesList},
                  {"pcap files hold the frames", PcapHoldsFrames},
                  {"sinks connect by path during a run", ConfigPathsConnect},
                  {"NetAnim's path sees each packet", AnimationSeesPackets},
                  {"the interval is Student's", IntervalIsStudents},
                  {"a pair's statistics match closed forms", PairMatchesClosedForms},
                  {"the table and the CSV show the figures", TableAndCsvShowFigures},
                  {"bad windows are refused", BadWindowsAreRefused}});

} // namespace

} // namespace ns3::tests
