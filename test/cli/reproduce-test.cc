// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-dataset.h"
#include "test/cli/cli-fixture.h"

#include <cmath>
#include <set>

namespace pcsma
{
namespace
{

using Numbers = std::vector<double>;
using Strings = std::vector<std::string>;

const Numbers SIZES = {4, 6, 8, 10, 12, 14, 16, 18, 20};

class Reproduce : public CliFixture
{
  protected:
    /// Run an experiment's quick mode, and expect its table and its plot.
    Outcome Run(const std::string& name, const std::string& options = "") const
    {
        Outcome outcome = Pcsma("reproduce " + name + " --quick --out . --format json " + options);
        EXPECT_EQ(outcome.status, 0) << outcome.err;
        EXPECT_NE(Read(name + "-quick.csv"), "");
        const bool draws = Shell("command -v gnuplot").status == 0;
        EXPECT_TRUE(Exists(name + (draws ? "-quick.png" : "-quick.png.plt"))) << outcome.err;
        return outcome;
    }
};

TEST_F(Reproduce, OptimizeChain)
{
    const Outcome outcome = Run("optimize-chain");
    EXPECT_EQ(outcome.GetStrings("model"), (Strings{"exact", "paper", "default", "optimum"}));
    EXPECT_NEAR(outcome.GetNumbers("exact_utility").at(3), -2.096382, 1e-6);
    EXPECT_NEAR(outcome.GetNumbers("nodes/exact_p").at(0), 0.4142, 1e-4);
}

TEST_F(Reproduce, OptimizeTen)
{
    const Outcome outcome = Run("optimize-ten");
    const Numbers utility = outcome.GetNumbers("exact_utility");
    EXPECT_NEAR(utility.at(0), -17.005252, 1e-5);
    EXPECT_NEAR(utility.at(3), -17.005252, 1e-6);
    // A surrogate's result is judged by the solver, so it cannot pass the optimum.
    EXPECT_LT(utility.at(1), utility.at(3));
    EXPECT_NE(utility.at(1), outcome.GetNumbers("own_utility").at(1));
}

TEST_F(Reproduce, Timing)
{
    const Outcome outcome = Run("timing");
    EXPECT_EQ(outcome.GetNumbers("n"), (Numbers{5, 5, 20}));
    EXPECT_EQ(outcome.GetNumbers("T"), (Numbers{2, 3, 3}));
    EXPECT_GT(outcome.GetNumbers("markov_seconds").at(1), 0);
    EXPECT_TRUE(std::isnan(outcome.GetNumbers("markov_seconds").at(2)));
    for (const char* column : {"product_form_seconds", "paper_seconds", "default_seconds"})
    {
        EXPECT_GT(outcome.GetNumbers(column).at(2), 0) << column;
    }
}

#ifdef PCSMA_HAVE_NS3
TEST_F(Reproduce, LabelError)
{
    const Outcome outcome = Run("label-error");
    EXPECT_EQ(outcome.GetNumbers("n"), SIZES);

    const auto exact = ReadDataset(Path("data/exact-T5-count40-seed1-test.csv"));
    const auto simulated = ReadDataset(Path("data/ns3-slots2000-T5-count40-seed1-test.csv"));
    double error = 0;
    double formula = 0;
    double total = 0;
    for (std::size_t row = 0; row < exact.size(); row += SIZES.size())
    {
        for (std::size_t node = 0; node < 4; ++node)
        {
            const double truth = exact[row].throughput.at(node);
            error += std::abs(simulated.at(row).throughput.at(node) - truth);
            formula += 0.7978845608 * std::sqrt(truth * 5 / 2000);
            total += truth;
        }
    }
    EXPECT_NEAR(outcome.GetNumbers("nmae").at(0), error / total, 1e-12);
    EXPECT_NEAR(outcome.GetNumbers("formula_nmae").at(0), formula / total, 1e-9);
}
#endif

#ifdef PCSMA_HAVE_TORCH
class ReproduceLearning : public Reproduce
{
  protected:
    /// What `pcsma evaluate` makes of a model and a test set that an experiment has left.
    Outcome Evaluate(const std::string& model,
                     const std::string& frames,
                     const std::string& by) const
    {
        return Pcsma("evaluate data/exact-" + frames + "-count40-seed1-test.csv --format json " +
                     "--model models/" + model + "-paper2.safetensors --by " + by);
    }
};

TEST_F(ReproduceLearning, Architectures)
{
    const Outcome outcome = Run("architectures");
    Strings names = {"dgcn", "gine", "gin", "sage", "gcn"};
#ifdef PCSMA_HAVE_NS3
    names.emplace_back("dgcn");
    EXPECT_EQ(outcome.GetStrings("labels").back(), "ns3");
    // Whatever a model learned from, it is judged by exact values.
    EXPECT_EQ(outcome.GetNumbers("mae").back(),
              Evaluate("dgcn-ns3-slots2000-T5-count40-seed1-n20-percent100", "T5", "frame")
                  .GetNumber("total_mae"));
#endif
    EXPECT_EQ(outcome.GetStrings("architecture"), names);
    EXPECT_EQ(outcome.GetNumbers("epochs"), Numbers(names.size(), 2));
    const Numbers nmae = outcome.GetNumbers("nmae");
    EXPECT_EQ(std::set<double>(nmae.begin(), nmae.end()).size(), names.size());

    std::set<Numbers> networks;
    for (const std::string split : {"training", "validation", "test"})
    {
        for (const Sample& row : ReadDataset(Path("data/exact-T5-count40-seed1-" + split + ".csv")))
        {
            networks.insert(row.p);
        }
    }
    EXPECT_EQ(networks.size(), 9 * 40U) << "the splits overlap";
}

TEST_F(ReproduceLearning, TrainingSize)
{
    const Outcome outcome = Run("training-size");
    EXPECT_EQ(outcome.GetNumbers("graphs"), (Numbers{25, 63, 126, 189, 252}));
    EXPECT_EQ(outcome.GetNumbers("test_nmae").at(1),
              Evaluate("dgcn-exact-T5-count40-seed1-n20-percent25", "T5", "frame")
                  .GetNumber("total_nmae"));

    const Outcome again = Run("training-size");
    EXPECT_EQ(again.out, outcome.out);
    EXPECT_EQ(again.err.find("training dgcn"), std::string::npos) << "it trained again";
}

TEST_F(ReproduceLearning, WorkersAndAKillChangeNothing)
{
    const std::string command =
        "\"$PCSMA\" reproduce hold-out-size --quick --epochs 12 --format csv";
    const Outcome alone = Shell(command + " --out alone --workers 1");
    ASSERT_EQ(alone.status, 0) << alone.err;

    // Both workers have a checkpoint when the kill comes. The pipe closes once they have ended.
    Shell("(" + command +
          " --out both --workers 2 & for i in $(seq 3000); do "
          "[ $(ls both/models/*.checkpoint | wc -l) = 2 ] && break; sleep 0.01; done; "
          "kill -KILL $!) 2>&1 | cat");
    EXPECT_EQ(Shell("ls both/models/*.checkpoint | wc -l").out, "2\n");
    EXPECT_EQ(Shell(command + " --out both --workers 2").out, alone.out);
}

TEST_F(ReproduceLearning, ErrorBySize)
{
    const Outcome outcome = Run("error-by-size");
    EXPECT_EQ(outcome.GetNumbers("n"), SIZES);
    // The rows go by n, and then by the seven T.
    const Numbers cells = Evaluate("dgcn-exact-T2to8-count40-seed1-n20-percent100", "T2to8", "both")
                              .GetNumbers("nmae");
    EXPECT_EQ(outcome.GetNumbers("dgcn_T3").at(2), cells.at(2 * 7 + 1));
    EXPECT_GT(outcome.GetNumbers("gine_T8").at(8), 0);
}

TEST_F(ReproduceLearning, HoldOutSize)
{
    const Outcome outcome = Run("hold-out-size");
    const Outcome small = Evaluate("dgcn-exact-T5-count40-seed1-n12-percent100", "T5", "size");
    EXPECT_EQ(outcome.GetNumbers("trained_to_12"), small.GetNumbers("nmae"));
    EXPECT_NE(outcome.GetNumbers("trained_to_20"), small.GetNumbers("nmae"));
    EXPECT_NE(outcome.err.find("n12-percent100-paper2 on 140 graphs"), std::string::npos);
}

TEST_F(ReproduceLearning, HoldOutFrame)
{
    const Outcome outcome = Run("hold-out-frame");
    const Outcome seen =
        Evaluate("dgcn-exact-T2to6-count40-seed1-n20-percent100", "T2to8", "frame");
    EXPECT_EQ(outcome.GetNumbers("T"), (Numbers{2, 3, 4, 5, 6, 7, 8}));
    EXPECT_EQ(outcome.GetNumbers("trained_to_6"), seen.GetNumbers("nmae"));
    EXPECT_NE(outcome.GetNumbers("trained_to_8"), seen.GetNumbers("nmae"));
    for (const Sample& row : ReadDataset(Path("data/exact-T2to6-count40-seed1-training.csv")))
    {
        ASSERT_LE(row.txSlots, 6U);
    }
}
#endif

TEST_F(Reproduce, RefusesBadOptions)
{
    Write("file", "");
    ExpectRefusal("reproduce timeing", 2, "did you mean timing?");
    ExpectRefusal("reproduce architectures --count 3", 2, "--count");
    ExpectRefusal("reproduce timing --quick --out file", 2, "cannot make the folder");
    EXPECT_FALSE(Exists("pcsma-results"));
}

} // namespace
} // namespace pcsma
