// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/internal/air.h"

#include <algorithm>
#include <utility>

namespace pcsma
{

namespace
{

constexpr double SLOW_ACK = 44;     ///< at 6 Mb/s, for which EIFS leaves room
constexpr double COLOUR_KNOWN = 32; ///< from a frame's start to the end of its HE-SIG-A

/// The standard's thresholds and allowances, as ratios to those of one stream in the primary
/// channel.
constexpr double SECONDARY_SENSE = 10;   ///< -72 dBm, to -82
constexpr double ENERGY_SENSE = 100;     ///< -62 dBm, to -82
constexpr double MIMO_ALLOWANCE = 2.512; ///< 25 dBm, to 21

constexpr double LN_2 = 0.693; ///< the mean of errors that half of the packets escape

/// Errors in a bit at the median SINR, which is that of 1,540 bytes. Each dB more divides them by
/// ten.
constexpr double MEDIAN_ERRORS = LN_2 / (8 * 1540);

/// Below this share of the disturbance at the median, under 0.1% of the packets are lost.
constexpr double HARMLESS = 0.5;

/// A change in the disturbance by less than this share, or 0.13 dB, is not followed.
constexpr double HYSTERESIS = 0.03;

WifiChannel
GetPart(uint32_t lowMhz, uint32_t part)
{
    const uint32_t width = part == 0 ? 20 : 10U << part;
    return {lowMhz + (part == 0 ? 0 : width), width};
}

/**
 * The power that a frame in @p sent puts into @p heard, as a share of that in 20 MHz of its own.
 * Beside the frame, the standard's mask falls from -20 dB to -28 at half its width, and then to
 * -40.
 */
double
GetCoupling(const WifiChannel& sent, const WifiChannel& heard, bool hasLeakage)
{
    constexpr uint32_t STEP_MHZ = 5; // of the channels' numbers
    double mhz = sent.GetOverlap(heard);
    for (uint32_t gap = 0; hasLeakage && gap < sent.widthMhz; gap += STEP_MHZ)
    {
        const uint32_t beside = heard.GetOverlap({sent.lowMhz - gap - STEP_MHZ, STEP_MHZ}) +
                                heard.GetOverlap({sent.lowMhz + sent.widthMhz + gap, STEP_MHZ});
        const double far = (gap + STEP_MHZ / 2.0) / sent.widthMhz;
        mhz += beside == 0 ? 0 : beside * FromDb(far < 0.5 ? -20 - 16 * far : -16 - 24 * far);
    }
    return mhz / 20;
}

} // namespace

Air::Air(const Site& site, const Gains& gains, uint64_t seed, WifiTally& tally)
    : m_timing(GetWifiTiming(site.wifi)),
      m_isSharp(site.wifi.sinrThresholdDb),
      m_followsStandard(site.wifi.rateRule == RateRule::SENSITIVITY),
      m_isSeparate(site.hasSeparateChannels),
      m_noise(FromDb(site.noiseDbm)),
      m_weakest(FromDb(WEAKEST_DBM)),
      m_detect(FromDb(site.detectDbm)),
      m_preambleSinr(
          FromDb(std::min(PREAMBLE_SINR_DB, site.wifi.sinrThresholdDb.value_or(HUGE_VAL))) /
          site.wifi.streams),
      m_nodes(site.nodes.size()),
      m_flights(m_nodes.size()),
      m_random(seed, NOBODY),
      m_tally(tally)
{
    const uint32_t n = m_nodes.size();
    const std::vector<uint8_t> colours = ListColours(site);
    const WifiStandard& standard = FindStandard(site.wifi.standard);
    std::vector<WifiChannel> channels;
    uint32_t nParts = 1;
    for (uint32_t i = 0; i < n; ++i)
    {
        const double levelDbm = site.nodes[i].obssPdDbm;
        channels.push_back(FindChannel(site.GetChannel(i), standard));
        Node& node = m_nodes[i];
        node.colour = colours[i];
        node.width = std::ilogb(channels[i].widthMhz / 20);
        node.lowMhz = channels[i].lowMhz;
        node.ap = site.nodes[i].ap;
        node.level = node.colour != 0 && levelDbm > MIN_OBSS_PD_DBM ? FromDb(levelDbm) : 0;
        node.sense = std::max(FromDb(std::max(site.senseDbm, WEAKEST_DBM)),
                              m_followsStandard ? node.level : 0);
        node.power = FromDb(site.GetPowerDbm(i));
        node.restricted = FromDb(GetRestrictedDbm(levelDbm));
        nParts = std::max<uint32_t>(nParts, m_isSeparate ? 1 : node.width + 1);
    }
    m_ears.resize(std::size_t{n} * nParts);
    m_gains.resize(m_ears.size());
    m_alerted.resize(m_ears.size() + 1);
    Connect(gains, HasSpectrum(site));
}

void
Air::Connect(const Gains& gains, bool hasLeakage)
{
    const uint32_t n = m_nodes.size();
    const auto countParts = [&](const Node& node) { return m_isSeparate ? 1U : node.width + 1U; };
    std::vector<const Node*> kinds; // a node of each channel
    std::vector<uint32_t> kindOf;
    for (const Node& node : m_nodes)
    {
        const auto isAlike = [&node](const Node* other) {
            return other->lowMhz == node.lowMhz && other->width == node.width;
        };
        kindOf.push_back(std::find_if(kinds.begin(), kinds.end(), isAlike) - kinds.begin());
        kinds.insert(kinds.end(), kindOf.back() == kinds.size() ? 1 : 0, &node);
    }

    // By the sender's channel, the frame's width and the receiver's channel: its ears' shares.
    std::vector<std::vector<Gain>> ears;
    for (const Node* from : kinds)
    {
        for (uint32_t width = 0; width < MAX_PARTS; ++width)
        {
            for (const Node* to : kinds)
            {
                ears.emplace_back();
                for (uint32_t part = 0; width < countParts(*from) && part < countParts(*to); ++part)
                {
                    const double share = m_isSeparate ? static_cast<double>(from == to)
                                                      : GetCoupling({from->lowMhz, 20U << width},
                                                                    GetPart(to->lowMhz, part),
                                                                    hasLeakage);
                    ears.back().insert(ears.back().end(),
                                       share > 0 ? 1 : 0,
                                       {part * n, static_cast<float>(share)});
                }
            }
        }
    }

    std::vector<Gain> reached;
    for (uint32_t from = 0; from < n; ++from)
    {
        for (uint32_t width = 0; width < countParts(m_nodes[from]); ++width)
        {
            const auto* row = &ears[(kindOf[from] * MAX_PARTS + width) * kinds.size()];
            const double weakest = m_weakest * (1U << width) / m_nodes[from].power;
            reached.clear();
            for (const auto& [to, share] : gains[from])
            {
                for (const Gain& ear : row[kindOf[to]])
                {
                    if (share * ear.share >= weakest)
                    {
                        reached.push_back({ear.to + to, share * ear.share});
                    }
                }
            }
            const auto isStronger = [](const Gain& a, const Gain& b) { return a.share > b.share; };
            if (!std::is_sorted(reached.begin(), reached.end(), isStronger))
            {
                std::stable_sort(reached.begin(), reached.end(), isStronger);
            }
            reached.push_back({0, -1}); // to end each loop
            m_gains[width * n + from] = reached;
        }
    }
}

inline void
Air::Update(uint32_t node)
{
    const Node& self = m_nodes[node];
    if (self.isArmed || self.isListening || self.isAddressed || self.isIgnoring)
    {
        Refresh(node);
    }
}

template <int SIGN>
const Gain* const*
Air::Spread(uint32_t sender)
{
    const Flight& flight = m_flights[sender];
    const double density = SIGN * flight.density;
    const auto strong = static_cast<float>(0.999 * m_detect / flight.density); // despite rounding
    const auto weakest = static_cast<float>(flight.weakest);
    const Gain** last = m_alerted.data();
    Ear* const ears = m_ears.data();
    const Gain* gain = m_gains[(flight.parts - 1) * m_nodes.size() + sender].data();
    for (; gain->share >= strong; ++gain)
    {
        ears[gain->to].power += density * gain->share;
        *last++ = gain;
    }
    // Most ears need nothing but the sum.
    for (; gain->share >= weakest; ++gain)
    {
        __builtin_prefetch(gain + 48); // A large site's lists do not fit the processor's cache.
        Ear& ear = ears[gain->to];
        ear.power += density * gain->share;
        if (SIGN > 0 ? ear.power >= ear.rise : ear.power < ear.fall)
        {
            *last++ = gain;
        }
    }
    return last;
}

void
Air::Start(uint32_t sender, const Frame& frame, double now)
{
    m_now = now;
    m_changed.clear();
    Node& self = m_nodes[sender];
    const uint32_t spread = m_isSeparate ? 0 : frame.width;
    const double power = GetPower(sender, frame.decoding.streams, now);
    m_flights[sender] = {frame,
                         now,
                         power / (1U << spread),
                         spread + 1,
                         m_weakest * (1U << frame.width) / power};

    // ns-3 restricts the next frame alone, and the standard its whole exchange.
    self.restrictedTo =
        m_followsStandard && now < self.restrictedTo ? std::max(self.restrictedTo, frame.until) : 0;
    self.locked = self.isIgnoring ? self.locked : NOBODY; // Sending does not make ns-3 sense anew.
    self.isAddressed = false;
    self.isSending = true;
    Update(sender);

    const uint32_t n = m_nodes.size();
    std::for_each<const Gain* const*>(m_alerted.data(), Spread<1>(sender), [&](const Gain* gain) {
        if (gain->to < n)
        {
            HearStart(gain->to, gain->share * m_flights[sender].density, sender);
        }
        else
        {
            HearBeside(gain->to, sender);
        }
        Update(gain->to < n ? gain->to : gain->to % n);
    });
}

inline void
Air::HearStart(uint32_t node, double signal, uint32_t sender)
{
    Node& self = m_nodes[node];
    Flight& flight = m_flights[sender];
    const uint8_t colour = m_nodes[sender].colour;
    const bool isIgnorable = signal < self.level && colour != self.colour && colour != 0;
    if (isIgnorable && m_followsStandard && signal >= m_detect)
    {
        self.restrictedTo = std::max(self.restrictedTo, flight.until);
    }
    const double power = m_ears[node].power;
    const auto isClear = [&](double own) {
        return own >= m_preambleSinr * (power - own + m_noise);
    };
    if (self.locked != NOBODY)
    {
        // Either two preambles began together, or ns-3 senses an ignored frame anew at any arrival.
        self.worst = std::max(self.worst, power - self.signal);
        if (m_now < self.lockedAt + DETECTION
                ? isClear(self.signal)
                : !self.isIgnoring || m_now < self.lockedAt + COLOUR_KNOWN)
        {
            return;
        }
        self.locked = NOBODY;
        self.isAddressed = self.isIgnoring = false;
    }
    // The frame must cover its primary channel. The difference wraps around if that lies below.
    if (signal < m_detect || self.isSending || !isClear(signal) ||
        self.lowMhz - m_nodes[sender].lowMhz > (20U << flight.width) - 20)
    {
        return;
    }
    if (isIgnorable && m_followsStandard)
    {
        return;
    }
    if (isIgnorable && flight.kind == Kind::DATA) // In ns-3, the others carry no colour.
    {
        self.isIgnoring = true;
        self.restrictedTo = self.isListening ? NEVER : m_now + flight.length;
        self.deferredTo = std::max(self.deferredTo, m_now + COLOUR_KNOWN);
        self.wasBusy = true; // as it was for the preamble
    }
    self.locked = sender;
    self.isAddressed = flight.to == node;
    self.signal = signal;
    self.worst = power - signal;
    self.lockedAt = m_now;
    if (flight.kind == Kind::DATA && m_now < self.reservedTo && m_timing.rts > 0)
    {
        self.reservedTo = std::max(self.reservedTo, flight.until); // An RTS has come true.
    }
}

Air::Arrival
Air::End(uint32_t sender, double now)
{
    m_now = now;
    m_changed.clear();
    Flight& flight = m_flights[sender];
    Arrival arrival;
    if (flight.to != NOBODY && m_nodes[flight.to].locked == sender)
    {
        Damage(flight);
        arrival = {UINT64_MAX >> (64 - flight.packets) & ~flight.lost,
                   m_nodes[flight.to].signal * (1U << flight.width) / GetDisturbance(flight.to)};
    }
    m_nodes[sender].isSending = false;
    Update(sender);

    const uint32_t n = m_nodes.size();
    std::for_each<const Gain* const*>(m_alerted.data(), Spread<-1>(sender), [&](const Gain* gain) {
        const uint32_t node = gain->to < n ? gain->to : gain->to % n;
        if (m_nodes[node].locked == sender)
        {
            HearEnd(node, sender);
        }
        if (gain->to >= n)
        {
            HearBeside(gain->to, NOBODY);
        }
        Update(node);
    });
    return arrival;
}

inline void
Air::HearEnd(uint32_t node, uint32_t sender)
{
    Node& self = m_nodes[node];
    const Flight& flight = m_flights[sender];
    const bool isAddressed = std::exchange(self.isAddressed, false);
    self.locked = NOBODY;
    self.isIgnoring = false;
    if (flight.kind == Kind::DATA && self.colour != m_nodes[sender].colour && !m_followsStandard)
    {
        return; // ns-3 reads no further than another cell's colour.
    }
    if (!isAddressed && !self.hasContended && flight.kind == Kind::ACK)
    {
        return; // It reserves nothing, and an EIFS would delay nothing.
    }
    // For others than its receiver, a frame arrives whole or not at all.
    const bool hasArrived = isAddressed ? flight.lost != UINT64_MAX >> (64 - flight.packets)
                                        : GetHazard(flight, self.signal, self.worst + m_noise) *
                                                  (flight.length - flight.preamble) <
                                              LN_2 * flight.packets;
    self.deferredTo = hasArrived ? 0 : m_now + m_timing.sifs + SLOW_ACK;
    if (hasArrived && !isAddressed)
    {
        // An RTS's reservation lapses unless the data follows.
        const double lapse = 2 * (m_timing.sifs + m_timing.slot) + flight.length + OFDM_PREAMBLE;
        self.reservedTo =
            std::max(self.reservedTo, flight.kind == Kind::RTS ? m_now + lapse : flight.until);
        m_tally.stations[node].beacons += flight.kind == Kind::BEACON && self.ap == sender ? 1 : 0;
    }
}

void
Air::HearBeside(uint32_t ear, uint32_t sender)
{
    const uint32_t node = ear % m_nodes.size();
    const uint32_t part = ear / m_nodes.size();
    Node& self = m_nodes[node];
    const double sense = std::max(SECONDARY_SENSE * m_detect, self.level) * std::max(1U, part - 1);
    const bool isNoticed =
        sender != NOBODY && m_ears[node].power < self.sense &&
        GetPart(self.lowMhz, part)
                .GetOverlap({m_nodes[sender].lowMhz, 20U << m_flights[sender].width}) > 0;
    self.isTaken[part] = (self.isTaken[part] || isNoticed) && m_ears[ear].power >= sense;
}

void
Air::SetListening(uint32_t node, bool isListening)
{
    m_nodes[node].isListening = isListening;
    m_nodes[node].hasContended = true;
    m_nodes[node].wasBusy = IsBusy(node);
    if (!m_nodes[node].isAddressed)
    {
        Update(node);
    }
}

void
Air::Refresh(uint32_t node)
{
    Node& self = m_nodes[node];
    self.isArmed = self.isListening || self.isAddressed || self.isIgnoring;
    Ear& ear = m_ears[node];
    ear.rise = self.isIgnoring ? -1 : NEVER;
    ear.fall = -1;
    if (self.isListening)
    {
        const bool isBusy = IsBusy(node);
        if (std::exchange(self.wasBusy, isBusy) != isBusy)
        {
            m_changed.push_back(node);
        }
        if (self.locked == NOBODY)
        {
            (isBusy ? ear.fall : ear.rise) = self.sense;
        }
    }
    if (self.isAddressed)
    {
        Weigh(node);
    }
    else if (node + m_nodes.size() < m_ears.size())
    {
        for (std::size_t at = node + m_nodes.size(); at < m_ears.size(); at += m_nodes.size())
        {
            m_ears[at] = {m_ears[at].power};
        }
    }
}

double
Air::GetDisturbance(uint32_t node) const
{
    const Flight& flight = m_flights[m_nodes[node].locked];
    double power = 0;
    for (uint32_t part = 0; part < flight.parts; ++part)
    {
        power += m_ears[part * m_nodes.size() + node].power;
    }
    power += m_noise * (1U << flight.width);
    return (flight.parts == 1 ? power : power / (1U << (flight.parts - 1))) - m_nodes[node].signal;
}

double
Air::GetHazard(const Frame& frame, double signal, double disturbance) const
{
    const Decoding& decoding = frame.decoding;
    const double share = disturbance * decoding.medianSinr / signal;
    const double fifth = share * share * share * share * share;
    return m_isSharp
               ? (share > 1 ? 1 : 0)
               : std::min(1.0, MEDIAN_ERRORS * fifth * fifth * decoding.mbps / decoding.streams);
}

void
Air::Weigh(uint32_t node)
{
    Flight& flight = m_flights[m_nodes[node].locked];
    Damage(flight);
    const double disturbance = GetDisturbance(node);
    const double signal = m_nodes[node].signal;
    const double harmless = (m_isSharp ? 1 : HARMLESS) * signal / flight.decoding.medianSinr;
    flight.hazard = disturbance <= harmless ? 0 : GetHazard(flight, signal, disturbance);
    const double margin = m_isSharp ? 0 : HYSTERESIS * disturbance;
    for (uint32_t part = 0; part < flight.parts; ++part)
    {
        Ear& ear = m_ears[part * m_nodes.size() + node];
        ear.rise = ear.power + std::max(margin, harmless - disturbance);
        ear.fall = flight.hazard > 0 ? ear.power - margin : -1;
    }
}

void
Air::Damage(Flight& flight)
{
    const double first = flight.start + flight.preamble;
    double time = std::max(std::exchange(flight.since, m_now), first);
    if (flight.hazard == 0 || time >= m_now)
    {
        return;
    }
    const double span = (flight.length - flight.preamble) / flight.packets;
    const auto find = [&](double at) {
        return std::min(static_cast<uint32_t>((at - first) / span), flight.packets - 1);
    };
    if (constexpr double SURE = 7; flight.hazard * span > SURE || m_isSharp) // 0.1% would survive.
    {
        flight.lost |= (UINT64_MAX << find(time)) & (UINT64_MAX >> (63 - find(m_now)));
        return;
    }
    // Errors are a Poisson process, which skips the rest of each packet that it hits. All frames
    // share the wait for the next, which has no memory.
    while (m_untilError < flight.hazard * (m_now - time))
    {
        const uint32_t packet = find(time + m_untilError / flight.hazard);
        flight.lost |= uint64_t{1} << packet;
        time = first + (packet + 1) * span;
        m_untilError = -std::log(1 - m_random.Uniform());
    }
    m_untilError -= flight.hazard * std::max(m_now - time, 0.0);
}

uint32_t
Air::GetIdleWidth(uint32_t node) const
{
    const Node& self = m_nodes[node];
    uint32_t width = m_isSeparate ? self.width : 0;
    while (width < self.width && !self.isTaken[width + 1] &&
           m_ears[(width + 1) * m_nodes.size() + node].power <
               ENERGY_SENSE * m_detect * (1U << width))
    {
        ++width;
    }
    return width;
}

double
Air::GetPower(uint32_t node, uint32_t streams, double now) const
{
    const Node& self = m_nodes[node];
    return now < self.restrictedTo
               ? std::min(self.power, self.restricted * (streams > 1 ? MIMO_ALLOWANCE : 1))
               : self.power;
}

} // namespace pcsma
