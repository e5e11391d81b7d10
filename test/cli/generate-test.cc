// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-dataset.h"
#include "pcsma-markov-chain.h"
#include "test/cli/cli-fixture.h"

#include <unistd.h>

#include <algorithm>
#include <cmath>

namespace pcsma
{
namespace
{

/// Every family and mix, with rows that share graphs.
const std::string VARIED = " --nodes 3,8:14 --family er,disk,grid,clustered,mesh --degree 2:5"
                           " --mix uniform,operating,optimum -T 2,1:64 --rows-per-graph 3"
                           " --count 60 --seed 7";

const std::string SIMULATED = " --nodes 4,9 --count 10 -T 2,5 --labels ns3 --slots 3000";

class Generate : public CliFixture
{
  protected:
    /// @return the bytes that @p options give
    std::string Make(const std::string& options, const std::string& name = "data.csv") const
    {
        const Outcome outcome = Pcsma("generate --out " + name + options);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        EXPECT_EQ(outcome.out, "");
        EXPECT_FALSE(Exists(name + ".partial") || Exists(name + ".partial.settings"));
        return Read(name);
    }

    std::vector<Sample> MakeSamples(const std::string& options) const
    {
        Make(options);
        return ReadDataset(Path("data.csv"));
    }

    /// Write data.csv where no file may pass 8 kB, which fails as a full disk does.
    Outcome FillDisk(const std::string& options) const
    {
        return Shell("ulimit -f 16; \"$PCSMA\" generate --out data.csv" + options);
    }

    /// Start a long run on data.csv, wait for some rows, then run @p next with its ID in $!.
    Outcome Interrupt(const std::string& next) const
    {
        return Shell(
            "\"$PCSMA\" generate --out data.csv --nodes 14 -T 5 --count 1e9 --workers 2 &\n"
            "until [ -s data.csv.partial ] && [ $(wc -l <data.csv.partial) -gt 20 ]; do\n"
            "    kill -0 $! || exit 99; sleep 0.01\n"
            "done\n" +
            next);
    }
};

TEST_F(Generate, TakesSizesAndFrameLengthsInTurn)
{
    const auto samples = MakeSamples(" --nodes 3,5,7 --count 4 -T 2,3");
    ASSERT_EQ(samples.size(), 12U);
    for (uint32_t row = 0; row < 12; ++row)
    {
        const Sample& sample = samples[row];
        ASSERT_EQ(sample.graph.GetNNodes(), 3 + 2 * (row % 3));
        EXPECT_EQ(sample.txSlots, 2 + row / 3 % 2);
        const auto chain = MarkovChain().Bind(sample.graph)->Evaluate(sample.p, sample.txSlots);
        for (std::size_t node = 0; node < chain.size(); ++node)
        {
            EXPECT_NEAR(sample.throughput[node], chain[node], 1e-9);
        }
    }
}

// Models record the commands that made their data, so a command must keep giving the same rows.
TEST_F(Generate, StillGivesTheRowsOfFormatVersion1)
{
    const auto kept = ReadDataset(PCSMA_SOURCE_DIR "/test/io/data/dataset-v1-matrix.csv");
    const auto made = MakeSamples(" --nodes 1,3,6 --count 2 -T 1,5");
    ASSERT_EQ(made.size(), kept.size());
    for (std::size_t row = 0; row < made.size(); ++row)
    {
        EXPECT_EQ(made[row].graph.GetEdges(), kept[row].graph.GetEdges());
        ASSERT_EQ(made[row].p, kept[row].p);
        for (std::size_t node = 0; node < made[row].p.size(); ++node)
        {
            EXPECT_NEAR(made[row].throughput[node], kept[row].throughput[node], 1e-12);
        }
    }
}

TEST_F(Generate, ARowDependsOnTheSeedAndItsIndexAlone)
{
    const std::string one = Make(VARIED + " --workers 1");
    EXPECT_EQ(std::count(one.begin(), one.end(), '\n'), 121);
    EXPECT_EQ(Make(VARIED + " --workers 2"), one);
    EXPECT_EQ(Make(VARIED + " --workers 7"), one);

    const std::string few = Make(" --nodes 4,6 -T 5 --count 3");
    EXPECT_EQ(Make(" --nodes 4,6 -T 5 --count 9").substr(0, few.size()), few);
    EXPECT_NE(Make(" --nodes 4,6 -T 5 --count 3 --seed 2"), few);
}

#ifdef PCSMA_HAVE_NS3
TEST_F(Generate, SimulatedLabelsDoNotDependOnTheWorkers)
{
    const std::string one = Make(SIMULATED + " --workers 1");
    EXPECT_EQ(Make(SIMULATED + " --workers 3"), one);
}

TEST_F(Generate, TheMacLabelsTheSameNetworksAsTheSolver)
{
    // At T = 1 the slots are independent, so each label is binomial.
    const std::string options = " --nodes 4,7 --count 10 -T 1";
    const auto exact = MakeSamples(options);
    const auto simulated = MakeSamples(options + " --labels ns3 --slots 20000");
    ASSERT_EQ(simulated.size(), exact.size());
    for (std::size_t row = 0; row < exact.size(); ++row)
    {
        EXPECT_EQ(simulated[row].graph.GetEdges(), exact[row].graph.GetEdges());
        ASSERT_EQ(simulated[row].p, exact[row].p);
        for (std::size_t node = 0; node < exact[row].p.size(); ++node)
        {
            const double mean = 20000 * exact[row].throughput[node];
            const double successes = 20000 * simulated[row].throughput[node];
            EXPECT_NEAR(successes, std::round(successes), 1e-8);
            EXPECT_NEAR(successes, mean, 5 * std::sqrt(mean) + 2);
        }
    }
}
#endif

#ifdef PCSMA_HAVE_MPI
class GenerateWithMpi : public Generate
{
  protected:
    void SetUp() override
    {
        // Open MPI is not meant to be run by root, so root hands the run to an ordinary user.
        if (geteuid() == 0)
        {
            m_user = "setpriv --reuid=65534 --regid=65534 --clear-groups ";
            if (Shell("chmod 777 . && " + m_user + "\"$PCSMA\" --version").status != 0)
            {
                GTEST_SKIP() << "mpirun needs an ordinary user, who cannot run this build";
            }
        }
    }

