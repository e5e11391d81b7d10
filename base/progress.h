// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_BASE_PROGRESS_H
#define PCSMA_BASE_PROGRESS_H

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>

namespace pcsma
{

/// Measures wall-clock time from its construction.
class Stopwatch
{
  public:
    double GetSeconds() const
    {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - m_start).count();
    }

  private:
    std::chrono::steady_clock::time_point m_start{std::chrono::steady_clock::now()};
};

/// "0.4 s", "3 min 20 s" or "2 h 5 min".
std::string FormatDuration(double seconds);

/// Shows on stderr how far work has come: one line redrawn on a terminal, a few lines in a log.
class Progress
{
  public:
    /**
     * @param unit what is counted, in the plural
     * @param done by an earlier run, and so left out of the estimate of speed
     * @param total 0 if it is not known; then only a terminal shows anything
     */
    Progress(std::string unit, uint64_t done, uint64_t total);

    /// Clears the line on a terminal.
    ~Progress();

    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;

    void Update(uint64_t done);

    /// The line for @p done after @p seconds of this run.
    std::string Describe(uint64_t done, double seconds) const;

  private:
    std::string m_unit;
    uint64_t m_first;
    uint64_t m_total;
    bool m_onTerminal;
    Stopwatch m_watch;
    double m_nextSeconds;
};

/// A callback that shows a Progress, from its first call until the work is done.
std::function<void(uint64_t done, uint64_t total)> ShowProgress(const std::string& unit);

} // namespace pcsma

#endif // PCSMA_BASE_PROGRESS_H
