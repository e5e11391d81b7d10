// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SITE_H
#define PCSMA_SITE_H

#include "pcsma-estimate.h"
#include "pcsma-graph-file.h"
#include "pcsma-radio.h"
#include "pcsma-wifi.h"

#include <map>

namespace pcsma
{

/// In place of an access point, for a node that has none and is none.
constexpr uint32_t AD_HOC = UINT32_MAX;

constexpr double MIN_OBSS_PD_DBM = -82; ///< the level at which there is no spatial reuse
constexpr double MAX_OBSS_PD_DBM = -62;

/// An access point or a station.
struct SiteNode
{
    std::string name{};
    Position position{};
    uint32_t ap{AD_HOC}; ///< the index of its access point, which for an access point is its own
    uint32_t channel{0}; ///< its number; 0 for its access point's, or the standard's first
    std::optional<double> powerDbm{};  ///< by default that of the site's radio
    double obssPdDbm{MIN_OBSS_PD_DBM}; ///< it ignores other cells' frames below this level
    uint32_t window{0};                ///< a fixed contention window; 0 for plain DCF
    std::size_t line{0};               ///< in the site's file, for messages
};

/// Wi-Fi cells, with all that settles what they deliver.
struct Site
{
    std::vector<SiteNode> nodes{};
    Wifi wifi{"802.11ax", 0, 1500, false, 0, RateRule::AUTO};
    /// Loads are in Mb/s. Each hop joins a station and its access point, or two ad hoc nodes.
    Traffic traffic{{}, 500, DCF_RETRIES};

    Radio radio{};
    /// dB from one node to another. If there are any, they replace the radio's, and other pairs do
    /// not hear each other.
    std::map<Edge, double> losses{};
    double noiseDbm{-94};  ///< in 20 MHz, like the next two
    double senseDbm{-82};  ///< the summed power at which a node defers
    double detectDbm{-82}; ///< the least power of a preamble that it locks on
    bool hasColours{true}; ///< whether 802.11ax's cells have BSS colours, which OBSS/PD needs
    /// As on ns-3's Yans PHY: channels never overlap, and all of a wide frame's power is sensed.
    bool hasSeparateChannels{false};
    std::string file{}; ///< for messages
    /// As on ns-3's spectrum PHY: frames leak into the channels beside theirs. Unless channels are
    /// separate, they do so anyway in a site that has wide or overlapping ones.
    bool hasLeakage{false};

    /// @return the new node's index
    uint32_t AddAccessPoint(std::string name, Position position);
    uint32_t AddStation(std::string name, Position position, uint32_t ap);

    /// Add a flow to each station, and one from it. A load is in Mb/s, SATURATED_LOAD, or 0 for
    /// none.
    void AddFlows(double downlink, double uplink = 0);

    bool IsStation(uint32_t node) const;
    uint32_t GetChannel(uint32_t node) const;
    double GetPowerDbm(uint32_t node) const;
    double GetLossDb(uint32_t from, uint32_t to) const;

    /// The nodes with their names and positions, and an edge from each station to its access point.
    Graph GetGraph() const;

    /**
     * @throws InputError that names the node and its line: for a setting that the standard does not
     *         have, or a station that is out of reach
     */
    void Check() const;
};

/**
 * Read a table of positions with a column ap, and perhaps channel, power, obss_pd, cw,
 * settings and losses. Nodes keep the file's order. The site has no flows yet.
 * @throws InputError with the file, the line and the cause
 */
Site ReadSite(const std::string& path, const GraphFileOptions& options = {});

/// Write all of the site but its traffic, as ReadSite() reads it.
void WriteSite(const std::string& path, const Site& site);

/**
 * Estimate what a site delivers, by a replay of DCF: a simulation of start and end times alone. The
 * same input gives the same result.
 * @param tolerance the replay runs until its sampling error is within this, or else warns
 * @throws InputError as Site::Check() does, or if there are no flows
 */
WifiResult PredictSite(const Site& site, double tolerance = DEFAULT_TOLERANCE, uint64_t seed = 1);

} // namespace pcsma

#endif // PCSMA_SITE_H
