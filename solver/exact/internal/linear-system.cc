// SPDX-License-Identifier: GPL-2.0-only

#include "solver/exact/internal/linear-system.h"

#include "base/interrupt.h"
#include "pcsma-error.h"

#include <Eigen/IterativeLinearSolvers>

namespace pcsma
{

namespace
{

using Matrix = Eigen::SparseMatrix<double>;

Matrix
SubtractFromIdentity(const std::vector<MatrixEntry>& entries, int size)
{
    std::vector<Eigen::Triplet<double>> triplets;
    triplets.reserve(entries.size() + size);
    for (int i = 0; i < size; ++i)
    {
        triplets.emplace_back(i, i, 1);
    }
    for (const auto& [row, column, value] : entries)
    {
        triplets.emplace_back(static_cast<int>(row), static_cast<int>(column), -value);
    }
    Matrix matrix(size, size);
    matrix.setFromTriplets(triplets.begin(), triplets.end());
    return matrix;
}

/// Summed in long double, or rounding would hide the error that it is meant to show.
Eigen::VectorXd
GetResidual(const std::vector<MatrixEntry>& entries,
            const std::vector<double>& b,
            const Eigen::VectorXd& x)
{
    std::vector<long double> sums(b.begin(), b.end());
    for (const auto& [row, column, value] : entries)
    {
        sums[row] += static_cast<long double>(value) * x[column];
    }
    Eigen::VectorXd residual(x.size());
    for (Eigen::Index i = 0; i < x.size(); ++i)
    {
        residual[i] = static_cast<double>(sums[i] - x[i]);
    }
    return residual;
}

} // namespace

std::vector<double>
SolveFixedPoint(const std::vector<MatrixEntry>& entries, const std::vector<double>& b)
{
    const Matrix matrix = SubtractFromIdentity(entries, static_cast<int>(b.size()));
    Eigen::BiCGSTAB<Matrix, Eigen::IncompleteLUT<double>> solver;
    solver.preconditioner().setDroptol(1e-3);
    solver.preconditioner().setFillfactor(4);
    solver.setTolerance(1e-8);
    solver.setMaxIterations(2000);
    solver.compute(matrix);

    // A small residual proves little when the chain mixes slowly; a small correction does.
    Eigen::VectorXd x = Eigen::VectorXd::Zero(matrix.rows());
    for (int round = 0; round < 8 && solver.info() == Eigen::Success; ++round)
    {
        CheckInterrupt();
        const Eigen::VectorXd correction = solver.solve(GetResidual(entries, b, x));
        x += correction;
        if (solver.info() == Eigen::Success && correction.lpNorm<1>() <= 1e-11 * x.lpNorm<1>())
        {
            return {x.begin(), x.end()};
        }
    }
    throw LimitError("the Markov chain mixes too slowly to be solved in double precision; use the "
                     "product form");
}

} // namespace pcsma
