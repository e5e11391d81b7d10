// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SIMD_COUNTING_H
#define PCSMA_SIMD_COUNTING_H

// One count, after its projection. That gives each node four positive factors [f, g, r, s] for
// each of 8 sums. With the node's offer o = T p, and B the ball of node v:
//
//     X_u  = sum over the neighbours k of u outside B of g_k o_k / (1 + o_k)
//     a_u  = f_u o_u / (1 + r_u X_u (1 + s_u X_u / 8))
//     Z(S) = sum over the independent sets I within S of the product of a_u over I
//     d_v  = log(Z(B - v - N(v)) / Z(B)) - guess_v
//
// Node v gets d / sqrt(1 + d^2): in its first 8 counts, or in the other 8 if B has no border.
// The sums are in doubles, since Z passes the range of a float. The backward pass works them out
// again: storing them would cost memory per gate.

#include "simd-math.h"

namespace pcsma::simd
{

// The compiler's own vectors, which split to fit any instruction set. They are never passed by
// value, since how that is done differs between the sets.
using Sums = double __attribute__((vector_size(counting::SUMS * 8), aligned(8), may_alias));
using SumFloats = float __attribute__((vector_size(counting::SUMS * 4), aligned(4), may_alias));

/// Runs the balls in turn. V only keeps the copies for different instruction sets apart.
template <typename V>
class Counter
{
  public:
    explicit Counter(const CountingPass& pass)
        : m_pass(pass),
          m_view(pass.balls),
          m_nodes(reinterpret_cast<Node*>(pass.scratch)),
          m_values(reinterpret_cast<Value*>(m_nodes + pass.topology.nNodes))
    {
        for (std::size_t node = 0; node < pass.topology.nNodes; ++node)
        {
            const auto* factors = reinterpret_cast<const SumFloats*>(pass.projection) + 4 * node;
            const double offer = pass.offers[node];
            Node& own = m_nodes[node];
            own.weight = __builtin_convertvector(factors[0], Sums) * offer;
            own.push = __builtin_convertvector(factors[1], Sums) * (offer / (1 + offer));
            own.linear = __builtin_convertvector(factors[2], Sums);
            own.square = __builtin_convertvector(factors[3], Sums) * 0.125;
        }
        for (std::size_t node = 0; node < pass.topology.nNodes; ++node)
        {
            m_nodes[node].pressure = Sums{};
            VisitNeighbours(node, [&](const Node& k) { m_nodes[node].pressure += k.push; });
        }
    }

    void Forward()
    {
        VisitBalls([&](const Ball& ball) {
            for (const Centre* centre = m_view.centres; centre < m_view.centres + ball.nCentres;
                 ++centre)
            {
                const std::size_t node = GetNode(*centre);
                const Sums free = m_values[centre->rest].sum / m_values[ball.whole].sum;
                float* counts = m_pass.counts + node * counting::COUNTS;
                for (std::size_t i = 0; i < counting::SUMS; ++i)
                {
                    const double d = __builtin_log(free[i]) - m_pass.guesses[node];
                    const auto bounded = static_cast<float>(d / __builtin_sqrt(1 + d * d));
                    counts[i] = ball.isClosed ? 0 : bounded;
                    counts[counting::SUMS + i] = ball.isClosed ? bounded : 0;
                }
            }
        });
    }

