// SPDX-License-Identifier: GPL-2.0-only

#include "base/progress.h"

#include "base/text.h"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <memory>
#include <optional>

namespace pcsma
{

namespace
{

constexpr const char* CLEAR_LINE = "\r\x1b[K";
constexpr double REDRAW_SECONDS = 0.25;
constexpr double FIRST_LOG_SECONDS = 1;
constexpr double LONGEST_LOG_GAP_SECONDS = 60;

} // namespace

std::string
FormatDuration(double seconds)
{
    const auto whole = std::llround(seconds);
    if (whole < 60)
    {
        return FormatNumber(seconds, 2) + " s";
    }
    if (whole < 3600)
    {
        return std::to_string(whole / 60) + " min " + std::to_string(whole % 60) + " s";
    }
    return std::to_string(whole / 3600) + " h " + std::to_string(whole / 60 % 60) + " min";
}

Progress::Progress(std::string unit, uint64_t done, uint64_t total)
    : m_unit(std::move(unit)),
      m_first(done),
      m_total(total),
      m_onTerminal(isatty(STDERR_FILENO) != 0),
      m_nextSeconds(m_onTerminal ? REDRAW_SECONDS : FIRST_LOG_SECONDS)
{
}

Progress::~Progress()
{
    if (m_onTerminal)
    {
        std::cerr << CLEAR_LINE;
    }
}

void
Progress::Update(uint64_t done)
{
    const double seconds = m_watch.GetSeconds();
    if (seconds < m_nextSeconds || done <= m_first || (m_total == 0 && !m_onTerminal))
    {
        return;
    }
    const std::string line = Describe(done, seconds);
    std::cerr << (m_onTerminal ? CLEAR_LINE + line : line + '\n');
    m_nextSeconds =
        seconds + (m_onTerminal ? REDRAW_SECONDS : std::min(seconds, LONGEST_LOG_GAP_SECONDS));
}

std::string
Progress::Describe(uint64_t done, double seconds) const
{
    if (m_total == 0)
    {
        return std::to_string(done) + " " + m_unit + " in " + FormatDuration(seconds);
    }
    const double left =
        seconds * static_cast<double>(m_total - done) / static_cast<double>(done - m_first);
    return std::to_string(done) + " of " + std::to_string(m_total) + " " + m_unit + " (" +
           std::to_string(100 * done / m_total) + "%), " + FormatDuration(left) + " remaining";
}

std::function<void(uint64_t, uint64_t)>
ShowProgress(const std::string& unit)
{
    const auto shown = std::make_shared<std::optional<Progress>>();
    return [unit, shown](uint64_t done, uint64_t total) {
        std::optional<Progress>& progress = *shown;
        if (!progress)
        {
            std::cerr << (done > 0 ? "resuming after " + unit + ' ' + std::to_string(done) + '\n'
                                   : "");
            progress.emplace(unit + 's', done, total);
        }
        done < total ? progress->Update(done) : progress.reset();
    };
}

} // namespace pcsma
