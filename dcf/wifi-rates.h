// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DCF_WIFI_RATES_H
#define PCSMA_DCF_WIFI_RATES_H

#include "pcsma-wifi.h"

#include <algorithm>
#include <cmath>

/// @file
/// 802.11's standards, channels and rates. Times are in microseconds.

namespace pcsma
{

constexpr uint32_t BLOCK_ACK_WINDOW = 64; ///< packets
constexpr uint32_t MAX_PAYLOAD = 2296;    ///< bytes
constexpr double OFDM_PREAMBLE = 20;      ///< of a control frame, with its header

inline double
FromDb(double decibels)
{
    return std::pow(10, decibels / 10);
}

struct WifiStandard
{
    const char* name;
    uint32_t nRates; ///< in 20 MHz, for each number of streams
    uint32_t maxWidthMhz;
    double symbol;    ///< without its guard interval
    double preamble;  ///< with the PHY's headers, for one stream, as ns-3 has them
    double training;  ///< what each further stream adds to that
    double extension; ///< the silence that ends a frame at 2.4 GHz
    double slot;
    double sifs;
    bool isQos;
    bool isAlwaysDelimited; ///< whether even a lone packet goes as an A-MPDU
    bool isHe;              ///< 802.11ax, with BSS colours and OBSS/PD
};

/// @throws InputError unless @p name is one such as "802.11ax" or "ax"
const WifiStandard& FindStandard(const std::string& name);

/// A span of frequencies, of which the lowest 20 MHz are the primary channel.
struct WifiChannel
{
    uint32_t lowMhz;
    uint32_t widthMhz;

    bool IsLowBand() const
    {
        return lowMhz < 5000;
    }

    /// The MHz that the two have in common.
    uint32_t GetOverlap(const WifiChannel& other) const;
};

/// The lowest channel of the standard's usual band.
uint32_t GetDefaultChannel(const WifiStandard& standard);

/// A number at 5 GHz tells the width, as 42 does 80 MHz. @throws InputError if there is none such
WifiChannel FindChannel(uint32_t number, const WifiStandard& standard);

/// What a receiver makes of a modulation and coding.
struct Decoding
{
    double mbps;
    double medianSinr; ///< the ratio at one antenna at which half of the full-size packets arrive
    uint32_t streams{1};
};

/// A data rate, with the control frames that go with it.
struct WifiRate
{
    uint32_t mcs;
    double bitsPerTone;
    /// From which it is chosen: an SINR under RateRule::AUTO, and else mW received in each 20 MHz.
    double least;
    Decoding data;
    Decoding control;
    uint32_t bytes{0}; ///< of a full frame
    double preamble{0};
    std::vector<double> airtimes{}; ///< of one packet, of two, and so on up to a full frame
    double rts{0};
    double ack{0}; ///< and CTS
    double blockAckRequest{0};
    double blockAck{0};
};

/**
 * The rates from which a link chooses, slowest first; one alone if the rate is fixed.
 * @throws InputError that names a setting which the standard does not have
 */
std::vector<WifiRate> ListRates(const Wifi& wifi, uint32_t widthMhz);

/// The fastest of @p rates whose WifiRate::least is met by @p quality, or else the slowest.
inline const WifiRate&
ChooseRate(const std::vector<WifiRate>& rates, double quality)
{
    return *std::find_if(rates.rbegin(), rates.rend() - 1, [quality](const WifiRate& rate) {
        return rate.least <= quality;
    });
}

/// How beacons are sent: at 6 Mb/s. Its one airtime is that of 1 Mb/s at 2.4 GHz.
WifiRate GetBeaconRate(const Wifi& wifi, const WifiChannel& channel);

} // namespace pcsma

#endif // PCSMA_DCF_WIFI_RATES_H
