// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_WIFI_TALLY_H
#define PCSMA_SOLVER_WIFI_TALLY_H

#include "pcsma-site.h"

#include <cmath>

namespace pcsma
{

/// What is counted while 802.11 stations run, with times in microseconds.
struct WifiTally
{
    struct Packets
    {
        double count{0};
        double delay{0}; ///< in total

        void Add(double itsDelay, double weight = 1)
        {
            count += weight;
            delay += weight * itsDelay;
        }

        void operator+=(const Packets& more)
        {
            count += more.count;
            delay += more.delay;
        }
    };

    struct Station
    {
        double attempts{0};
        double failures{0};
        double windows{0}; ///< in total over the attempts
        Packets sent{};
        double beacons{0}; ///< that it sent, or heard from its access point
    };

    std::vector<Station> stations{};
    std::vector<Packets> flows{};         ///< delivered
    std::vector<DelayHistogram> delays{}; ///< of those, in slots
    double slot;

    /// Zeros.
    explicit WifiTally(const Site& site);

    /// Count a packet of @p flow that stands for @p weight packets. Its delay may be 0, for none.
    void Deliver(uint32_t flow, double delay, double weight = 1)
    {
        flows[flow].Add(delay, weight);
        if (delay > 0)
        {
            delays[flow].Add(std::llround(delay / slot));
        }
    }

    void operator+=(const WifiTally& more);

    /// The result after @p duration.
    WifiResult Sum(const Site& site, double duration) const;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_WIFI_TALLY_H
