// SPDX-License-Identifier: GPL-2.0-only

#include "solver/predict/internal/fixed-point.h"

#include "base/interrupt.h"

#include <algorithm>
#include <numeric>

namespace pcsma
{

namespace
{

using Values = std::vector<double>;

/// The reciprocal of the first time step. From far away, a shorter one wastes fewer steps.
constexpr double CAUTION = 0.2;

constexpr int MAX_STEPS = 300;
constexpr std::size_t MAX_BASIS = 60;
constexpr int MAX_RESTARTS = 40;

double
Dot(const Values& a, const Values& b)
{
    return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

double
Norm(const Values& a)
{
    return std::sqrt(Dot(a, a));
}

void
AddMultiple(Values& a, double factor, const Values& b)
{
    for (std::size_t i = 0; i < a.size(); ++i)
    {
        a[i] += factor * b[i];
    }
}

/**
 * One cycle of GMRES: add to @p x what makes up for its @p residual, until that is within @p goal.
 * @return whether it is
 */
template <typename Product>
bool
Refine(Product multiply, Values residual, double goal, Values& x)
{
    std::vector<Values> basis;
    std::vector<Values> columns; // of the triangular factor
    std::vector<std::pair<double, double>> rotations;
    double length = Norm(residual);
    Values right{length};
    while (std::abs(right.back()) > goal && basis.size() < MAX_BASIS)
    {
        for (double& value : residual)
        {
            value *= 1 / length;
        }
        basis.push_back(residual);
        multiply(basis.back(), residual);
        Values column(basis.size());
        for (std::size_t i = 0; i < basis.size(); ++i)
        {
            column[i] = Dot(residual, basis[i]);
            AddMultiple(residual, -column[i], basis[i]);
        }
        length = Norm(residual);
        for (std::size_t i = 0; i < rotations.size(); ++i)
        {
            const auto [c, s] = rotations[i];
            const double upper = c * column[i] + s * column[i + 1];
            column[i + 1] = c * column[i + 1] - s * column[i];
            column[i] = upper;
        }
        const double pivot = std::sqrt(column.back() * column.back() + length * length);
        if (!(pivot > 0 && std::isfinite(pivot)))
        {
            break;
        }
        const auto [c, s] = rotations.emplace_back(column.back() / pivot, length / pivot);
        column.back() = pivot;
        columns.push_back(std::move(column));
        right.push_back(-s * right.back());
        right[right.size() - 2] *= c;
    }
    for (std::size_t k = columns.size(); k-- > 0;)
    {
        const double weight = right[k] / columns[k][k];
        AddMultiple(x, weight, basis[k]);
        for (std::size_t i = 0; i < k; ++i)
        {
            right[i] -= weight * columns[k][i];
        }
    }
    return std::abs(right.back()) <= goal;
}

/// About exp(@p step), but linear for small steps, since the domain's walls are nearly so in x.
double
GetFactor(double step)
{
    return step > 1 ? 2 * std::exp(step - 1) : step > -0.5 ? 1 + step : std::exp(step + 0.5) / 2;
}

} // namespace

bool
FixedPoint::Solve(Tape& tape, const Map& map, Values& x, double tolerance)
{
    m_tape = &tape;
    m_first = tape.GetMark();
    m_tolerance = tolerance;
    m_sweep.assign(m_first.nNodes, 0);
    if (!Record(map, x))
    {
        tape.Rewind(m_first);
        return false;
    }
    double caution = CAUTION * std::clamp(2 * m_largest, 1.0, 15.0);
    Values step;
    for (int nSteps = 0; nSteps < MAX_STEPS && m_largest > tolerance; ++nSteps)
    {
        CheckInterrupt();
        const Values before = m_residual;
        const double largestBefore = m_largest;
        const double norm = Norm(before);
        const double diagonal = 1 + caution * std::min(m_largest, 1.0);
        const double share = std::min(0.1, std::max(m_largest, 0.3 * tolerance / m_largest));
        step.assign(x.size(), 0);
        Refine([&](const Values& v, Values& product) { Multiply(diagonal, v, product); },
               before,
               share * norm,
               step);
        for (std::size_t i = 0; i < x.size(); ++i)
        {
            const double reach = std::abs(before[i]) + 1;
            step[i] = std::clamp(step[i], -reach, reach);
        }
        Move(map, x, step);
        if (m_largest <= ROUNDING && m_largest > 0.9 * largestBefore)
        {
            break;
        }
        // Were the equations linear, the step would leave this residual. Trust them as they did.
        Values surprise = m_residual;
        AddMultiple(surprise, 1 - diagonal, step);
        const double error = Norm(surprise) / norm;
        caution = error > 0.8   ? 3 * std::max(caution, CAUTION)
                  : error < 0.4 ? caution / 2
                                : caution;
    }
    tape.AddHook([this](Values& adjoints) { CloseLoop(adjoints); });
    return true;
}

bool
FixedPoint::Record(const Map& map, const Values& x)
{
    m_tape->Rewind(m_first);
    m_x.resize(x.size());
    m_image.resize(x.size());
    for (std::size_t i = 0; i < x.size(); ++i)
    {
        m_x[i] = m_tape->Add(x[i]);
        m_x[i].slope = x[i]; // The node stands for log x.
    }
    m_blamed.clear();
    map(m_x, m_image, m_blamed);
    if (!m_blamed.empty())
    {
        return false;
    }
    m_last = m_tape->GetMark();
    m_sweep.resize(m_last.nNodes);
    m_residual.resize(x.size());
    m_largest = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
    {
        const Var ratio = m_image[i] / x[i];
        m_image[i] = Log(ratio);
        m_residual[i] = m_image[i].value;
        m_largest = std::max(m_largest, std::abs(m_residual[i]));
    }
    return true;
}

void
FixedPoint::Move(const Map& map, Values& x, Values& step)
{
    const Values from = x;
    for (int attempt = 0;; ++attempt)
    {
        for (std::size_t i = 0; i < x.size(); ++i)
        {
            x[i] = from[i] * GetFactor(step[i]);
        }
        if (Record(map, x))
        {
            return;
        }
        // First hold back only the rises that are to blame, so that the rest of a large network
        // gets on. In the end every step is 0, and x is back inside.
        std::sort(m_blamed.begin(), m_blamed.end());
        m_blamed.erase(std::unique(m_blamed.begin(), m_blamed.end()), m_blamed.end());
        for (uint32_t i : m_blamed)
        {
            step[i] *= step[i] > 0 ? (attempt < 3 ? 0.5 : 0.1) : 1;
        }
        if (attempt >= 8)
        {
            std::for_each(step.begin(), step.end(), [&](double& s) {
                s = attempt < 30 ? s / 2 : 0;
            });
        }
    }
}

void
FixedPoint::Multiply(double diagonal, const Values& v, Values& product)
{
    const auto unknowns = m_sweep.begin() + m_first.nNodes;
    std::fill(std::copy(v.begin(), v.end(), unknowns), m_sweep.end(), 0);
    m_tape->Push(m_first, m_last, m_sweep);
    for (std::size_t i = 0; i < v.size(); ++i)
    {
        const Var& image = m_image[i];
        product[i] =
            diagonal * v[i] - (image.tape != nullptr ? image.slope * m_sweep[image.node] : 0);
    }
}

void
FixedPoint::MultiplyBack(const Values& v, Values& product)
{
    std::fill(m_sweep.begin() + m_first.nNodes, m_sweep.end(), 0);
    for (std::size_t i = 0; i < v.size(); ++i)
    {
        Seed(m_image[i], v[i], m_sweep);
    }
    m_tape->Pull(m_first, m_last, m_sweep);
    for (std::size_t i = 0; i < v.size(); ++i)
    {
        product[i] = v[i] - m_sweep[m_first.nNodes + i];
    }
}

void
FixedPoint::CloseLoop(Values& adjoints)
{
    // What reaches the unknowns, b, goes round the loop: the image takes (1 - J)'^-1 b.
    const std::size_t n = m_x.size();
    std::copy(adjoints.begin() + m_first.nNodes,
              adjoints.begin() + m_last.nNodes,
              m_sweep.begin() + m_first.nNodes);
    m_tape->Pull(m_first, m_last, m_sweep);
    Values right(m_sweep.begin() + m_first.nNodes, m_sweep.begin() + m_first.nNodes + n);
    double scale = 0; // so that no square overflows
    for (double value : right)
    {
        scale = std::max(scale, std::abs(value));
    }
    if (!(scale > 0 && std::isfinite(scale)))
    {
        return;
    }
    std::for_each(right.begin(), right.end(), [scale](double& value) { value /= scale; });

    m_multiplier.resize(n);
    const auto multiply = [this](const Values& v, Values& product) { MultiplyBack(v, product); };
    Values product(n);
    for (int cycle = 0; cycle < MAX_RESTARTS; ++cycle)
    {
        multiply(m_multiplier, product);
        Values residual = right;
        AddMultiple(residual, -1, product);
        if (!(Norm(residual) <= Norm(right)))
        {
            m_multiplier.assign(n, 0);
            residual = right;
        }
        if (Refine(multiply, residual, m_tolerance * Norm(right), m_multiplier))
        {
            break;
        }
    }
    for (std::size_t i = 0; i < n; ++i)
    {
        Seed(m_image[i], scale * m_multiplier[i], adjoints);
    }
}

} // namespace pcsma
