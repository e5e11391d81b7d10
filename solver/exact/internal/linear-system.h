// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_LINEAR_SYSTEM_H
#define PCSMA_SOLVER_LINEAR_SYSTEM_H

#include <cstdint>
#include <vector>

namespace pcsma
{

/// One entry of a sparse matrix.
struct MatrixEntry
{
    uint32_t row;
    uint32_t column;
    double value;
};

/**
 * Solve x = Q x + b, where Q is the nonnegative matrix of @p entries, of spectral radius below 1.
 * @throws LimitError when x cannot be found to 11 digits
 */
std::vector<double> SolveFixedPoint(const std::vector<MatrixEntry>& entries,
                                    const std::vector<double>& b);

} // namespace pcsma

#endif // PCSMA_SOLVER_LINEAR_SYSTEM_H
