// SPDX-License-Identifier: GPL-2.0-only

#include "tuning/internal/learner.h"

#include "base/text.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <sstream>

namespace ns3
{

namespace
{

constexpr std::string_view HEADER = "sender,receiver,measured,predicted";

constexpr double DOUBT = 2; ///< standard errors
constexpr double PRIOR = 3; ///< frames that are taken to have gone as predicted

} // namespace

void
PcsmaLearner::AddSuccesses(uint32_t sender, uint32_t receiver, double measured, double predicted)
{
    m_ratios[{sender, receiver}].Add(measured, predicted);
}

void
PcsmaLearner::AddAttempts(uint32_t node, double measured, double predicted)
{
    m_ratios[{node, node}].Add(measured, predicted);
}

double
PcsmaLearner::Get(uint32_t sender, uint32_t receiver, double doubt) const
{
    const auto found = m_ratios.find({sender, receiver});
    if (found == m_ratios.end())
    {
        return 1;
    }
    // Shrink as James and Stein do: to nothing within the noise, and hardly at all far beyond it.
    const double excess = found->second.Get(1, PRIOR) - 1;
    const double noise = doubt * doubt / (found->second.GetExposure() + PRIOR);
    return excess * excess > noise ? 1 + excess - noise / excess : 1;
}

double
PcsmaLearner::GetDelivery(uint32_t sender, uint32_t receiver, bool isStrict) const
{
    return std::clamp(Get(sender, receiver, isStrict ? 2 * DOUBT : DOUBT), 0.02, 50.0);
}

double
PcsmaLearner::GetAccess(uint32_t node) const
{
    return std::clamp(Get(node, node, DOUBT), 0.2, 5.0);
}

void
PcsmaLearner::Save(const std::string& path) const
{
    std::string text = std::string(HEADER) + '\n';
    for (const auto& [link, ratio] : m_ratios)
    {
        const auto [sender, receiver] = link;
        text += std::to_string(sender) + ',';
        text += receiver == sender            ? "attempts"
                : receiver == PCSMA_BROADCAST ? "broadcast"
                                              : std::to_string(receiver);
        text += ',' + pcsma::FormatNumber(ratio.GetCount()) + ',' +
                pcsma::FormatNumber(ratio.GetExposure()) + '\n';
    }
    pcsma::WriteFile(path, text);
}

void
PcsmaLearner::Load(const std::string& path)
{
    std::ifstream file(path);
    std::string line;
    if (!std::getline(file, line) || pcsma::Trim(line) != HEADER)
    {
        throw pcsma::InputError(pcsma::Locate(path,
                                              0,
                                              file.is_open()
                                                  ? "the first line must be " + pcsma::Quote(HEADER)
                                                  : "cannot be opened"));
    }
    PcsmaLearner loaded;
    for (std::size_t number = 2; std::getline(file, line); ++number)
    {
        std::array<std::string, 4> cells;
        std::istringstream stream(line);
        for (std::string& cell : cells)
        {
            std::getline(stream, cell, &cell == &cells.back() ? '\n' : ',');
            cell = std::string(pcsma::Trim(cell));
        }
        const int64_t sender = pcsma::ParseWholeNumber(cells[0]).value_or(-1);
        const int64_t receiver = cells[1] == "attempts" ? sender
                                 : cells[1] == "broadcast"
                                     ? PCSMA_BROADCAST
                                     : pcsma::ParseWholeNumber(cells[1]).value_or(-1);
        const double measured = pcsma::ParseNumber(cells[2]).value_or(-1);
        const double predicted = pcsma::ParseNumber(cells[3]).value_or(-1);
        if (std::min(sender, receiver) >= 0 && std::max(sender + 1, receiver) <= PCSMA_BROADCAST &&
            std::min(measured, predicted) >= 0)
        {
            loaded.AddSuccesses(sender, receiver, measured, predicted);
        }
        else if (!pcsma::Trim(line).empty())
        {
            throw pcsma::InputError(
                pcsma::Locate(path,
                              number,
                              "expected two devices and two counts, none negative, but found " +
                                  pcsma::Quote(line)));
        }
    }
    *this = std::move(loaded);
}

} // namespace ns3
