// SPDX-License-Identifier: GPL-2.0-only

// What pcsma-example and pcsma-compare print, and how they refuse.

#include "test/cli/cli-fixture.h"
#include "test/support/paper-cases.h"
#include "test/support/reference.h"

#include <algorithm>

#ifdef PCSMA_HAVE_NS3

namespace pcsma
{

namespace
{

class TuningExamplesTest : public CliFixture
{
  protected:
    /// The examples are built beside the pcsma program.
    Outcome Example(const std::string& command) const
    {
        return Shell("\"${PCSMA%/*}\"/" + command);
    }

    /// The numbers that follow the first @p label in @p text, on its line.
    static std::vector<double> GetRow(const std::string& text, const std::string& label)
    {
        const std::size_t start = text.find(label) + label.size();
        std::istringstream line(text.substr(start, text.find('\n', start) - start));
        std::vector<double> numbers;
        for (std::string word; line >> word;)
        {
            if (word != "+-")
            {
                numbers.push_back(std::stod(word));
            }
        }
        return numbers;
    }
};

TEST_F(TuningExamplesTest, TheExampleValidatesAndTunesThePapersNetwork)
{
    const Outcome outcome = Example("pcsma-example '--plot=my plot'");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.err, "");
    const test::PaperCase problem = test::GetTenNodeCase();
    for (std::size_t node = 0; node < problem.start.size(); ++node)
    {
        // p, simulated, its half-width, exact, predicted. The bound is 5 standard errors.
        const std::vector<double> row = GetRow(outcome.out, "\n  " + std::to_string(node) + " ");
        ASSERT_EQ(row.size(), 5U);
        EXPECT_EQ(row[0], problem.start[node]);
        EXPECT_NEAR(row[1], row[3], 2.5 * row[2]);
    }
    const double best = problem.bestUtility;
    EXPECT_NEAR(GetRow(outcome.out, "exact optimum").at(0), best, 1e-6);
    EXPECT_NEAR(GetRow(outcome.out, "surrogate-tuned p").at(0), best, -0.001 * best);
    EXPECT_NE(Read("my plot.plt").find("set output \"my plot.svg\""), std::string::npos);
}

TEST_F(TuningExamplesTest, TheExampleRunsOnARealDeployment)
{
    PCSMA_SKIP_WITHOUT_REFERENCE();
    const Outcome outcome = Example(
        "pcsma-example --slots=1e5 --graph=\"$PCSMA_REFERENCE_DIR\"/topologies/intel-10m.edges");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_EQ(outcome.out.find("54 nodes, 221 edges"), 0U);
    const double best = GetRow(outcome.out, "exact optimum").at(1);
    EXPECT_NEAR(GetRow(outcome.out, "surrogate-tuned p").at(1), best, 0.005 * best);
}

TEST_F(TuningExamplesTest, BadInputGetsOneLineAndStatusTwo)
{
    Write("damaged", "not weights");
    const std::vector<std::pair<std::string, std::string>> cases{
        {"pcsma-example '--graph=no such file'", "no such file"},
        {"pcsma-example --p=1.5", "outside [0, 1]"},
        {"pcsma-example --p=0.1,0.2", "2 values"},
        {"pcsma-example --weights=0", "--weights"},
        {"pcsma-example --model=damaged", "damaged"},
        {"pcsma-example --txSlots=2.5", "--txSlots"},
        {"pcsma-example --plot=no/folder", "no/folder.plt"},
        {"pcsma-compare --runs=1", "--runs"},
        {"pcsma-compare --part=some", "--part"},
        {"pcsma-compare --model=damaged", "damaged"},
        {"pcsma-compare --out=no/folder", "no/folder.csv"}};
    for (const auto& [command, cause] : cases)
    {
        const Outcome outcome = Example(command);
        SCOPED_TRACE(command + "\n" + outcome.err);
        EXPECT_EQ(outcome.status, 2);
        EXPECT_EQ(outcome.out, "");
        EXPECT_EQ(std::count(outcome.err.begin(), outcome.err.end(), '\n'), 1);
        EXPECT_NE(outcome.err.find(cause), std::string::npos);
    }
}

TEST_F(TuningExamplesTest, TheComparisonRanksPoliciesAndFollowsRngRun)
{
    const Outcome outcome = Example("pcsma-compare --quick --out=result");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    const std::string csv = Read("result.csv");
    EXPECT_EQ(std::count(csv.begin(), csv.end(), '\n'), 1 + 3 * 6);
    EXPECT_TRUE(Exists("result.plt"));
    for (const std::string network : {"\nfixed", "\nmobile", "\nchurning"})
    {
        const std::string table = outcome.out.substr(outcome.out.find(network));
        EXPECT_GT(GetRow(table, "surrogate-tuned").at(0), GetRow(table, "best single p").at(0));
    }

    const std::string traffic = Read("result-traffic.csv");
    EXPECT_EQ(std::count(traffic.begin(), traffic.end(), '\n'), 1 + 6 * 7);
    const std::string both = outcome.out.substr(outcome.out.find("\nboth"));
    EXPECT_GT(GetRow(both, "\nauto").at(6), 0); // the gain over the best single p

    Example("pcsma-compare --quick --part=saturated --out=again");
    Example("pcsma-compare --quick --part=saturated --out=other --RngRun=5");
    EXPECT_EQ(Read("again.csv"), csv);
    EXPECT_NE(Read("other.csv"), csv);
}

} // namespace

} // namespace pcsma

#endif // PCSMA_HAVE_NS3
