// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_CLI_MEMORY_OPTION_H
#define PCSMA_CLI_MEMORY_OPTION_H

#include "cli/arguments.h"
#include "pcsma-throughput-model.h"

namespace pcsma
{

/// --memory
inline Option
MemoryOption()
{
    return {"--memory",
            "MIB",
            "The memory budget of the exact solver.",
            std::to_string(DEFAULT_MEMORY_BUDGET >> 20U)};
}

/// In bytes.
inline std::size_t
GetMemoryBudget(const Arguments& arguments)
{
    return static_cast<std::size_t>(arguments.GetNumber("--memory", 0.01, 1e9) * (1U << 20U));
}

} // namespace pcsma

#endif // PCSMA_CLI_MEMORY_OPTION_H
