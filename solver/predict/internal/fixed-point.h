// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_FIXED_POINT_H
#define PCSMA_SOLVER_FIXED_POINT_H

#include "solver/predict/internal/tape.h"

#include <algorithm>

namespace pcsma
{

/**
 * Solves x = F(x) for positive x, and differentiates the solution implicitly.
 *
 * It takes implicit Euler steps along d log x / dt = log F(x) - log x, which lengthen into Newton's
 * as the residual falls, so it is drawn to the stable solutions. Each step is a GMRES solve whose
 * products are sweeps of the tape. The gradient is one more such solve, backwards.
 */
class FixedPoint
{
  public:
    /// Where F is steep, rounding can leave this much of a residual, whatever the tolerance.
    static constexpr double ROUNDING = 1e-7;

    /**
     * Records F(x) in @c image. Where x is outside F's domain, it lists the unknowns to blame
     * instead.
     */
    using Map = std::function<void(const Vars& x, Vars& image, std::vector<uint32_t>& blamed)>;

    /**
     * Leave the last call of @p map on the tape, such that all that it computed has the
     * derivatives that it has at the solution. This object must live until they are taken.
     *
     * @param x the start, and then the solution
     * @param tolerance stop when every |log F(x) - log x| <= this
     * @return false, with nothing recorded, if the start is outside the domain
     */
    bool Solve(Tape& tape, const Map& map, std::vector<double>& x, double tolerance);

    /// The largest |log F(x) - log x| at which the last Solve() ended.
    double GetResidual() const
    {
        return m_largest;
    }

    bool IsConverged() const
    {
        return m_largest <= std::max(m_tolerance, ROUNDING);
    }

  private:
    using Values = std::vector<double>;

    bool Record(const Map& map, const Values& x);

    /// Move @p x by @p step, or by less of it where that leaves the domain.
    void Move(const Map& map, Values& x, Values& step);

    /// @p product = (@p diagonal - J) @p v, with J the Jacobian of log F by log x.
    void Multiply(double diagonal, const Values& v, Values& product);

    /// @p product = (1 - J)' @p v
    void MultiplyBack(const Values& v, Values& product);

    void CloseLoop(Values& adjoints);

    Tape* m_tape{nullptr};
    Tape::Mark m_first;
    Tape::Mark m_last;
    double m_tolerance{0};
    Vars m_x;
    Vars m_image; ///< log F(x)
    std::vector<uint32_t> m_blamed;
    Values m_residual;
    double m_largest{0};
    Values m_sweep;      ///< by node
    Values m_multiplier; ///< of the last gradient, from which the next one starts
};

} // namespace pcsma

#endif // PCSMA_SOLVER_FIXED_POINT_H