    void Backward(const CountingGradients& gradients)
    {
        const std::size_t nNodes = m_pass.topology.nNodes;
        for (Node* node = m_nodes; node < m_nodes + nNodes; ++node)
        {
            node->byWeight = node->byPush = node->byLinear = node->bySquare = Sums{};
            node->byPressure = Sums{};
        }
        VisitBalls([&](const Ball& ball) {
            BackThroughCentres(ball, gradients);
            BackThroughGates(ball);
            BackThroughBorder(ball);
        });
        for (std::size_t node = 0; node < nNodes; ++node)
        {
            Node& own = m_nodes[node];
            VisitNeighbours(node, [&](const Node& k) { own.byPush += k.byPressure; });
            const float* factors = m_pass.projection + node * counting::PROJECTION;
            float* byFactors = gradients.byProjection + node * counting::PROJECTION;
            auto* parts = reinterpret_cast<SumFloats*>(byFactors);
            parts[0] = __builtin_convertvector(own.byWeight * own.weight, SumFloats);
            parts[1] = __builtin_convertvector(own.byPush * own.push, SumFloats);
            parts[2] = __builtin_convertvector(own.byLinear * own.linear, SumFloats);
            parts[3] = __builtin_convertvector(own.bySquare * own.square, SumFloats);
            for (std::size_t i = 0; i < counting::PROJECTION; ++i)
            {
                byFactors[i] *= 1 - factors[i] / counting::MAX_FACTOR;
            }
            const double idle = 1 / (1.0 + m_pass.offers[node]);
            double byOffer = 0;
            for (std::size_t i = 0; i < counting::SUMS; ++i)
            {
                byOffer += own.byWeight[i] * factors[i] +
                           own.byPush[i] * factors[counting::SUMS + i] * idle * idle;
            }
            gradients.byOffers[node] += static_cast<float>(byOffer);
        }
    }

  private:
    struct Node
    {
        Sums weight;   ///< f o
        Sums push;     ///< its term in its neighbours' X
        Sums linear;   ///< r
        Sums square;   ///< s / 8
        Sums pressure; ///< X, if all its neighbours were outside
        Sums byWeight;
        Sums byPush;
        Sums byLinear;
        Sums bySquare;
        Sums byPressure;
    };

    static_assert(sizeof(Node) == counting::SCRATCH_PER_NODE * sizeof(Sums));

    struct Value
    {
        Sums sum;
        Sums bySum;
    };

    struct alignas(64) Member
    {
        Sums push;
        Sums pressure; ///< X; set on the border alone
        Sums damping;  ///< a over f o; likewise
        Sums weight;   ///< a
        Sums byWeight;
        Node* node;
    };

    std::size_t GetNode(const Centre& centre) const
    {
        return m_members[centre.member].node - m_nodes;
    }

    template <typename Visit>
    void VisitNeighbours(std::size_t node, const Visit& visit)
    {
        const TopologyView& topology = m_pass.topology;
        for (uint32_t i = topology.offsets[node]; i < topology.offsets[node + 1]; ++i)
        {
            visit(m_nodes[topology.neighbours[i]]);
        }
    }

    template <typename Visit>
    void VisitInside(uint32_t member, const Visit& visit)
    {
        for (uint64_t set = m_view.masks[member] & ~counting::ON_BORDER; set != 0; set &= set - 1)
        {
            visit(m_members[__builtin_ctzll(set)]);
        }
    }

    /// Find each ball's weights and sums, and then visit it. m_view starts at its entries.
    template <typename Visit>
    void VisitBalls(const Visit& visit)
    {
        for (const Ball* ball = m_view.balls; ball < m_view.balls + m_view.nBalls; ++ball)
        {
            Weigh(*ball);
            Value* values = m_values;
            values[0].sum = Sums{} + 1;
            const CountingGate* gates = m_view.gates;
            for (uint32_t i = 0, nGates = ball->nGates; i < nGates; ++i)
            {
                const auto [off, on] = gates[i];
                values[i + 1].sum = values[off].sum + m_members[on & MEMBER].weight *
                                                          values[on >> counting::MEMBER_BITS].sum;
            }
            visit(*ball);
            m_view.members += ball->nMembers;
            m_view.masks += ball->nMembers;
            m_view.gates += ball->nGates;
            m_view.centres += ball->nCentres;
        }
    }

    void Weigh(const Ball& ball)
    {
        for (uint32_t i = 0; i < ball.nMembers; ++i)
        {
            Member& member = m_members[i];
            member.node = m_nodes + ball.base + m_view.members[i];
            member.push = member.node->push;
            member.weight = member.node->weight;
        }
        for (uint32_t i = 0; i < ball.nMembers; ++i)
        {
            if ((m_view.masks[i] & counting::ON_BORDER) != 0)
            {
                Member& member = m_members[i];
                Sums x = member.node->pressure;
                VisitInside(i, [&](const Member& k) { x -= k.push; });
                member.pressure = x;
                member.damping = 1 / (1 + member.node->linear * x * (1 + member.node->square * x));
                member.weight *= member.damping;
            }
        }
    }

