// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_PAPER_CASES_H
#define PCSMA_TEST_PAPER_CASES_H

#include "pcsma-graph.h"

namespace pcsma::test
{

/// One of the paper's two problems: maximise sum_i weights[i] * log(throughput[i]).
struct PaperCase
{
    static constexpr uint32_t TX_SLOTS = 2;

    Graph graph;
    std::vector<double> start;
    std::vector<double> weights;
    double bestUtility;        ///< to six decimals
    std::vector<double> bestP; ///< to four
};

// clang-format off
inline PaperCase
GetThreeNodeCase()
{
    return {Graph(3, {{0, 1}, {1, 2}}),
            {0.97, 0.01, 0.05},
            {0.6, 0.6, 0.3},
            -2.096382,
            {0.4142, 0.3765, 0.2808}};
}

inline PaperCase
GetTenNodeCase()
{
    return {Graph(10, {{0, 1}, {0, 3}, {1, 2}, {1, 4}, {2, 3}, {2, 5}, {3, 6},
                       {4, 5}, {4, 7}, {5, 8}, {6, 7}, {6, 9}, {8, 9}}),
            {0.15, 0.2, 0.25, 0.18, 0.22, 0.12, 0.3, 0.1, 0.16, 0.14},
            {0.8, 1, 0.9, 1.1, 0.95, 1, 0.85, 0.9, 1, 1.05},
            -17.005252,
            {0.2671, 0.2911, 0.2527, 0.3111, 0.2742, 0.2799, 0.2545, 0.3068, 0.3106, 0.3335}};
}

// clang-format on

} // namespace pcsma::test

#endif // PCSMA_TEST_PAPER_CASES_H
