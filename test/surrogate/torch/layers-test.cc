// SPDX-License-Identifier: GPL-2.0-only

// Each architecture's layer on the path 0 - 1 - 2 with one channel, worked out from its equation.

#include "pcsma-generators.h"
#include "surrogate/torch/architectures.h"
#include "test/surrogate/comparisons.h"

namespace pcsma
{
namespace
{

using test::ExpectClose;

Operations
MakeOperations(const Graph& graph)
{
    Topology topology;
    topology.Append(graph, Reach::TWO_HOPS);
    return Operations(topology);
}

std::vector<double>
ToVector(const at::Tensor& tensor)
{
    const auto values = FromTorch(tensor).values;
    return {values.begin(), values.end()};
}

double
Sigmoid(double x)
{
    return 1 / (1 + std::exp(-x));
}

/// The layer's output for the states 1, -2 and 3, and the p 0.25, 0.5 and 0.75.
std::vector<double>
ApplyOnPath(Architecture architecture,
            const std::map<std::string, float>& scalars,
            bool isPublished = false)
{
    Parameters parameters;
    for (const auto& [name, value] : scalars)
    {
        parameters[name] = ToTorch({{1, 1}, {value}});
    }
    return ToVector(ApplyLayer({architecture, 1, false, Reach::EDGES, isPublished},
                               MakeOperations(MakePath(3)),
                               parameters,
                               "",
                               ToTorch({{3, 1}, {1, -2, 3}}),
                               ToTorch({{3, 1}, {0.25, 0.5, 0.75}})));
}

TEST(Layer, Dgcn)
{
    // z = 2 h = (2, -4, 6), so the middle node sends nothing.
    const double middle = -2 * 0.5 - 1 + Sigmoid(0.25 * 2 - 1) * 2 + Sigmoid(0.25 * 6 - 1) * 6;
    ExpectClose(ApplyOnPath(Architecture::DGCN,
                            {{"self.weight", 0.5},
                             {"self.bias", -1},
                             {"neighbour.weight", 2},
                             {"gate.weight", 0.25},
                             {"gate.bias", -1}}),
                {0, middle, 3 * 0.5 - 1},
                1e-6);
}

TEST(Layer, Gcn)
{
    // With self-loops the degrees are 2, 3 and 2. The first node's sum, 1/2 - 2/sqrt(6), is < 0.
    const double root = std::sqrt(6);
    ExpectClose(ApplyOnPath(Architecture::GCN, {{"linear.weight", 2}, {"linear.bias", 0.5}}),
                {0, 2 * (-2.0 / 3 + 4 / root) + 0.5, 2 * (3.0 / 2 - 2 / root) + 0.5},
                1e-6);
}

TEST(Layer, Sage)
{
    // The neighbours' means are -2, 2 and -2.
    ExpectClose(ApplyOnPath(Architecture::SAGE,
                            {{"self.weight", 2}, {"self.bias", 1}, {"neighbour.weight", 3}}),
                {0, 2 * -2 + 3 * 2 + 1, 2 * 3 + 3 * -2 + 1},
                1e-6);
}

const std::map<std::string, float> ISOMORPHISM{{"epsilon", 0.5},
                                               {"edge", 1},
                                               {"mlp.0.weight", 2},
                                               {"mlp.0.bias", -1},
                                               {"mlp.1.weight", 3},
                                               {"mlp.1.bias", 0.25}};

TEST(Layer, Gin)
{
    // 1.5 h plus the neighbours is (-0.5, 1, 2.5), and the hidden units are (0, 1, 4).
    ExpectClose(ApplyOnPath(Architecture::GIN, ISOMORPHISM), {0.25, 3.25, 12.25}, 1e-6);
}

TEST(Layer, Gine)
{
    // The messages relu(h + 1) are (2, 0, 4), the sums (1.5, 3, 4.5), the hidden units (2, 5, 8).
    ExpectClose(ApplyOnPath(Architecture::GINE, ISOMORPHISM), {6.25, 15.25, 24.25}, 1e-6);
}

TEST(Layer, PublishedForms)
{
    // Each ends in the MLP 3 relu(2 x - 1) + 0.25.
    std::map<std::string, float> scalars = ISOMORPHISM;
    scalars.insert({{"linear.weight", 2},
                    {"linear.bias", 0.5},
                    {"self.weight", 2},
                    {"self.bias", 1},
                    {"neighbour.weight", 3},
                    {"edge.weight", 8},
                    {"edge.bias", -1}});
    const auto expect = [&](Architecture architecture, std::vector<double> sums) {
        for (double& sum : sums)
        {
            sum = 3 * std::max(2 * sum - 1, 0.0) + 0.25;
        }
        ExpectClose(ApplyOnPath(architecture, scalars, true), sums, 1e-6);
    };
    const double root = std::sqrt(6);
    expect(Architecture::GCN, {1.5 - 4 / root, 2 * (-2.0 / 3 + 4 / root) + 0.5, 3.5 - 4 / root});
    // The neighbours' sums are -2, 4 and -2.
    expect(Architecture::SAGE, {2 + 1 - 6, -4 + 1 + 12, 6 + 1 - 6});
    expect(Architecture::GIN, {2.5 - 2, -5 + 4, 7.5 - 2});
    // The edges add 8 p - 1 = (1, 3, 5), so the messages are (2, 1, 8).
    expect(Architecture::GINE, {1.5 + 1, -3 + 10, 4.5 + 1});
}

/// One channel of an extended layer, on three nodes.
class ExtendedLayer : public testing::Test
{
  protected:
    std::vector<double> Apply(const Graph& graph, bool twoHops) const
    {
        return ToVector(MakeOperations(graph).ExtendedLayer(
            ToTorch({{3, 1}, {m_h.begin(), m_h.end()}}),
            ToTorch({{3, 1}, {m_activity.begin(), m_activity.end()}}),
            {ToTorch({{1, 6}, {0.5, 0.25, 1, -1, 2, 0.5}}),
             ToTorch({{6}, {0, 0, 0, 1, 0, 0}}),
             ToTorch({{1, 1}, {3}})},
            twoHops));
    }

