// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_FORECAST_H
#define PCSMA_SOLVER_FORECAST_H

#include "solver/exact/internal/order.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace pcsma
{

/**
 * Tells early that a sweep will pass its budget, since filling gigabytes only to refuse would be
 * slow. It scales the order's guesses by what the steps so far have really taken.
 */
class Forecast
{
  public:
    /**
     * @param width the most nodes on one border
     * @param budget the bytes that all steps together may take
     */
    Forecast(const Order& order, uint32_t width, double budget)
        : m_horizon(std::max(20U, width / 3)),
          m_budget(budget)
    {
        for (uint32_t node : order.nodes)
        {
            m_guesses.push_back(order.costs[node]);
        }
        m_total = std::accumulate(m_guesses.begin(), m_guesses.end(), 0.0);
        m_ratios.fill(1);
    }

    /// Call after each step. @param used the bytes that all steps have taken
    bool IsHopeless(double used)
    {
        const double taken = used - m_used;
        const double guess = m_guesses[m_step++];
        m_used = used;
        m_guessed += guess;
        const double ratio = taken / guess;
        std::rotate(m_ratios.begin(), m_ratios.begin() + 1, m_ratios.end());
        m_ratios.back() = ratio;

        // The further off the whole looks, the smaller the sample that is trusted.
        const double overrun = used * m_total / m_guessed / m_budget;
        if (used < FAIR_SAMPLE)
        {
            return used > FAIR_SAMPLE / 100 && overrun > 1000;
        }
        if (overrun > std::max(3.0, 0.4 * m_budget / used))
        {
            return true;
        }
        const auto next = m_guesses.begin() + m_step;
        const auto last = next + std::min(m_horizon, m_guesses.end() - next);
        return taken * static_cast<double>(m_horizon) > 0.1 * m_budget &&
               used + ratio * GetGrowth() * std::accumulate(next, last, 0.0) > 1.25 * m_budget;
    }

  private:
    /**
     * The guesses miss how fast tables grow on dense graphs. This is the factor by which that may
     * worsen in the next SPAN steps: at the latest pace, but by no more than in the last SPAN,
     * since on a disk graph a short climb often just makes up for a dip.
     */
    double GetGrowth() const
    {
        double pace = 1.5;
        for (std::size_t i = SPAN / 2; i < SPAN; ++i)
        {
            pace = std::min(pace, m_ratios[i + 1] / m_ratios[i]);
        }
        return std::max(1.0, std::min(std::pow(pace, SPAN), m_ratios.back() / m_ratios.front()));
    }

    static constexpr std::size_t SPAN = 8;

    /// These bytes take about a second to fill, so stopping sooner is not worth a wrong refusal.
    static constexpr double FAIR_SAMPLE = 200e6;

    std::vector<double> m_guesses; ///< per step
    std::ptrdiff_t m_horizon;
    std::ptrdiff_t m_step{0};
    double m_budget;
    double m_total{0};
    double m_guessed{0};
    double m_used{0};
    std::array<double, SPAN + 1> m_ratios; ///< of what a step took to its guess, the latest last
};

} // namespace pcsma

#endif // PCSMA_SOLVER_FORECAST_H
