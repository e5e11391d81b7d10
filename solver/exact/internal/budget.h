// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_BUDGET_H
#define PCSMA_SOLVER_BUDGET_H

#include "pcsma-error.h"

#include <sstream>
#include <string>

namespace pcsma
{

/// Refuse a job that needs more than @p budget bytes. @p job is the subject of the message.
[[noreturn]] inline void
ThrowPastBudget(const std::string& job, std::size_t budget)
{
    std::ostringstream message;
    message << job << " needs more than the memory budget of "
            << static_cast<double>(budget) / (1U << 20U)
            << " MiB; raise the budget with --memory, or estimate with 'pcsma predict' or "
               "'pcsma simulate'";
    throw LimitError(message.str());
}

} // namespace pcsma

#endif // PCSMA_SOLVER_BUDGET_H
