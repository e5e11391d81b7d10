// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BASE_FILTER_H
#define PCSMA_BASE_FILTER_H

#include <optional>
#include <string>
#include <vector>

namespace pcsma
{

/**
 * Run a program from the PATH, with no shell, on @p input.
 * @param isQuiet whether to discard what it says on stderr
 * @return its output, or nothing if it is missing or fails
 */
std::optional<std::string> RunFilter(std::vector<std::string> words,
                                     const std::string& input,
                                     bool isQuiet);

} // namespace pcsma

#endif // PCSMA_BASE_FILTER_H