    /// Run on this machine alone, whatever its number of cores.
    Outcome RunRanks(int ranks, const std::string& options) const
    {
        return Shell("HOME=$PWD TMPDIR=$PWD OMPI_MCA_rmaps_base_oversubscribe=1 "
                     "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_pml=ob1 "
                     "OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo " +
                     m_user + "'" PCSMA_MPIEXEC "' -n " + std::to_string(ranks) +
                     " \"$PCSMA\" generate --out ranks.csv" + options);
    }

  private:
    std::string m_user;
};

TEST_F(GenerateWithMpi, RanksWriteTheSameBytes)
{
    const Outcome outcome = RunRanks(3, VARIED);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.err.find("wrote 120 rows"), outcome.err.rfind("wrote")) << outcome.err;
    EXPECT_EQ(Read("ranks.csv"), Make(VARIED + " --workers 1"));
#ifdef PCSMA_HAVE_NS3
    ASSERT_EQ(RunRanks(2, SIMULATED).status, 0);
    EXPECT_EQ(Read("ranks.csv"), Make(SIMULATED + " --workers 1"));
#endif
}

TEST_F(GenerateWithMpi, AnErrorEndsEveryRank)
{
    const Outcome outcome = RunRanks(2, " --nodes 4,40 --count 9 -T 5 --memory 0.1");
    EXPECT_EQ(outcome.status, 3);
    EXPECT_NE(outcome.err.find("row 2 (40 nodes"), std::string::npos) << outcome.err;
    EXPECT_FALSE(Exists("ranks.csv"));
}

TEST_F(GenerateWithMpi, RanksMustHaveTheSameOptions)
{
    const std::string options = " --nodes 4 --count 9 -T 5";
    const Outcome outcome =
        RunRanks(1, options + " : -n 1 \"$PCSMA\" generate --out other.csv --seed 2" + options);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_NE(outcome.err.find("write one dataset together"), std::string::npos) << outcome.err;
    EXPECT_EQ(Shell("ls *.csv*").out, "");
}
#endif

TEST_F(Generate, WorkersStayLocalInsideASlurmShell)
{
    const std::string command = std::string(" \"$PCSMA\" generate -o a.csv --workers 2") + VARIED;
    for (const std::string variables : {"SLURM_STEP_NUM_TASKS=4", "SLURM_PTY_PORT=1 PMI_SIZE=4"})
    {
        const Outcome outcome = Shell(variables + command);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        EXPECT_EQ(Read("a.csv"), Make(VARIED));
    }
}

TEST_F(Generate, NamesTheOptionsThatDifferFromAnUnfinishedRun)
{
    ASSERT_EQ(FillDisk(" --nodes 9 --count 99 -T 5").status, 3);
    ExpectRefusal("generate --out data.csv --nodes 9 --count 99 -T 6 --seed 2", 2, "(-T, --seed)");
}

TEST_F(Generate, ResumesAfterAKill)
{
    Write("data.csv", "an older dataset");
    ASSERT_EQ(Interrupt("kill -KILL $!; wait $!").status, 137);
    EXPECT_EQ(Read("data.csv"), "an older dataset");

    // The killed run had no end, so that it could not finish first. This one goes a little further.
    const std::string left = Read("data.csv.partial");
    const auto rows = std::count(left.begin(), left.end(), '\n') - 1;
    const std::string options = " --nodes 14 -T 5 --count " + std::to_string(rows + 50);
    const Outcome outcome = Pcsma("generate --out data.csv --workers 3" + options);
    EXPECT_EQ(outcome.err.find("resuming after row " + std::to_string(rows) + '\n'), 0U)
        << outcome.err;
    EXPECT_EQ(Read("data.csv"), Make(options, "unbroken.csv"));
}

TEST_F(Generate, ResumesFromAnyByte)
{
    const std::string whole = Make(VARIED);
    ASSERT_EQ(FillDisk(VARIED).status, 3);
    const std::string settings = Read("data.csv.partial.settings");
    const std::size_t header = whole.find('\n') + 1;
    const std::size_t oneRow = whole.find('\n', header) + 1;
    for (const std::size_t size : {header - 9, header, oneRow, whole.size() - 1, whole.size()})
    {
        Write("data.csv.partial.settings", settings);
        Write("data.csv.partial", whole.substr(0, size));
        EXPECT_EQ(Make(VARIED), whole) << size;
    }

    // After a power cut, a block in the middle may be zeros.
    Write("data.csv.partial.settings", settings);
    Write("data.csv.partial", std::string(whole).replace(8192, 4096, 4096, '\0'));
    EXPECT_EQ(Make(VARIED), whole);
}

TEST_F(Generate, AFullDiskLosesNothing)
{
    Write("data.csv", "an older dataset");
    const Outcome full = FillDisk(VARIED);
    EXPECT_EQ(full.status, 3);
    EXPECT_NE(full.err.find("cannot write data.csv: File too large; make room"), std::string::npos)
        << full.err;
    EXPECT_EQ(Read("data.csv"), "an older dataset");

    const Outcome resumed = Pcsma("generate --out data.csv" + VARIED);
    EXPECT_EQ(resumed.err.find("resuming after row"), 0U) << resumed.err;
    EXPECT_EQ(Read("data.csv"), Make(VARIED, "unbroken.csv"));
}

TEST_F(Generate, NeverMixesTheRowsOfTwoCommands)
{
    ASSERT_EQ(FillDisk(" --nodes 9 --count 99 -T 5").status, 3);
    const std::string left = Read("data.csv.partial");
    for (const std::string other : {"--nodes 8 -T 5",
                                    "--nodes 9 -T 4",
                                    "--nodes 9 -T 5 --seed 2",
                                    "--nodes 9 -T 5 --labels ns3",
                                    "--nodes 9 -T 5 --layout edges",
                                    "--nodes 9 -T 5 --family disk",
                                    "--nodes 9 -T 5 --edge-probability 0.4",
                                    "--nodes 9 -T 5 --mix operating"})
    {
        ExpectRefusal("generate --out data.csv --count 99 " + other, 2, "add --restart");
    }
    EXPECT_EQ(Read("data.csv.partial"), left);
    const std::string options = " --nodes 3 --count 2 -T 2";
    EXPECT_EQ(Make(options + " --restart"), Make(options, "fresh.csv"));
}

TEST_F(Generate, TwoRunsCannotShareAFile)
{
    const Outcome outcome = Interrupt("\"$PCSMA\" generate --out data.csv --nodes 3 -T 5 --count 1 "
                                      "--restart; status=$?; kill $!; wait $!; exit $status");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_NE(outcome.err.find("another pcsma is writing"), std::string::npos) << outcome.err;
}

TEST_F(Generate, LargeSparseGraphsAreCompact)
{
    const std::string options = " --nodes 400 --family disk --degree 3 --count 1 -T 5";
    const std::string matrix = Make(options + " --layout matrix", "matrix.csv");
    const std::string compact = Make(options);
    EXPECT_EQ(compact.find("edges,"), 0U);
    EXPECT_LT(10 * compact.size(), matrix.size());

    const Sample a = ReadDataset(Path("data.csv")).at(0);
    const Sample b = ReadDataset(Path("matrix.csv")).at(0);
    EXPECT_EQ(a.graph.GetNNodes(), 400U);
    EXPECT_EQ(a.graph.GetEdges(), b.graph.GetEdges());
    EXPECT_EQ(a.throughput, b.throughput);
}

TEST_F(Generate, LabelsTheUsersOwnGraphs)
{
    Write("chain.edges", "a b\nb c\nlone\n");
    Write("pair.edges", "1 2\n");
    const auto samples = MakeSamples(" --graph chain.edges,pair.edges --count 2 -T 3");
    ASSERT_EQ(samples.size(), 4U);
    EXPECT_EQ(samples[2].graph.GetEdges(), (std::vector<Edge>{{0, 1}, {1, 2}}));
    EXPECT_EQ(samples[3].graph.GetNNodes(), 2U);
    EXPECT_NE(samples[2].p, samples[0].p);
    const double lone = samples[2].p.at(3);
    EXPECT_NEAR(samples[2].throughput[3], 3 * lone / (1 + 2 * lone), 1e-14);

    ExpectRefusal("generate --graph pair.edges --out ./pair.edges --count 2 -T 3", 2, "overwrite");
}

TEST_F(Generate, RedrawsHardGraphsOnlyOnRequest)
{
    const std::string options = " --nodes 4:40 --count 12 -T 5 --memory 0.3";
    ExpectRefusal("generate --out hard.csv" + options, 3, "raise --memory, or use --redraw");
    EXPECT_FALSE(Exists("hard.csv"));

    const Outcome outcome = Pcsma("generate --out data.csv --redraw --workers 3" + options);
    EXPECT_NE(outcome.err.find("were redrawn"), std::string::npos) << outcome.err;
    EXPECT_EQ(outcome.err.find("; 0 of"), std::string::npos) << outcome.err;
    EXPECT_EQ(ReadDataset(Path("data.csv")).size(), 12U);
    EXPECT_EQ(Make(options + " --redraw --workers 1", "one.csv"), Read("data.csv"));
}

TEST_F(Generate, PandasLoadsBothLayouts)
{
    // The distribution's Python, which is the one that sees the distribution's pandas.
    if (Shell("/usr/bin/python3 -c \"import importlib.util as u; assert u.find_spec('pandas')\"")
            .status != 0)
    {
        GTEST_SKIP() << "python3-pandas is not installed";
    }
    Make(VARIED + " --layout edges", "edges.csv");
    double sum = 0;
    for (const Sample& sample : MakeSamples(VARIED))
    {
        sum += sample.throughput.back() * sample.p.front() * sample.txSlots;
    }
    Write("load.py", R"(
import ast
import pandas

def load(name):
    table = pandas.read_csv(name)
    for column in table.columns.drop("T"):
        table[column] = table[column].apply(ast.literal_eval)
    return table

table = load("data.csv")
total = 0
for row, edges in zip(table.itertuples(), load("edges.csv").edges):
    n = len(row.transmission_prob)
    assert edges == [[a, b] for a in range(n) for b in range(a, n) if row.adj_matrix[b][a]]
    assert all(type(x) is float for x in row.transmission_prob + row.saturation_throughput)
    total += row.saturation_throughput[-1] * row.transmission_prob[0] * row.T
print(total)
table.to_csv("saved.csv")
)");
    const Outcome outcome = Shell("/usr/bin/python3 load.py");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_NEAR(std::stod(outcome.out), sum, 1e-10);
    EXPECT_EQ(ReadDataset(Path("saved.csv")).at(119).p, ReadDataset(Path("data.csv")).at(119).p);
}

TEST_F(Generate, RefusesBadOptions)
{
    const std::string start = "generate --out data.csv --count 4 -T 5 ";
    ExpectRefusal(start, 2, "--nodes");
    ExpectRefusal(start + "--nodes 9:4", 2, "not '9:4'");
    ExpectRefusal(start + "--nodes 4.5", 2, "whole numbers");
    ExpectRefusal(start + "--nodes 4 --family dsik", 2, "did you mean disk?");
    ExpectRefusal(start + "--nodes 4 --family grid --degree 3", 2, "--degree has no effect");
    ExpectRefusal(start + "--nodes 4 --rows-per-graph 3", 2, "multiple of --rows-per-graph");
    ExpectRefusal(start + "--graph absent.edges", 2, "absent.edges");
    ExpectRefusal(start + "--nodes 100000", 3, "edges");
    ExpectRefusal("generate --out no/such.csv --nodes 4 --count 4 -T 5", 2, "no/such.csv");
    ExpectRefusal("generate --out . --nodes 4 --count 4 -T 5", 2, "folder");
    EXPECT_EQ(Shell("ls").out, "");
}

} // namespace
} // namespace pcsma
