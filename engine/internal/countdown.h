// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_COUNTDOWN_H
#define PCSMA_COUNTDOWN_H

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

namespace pcsma
{

/// Output number @p index of SplitMix64. It is inline because it runs in the innermost loops.
inline uint64_t
RandomBits(uint64_t seed, uint64_t index)
{
    uint64_t bits = seed + index * 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31U);
}

/// The same as a number in (0, 1).
inline double
RandomShare(uint64_t seed, uint64_t index)
{
    return (static_cast<double>(RandomBits(seed, index) >> 12U) + 0.5) * 0x1p-52;
}

/**
 * Draws the number of eligible slots that a node lets pass before it starts: k or more with
 * probability (1 - p)^k.
 *
 * A draw depends on the seed and the slot alone. So the order and number of the changes made
 * within one slot cannot alter a run: a draw that they replace was never acted on.
 */
class Countdown
{
  public:
    /// A wait that outlasts any run, and leaves room to add to it without overflow.
    static constexpr uint64_t FOREVER = uint64_t{1} << 62;

    void SetSeed(uint64_t seed)
    {
        m_seed = seed;
    }

    /// A seed for another @p purpose, whose draws are independent of the countdown's.
    uint64_t GetSeed(uint64_t purpose) const
    {
        return RandomBits(~m_seed, purpose);
    }

    /// @param p in [0, 1]. There is nothing to draw at 0.
    void SetProbability(double p)
    {
        m_logMiss = std::log1p(-p);
        double tail = 0x1p63;
        for (uint64_t& bound : m_tails)
        {
            tail *= 1 - p;
            bound = static_cast<uint64_t>(tail);
        }
    }

    uint64_t Draw(uint64_t slot) const
    {
        const uint64_t bits = RandomBits(m_seed, slot) >> 1U;

        // The nodes that draw most often have a high p, and seldom need the logarithm.
        if (bits >= m_tails[3])
        {
            return uint64_t{bits < m_tails[0]} + (bits < m_tails[1]) + (bits < m_tails[2]);
        }
        const double wait = std::log((static_cast<double>(bits) + 0.5) * 0x1p-63) / m_logMiss;
        return static_cast<uint64_t>(std::clamp<double>(wait, m_tails.size(), FOREVER));
    }

  private:
    uint64_t m_seed{0};
    double m_logMiss{0};               ///< log(1 - p)
    std::array<uint64_t, 4> m_tails{}; ///< 2^63 (1 - p)^k for k from 1
};

} // namespace pcsma

#endif // PCSMA_COUNTDOWN_H
