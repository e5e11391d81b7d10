// SPDX-License-Identifier: GPL-2.0-only

// The native back end on untrained weights, with each set of kernels that this processor runs.

#include "pcsma-error.h"
#include "pcsma-generators.h"
#include "pcsma-product-form.h"
#include "surrogate/internal/dispatch.h"
#include "surrogate/internal/native.h"
#include "surrogate/internal/topology.h"
#include "test/surrogate/comparisons.h"

#include <gmock/gmock.h>

#include <set>

namespace pcsma
{
namespace
{

using test::ExpectClose;

class NativeKernels : public testing::TestWithParam<const Kernels*>
{
  protected:
    static std::unique_ptr<BoundNetwork> Bind(Architecture architecture, const Graph& graph)
    {
        const Reach reach =
            architecture == Architecture::EXTENDED ? Reach::COMPONENTS : Reach::EDGES;
        return MakeNativeInference(RandomWeights({architecture, 3, true, reach}, 7), *GetParam())
            ->Bind(graph);
    }
};

TEST_P(NativeKernels, MultiplyEqualsThePlainLoop)
{
    Random random(1);
    const auto draw = [&random](std::size_t count) {
        const auto values = random.Uniforms(count, -1, 1);
        return std::vector<float>(values.begin(), values.end());
    };
    for (int trial = 0; trial < 60; ++trial)
    {
        const std::size_t rows = 1 + random.Below(60);
        const std::size_t depth = 1 + random.Below(40);
        const std::size_t columns = LANES * (1 + random.Below(6));
        const std::size_t rowStride = trial % 2 == 0 ? depth : 1;
        const std::size_t depthStride = trial % 2 == 0 ? 1 : rows;
        const std::size_t addendStride = trial % 3 == 0 ? 0 : columns;
        const auto left = draw(rows * depth);
        const auto right = draw(depth * columns);
        const auto addend = draw(rows * columns);
        std::vector<float> result(rows * columns);
        GetParam()->multiply({rows,
                              depth,
                              columns,
                              left.data(),
                              rowStride,
                              depthStride,
                              right.data(),
                              addend.data(),
                              addendStride,
                              result.data()});
        for (std::size_t i = 0; i < result.size(); ++i)
        {
            double sum = addend[i / columns * addendStride + i % columns];
            for (std::size_t k = 0; k < depth; ++k)
            {
                sum += left[i / columns * rowStride + k * depthStride] *
                       right[k * columns + i % columns];
            }
            ASSERT_NEAR(result[i], sum, 1e-5) << "trial " << trial;
        }
    }
}

TEST_P(NativeKernels, ExtendedGradientEqualsFiniteDifferences)
{
    Random random(2);
    for (uint32_t txSlots : {2, 5, 64})
    {
        const auto bound = Bind(Architecture::EXTENDED, MakeErdosRenyi(9, 0.5, random));
        const auto p = random.Uniforms(9, 0.05, 0.5);
        const auto weights = random.Uniforms(9, -1, 1);
        const auto evaluate = [&](const auto& at) { return bound->Evaluate(at, txSlots); };
        constexpr double STEP = 1e-3; // rounding of 1e-7 over it is as small as its square
        const auto differences = test::GetCentralDifferences(evaluate, p, weights, STEP);
        ExpectClose(bound->Gradient(weights), differences, 1e-3);
    }
}

TEST_P(NativeKernels, ExtendedIsExactWhereItsOutputHasNoSay)
{
    Random random(3);
    for (const auto& [graph, txSlots] :
         {std::pair(MakeErdosRenyi(12, 0.4, random), 1), std::pair(Graph(12), 37)})
    {
        const auto p = random.Uniforms(12);
        ExpectClose(Bind(Architecture::EXTENDED, graph)->Evaluate(p, txSlots),
                    ProductForm().Bind(graph)->Evaluate(p, txSlots),
                    1e-9);
    }
}

TEST_P(NativeKernels, ASilentNodeIsAsGoodAsAbsent)
{
    const auto triangle = Bind(Architecture::EXTENDED, MakeClique(3))->Evaluate({0.3, 0.6, 0}, 5);
    auto pair = Bind(Architecture::EXTENDED, MakeClique(2))->Evaluate({0.3, 0.6}, 5);
    pair.push_back(0);
    ExpectClose(triangle, pair, 1e-6);
    EXPECT_EQ(triangle[2], 0);

    const auto cut =
        Bind(Architecture::EXTENDED, MakePath(5))->Evaluate({0.3, 0.6, 0, 0.6, 0.3}, 5);
    ExpectClose(cut, {pair[0], pair[1], 0, pair[1], pair[0]}, 1e-6);
}

TEST_P(NativeKernels, OnlyTriangleGatesTellATriangleFromARing)
{
    const auto gap = [](Architecture architecture) {
        return std::abs(Bind(architecture, MakeRing(3))->Evaluate(std::vector(3, 0.3), 5)[0] -
                        Bind(architecture, MakeRing(6))->Evaluate(std::vector(6, 0.3), 5)[0]);
    };
    EXPECT_LT(gap(Architecture::DGCN), 1e-7);
    EXPECT_GT(gap(Architecture::EXTENDED), 1e-6);
}

TEST_P(NativeKernels, GradientsScaleWithHugeWeightsAndCanBeRepeated)
{
    const auto bound = Bind(Architecture::EXTENDED, MakeRing(4));
    bound->Evaluate({0.1, 0.2, 0.3, 0.4}, 5);
    const auto plain = bound->Gradient({1, 2, 3, 4});
    auto huge = bound->Gradient({1e100, 2e100, 3e100, 4e100});
    for (double& value : huge)
    {
        value /= 1e100;
    }
    ExpectClose(huge, plain, 1e-6);
}

TEST_P(NativeKernels, AttentionListsEachDirectedEdgeInEachLayer)
{
    const Graph graph(5, {{4, 0}, {0, 2}, {2, 4}, {1, 2}});
    for (auto architecture : {Architecture::DGCN, Architecture::EXTENDED})
    {
        const auto bound = Bind(architecture, graph);
        bound->Evaluate({0.1, 0.2, 0.3, 0.4, 0.5}, 5);
        std::set<std::tuple<uint32_t, uint32_t, uint32_t>> seen;
        for (const auto& gate : bound->GetAttention())
        {
            EXPECT_TRUE(graph.HasEdge(gate.node, gate.neighbour));
            EXPECT_THAT(gate.weight, testing::AllOf(testing::Gt(0), testing::Lt(1)));
            seen.emplace(gate.layer, gate.node, gate.neighbour);
        }
        const std::size_t edgeLayers = architecture == Architecture::DGCN ? 3 : 2;
        EXPECT_EQ(seen.size(), edgeLayers * 2 * graph.GetNEdges());
    }
}

TEST_P(NativeKernels, AttentionFollowsTheSendersBias)
{
    // One layer whose gates are sigmoid(silu(p of the sender)), whoever receives.
    Weights weights = RandomWeights({Architecture::EXTENDED, 1}, 1);
    for (auto& [name, tensor] : weights.tensors)
    {
        std::fill(tensor.values.begin(), tensor.values.end(), 0.0F);
    }
    weights.tensors["encoder.weight"].values[0] = 1;
    std::fill_n(&weights.tensors["layers.0.project.weight"].values[extended::SENDER_BIAS],
                extended::GATES,
                1.0F);
    const std::vector<double> p{0.9, 0.1, 0.5};
    const auto bound = MakeNativeInference(weights, *GetParam())->Bind(Graph(3, {{0, 2}, {1, 2}}));
    bound->Evaluate(p, 5);
    const auto sigmoid = [](double x) { return 1 / (1 + std::exp(-x)); };
    ASSERT_EQ(bound->GetAttention().size(), 4U);
    for (const auto& gate : bound->GetAttention())
    {
        EXPECT_NEAR(gate.weight, sigmoid(p[gate.neighbour] * sigmoid(p[gate.neighbour])), 1e-6);
    }
}

TEST_P(NativeKernels, AnEmptyGraphGivesEmptyResults)
{
    for (auto architecture : {Architecture::DGCN, Architecture::EXTENDED})
    {
        const auto bound = Bind(architecture, Graph());
        EXPECT_TRUE(bound->Evaluate({}, 5).empty());
        EXPECT_TRUE(bound->Gradient({}).empty());
    }
}

TEST_P(NativeKernels, RefusesAHubWhosePairsWouldNotFit)
{
    EXPECT_THROW(Bind(Architecture::EXTENDED, MakeStar(20000)), LimitError);
}

TEST(Topology, ListsEachPairWithinTwoHopsOnceWithItsCommonNeighbours)
{
    Random random(9);
    const Graph graph = MakeErdosRenyi(25, 0.15, random);
    std::map<std::tuple<bool, uint32_t, uint32_t>, std::vector<uint32_t>> expected;
    for (uint32_t v = 0; v < 25; ++v)
    {
        for (uint32_t u = 0; u < v; ++u)
        {
            std::vector<uint32_t> common;
            for (uint32_t k = 0; k < 25; ++k)
            {
                common.resize(common.size() + (graph.HasEdge(u, k) && graph.HasEdge(v, k)), k);
            }
            if (graph.HasEdge(u, v) || !common.empty())
            {
                expected[{!graph.HasEdge(u, v), u, v}] = common;
            }
        }
    }
    Topology topology;
    topology.Append(graph, Reach::TWO_HOPS);
    for (const bool twoHops : {false, true})
    {
        const Pairs& pairs = topology.GetPairs(twoHops);
        for (std::size_t i = 0; 2 * i < pairs.ends.size(); ++i)
        {
            const auto entry =
                expected.extract({twoHops, pairs.ends[2 * i], pairs.ends[2 * i + 1]});
            ASSERT_FALSE(entry.empty());
            EXPECT_EQ(std::vector(pairs.common.begin() + pairs.commonOffsets[i],
                                  pairs.common.begin() + pairs.commonOffsets[i + 1]),
                      entry.mapped());
        }
    }
    EXPECT_TRUE(expected.empty());
}

TEST_P(NativeKernels, RefusesBaselines)
{
    EXPECT_THROW(Bind(Architecture::GIN, MakePath(2)), InputError);
}

INSTANTIATE_TEST_SUITE_P(,
                         NativeKernels,
                         testing::ValuesIn(ListKernels()),
                         [](const auto& kernels) { return std::string(kernels.param->name); });

} // namespace
} // namespace pcsma
