// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DCF_SITE_LINKS_H
#define PCSMA_DCF_SITE_LINKS_H

#include "pcsma-site.h"

/// @file
/// What follows from a valid Site, for all that predicts, plans or simulates it.

namespace pcsma
{

/// In 20 MHz. As on ns-3's Yans PHY, weaker frames do not even interfere.
constexpr double WEAKEST_DBM = -101;

/// The SINR at which a preamble is detected.
constexpr double PREAMBLE_SINR_DB = 4;

/// One end of a path, and the share of the power sent that arrives there.
struct Gain
{
    uint32_t to;
    float share;
};

/// For each sender, the nodes that it reaches at its power, on any channel, strongest first.
using Gains = std::vector<std::vector<Gain>>;

/// At a fixed density, the cost is linear in the nodes. @throws LimitError past 50 million paths
Gains ListGains(const Site& site);

/// Whether the site's channels are those of ns-3's spectrum PHY. Else the faster Yans PHY serves.
bool HasSpectrum(const Site& site);

/// Each node's BSS colour, from 1 to 63, or 0 for none.
std::vector<uint8_t> ListColours(const Site& site);

/// The least power that a node must receive to take data frames on that channel, with no other
/// sender.
double GetNeededDbm(const Site& site, uint32_t channel);

/// The most power that 802.11ax allows a node of one stream while it uses this OBSS/PD level.
inline double
GetRestrictedDbm(double obssPdDbm)
{
    return 21 - (obssPdDbm - MIN_OBSS_PD_DBM);
}

/// The packets that a saturated flow keeps in its queue: enough for two full frames.
uint32_t GetBacklog(const Site& site);

/// The packets that @p flow offers in a microsecond, but no more than would overfill any queue.
double GetArrivalRate(const Flow& flow, const WifiTiming& timing);

} // namespace pcsma

#endif // PCSMA_DCF_SITE_LINKS_H
