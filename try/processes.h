// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TRY_PROCESSES_H
#define PCSMA_TRY_PROCESSES_H

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace pcsma
{

/// A program to run, with no input.
struct Process
{
    std::vector<std::string> words;
    /// Each is put before what the environment has under that name, and must end in its separator.
    std::map<std::string, std::string> prefixes;
    std::map<std::string, std::string> variables; ///< Each replaces what the environment has.
    std::string log;                              ///< the file that takes all its output
};

/**
 * Run the processes, @p nJobs at a time.
 * @param timeout seconds after which one is killed; 0 for never
 * @param onEnd is given the index of each as it ends, and how it failed, as "exits with status 1",
 *        or nothing if it did not. If it throws, the others are killed.
 * @throws InputError if one cannot be started
 */
void RunProcesses(const std::vector<Process>& processes,
                  std::size_t nJobs,
                  double timeout,
                  const std::function<void(std::size_t, const std::string&)>& onEnd);

} // namespace pcsma

#endif // PCSMA_TRY_PROCESSES_H
