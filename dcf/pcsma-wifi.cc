// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-wifi.h"

#include "base/text.h"
#include "pcsma-error.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace pcsma
{

namespace
{

struct Standard
{
    const char* name;
    uint32_t nRates;
    double tones;     ///< subcarriers with data
    double symbol;    ///< microseconds, like the rest
    double preamble;  ///< with the PHY's headers, as ns-3 has them
    double extension; ///< the silence that ends a frame at 2.4 GHz
    double slot;
    double sifs;
    bool isQos;
    bool isAlwaysDelimited; ///< whether even a lone packet goes as an A-MPDU
};

constexpr std::array<Standard, 5> STANDARDS{
    {{"802.11a", 8, 48, 4, 20, 0, 9, 16, false, false},
     {"802.11g", 8, 48, 4, 20, 6, 20, 10, false, false},
     {"802.11n", 8, 52, 4, 36, 0, 9, 16, true, false},
     {"802.11ac", 9, 52, 4, 36, 0, 9, 16, true, true},
     {"802.11ax", 12, 234, 13.6, 44, 0, 9, 16, true, true}}};

/// Data bits in a subcarrier's symbol, by rate.
constexpr std::array<double, 8> OFDM_BITS{0.5, 0.75, 1, 1.5, 2, 3, 4, 4.5};
constexpr std::array<double, 12> MCS_BITS{0.5, 1, 1.5, 2, 3, 4, 4.5, 5, 6, 20. / 3, 7.5, 25. / 3};

// Sizes in bytes.
constexpr uint32_t MAX_PAYLOAD = 2296;
constexpr uint32_t DATA_OVERHEAD = 8 + 24 + 4; // LLC, MAC header and checksum
constexpr uint32_t QOS_FIELD = 2;
constexpr uint32_t DELIMITER = 4;
constexpr uint32_t RTS_SIZE = 20;
constexpr uint32_t ACK_SIZE = 14; // and CTS
constexpr uint32_t BLOCK_ACK_SIZE = 32;
constexpr uint32_t MAX_AMPDU_SIZE = 65535;

constexpr uint32_t BLOCK_ACK_WINDOW = 64;
constexpr double MAX_FRAME_TIME = 5484;

const Standard&
FindStandard(const std::string& name)
{
    const std::string typed = ToLower(name);
    for (const Standard& standard : STANDARDS)
    {
        if (typed == standard.name || "802.11" + typed == standard.name)
        {
            return standard;
        }
    }
    throw InputError("the standard " + Quote(name) +
                     " is not one of 802.11a, 802.11g, 802.11n, 802.11ac and 802.11ax");
}

double
GetBitsPerTone(const Standard& standard, uint32_t mcs)
{
    return standard.isQos ? MCS_BITS.at(mcs) : OFDM_BITS.at(mcs);
}

double
GetRate(const Standard& standard, uint32_t mcs)
{
    return GetBitsPerTone(standard, mcs) * standard.tones / standard.symbol;
}

uint32_t
FindRate(const Standard& standard, double rate)
{
    std::string known;
    for (uint32_t mcs = 0; mcs < standard.nRates; ++mcs)
    {
        // Tables round these rates in several ways: 143.4 is also written 143.
        if (std::abs(GetRate(standard, mcs) - rate) < 0.5)
        {
            return mcs;
        }
        known += (mcs > 0 ? ", " : "") + FormatNumber(std::round(GetRate(standard, mcs) * 10) / 10);
    }
    if (rate == 0)
    {
        return standard.nRates - 1;
    }
    throw InputError(std::string(standard.name) + " has no rate of " + FormatNumber(rate) +
                     " Mb/s in 20 MHz with one stream; it has " + known);
}

double
GetAirtime(const Standard& standard, double rate, uint32_t bytes)
{
    const double bits = 16 + 8 * bytes + 6; // with the service field and the code's tail
    const double symbols = std::ceil(bits / std::round(rate * standard.symbol));
    return standard.preamble + symbols * standard.symbol + standard.extension;
}

uint32_t
GetFrameSize(const Standard& standard, uint32_t payload, uint32_t packets)
{
    const uint32_t mpdu = payload + DATA_OVERHEAD + (standard.isQos ? QOS_FIELD : 0);
    if (packets == 1 && !standard.isAlwaysDelimited)
    {
        return mpdu;
    }
    const uint32_t padded = (DELIMITER + mpdu + 3) / 4 * 4;
    return (packets - 1) * padded + DELIMITER + mpdu;
}

uint32_t
CountPackets(const Standard& standard, const Wifi& wifi, double rate)
{
    if (wifi.aggregation > 1 && !standard.isQos)
    {
        throw InputError(std::string(standard.name) + " has no aggregation");
    }
    const uint32_t wanted = wifi.aggregation > 0 ? wifi.aggregation : BLOCK_ACK_WINDOW;
    uint32_t packets = standard.isQos ? std::min(wanted, BLOCK_ACK_WINDOW) : 1;
    for (; packets > 1; --packets)
    {
        const uint32_t size = GetFrameSize(standard, wifi.payload, packets);
        if (size <= MAX_AMPDU_SIZE && GetAirtime(standard, rate, size) <= MAX_FRAME_TIME)
        {
            break;
        }
    }
    return packets;
}

} // namespace

double
WifiTiming::GetSuccessSlots() const
{
    return ((rts > 0 ? rts + sifs + cts + sifs : 0) + data + sifs + ack + aifs) / slot;
}

double
WifiTiming::GetCollisionSlots() const
{
    return ((rts > 0 ? rts : data) + aifs) / slot;
}

double
WifiTiming::GetCapacity() const
{
    return bits / (GetSuccessSlots() * slot);
}

std::vector<double>
WifiTiming::ToShares(std::vector<double> mbps) const
{
    for (double& rate : mbps)
    {
        rate /= GetCapacity();
    }
    return mbps;
}

WifiTiming
GetWifiTiming(const Wifi& wifi)
{
    const Standard& standard = FindStandard(wifi.standard);
    if (wifi.payload < 1 || wifi.payload > MAX_PAYLOAD)
    {
        throw InputError("the payload is " + std::to_string(wifi.payload) +
                         " bytes, outside 1 to " + std::to_string(MAX_PAYLOAD));
    }
    WifiTiming timing;
    timing.standard = standard.name;
    timing.mcs = FindRate(standard, wifi.rate);
    timing.rate = GetRate(standard, timing.mcs);
    timing.isQos = standard.isQos;
    timing.packets = CountPackets(standard, wifi, timing.rate);
    timing.bytes = GetFrameSize(standard, wifi.payload, timing.packets);
    timing.bits = 8.0 * wifi.payload * timing.packets;
    timing.sinrDb = GetNeededSinr(GetBitsPerTone(standard, timing.mcs));
    timing.slot = standard.slot;
    timing.sifs = standard.sifs;
    timing.aifs = standard.sifs + (standard.isQos ? 3 : 2) * standard.slot;
    timing.data = GetAirtime(standard, timing.rate, timing.bytes);

    // Control frames are 802.11a's, at the highest mandatory rate that is no denser than the data.
    const Standard& control = standard.isQos ? STANDARDS.front() : standard;
    const double bitsPerTone = GetBitsPerTone(standard, timing.mcs);
    timing.ackRate = bitsPerTone >= 2 ? 24 : bitsPerTone >= 1 ? 12 : 6;
    timing.ack =
        GetAirtime(control, timing.ackRate, timing.packets > 1 ? BLOCK_ACK_SIZE : ACK_SIZE);
    if (wifi.hasRts)
    {
        timing.rts = GetAirtime(control, timing.ackRate, RTS_SIZE);
        timing.cts = GetAirtime(control, timing.ackRate, ACK_SIZE);
    }
    return timing;
}

double
GetNeededSinr(double bitsPerTone)
{
    return 10 * std::log10(std::exp2(bitsPerTone) - 1) + 4.6;
}

double
WindowToProbability(double window)
{
    return 2 / (window + 2);
}

void
WindowRange::Check() const
{
    if (min < 1 || min > max || max > MAX_WINDOW)
    {
        throw InputError("windows from " + std::to_string(min) + " to " + std::to_string(max) +
                         " are not a range within 1 to " + std::to_string(MAX_WINDOW));
    }
    if (Round(1) > max)
    {
        throw InputError("no window from " + std::to_string(min) + " to " + std::to_string(max) +
                         " is of the form 2^k - 1");
    }
}

uint32_t
WindowRange::Round(double p) const
{
    const double ideal = p > 0 ? std::clamp<double>(2 / p - 2, min, max) : max;
    if (!isPowerOfTwo)
    {
        return static_cast<uint32_t>(std::lround(ideal));
    }
    uint32_t window = 1;
    for (uint32_t next = 3; window < min || (next <= max && 1.0 * window * next < ideal * ideal);
         next = 2 * next + 1)
    {
        window = next;
    }
    return window;
}

} // namespace pcsma
