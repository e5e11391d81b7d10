// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_TAPE_H
#define PCSMA_SOLVER_TAPE_H

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <memory>
#include <vector>

/// @file
/// Automatic differentiation. A tape holds a computation's linear part as a flat list of edges,
/// which is swept forwards for tangents and backwards for gradients. A function of one variable
/// only changes that variable's slope, so it costs the tape nothing.

namespace pcsma
{

class Tape;

/// A number whose differential is `slope` times that of one node of a tape.
struct Var
{
    Var(double constant = 0)
        : value(constant)
    {
    }

    Var(double number, double derivative, uint32_t onNode, Tape* onTape)
        : value(number),
          slope(derivative),
          tape(onTape),
          node(onNode)
    {
    }

    double value;
    double slope{0};
    Tape* tape{nullptr}; ///< null for a constant
    uint32_t node{0};
};

using Vars = std::vector<Var>;

class Tape
{
  public:
    /// A point in the recording.
    struct Mark
    {
        std::size_t nEdges{0};
        uint32_t nNodes{0};
    };

    /// Adds, to the adjoints of earlier nodes, what reaches them by a way that is not recorded.
    using Hook = std::function<void(std::vector<double>& adjoints)>;

    /// Takes the adjoints of a function's results, and returns those of its arguments.
    using Pullback = std::function<std::vector<double>(const std::vector<double>&)>;

    /// A new node. Link() gives it its terms, which must all come before its first use.
    Var Add(double value)
    {
        return {value, 1, m_end.nNodes++, this};
    }

    void Link(const Var& to, const Var& from, double derivative)
    {
        if (from.tape != nullptr)
        {
            if (m_end.nEdges == m_capacity)
            {
                Grow();
            }
            m_edges[m_end.nEdges++] = {to.node, from.node, derivative * from.slope};
        }
    }

    /// The @p results of a function of @p arguments that has a derivative of its own.
    Vars Call(Vars arguments, const std::vector<double>& results, Pullback pullback);

    /// Run @p hook when Differentiate() has come back to this point.
    void AddHook(Hook hook);

    Mark GetMark() const
    {
        return m_end;
    }

    /// Forget all that follows @p mark, which no hook may follow.
    void Rewind(Mark mark)
    {
        m_end = mark;
    }

    void Clear();

    /// Carry @p tangents, by node, over the edges between two marks.
    void Push(Mark first, Mark last, std::vector<double>& tangents) const;

    /// Carry @p adjoints, by node, back over the edges between two marks.
    void Pull(Mark first, Mark last, std::vector<double>& adjoints) const;

    /// Pull() over the whole tape, with its hooks.
    void Differentiate(std::vector<double>& adjoints) const;

  private:
    struct Edge
    {
        uint32_t to;
        uint32_t from;
        double weight;
    };

    void Grow();

    Mark m_end;
    /// Not a vector: realloc() grows a large block without copying or clearing it.
    std::unique_ptr<Edge[], decltype(&std::free)> m_edges{nullptr, &std::free};
    std::size_t m_capacity{0};
    std::vector<std::pair<Mark, Hook>> m_hooks;
};

std::vector<double> GetValues(const Vars& vars);

/// Add @p weight to the adjoint of @p x.
inline void
Seed(const Var& x, double weight, std::vector<double>& adjoints)
{
    if (x.tape != nullptr)
    {
        adjoints[x.node] += weight * x.slope;
    }
}

/// A function of @p x, from its value and derivative.
inline Var
Chain(double value, const Var& x, double byX)
{
    return {value, x.slope * byX, x.node, x.tape};
}

/// A function of @p x and @p y, from its value and derivatives.
inline Var
Chain(double value, const Var& x, double byX, const Var& y, double byY)
{
    if (x.tape == nullptr)
    {
        return Chain(value, y, byY);
    }
    if (y.tape == nullptr || x.node == y.node)
    {
        return {value, x.slope * byX + (y.tape != nullptr ? y.slope * byY : 0), x.node, x.tape};
    }
    const Var result = x.tape->Add(value);
    x.tape->Link(result, x, byX);
    x.tape->Link(result, y, byY);
    return result;
}

inline Var
operator+(const Var& x, const Var& y)
{
    return Chain(x.value + y.value, x, 1, y, 1);
}

inline Var
operator-(const Var& x, const Var& y)
{
    return Chain(x.value - y.value, x, 1, y, -1);
}

inline Var
operator-(const Var& x)
{
    return Chain(-x.value, x, -1);
}

inline Var
operator*(const Var& x, const Var& y)
{
    return Chain(x.value * y.value, x, y.value, y, x.value);
}

inline Var
operator/(const Var& x, const Var& y)
{
    const double inverse = 1 / y.value;
    const double ratio = x.value * inverse;
    return Chain(ratio, x, inverse, y, -ratio * inverse);
}

inline Var
Exp(const Var& x)
{
    const double value = std::exp(x.value);
    return Chain(value, x, value);
}

inline Var
Expm1(const Var& x)
{
    const double value = std::expm1(x.value);
    return Chain(value, x, value + 1);
}

inline Var
Log(const Var& x)
{
    return Chain(std::log(x.value), x, 1 / x.value);
}

inline Var
Log1p(const Var& x)
{
    return Chain(std::log1p(x.value), x, 1 / (1 + x.value));
}

inline Var
Sqrt(const Var& x)
{
    const double value = std::sqrt(x.value);
    return Chain(value, x, 0.5 / value);
}

/// @p x, or the nearer bound. NaN gives @p low.
inline Var
Clamp(const Var& x, double low, double high)
{
    return x.value > high ? Var(high) : x.value >= low ? x : Var(low);
}

/// @p x, kept smoothly within @p bound of 0.
inline Var
Bound(const Var& x, double bound)
{
    const double tanh = std::tanh(x.value / bound);
    return Chain(bound * tanh, x, 1 - tanh * tanh);
}

/// A weighted sum that takes one node, however many terms it has. Add them all, and then read it.
class Sum
{
  public:
    void Add(const Var& term, double weight = 1)
    {
        Add(weight * term.value, term, weight);
    }

    /// Add a function of @p x, from its value and derivative.
    void Add(double value, const Var& x, double byX)
    {
        value += m_total.value;
        if (m_hasNode)
        {
            m_total.tape->Link(m_total, x, byX);
            m_total.value = value;
            return;
        }
        m_hasNode = m_total.tape != nullptr && x.tape != nullptr && m_total.node != x.node;
        m_total = Chain(value, m_total, 1, x, byX);
    }

    const Var& Get() const
    {
        return m_total;
    }

  private:
    Var m_total;
    bool m_hasNode{false};
};

} // namespace pcsma

#endif // PCSMA_SOLVER_TAPE_H
