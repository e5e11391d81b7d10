// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_WIFI_H
#define PCSMA_WIFI_H

#include "pcsma-counters.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

/// @file
/// 802.11 in the terms of slotted CSMA. None of it needs ns-3.

namespace pcsma
{

constexpr uint32_t DCF_MIN_WINDOW = 15;   ///< plain DCF's window for a frame's first attempt
constexpr uint32_t DCF_MAX_WINDOW = 1023; ///< where its doubling ends
constexpr uint32_t DCF_RETRIES = 6;       ///< of a station, unless its Traffic gives others
constexpr uint32_t MAX_WINDOW = 32767;    ///< the largest that a beacon can announce

/// How each link comes by its rate.
enum class RateRule
{
    FIXED,      ///< the modulation and coding of Wifi::rate
    AUTO,       ///< from the SINR of the link's last frame, as ns-3's IdealWifiManager has it
    SENSITIVITY ///< the highest whose minimum sensitivity in the standard is met
};

/// How stations send their best-effort traffic.
struct Wifi
{
    std::string standard{"802.11a"}; ///< or 802.11g, 802.11n, 802.11ac or 802.11ax
    double rate{0};                  ///< Mb/s in 20 MHz with one stream; 0 for the highest
    uint32_t payload{1500};          ///< bytes above LLC, from 1 to 2296
    bool hasRts{false};              ///< whether RTS and CTS open each exchange
    uint32_t aggregation{0};         ///< most packets in an A-MPDU; 0 for as many as fit
    RateRule rateRule{RateRule::FIXED};
    uint32_t guardNs{800}; ///< or 400 for 802.11n and ac, and 1600 or 3200 for 802.11ax
    uint32_t streams{1};   ///< the antennas of each node, from 1 to 4
    std::optional<double> sinrThresholdDb{}; ///< that every frame needs, in place of its rate's
    /// The rules of 802.11-2020, which ns-3 has from 3.44: a failed RTS counts as a retry, and the
    /// window starts over after so many failures in a row, under block ack too.
    bool limitsAllRetries{false};
};

/// One exchange of frames in 20 MHz, at the fixed or the highest rate. Times are in microseconds.
struct WifiTiming
{
    std::string standard{}; ///< in full, as "802.11a"
    double rate{0};         ///< Mb/s
    uint32_t mcs{0};        ///< the rate's place among the standard's, from 0
    double ackRate{0};      ///< Mb/s, of RTS and CTS too
    bool isQos{false};      ///< whether access is by EDCA
    uint32_t packets{1};    ///< in a full data frame
    uint32_t bytes{0};      ///< of a full data frame
    double bits{0};         ///< of payload in a full data frame
    double sinrDb{0};       ///< that a data frame needs, at the lowest rate if it has a choice

    double slot{0};
    double sifs{0};
    double aifs{0}; ///< DIFS, without QoS
    double rts{0};  ///< 0 without RTS/CTS
    double cts{0};  ///< likewise
    double data{0}; ///< a full frame
    double ack{0};  ///< or block ack

    /// T: the slots for which a success holds the medium, with the AIFS after it.
    double GetSuccessSlots() const;

    /// The slots for which a collision holds it.
    double GetCollisionSlots() const;

    /// The Mb/s of payload that a link sends if its successes fill all the time.
    double GetCapacity() const;

    /// Rates in Mb/s as shares of GetCapacity(), which is how loads and throughputs are given.
    std::vector<double> ToShares(std::vector<double> mbps) const;
};

/// @throws InputError that names a setting which the standard does not have
WifiTiming GetWifiTiming(const Wifi& wifi);

/**
 * The SINR in dB at which most full-size frames arrive: Shannon's bound, and a gap of 4.6 dB.
 * @param bitsPerTone the data bits in one subcarrier's symbol, such as 4.5 at 54 Mb/s
 */
double GetNeededSinr(double bitsPerTone);

/// The p that waits as long on average as a backoff from 0 to @p window slots: 2 / (window + 2).
double WindowToProbability(double window);

/// The fixed windows from which to choose.
struct WindowRange
{
    uint32_t min{7};          ///< at least 1
    uint32_t max{1023};       ///< from min to MAX_WINDOW
    bool isPowerOfTwo{false}; ///< only 2^k - 1, as hardware has

    /// @throws InputError for bounds out of range, or with no window between them
    void Check() const;

    /// The window whose mean backoff is nearest, by ratio, to that of @p p.
    uint32_t Round(double p) const;
};

/// What 802.11 stations deliver. Flows are those of Network::GetFlows(), in order.
struct WifiResult
{
    std::vector<double> mbps{};    ///< per node: payload sent successfully
    std::vector<double> window{};  ///< per node: fixed, or DCF's mean over the attempts
    std::vector<double> success{}; ///< per node: the share of its attempts that succeed
    /// Per node: mean slots from entering its queue to success. NaN at a saturated source.
    std::vector<double> delay{};
    std::vector<double> flowMbps{};  ///< delivered end to end
    std::vector<double> flowDelay{}; ///< end to end, in slots; NaN for a saturated flow
    std::vector<double> halfWidth{}; ///< of the 95% interval of mbps; empty unless measured
    std::string method{};
    std::vector<std::string> warnings{}; ///< reasons to distrust it, one line each
    double error{
        0}; ///< the expected NMAE of a prediction against ns-3's Wi-Fi; 0 if measured there
    /// Per station: the share of its access point's beacons that it hears, in a replay; else NaN.
    std::vector<double> beacons{};
    std::vector<DelayHistogram> flowDelays{}; ///< of a replay or of ns-3; else empty

    /// That @p percentile of each flow's delays. It is flowDelay for 0, or where none were counted.
    std::vector<double> GetFlowDelays(double percentile) const;
};

} // namespace pcsma

#endif // PCSMA_WIFI_H
