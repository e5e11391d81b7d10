// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_WIFI_TALLY_H
#define PCSMA_SOLVER_WIFI_TALLY_H

#include "pcsma-network.h"
#include "pcsma-wifi.h"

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
    };

    std::vector<Station> stations{};
    std::vector<Packets> flows{}; ///< delivered

    /// Zeros for the result of ToStations().
    explicit WifiTally(const Network& network);

    void operator+=(const WifiTally& more);

    /**
     * The result for the nodes of @p network, the first of the stations, after @p duration.
     * @param windows as given to them
     */
    WifiResult Sum(const Network& network,
                   const WifiTiming& timing,
                   const std::vector<uint32_t>& windows,
                   double duration) const;
};

} // namespace pcsma

#endif // PCSMA_SOLVER_WIFI_TALLY_H
