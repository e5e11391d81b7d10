// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_CIRCUIT_H
#define PCSMA_SOLVER_CIRCUIT_H

#include "base/interrupt.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace pcsma
{

/// Which terms a Circuit holds.
enum class Markers
{
    FIRST_ORDER, ///< at least those with one marker or none: enough while all markers are 0
    ALL
};

/**
 * The partition function Z of one connected graph, as sums of products. Every component of the
 * nodes on air pays the same length T, that of a collision.
 *
 * Each node has three inputs: Off() is 1 - p, On() is p, and Alone() is a marker. Each term in
 * which the node is on air with all its neighbours silent has a twin, with the marker in place of
 * On(). Its value is p_i (T_i / T - 1), so the two together pay the node's own T_i, and one reverse
 * pass gives every Theta_i = p_i (T_i / T) dlog Z / dAlone_i.
 */
class Circuit
{
  public:
    /// The factor T^a (T - 1)^b.
    struct Power
    {
        uint32_t a{0};
        uint32_t b{0};

        /// Its place when all powers are listed by a + b, then by b.
        uint32_t GetIndex() const
        {
            return (a + b) * (a + b + 1) / 2 + b;
        }
    };

    /// value[sum] += powers[power] * value[left] * value[right]
    struct Gate
    {
        uint32_t sum;
        uint32_t left;
        uint32_t right;
        uint32_t power;
    };

    /// A run of gates, after which the values [first, last) may be scaled by any common factor.
    struct Block
    {
        std::vector<Gate> gates;
        uint32_t first;
        uint32_t last;
    };

    /// What a value costs to evaluate: itself, its adjoint, and a tangent of each.
    static constexpr std::size_t BYTES_PER_VALUE = 4 * sizeof(double);

    /// The constant 1.
    static constexpr uint32_t ONE = 0;

    static uint32_t Off(uint32_t node)
    {
        return 3 * node + 1;
    }

    static uint32_t On(uint32_t node)
    {
        return 3 * node + 2;
    }

    static uint32_t Alone(uint32_t node)
    {
        return 3 * node + 3;
    }

    explicit Circuit(uint32_t nNodes)
        : m_nValues(Off(nNodes))
    {
    }

    /// Make room for the first gates.
    void Reserve(std::size_t nGates)
    {
        m_open.reserve(nGates);
    }

    /// A new value, 0 until gates add to it. The last one made is Z.
    uint32_t AddValue()
    {
        return m_nValues++;
    }

    /// All the gates that add to a value must come before any that reads it.
    void AddGate(uint32_t sum, uint32_t left, uint32_t right, Power power)
    {
        m_maxDegree = std::max(m_maxDegree, power.a + power.b);
        m_open.push_back({sum, left, right, power.GetIndex()});
        ++m_nGates;
        if (m_open.size() == GATES_PER_BLOCK)
        {
            EndBlock(m_nValues);
        }
    }

    /// Each term of Z must hold exactly one of the values from @p first on, or there be none.
    void EndBlock(uint32_t first)
    {
        CheckInterrupt(); // Both compilers come by here every few milliseconds.
        m_blocks.push_back({m_open, first, m_nValues});
        m_open.clear();
    }

    /// Call once, after the last gate.
    void Finish()
    {
        EndBlock(m_nValues);
        m_open.shrink_to_fit();
    }

    const std::vector<Block>& GetBlocks() const
    {
        return m_blocks;
    }

    uint32_t GetNValues() const
    {
        return m_nValues;
    }

    /// The largest a + b among the powers.
    uint32_t GetMaxDegree() const
    {
        return m_maxDegree;
    }

    std::size_t GetGateBytes() const
    {
        return m_nGates * sizeof(Gate) + m_blocks.size() * sizeof(Block);
    }

    /// The memory to hold and evaluate it.
    std::size_t GetBytes() const
    {
        return GetGateBytes() + m_nValues * BYTES_PER_VALUE;
    }

    /// Whether it can be evaluated in @p budget bytes, and go on being built with @p scratch.
    bool Fits(std::size_t budget, std::size_t scratch) const
    {
        return GetBytes() <= budget && GetGateBytes() + scratch <= budget && m_nValues < MAX_VALUES;
    }

  private:
    /// Bounded blocks grow the circuit without ever copying it.
    static constexpr std::size_t GATES_PER_BLOCK = std::size_t{1} << 16U;
    static constexpr uint32_t MAX_VALUES = uint32_t{1} << 30U;

    std::vector<Block> m_blocks;
    std::vector<Gate> m_open;
    uint32_t m_nValues;
    uint32_t m_maxDegree{0};
    std::size_t m_nGates{0};
};

} // namespace pcsma

#endif // PCSMA_SOLVER_CIRCUIT_H
