// SPDX-License-Identifier: GPL-2.0-only

// The CSV file in which a Calibrator keeps what it has learned.

#include "base/text.h"
#include "control/calibrator.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"

#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>

namespace pcsma::control
{

namespace
{

constexpr std::string_view HEADER = "sender,receiver,measured,predicted";

} // namespace

void
Calibrator::Save(const std::string& path) const
{
    std::string text = std::string(HEADER) + '\n';
    for (const auto& [link, ratio] : m_ratios)
    {
        const auto [sender, receiver] = link;
        text += std::to_string(sender) + ',';
        text += receiver == sender      ? "attempts"
                : receiver == BROADCAST ? "broadcast"
                                        : std::to_string(receiver);
        text +=
            ',' + FormatNumber(ratio.GetCount()) + ',' + FormatNumber(ratio.GetExposure()) + '\n';
    }
    WriteFile(path, text);
}

void
Calibrator::Load(const std::string& path)
{
    std::ifstream file(path);
    std::string line;
    if (!std::getline(file, line) || Trim(line) != HEADER)
    {
        throw InputError(Locate(path,
                                0,
                                file.is_open() ? "the first line must be " + Quote(HEADER)
                                               : "cannot be opened"));
    }
    Calibrator loaded;
    for (std::size_t number = 2; std::getline(file, line); ++number)
    {
        std::array<std::string, 4> cells;
        std::istringstream stream(line);
        for (std::string& cell : cells)
        {
            std::getline(stream, cell, &cell == &cells.back() ? '\n' : ',');
            cell = std::string(Trim(cell));
        }
        const int64_t sender = ParseWholeNumber(cells[0]).value_or(-1);
        const int64_t receiver = cells[1] == "attempts" ? sender
                                 : cells[1] == "broadcast"
                                     ? BROADCAST
                                     : ParseWholeNumber(cells[1]).value_or(-1);
        const double measured = ParseNumber(cells[2]).value_or(-1);
        const double predicted = ParseNumber(cells[3]).value_or(-1);
        if (std::min(sender, receiver) >= 0 && std::max(sender + 1, receiver) <= BROADCAST &&
            std::min(measured, predicted) >= 0)
        {
            loaded.AddSuccesses(Edge(sender, receiver), measured, predicted, BATCH_SECONDS);
        }
        else if (!Trim(line).empty())
        {
            throw InputError(Locate(
                path,
                number,
                "expected two devices and two counts, none negative, but found " + Quote(line)));
        }
    }
    m_ratios = std::move(loaded.m_ratios);
}

} // namespace pcsma::control