    double Message(int u) const
    {
        return m_activity[u] * std::tanh(0.25 * m_h[u]);
    }

    /// What reaches v from u, when the third node is their common neighbour.
    double Gated(int u, int v) const
    {
        return Message(u) *
               Sigmoid(m_h[u] - m_h[v] + 1 + (2 * m_h[u] + 0.5 * m_h[v]) * Message(3 - u - v));
    }

    double Update(int v, double received) const
    {
        const double sum = 0.5 * m_h[v] + received;
        return m_h[v] + 3 * sum * Sigmoid(sum);
    }

  private:
    std::vector<double> m_h{1, -2, 3};
    std::vector<double> m_activity{0.5, 0.25, 0.75};
};

TEST_F(ExtendedLayer, OnATriangle)
{
    ExpectClose(Apply(MakeClique(3), false),
                {Update(0, Gated(1, 0) + Gated(2, 0)),
                 Update(1, Gated(0, 1) + Gated(2, 1)),
                 Update(2, Gated(0, 2) + Gated(1, 2))},
                1e-6);
}

TEST_F(ExtendedLayer, AcrossTwoHopsOfAPath)
{
    const double between = Message(1) / 4;
    ExpectClose(Apply(MakePath(3), true),
                {Update(0, between * Gated(2, 0)), Update(1, 0), Update(2, between * Gated(0, 2))},
                1e-6);
}

/// Throughput, then its gradient by each parameter.
template <typename Steps>
std::vector<std::vector<double>>
Differentiate(const Weights& weights)
{
    Random random(5);
    Topology topology;
    topology.Append(MakeErdosRenyi(11, 0.5, random), Reach::TWO_HOPS);
    topology.Append(MakeDisk(8, 3, random), Reach::TWO_HOPS);
    const auto draws = random.Uniforms(19, 0, 0.6);
    const at::Tensor p = ToTorch({{19}, {draws.begin(), draws.end()}}).to(at::kDouble);
    Parameters parameters;
    for (const auto& [name, tensor] : weights.tensors)
    {
        parameters[name] = ToTorch(tensor).requires_grad_();
    }
    const at::Tensor throughput =
        Predict(weights.design, Steps(topology), parameters, p, p.new_full({19}, 5));
    throughput.dot(p).backward();

    std::vector<std::vector<double>> results{ToVector(throughput.to(at::kFloat))};
    for (const auto& [name, tensor] : parameters)
    {
        results.push_back(ToVector(tensor.grad()));
    }
    return results;
}

TEST(FusedOperations, GiveTheValuesAndGradientsOfLibTorchsOwn)
{
    for (const char* name : {"dgcn", "extended", "gcn", "sage", "gin", "gine"})
    {
        SCOPED_TRACE(name);
        const Architecture architecture = ParseArchitecture(name);
        const Weights weights =
            RandomWeights({architecture,
                           3,
                           true,
                           architecture == Architecture::EXTENDED ? Reach::TWO_HOPS : Reach::EDGES},
                          6);
        const auto fused = Differentiate<FusedOperations>(weights);
        const auto plain = Differentiate<Operations>(weights);
        for (std::size_t i = 0; i < plain.size(); ++i)
        {
            ExpectClose(fused[i], plain[i], 1e-4);
        }
    }
}

} // namespace
} // namespace pcsma