    void BackThroughCentres(const Ball& ball, const CountingGradients& gradients)
    {
        for (Value* value = m_values; value <= m_values + ball.nGates; ++value)
        {
            value->bySum = Sums{};
        }
        for (Member* member = m_members; member < m_members + ball.nMembers; ++member)
        {
            member->byWeight = Sums{};
        }
        for (const Centre* centre = m_view.centres; centre < m_view.centres + ball.nCentres;
             ++centre)
        {
            const std::size_t node = GetNode(*centre);
            const std::size_t first =
                node * counting::COUNTS + (ball.isClosed ? counting::SUMS : 0);
            Sums byLog{};
            for (std::size_t i = 0; i < counting::SUMS; ++i)
            {
                const float square = 1 - m_pass.counts[first + i] * m_pass.counts[first + i];
                const float slope =
                    gradients.byCounts[first + i] * square * __builtin_sqrtf(square);
                gradients.byGuesses[node] -= slope;
                byLog[i] = slope;
            }
            m_values[centre->rest].bySum += byLog / m_values[centre->rest].sum;
            m_values[ball.whole].bySum -= byLog / m_values[ball.whole].sum;
        }
    }

    void BackThroughGates(const Ball& ball)
    {
        Value* values = m_values;
        const CountingGate* gates = m_view.gates;
        for (uint32_t i = ball.nGates; i > 0; --i)
        {
            const auto [off, on] = gates[i - 1];
            const Sums bySum = values[i].bySum;
            Member& member = m_members[on & MEMBER];
            Value& rest = values[on >> counting::MEMBER_BITS];
            values[off].bySum += bySum;
            rest.bySum += bySum * member.weight;
            member.byWeight += bySum * rest.sum;
        }
    }

    void BackThroughBorder(const Ball& ball)
    {
        for (uint32_t i = 0; i < ball.nMembers; ++i)
        {
            const Member& member = m_members[i];
            Node& node = *member.node;
            if ((m_view.masks[i] & counting::ON_BORDER) == 0)
            {
                node.byWeight += member.byWeight;
                continue;
            }
            const Sums x = member.pressure;
            const Sums byDivisor = -member.byWeight * member.weight * member.damping;
            const Sums byX = byDivisor * node.linear * (1 + 2 * node.square * x);
            node.byWeight += member.byWeight * member.damping;
            node.byLinear += byDivisor * x * (1 + node.square * x);
            node.bySquare += byDivisor * node.linear * x * x;
            node.byPressure += byX;
            VisitInside(i, [&](const Member& k) { k.node->byPush -= byX; });
        }
    }

    static constexpr uint32_t MEMBER = (1U << counting::MEMBER_BITS) - 1;

    const CountingPass& m_pass;
    BallsView m_view;
    Node* m_nodes;
    Value* m_values;
    Member m_members[counting::MAX_MEMBERS];
};

template <typename V>
void
CountingForward(const CountingPass& pass)
{
    // Near exp(x), but bounded, so that no sum can overflow.
    for (std::size_t i = 0; i < pass.topology.nNodes * counting::PROJECTION; i += V::size)
    {
        const V sigmoid = Sigmoid(Load<V>(pass.projection + i) - V(counting::FACTOR_SHIFT));
        (V(counting::MAX_FACTOR) * sigmoid).store_unaligned(pass.projection + i);
    }
    Counter<V>(pass).Forward();
}

template <typename V>
void
CountingBackward(const CountingPass& pass, const CountingGradients& gradients)
{
    Counter<V>(pass).Backward(gradients);
}

} // namespace pcsma::simd

#endif // PCSMA_SIMD_COUNTING_H
