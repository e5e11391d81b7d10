// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_WIDE_REAL_H
#define PCSMA_SOLVER_WIDE_REAL_H

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace pcsma
{

/// A double with a 64-bit exponent: slow, but it neither overflows nor underflows.
class WideReal
{
  public:
    WideReal() = default;

    explicit WideReal(double value)
        : WideReal(value, 0)
    {
    }

    explicit operator double() const
    {
        return Shift(m_fraction, m_exponent);
    }

    WideReal operator-() const
    {
        return {-m_fraction, m_exponent};
    }

    WideReal& operator+=(const WideReal& other)
    {
        return *this = *this + other;
    }

    friend WideReal operator+(const WideReal& a, const WideReal& b)
    {
        const int64_t exponent = std::max(a.m_exponent, b.m_exponent);
        return {Shift(a.m_fraction, a.m_exponent - exponent) +
                    Shift(b.m_fraction, b.m_exponent - exponent),
                exponent};
    }

    friend WideReal operator*(const WideReal& a, const WideReal& b)
    {
        return {a.m_fraction * b.m_fraction, a.m_exponent + b.m_exponent};
    }

    friend WideReal operator/(const WideReal& a, const WideReal& b)
    {
        return {a.m_fraction / b.m_fraction, a.m_exponent - b.m_exponent};
    }

  private:
    /// Below that of any other number, so that 0 never decides the exponent of a sum.
    static constexpr int64_t EXPONENT_OF_ZERO = INT64_MIN / 4;

    WideReal(double fraction, int64_t exponent)
    {
        int shift = 0;
        m_fraction = std::frexp(fraction, &shift);
        m_exponent = fraction == 0 ? EXPONENT_OF_ZERO : exponent + shift;
    }

    static double Shift(double fraction, int64_t exponent)
    {
        return std::ldexp(fraction, static_cast<int>(std::clamp<int64_t>(exponent, -4096, 4096)));
    }

    double m_fraction{0};
    int64_t m_exponent{EXPONENT_OF_ZERO};
};

} // namespace pcsma

#endif // PCSMA_SOLVER_WIDE_REAL_H
