// SPDX-License-Identifier: GPL-2.0-only

// The shipped models, on graphs that they have not seen.

#include "pcsma-surrogate.h"
#include "surrogate/internal/weights.h"
#include "test/support/surrogate-trials.h"
#include "test/support/textbook-graphs.h"
#include "test/surrogate/comparisons.h"

#include <gmock/gmock.h>

#include <numeric>

namespace pcsma
{
namespace
{

using test::ErrorTally;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

double
GetPaperNmae(const std::string& model,
             uint32_t fewestNodes,
             uint32_t txSlots,
             int perSize,
             Backend backend = Backend::NATIVE)
{
    const Surrogate surrogate(model, backend);
    Random random(31);
    ErrorTally tally;
    for (uint32_t n = fewestNodes; n <= 20; n += 2)
    {
        test::AddPaperGraphs(tally, surrogate, n, txSlots, perSize, random);
    }
    return tally.GetNmae();
}

TEST(PaperModel, IsThePapersNetworkAndRecordsItsCommand)
{
    const Weights weights = LoadWeights("paper");
    EXPECT_EQ(weights.design.architecture, Architecture::DGCN);
    EXPECT_EQ(weights.design.layers, 8U);
    EXPECT_EQ(weights.range.minTxSlots, 2U);
    EXPECT_EQ(weights.range.maxTxSlots, 8U);
    EXPECT_THAT(weights.command, testing::StartsWith("pcsma train "));
}

TEST(PaperModel, IsAtLeastAsAccurateAsThePaperSays)
{
    EXPECT_LT(GetPaperNmae("paper", 4, 5, 200), 0.033);
}

#ifdef PCSMA_HAVE_TORCH
TEST(Baselines, AreWithinAQuarterOfThePapersErrors)
{
    for (const auto& [name, nmae] :
         {std::pair("gcn", 0.639), {"sage", 0.237}, {"gin", 0.214}, {"gine", 0.047}})
    {
        const auto path = std::string(PCSMA_SOURCE_DIR "/surrogate/models/baselines/")
                              .append(name)
                              .append(".safetensors");
        EXPECT_LT(GetPaperNmae(path, 4, 5, 60, Backend::LIBTORCH), 1.25 * nmae) << name;
    }
}
#endif

TEST(DefaultModel, IsAccurateOnThePapersDistribution)
{
    EXPECT_LT(GetPaperNmae("default", 4, 5, 100), 0.01);
    EXPECT_LT(GetPaperNmae("default", 20, 5, 300), 0.025);
}

TEST(DefaultModel, IsAccurateNearTheOptimumOfDiskGraphs)
{
    const Surrogate surrogate;
    Random random(32);
    for (const auto& [txSlots, most] : {std::pair(8U, 0.015), std::pair(128U, 0.03)})
    {
        ErrorTally tally;
        for (const auto& [n, degree] : {std::pair(50, 12), std::pair(80, 8), std::pair(300, 4)})
        {
            const Graph graph = MakeDisk(n, degree, random);
            const auto exact = ProductForm().Bind(graph);
            const auto p = test::DrawNearOptimum(*exact, graph, txSlots, random);
            tally.Add(surrogate.Bind(graph)->Evaluate(p, txSlots), exact->Evaluate(p, txSlots));
        }
        EXPECT_LT(tally.GetNmae(), most) << "T = " << txSlots;
    }
}

TEST(DefaultModel, IsAccurateOnRealDeployments)
{
    PCSMA_SKIP_WITHOUT_REFERENCE();
    for (const char* name : test::DEPLOYMENTS)
    {
        EXPECT_LT(test::TallyDeployment(Surrogate(), name).GetNmae(), 0.015) << name;
    }
}

TEST(DefaultModel, IsAccurateOnTextbookGraphs)
{
    const Surrogate surrogate;
    const auto graphs = test::ListTextbookGraphs();
    for (const auto& [txSlots, common, most] : {std::tuple(5U, 0.3, 0.01), {128U, 0.12, 0.03}})
    {
        double sum = 0;
        for (const auto& [name, graph] : graphs)
        {
            const std::vector p(graph.GetNNodes(), common);
            ErrorTally tally;
            tally.Add(surrogate.Bind(graph)->Evaluate(p, txSlots),
                      ProductForm().Bind(graph)->Evaluate(p, txSlots));
            sum += tally.GetNmae();
        }
        EXPECT_LT(sum / graphs.size(), most) << "T = " << txSlots;
    }
}

TEST(DefaultModel, TunesLongFramesWell)
{
    const Surrogate surrogate;
    Random random(36);
    const auto measure = [&](const Graph& graph, uint32_t txSlots) {
        const auto exact = ProductForm().Bind(graph);
        return test::MeasureTuningLoss(surrogate, *exact, graph, txSlots, {}).surrogate;
    };
    constexpr int GRAPHS = 8;
    double dense = 0;
    double disk = 0;
    for (int i = 0; i < GRAPHS; ++i)
    {
        dense += measure(MakeErdosRenyi(25, 0.5, random), 128);
        disk += measure(MakeDisk(50, 8, random), 600);
    }
    EXPECT_LT(dense / GRAPHS, 0.02);
    EXPECT_LT(disk / GRAPHS, 0.01);
}

// An optimiser seeks out a model's errors, and in a large graph it has many places to look.
TEST(DefaultModel, PromisesNoCliqueMoreThanTheMediumAtItsOptimum)
{
    for (const double degree : {12, 20})
    {
        Random random(2, 6);
        const Graph graph = MakeDisk(400, degree, random);
        const auto throughput = Optimize(*Surrogate().Bind(graph), graph, 128, {}).throughput;
        for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
        {
            std::vector clique{node};
            double sum = throughput[node];
            for (uint32_t other : graph.GetNeighbours(node))
            {
                const auto hears = [&](uint32_t member) { return graph.HasEdge(member, other); };
                if (std::all_of(clique.begin(), clique.end(), hears))
                {
                    clique.push_back(other);
                    sum += throughput[other];
                }
            }
            ASSERT_LT(sum, 1) << "mean degree " << degree << ", node " << node;
        }
    }
}

TEST(DefaultModel, TunesAlmostAsWellAsTheExactSolver)
{
    const Surrogate surrogate;
    Random random(33);
    std::vector<double> losses;
    for (uint32_t n : {10, 20, 30, 45, 60})
    {
        const Graph graph = n <= 30 ? MakeErdosRenyi(n, 0.5, random) : MakeDisk(n, 7, random);
        const auto exact = ProductForm().Bind(graph);
        for (const auto& weights : {std::vector<double>(), test::DrawWeights(n, random)})
        {
            const auto loss = test::MeasureTuningLoss(surrogate, *exact, graph, 5, weights);
            EXPECT_LT(loss.surrogate, std::min(0.02, loss.commonP)) << n << " nodes";
            losses.push_back(loss.surrogate);
        }
    }
    EXPECT_LT(std::accumulate(losses.begin(), losses.end(), 0.0) / losses.size(), 0.005);
}

TEST(DefaultModel, StaysInRangeAndGivesSilentNodesNothing)
{
    const Surrogate surrogate;
    Random random(34);
    for (int trial = 0; trial < 100; ++trial)
    {
        const uint32_t n = 1 + random.Below(80);
        const auto bound = surrogate.Bind(MakeErdosRenyi(n, random.Uniform(), random));
        std::vector<double> p(n);
        for (double& value : p)
        {
            value = std::clamp(random.Uniform(-0.3, 1.1), 0.0, 1.0);
        }
        const auto txSlots = static_cast<uint32_t>(random.LogUniform(1, MAX_TX_SLOTS));
        const auto throughput = bound->Evaluate(p, txSlots);
        const auto& gradient = bound->Gradient(std::vector(n, 1.0));
        for (uint32_t i = 0; i < n; ++i)
        {
            ASSERT_GE(throughput[i], 0);
            ASSERT_LE(throughput[i], p[i] > 0 ? 1 : 0);
            ASSERT_TRUE(std::isfinite(gradient[i]));
        }
    }
}

TEST(ShippedModels, DoNotDependOnNodeOrder)
{
    Random random(35);
    constexpr uint32_t N = 19; // a prime, so that each stride below is a permutation
    for (const char* model : {"default", "paper"})
    {
        const Surrogate surrogate(model);
        const Graph graph = MakeErdosRenyi(N, 0.4, random);
        const auto p = random.Uniforms(N, 0, 0.6);
        const auto plain = surrogate.Bind(graph)->Evaluate(p, 5);
        for (uint32_t stride : {2, 7, 18})
        {
            std::vector<Edge> edges;
            for (const auto& [a, b] : graph.GetEdges())
            {
                edges.emplace_back(a * stride % N, b * stride % N);
            }
            std::vector<double> movedP(N);
            std::vector<double> expected(N);
            for (uint32_t node = 0; node < N; ++node)
            {
                movedP[node * stride % N] = p[node];
                expected[node * stride % N] = plain[node];
            }
            test::ExpectClose(surrogate.Bind(Graph(N, edges))->Evaluate(movedP, 5), expected, 1e-5);
        }
    }
}

TEST(ShippedModels, WarnOutsideTheirTraining)
{
    const auto warnings = [](const char* model, const Graph& graph, uint32_t txSlots) {
        const auto bound = Surrogate(model).Bind(graph);
        bound->Evaluate(std::vector(graph.GetNNodes(), 0.1), txSlots);
        return bound->GetWarnings();
    };
    EXPECT_THAT(warnings("default", MakeRing(5000), 1), IsEmpty());
    EXPECT_THAT(warnings("default", MakeStar(50), 600), IsEmpty());
    EXPECT_THAT(warnings("default", MakeRing(5), 601), ElementsAre(HasSubstr("T = 601")));
    EXPECT_THAT(warnings("default", MakeStar(201), 5), ElementsAre(HasSubstr("degree of 200")));
    EXPECT_THAT(warnings("paper", MakeRing(20), 8), IsEmpty());
    EXPECT_THAT(warnings("paper", MakeRing(21), 1),
                ElementsAre(HasSubstr("T = 1"), HasSubstr("21 nodes")));
}

} // namespace
} // namespace pcsma
