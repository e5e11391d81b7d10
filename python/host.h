// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_PYTHON_HOST_H
#define PCSMA_PYTHON_HOST_H

#include "cli/command.h"
#include "pcsma-predictor.h"

/// @file
/// What Python offers beyond the commands, in the commands' own terms.

namespace pcsma
{

/// The options that MakePredictor() reads, under the name "Predictor".
Command DescribePredictor();

Predictor MakePredictor(const Arguments& arguments);

/// Evaluate at @p p, and name each quantity as Predictor::Gradient()'s weights are named in Python.
Report ReportQuantities(Predictor& predictor, const std::vector<double>& p);

/// The command "read", which reports what the readers make of a graph, its values and its flows.
Command DescribeRead();

} // namespace pcsma

#endif // PCSMA_PYTHON_HOST_H
