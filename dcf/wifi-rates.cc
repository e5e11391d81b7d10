// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/wifi-rates.h"

#include "base/text.h"
#include "pcsma-error.h"

#include <algorithm>
#include <array>

namespace pcsma
{

namespace
{

constexpr std::array<WifiStandard, 5> STANDARDS{
    {{"802.11a", 8, 20, 3.2, 20, 0, 0, 9, 16, false, false, false},
     {"802.11g", 8, 20, 3.2, 20, 0, 6, 20, 10, false, false, false},
     {"802.11n", 8, 40, 3.2, 36, 4, 0, 9, 16, true, false, false},
     {"802.11ac", 9, 160, 3.2, 36, 4, 0, 9, 16, true, true, false},
     {"802.11ax", 12, 160, 12.8, 44, 8, 0, 9, 16, true, true, true}}};

struct Modulation
{
    double bitsPerTone;
    double medianDb;       ///< the SINR at which ns-3's error tables lose half of 1,540-byte frames
    double idealDb;        ///< from which IdealWifiManager takes it, for a bit error rate of 1e-6
    double sensitivityDbm; ///< the standard's minimum, in 20 MHz
};

/// By MCS. The last is 802.11a's 9 Mb/s, which later standards lack.
constexpr std::array<Modulation, 13> MODULATIONS{{{0.5, 0.32, 1.46, -82},
                                                  {1, 3.32, 4.47, -79},
                                                  {1.5, 5.81, 6.98, -77},
                                                  {2, 8.95, 10.37, -74},
                                                  {3, 12.05, 13.46, -70},
                                                  {4, 16.25, 17.86, -66},
                                                  {4.5, 17.56, 19.12, -65},
                                                  {5, 18.83, 20.77, -64},
                                                  {6, 22.80, 24.52, -59},
                                                  {20. / 3, 24.29, 25.90, -57},
                                                  {7.5, 31.54, 33.28, -54},
                                                  {25. / 3, 33.47, 35.19, -52},
                                                  {0.75, 2.27, 3.81, -81}}};
constexpr std::array<uint32_t, 8> OFDM_MODULATIONS{0, 12, 1, 2, 3, 4, 5, 6};

/// Subcarriers with data, in 20, 40, 80 and 160 MHz.
constexpr double OFDM_TONES = 48;
constexpr std::array<double, 4> HT_TONES{52, 108, 234, 468};
constexpr std::array<double, 4> HE_TONES{234, 468, 980, 1960};

constexpr double OFDM_SYMBOL = 4;
constexpr double MAX_FRAME_TIME = 5484;
constexpr double DSSS_PREAMBLE = 192;
constexpr uint32_t MAX_STREAMS = 4;

// Sizes in bytes.
constexpr uint32_t DATA_OVERHEAD = 8 + 24 + 4; // LLC, MAC header and checksum
constexpr uint32_t QOS_FIELD = 2;
constexpr uint32_t DELIMITER = 4;
constexpr uint32_t RTS_SIZE = 20;
constexpr uint32_t ACK_SIZE = 14; // and CTS
constexpr uint32_t BLOCK_ACK_REQUEST_SIZE = 24;
constexpr uint32_t BLOCK_ACK_SIZE = 32;
constexpr uint32_t BEACON_SIZE = 60;      // about, as ns-3 sends them
constexpr uint32_t QOS_BEACON_SIZE = 200; // with the elements of EDCA and of 802.11n to ax
constexpr uint32_t MAX_AMPDU_SIZE = 65535;

const Modulation&
GetModulation(const WifiStandard& standard, uint32_t mcs)
{
    return MODULATIONS.at(standard.isQos ? mcs : OFDM_MODULATIONS.at(mcs));
}

double
GetMbps(const WifiStandard& standard, const Wifi& wifi, uint32_t mcs, uint32_t widthMhz)
{
    const auto& tones = standard.isHe ? HE_TONES : HT_TONES;
    return GetModulation(standard, mcs).bitsPerTone *
           (standard.isQos ? tones.at(std::ilogb(widthMhz / 20)) : OFDM_TONES) /
           (standard.symbol + wifi.guardNs / 1000.0);
}

/// The MCS of a fixed rate.
uint32_t
FindRate(const WifiStandard& standard, const Wifi& wifi)
{
    std::string known;
    for (uint32_t mcs = 0; mcs < standard.nRates; ++mcs)
    {
        // Tables round these rates in several ways: 143.4 is also written 143.
        const double mbps = GetMbps(standard, wifi, mcs, 20);
        if (std::abs(mbps - wifi.rate) < 0.5)
        {
            return mcs;
        }
        known += (mcs > 0 ? ", " : "") + FormatNumber(std::round(mbps * 10) / 10);
    }
    if (wifi.rate == 0)
    {
        return standard.nRates - 1;
    }
    throw InputError(std::string(standard.name) + " has no rate of " + FormatNumber(wifi.rate) +
                     " Mb/s in 20 MHz with one stream; it has " + known);
}

void
Check(const WifiStandard& standard, const Wifi& wifi)
{
    const auto require = [&standard](bool isMet, const std::string& what) {
        if (!isMet)
        {
            throw InputError(std::string(standard.name) + " has no " + what);
        }
    };
    if (wifi.payload < 1 || wifi.payload > MAX_PAYLOAD)
    {
        throw InputError("the payload is " + std::to_string(wifi.payload) +
                         " bytes, outside 1 to " + std::to_string(MAX_PAYLOAD));
    }
    if (!std::isfinite(wifi.sinrThresholdDb.value_or(0)))
    {
        throw InputError("the SINR threshold is not a finite number");
    }
    const uint32_t guard = wifi.guardNs;
    require(wifi.aggregation <= 1 || standard.isQos, "aggregation");
    require(wifi.streams >= 1 && wifi.streams <= (standard.isQos ? MAX_STREAMS : 1),
            "rates of " + std::to_string(wifi.streams) + " streams");
    require(guard == 800 ||
                (standard.isHe ? guard == 1600 || guard == 3200 : standard.isQos && guard == 400),
            "guard interval of " + std::to_string(guard) + " ns; it has 800" +
                (standard.isHe    ? ", 1600 and 3200"
                 : standard.isQos ? " and 400"
                                  : ""));
}

/// Without the preamble.
double
GetAirtime(const WifiStandard& standard, double mbps, double symbol, uint32_t bytes)
{
    const double bits = 16 + 8 * bytes + 6; // with the service field and the code's tail
    return std::ceil(bits / std::round(mbps * symbol)) * symbol + standard.extension;
}

uint32_t
GetFrameSize(const WifiStandard& standard, uint32_t payload, uint32_t packets)
{
    const uint32_t mpdu = payload + DATA_OVERHEAD + (standard.isQos ? QOS_FIELD : 0);
    if (packets == 1 && !standard.isAlwaysDelimited)
    {
        return mpdu;
    }
    const uint32_t padded = (DELIMITER + mpdu + 3) / 4 * 4;
    return (packets - 1) * padded + DELIMITER + mpdu;
}

WifiRate
MakeRate(const Wifi& wifi, uint32_t mcs, uint32_t streams, uint32_t widthMhz)
{
    // Spare antennas add their signals.
    const auto decode = [&wifi](const Modulation& modulation, double mbps, uint32_t used) {
        const double sinr = FromDb(wifi.sinrThresholdDb.value_or(modulation.medianDb));
        return Decoding{mbps, sinr * used / wifi.streams, used};
    };
    const WifiStandard& standard = FindStandard(wifi.standard);
    const Modulation& modulation = GetModulation(standard, mcs);

    // Control frames are 802.11a's, at the highest mandatory rate that is no denser than the data.
    const double bits = modulation.bitsPerTone;
    const Modulation& control = MODULATIONS[bits >= 2 ? 3 : bits >= 1 ? 1 : 0];
    WifiRate rate{mcs,
                  bits,
                  wifi.rateRule == RateRule::AUTO
                      ? FromDb(modulation.idealDb) * streams / wifi.streams
                      : FromDb(modulation.sensitivityDbm),
                  decode(modulation, streams * GetMbps(standard, wifi, mcs, widthMhz), streams),
                  decode(control, control.bitsPerTone * OFDM_TONES / OFDM_SYMBOL, 1)};
    const auto timeControl = [&](uint32_t bytes) {
        return OFDM_PREAMBLE + GetAirtime(standard, rate.control.mbps, OFDM_SYMBOL, bytes);
    };
    rate.rts = timeControl(RTS_SIZE);
    rate.ack = timeControl(ACK_SIZE);
    rate.blockAckRequest = timeControl(BLOCK_ACK_REQUEST_SIZE);
    rate.blockAck = timeControl(BLOCK_ACK_SIZE);

    // From 802.11ac on, the limit on the size is only ns-3's default.
    const bool isUnlimited = wifi.aggregation > 0 && standard.isAlwaysDelimited;
    const uint32_t wanted = wifi.aggregation > 0 ? wifi.aggregation : BLOCK_ACK_WINDOW;
    const uint32_t most = standard.isQos ? std::min(wanted, BLOCK_ACK_WINDOW) : 1;
    const double symbol = standard.symbol + wifi.guardNs / 1000.0;
    rate.preamble = standard.preamble + standard.training * (streams == 3 ? 3 : streams - 1);
    for (uint32_t packets = 1; packets <= most; ++packets)
    {
        const uint32_t size = GetFrameSize(standard, wifi.payload, packets);
        const double airtime = rate.preamble + GetAirtime(standard, rate.data.mbps, symbol, size);
        if (packets > 1 && (airtime > MAX_FRAME_TIME || (size > MAX_AMPDU_SIZE && !isUnlimited)))
        {
            break;
        }
        rate.bytes = size;
        rate.airtimes.push_back(airtime);
    }
    return rate;
}

} // namespace

const WifiStandard&
FindStandard(const std::string& name)
{
    const std::string typed = ToLower(name);
    for (const WifiStandard& standard : STANDARDS)
    {
        if (typed == standard.name || "802.11" + typed == standard.name)
        {
            return standard;
        }
    }
    throw InputError("the standard " + Quote(name) +
                     " is not one of 802.11a, 802.11g, 802.11n, 802.11ac and 802.11ax");
}

uint32_t
WifiChannel::GetOverlap(const WifiChannel& other) const
{
    const uint32_t low = std::max(lowMhz, other.lowMhz);
    return std::max(low, std::min(lowMhz + widthMhz, other.lowMhz + other.widthMhz)) - low;
}

uint32_t
GetDefaultChannel(const WifiStandard& standard)
{
    return standard.extension > 0 ? 1 : 36;
}

WifiChannel
FindChannel(uint32_t number, const WifiStandard& standard)
{
    const bool hasHighBand = GetDefaultChannel(standard) > 1;
    const bool hasLowBand = !IsOneOf(standard.name, {"802.11a", "802.11ac"});
    if (hasLowBand && number >= 1 && number <= 13)
    {
        return {2407 + 5 * number - 10, 20};
    }
    // A channel's number is its centre, in steps of 5 MHz. Those of one width tile each sub-band.
    for (const auto& [low, high] : {std::pair(5170U, 5330U), {5490, 5730}, {5735, 5895}})
    {
        for (uint32_t width = 20; hasHighBand && width <= standard.maxWidthMhz; width *= 2)
        {
            for (uint32_t edge = low; edge + width <= high; edge += width)
            {
                if (number == (edge + width / 2 - 5000) / 5)
                {
                    return {edge, width};
                }
            }
        }
    }
    throw InputError(std::string(standard.name) + " has no channel " + std::to_string(number) +
                     "; it has " + (hasLowBand ? "1 to 13" : "") +
                     (hasLowBand && hasHighBand ? ", " : "") +
                     (hasHighBand ? "36, 40, 44 and so on" : "") +
                     (standard.maxWidthMhz > 20 ? ", and wider ones such as 38" : ""));
}

std::vector<WifiRate>
ListRates(const Wifi& wifi, uint32_t widthMhz)
{
    const WifiStandard& standard = FindStandard(wifi.standard);
    Check(standard, wifi);
    if (wifi.rateRule == RateRule::FIXED)
    {
        return {MakeRate(wifi, FindRate(standard, wifi), wifi.streams, widthMhz)};
    }
    // 802.11ac's MCS 9 fills no whole number of bits in 20 MHz.
    const uint32_t nRates = standard.nRates + (standard.nRates == 9 && widthMhz > 20 ? 1 : 0);
    std::vector<WifiRate> all;
    for (uint32_t streams = wifi.rateRule == RateRule::AUTO ? 1 : wifi.streams;
         streams <= wifi.streams;
         ++streams)
    {
        for (uint32_t mcs = 0; mcs < nRates; ++mcs)
        {
            all.push_back(MakeRate(wifi, mcs, streams, widthMhz));
        }
    }
    std::stable_sort(all.begin(), all.end(), [](const WifiRate& a, const WifiRate& b) {
        return a.least < b.least;
    });
    std::vector<WifiRate> rates;
    for (WifiRate& rate : all)
    {
        if (rates.empty() || rate.data.mbps > rates.back().data.mbps)
        {
            rates.push_back(std::move(rate));
        }
    }
    return rates;
}

WifiRate
GetBeaconRate(const Wifi& wifi, const WifiChannel& channel)
{
    const WifiStandard& standard = FindStandard(wifi.standard);
    const uint32_t bytes = standard.isQos ? QOS_BEACON_SIZE : BEACON_SIZE;
    WifiRate rate = MakeRate(wifi, 0, 1, 20);
    rate.airtimes = {channel.IsLowBand()
                         ? DSSS_PREAMBLE + 8 * bytes
                         : OFDM_PREAMBLE +
                               GetAirtime(standard, rate.control.mbps, OFDM_SYMBOL, bytes)};
    return rate;
}

} // namespace pcsma
