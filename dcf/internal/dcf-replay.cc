// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/internal/dcf-replay.h"

#include "base/interrupt.h"
#include "dcf/internal/air.h"
#include "dcf/internal/link-queues.h"

#include <algorithm>
#include <array>
#include <bitset>
#include <utility>

namespace pcsma
{

namespace
{

// Times are in microseconds.
constexpr double NEVER = Air::NEVER;
constexpr double BEACON_INTERVAL = 102400;

using Kind = Air::Kind;

uint32_t
CountBits(uint64_t bits)
{
    return std::bitset<64>(bits).count();
}

/// So many of the lowest bits.
uint64_t
GetLowBits(uint32_t count)
{
    return count == 0 ? 0 : UINT64_MAX >> (64 - count);
}

/// Of the bits that are set in @p bits, counted from the lowest, those that @p choice picks.
uint64_t
PickBits(uint64_t bits, uint64_t choice)
{
    if ((bits & (bits + 1)) == 0)
    {
        return bits & choice;
    }
    uint64_t picked = 0;
    for (; choice != 0; choice >>= 1U, bits &= bits - 1)
    {
        picked |= bits & (0 - bits) & (0 - (choice & 1U));
    }
    return picked;
}

/// What the two ends of a link know of it. Bits stand for the packets in its block-ack window.
struct Link
{
    double gain{0};
    double sinr{0};       ///< that its last answer reported
    uint32_t numbered{0}; ///< the places in the window that have been given to packets
    uint64_t pending{0};  ///< not yet acknowledged
    uint64_t received{0}; ///< of those
    double receivedAt{0};

    /// Choose at most @p most packets for a frame, of the @p queued.
    uint64_t Fill(uint32_t most, uint32_t queued)
    {
        const uint32_t old = CountBits(pending);
        if (old > most)
        {
            return PickBits(pending, GetLowBits(most));
        }
        const uint32_t fresh = std::min(std::min(most, queued) - old, BLOCK_ACK_WINDOW - numbered);
        pending |= GetLowBits(numbered + fresh) & ~GetLowBits(numbered);
        numbered += fresh;
        return pending;
    }

    /// Be done with @p packets, and move the window past them.
    void Advance(uint64_t packets)
    {
        pending &= ~packets;
        received = 0;
        const uint32_t step = pending == 0 ? numbered : CountBits(~pending & (pending - 1));
        pending = pending == 0 ? 0 : pending >> step;
        numbered -= step;
    }
};

struct Station
{
    Random random;
    uint32_t minWindow{DCF_MIN_WINDOW};
    uint32_t maxWindow{DCF_MAX_WINDOW};
    const WifiRate* beacon{nullptr};
    uint32_t uplink{0}; ///< that it probes

    uint32_t window{0};
    uint32_t retries{0};  ///< of its present packet
    uint32_t failures{0}; ///< since its window was last the least
    bool isIdle{true};    ///< neither contending nor in an exchange of its own
    bool isContending{false};
    bool owesBeacon{false};
    bool owesRequest{false}; ///< for the block ack that it missed, or as a probe
    uint32_t backoff{0};     ///< slots left at countingFrom
    double countingFrom{0};
    double access{NEVER}; ///< when its backoff ends; NEVER while it is frozen
    double alarm{NEVER};  ///< of its pending ACCESS event, which is no later than that

    // Its own exchange
    uint32_t link{0};
    const WifiRate* rate{nullptr};
    Kind last{Kind::DATA}; ///< that it sent in it
    uint64_t sending{0};
    Air::Frame data{};
    double reported{0}; ///< the SINR that the answer will tell of

    Air::Frame frame{}; ///< on air or about to be, in any exchange
};

struct Event
{
    enum Type : uint32_t
    {
        ACCESS,
        START,
        END,
        TIMEOUT,
        ARRIVAL,
        BEACON ///< or a station's probe
    };

    double time;
    Type type;
    uint32_t node;

    bool operator<(const Event& other) const
    {
        return time > other.time;
    }
};

/// The medium access of all nodes, on an Air and LinkQueues.
class Replay
{
  public:
    Replay(const Site& site, const Gains& gains, uint64_t seed, bool hasProbes)
        : m_wifi(site.wifi),
          m_timing(GetWifiTiming(site.wifi)),
          m_retries(site.traffic.retries.value_or(UINT32_MAX - 1)),
          m_tally(site),
          m_air(site, gains, seed, m_tally),
          m_queues(site, seed, m_tally)
    {
        const WifiStandard& standard = FindStandard(m_wifi.standard);
        for (uint32_t node = 0; node < site.nodes.size(); ++node)
        {
            const WifiChannel channel = FindChannel(site.GetChannel(node), standard);
            while (20U << m_rates.size() <= channel.widthMhz)
            {
                m_rates.push_back(ListRates(m_wifi, 20U << m_rates.size()));
            }
            Station& station = m_stations.emplace_back(Station{Random(seed, node)});
            if (site.nodes[node].window > 0)
            {
                station.minWindow = station.maxWindow = site.nodes[node].window;
            }
            station.window = station.minWindow;
            if (site.nodes[node].ap == node)
            {
                std::optional<WifiRate>& beacon = m_beacons[channel.IsLowBand() ? 1 : 0];
                station.beacon =
                    beacon ? &*beacon : &beacon.emplace(GetBeaconRate(m_wifi, channel));
                m_events.push({station.random.Uniform(0, BEACON_INTERVAL), Event::BEACON, node});
            }
        }
        for (const auto& [from, to] : m_queues.GetLinks())
        {
            if (Station& station = m_stations[from]; hasProbes && site.IsStation(from))
            {
                station.uplink = m_links.size();
                m_events.push({station.random.Uniform(0, BEACON_INTERVAL), Event::BEACON, from});
            }
            m_links.push_back({FromDb(-site.GetLossDb(from, to))});
        }
    }

    /// Run on to @p end, and return what was counted since the last call.
    const WifiTally& RunTo(double end)
    {
        m_tally.stations.assign(m_tally.stations.size(), {});
        m_tally.flows.assign(m_tally.flows.size(), {});
        m_tally.delays.assign(m_tally.delays.size(), {});
        m_queues.OpenBatch(m_now, end);
        for (uint32_t node = 0; node < m_stations.size(); ++node)
        {
            // First frames need no backoff, and would all collide.
            const double stagger =
                m_now > 0 ? 0 : m_stations[node].random.Uniform(0, m_timing.data);
            m_events.push({m_now + stagger, Event::ARRIVAL, node});
        }
        for (uint64_t step = 0; !m_events.empty() && m_events.top().time < end; ++step)
        {
            if (step % 4096 == 0)
            {
                CheckInterrupt();
            }
            const Event event = m_events.top();
            m_events.pop();
            m_now = event.time;
            Handle(event.type, event.node);
        }
        m_now = end;
        m_queues.CloseBatch();
        return m_tally;
    }

  private:
    void Handle(Event::Type type, uint32_t self)
    {
        Station& station = m_stations[self];
        switch (type)
        {
        case Event::ACCESS:
            if (m_now == station.alarm)
            {
                station.alarm = NEVER;
                station.access == m_now ? Access(self) : SetAlarm(self);
            }
            return;
        case Event::START:
            return Start(self);
        case Event::END:
            return End(self);
        case Event::TIMEOUT:
            return Conclude(self, false);
        case Event::ARRIVAL:
            return Wake(self, true);
        case Event::BEACON:
            // The jitter averages over the phases between cells, which one run of ns-3 draws once.
            m_events.push({m_now + BEACON_INTERVAL * station.random.Uniform(0.75, 1.25),
                           Event::BEACON,
                           self});
            if (station.beacon == nullptr)
            {
                return Probe(self);
            }
            station.owesBeacon = true;
            station.isIdle ? Contend(self, 0) : station.isContending ? Follow(self) : void();
        }
    }

    // Access

    /// Contend if the node is idle and has a packet. Else it may wait for the next.
    void Wake(uint32_t self, bool mayWait)
    {
        Station& station = m_stations[self];
        if (!station.isIdle)
        {
            return;
        }
        if (m_queues.FindOldest(self, m_now) != LinkQueues::NO_LINK)
        {
            const bool isFree = !m_air.IsBusy(self) && m_air.GetReservation(self) <= m_now;
            Contend(self, isFree ? 0 : station.random.Below(station.window + 1));
        }
        else if (const double next = m_queues.GetNextArrival(self); mayWait && next < NEVER)
        {
            m_events.push({next, Event::ARRIVAL, self});
        }
    }

    void Probe(uint32_t self)
    {
        if (Station& station = m_stations[self]; station.isIdle)
        {
            station.link = station.uplink;
            station.owesRequest = true;
            Contend(self, station.random.Below(station.window + 1));
        }
    }

    void Contend(uint32_t self, uint32_t backoff)
    {
        Station& station = m_stations[self];
        station.isIdle = false;
        station.isContending = true;
        station.backoff = backoff;
        m_air.SetListening(self, true);
        Follow(self);
    }

    /// Count the slots that have passed, and go on with the rest if the medium is idle.
    void Follow(uint32_t self)
    {
        Station& station = m_stations[self];
        const double noticed = m_now + Air::DETECTION;
        if (station.access < noticed)
        {
            return; // It is too late to hold back.
        }
        if (std::exchange(station.access, NEVER) < NEVER && noticed >= station.countingFrom)
        {
            // EDCA counts a slot as it begins, and DCF as it ends.
            const auto slots =
                static_cast<uint32_t>((noticed - station.countingFrom) / m_timing.slot);
            station.backoff -= std::min(station.backoff, slots + (m_timing.isQos ? 1 : 0));
        }
        if (!m_air.IsBusy(self))
        {
            const double idle = std::max(m_now, m_air.GetDeferral(self));
            station.countingFrom = idle + m_timing.aifs;
            station.access = station.owesBeacon
                                 ? idle + m_timing.sifs + m_timing.slot
                                 : station.countingFrom + station.backoff * m_timing.slot;
            SetAlarm(self);
        }
    }

    /// Most backoffs are frozen again before they end, so an earlier alarm is left to stand.
    void SetAlarm(uint32_t self)
    {
        if (Station& station = m_stations[self]; station.access < station.alarm)
        {
            m_events.push({station.alarm = station.access, Event::ACCESS, self});
        }
    }

    /// The backoff is over: open an exchange with the oldest packet's receiver.
    void Access(uint32_t self)
    {
        Station& station = m_stations[self];
        station.access = NEVER;
        station.isContending = false;
        m_air.SetListening(self, false);
        if (std::exchange(station.owesBeacon, false))
        {
            const double length = station.beacon->airtimes[0];
            station.frame = {Kind::BEACON, Air::NOBODY, station.beacon->control, length};
            m_tally.stations[self].beacons += 1;
            return Start(self);
        }
        station.link = station.owesRequest ? station.link : m_queues.FindOldest(self, m_now);
        if (station.link == LinkQueues::NO_LINK)
        {
            station.isIdle = true;
            return Wake(self, true);
        }
        Link& link = m_links[station.link];
        const uint32_t to = m_queues.GetLinks()[station.link].second;
        const uint32_t width = m_air.GetIdleWidth(self);
        const double quality = m_wifi.rateRule == RateRule::AUTO
                                   ? link.sinr
                                   : link.gain * m_air.GetPower(self, m_wifi.streams, m_now);
        const bool isProbe = m_queues.GetSize(station.link) == 0;
        station.rate = &ChooseRate(m_rates[width], isProbe ? 0 : quality / (1U << width));
        const WifiRate& rate = *station.rate;
        const double sifs = m_timing.sifs;
        if (station.owesRequest)
        {
            const double until = m_now + rate.blockAckRequest + sifs + rate.blockAck;
            station.frame = {Kind::BLOCK_ACK_REQUEST,
                             to,
                             rate.control,
                             rate.blockAckRequest,
                             until};
        }
        else
        {
            station.sending = link.Fill(rate.airtimes.size(), m_queues.GetSize(station.link));
            const uint32_t packets = CountBits(station.sending);
            const double length = rate.airtimes[packets - 1];
            const double until = m_now + (m_wifi.hasRts ? rate.rts + rate.ack + 2 * sifs : 0) +
                                 length + sifs + (packets > 1 ? rate.blockAck : rate.ack);
            station
                .data = {Kind::DATA, to, rate.data, length, until, rate.preamble, packets, width};
            station.frame = m_wifi.hasRts ? Air::Frame{Kind::RTS, to, rate.control, rate.rts, until}
                                          : station.data;
        }
        station.last = station.frame.kind;
        Start(self);
    }

    // The exchange

    void Start(uint32_t sender)
    {
        const Air::Frame& frame = m_stations[sender].frame;
        m_events.push({m_now + frame.length, Event::END, sender});
        m_air.Start(sender, frame, m_now);
        FollowChanges();
    }

    void FollowChanges()
    {
        for (const uint32_t node : m_air.GetChanged())
        {
            Follow(node);
        }
    }

    /// Take the exchange one step on from the frame of @p sender.
    void End(uint32_t sender)
    {
        const Air::Arrival arrival = m_air.End(sender, m_now);
        FollowChanges();
        Station& station = m_stations[sender];
        const Air::Frame& frame = station.frame;
        if (frame.kind == Kind::BEACON)
        {
            return Contend(sender, station.backoff);
        }
        Station& peer = m_stations[frame.to];
        if (frame.kind == Kind::ACK || (frame.kind == Kind::CTS && arrival.packets == 0))
        {
            return Conclude(frame.to, arrival.packets != 0);
        }
        if (arrival.packets == 0 ||
            (frame.kind == Kind::RTS && m_air.GetReservation(frame.to) > m_now))
        {
            const double timeout = m_timing.sifs + m_timing.slot + OFDM_PREAMBLE;
            return m_events.push({m_now + timeout, Event::TIMEOUT, sender});
        }
        m_events.push({m_now + m_timing.sifs, Event::START, frame.to});
        if (frame.kind == Kind::CTS)
        {
            m_links[peer.link].sinr = peer.reported;
            peer.frame = peer.data;
            peer.last = Kind::DATA;
            return;
        }
        const WifiRate& rate = *station.rate;
        const bool isBlock = frame.packets > 1 || frame.kind == Kind::BLOCK_ACK_REQUEST;
        peer.frame = {frame.kind == Kind::RTS ? Kind::CTS : Kind::ACK,
                      sender,
                      rate.control,
                      isBlock ? rate.blockAck : rate.ack,
                      frame.until};
        station.reported = arrival.sinr;
        if (Link& link = m_links[station.link]; frame.kind == Kind::DATA)
        {
            const uint64_t packets = arrival.packets == GetLowBits(frame.packets)
                                         ? station.sending
                                         : PickBits(station.sending, arrival.packets);
            link.receivedAt = (packets & ~link.received) != 0 ? m_now : link.receivedAt;
            link.received |= packets;
        }
    }

    /// Whether the packet of an exchange that has failed is given up.
    bool CountRetry(Station& station) const
    {
        // ns-3 retries packets under block ack without limit. Before 3.44, that goes for an RTS
        // too, but not for a packet that is sent alone.
        const bool isLimited = m_wifi.limitsAllRetries
                                   ? m_timing.packets == 1
                                   : station.last == Kind::DATA && station.data.packets == 1;
        return isLimited && m_links[station.link].pending != 0 && ++station.retries > m_retries;
    }

    void Conclude(uint32_t self, bool isAnswered)
    {
        Station& station = m_stations[self];
        Link& link = m_links[station.link];
        WifiTally::Station& counts = m_tally.stations[self];
        counts.attempts += 1;
        counts.failures += isAnswered ? 0 : 1;
        counts.windows += station.window;

        const bool isOver = isAnswered || CountRetry(station);
        station.owesRequest =
            !isOver && station.last != Kind::RTS && station.data.packets > 1 && link.pending != 0;
        if (isOver)
        {
            const uint64_t done = isAnswered ? link.received : station.sending | link.received;
            const auto arrivedAt =
                link.received != 0 ? std::optional(link.receivedAt) : std::nullopt;
            m_queues.Release(station.link, CountBits(done), arrivedAt, m_now);
            link.Advance(done);
            link.sinr = isAnswered ? station.reported : 0;
            station.retries = 0;
            Wake(m_queues.GetLinks()[station.link].second, false);
        }
        station.window = std::min(2 * station.window + 1, station.maxWindow);
        if (m_wifi.limitsAllRetries ? isAnswered || station.failures++ > m_retries : isOver)
        {
            station.window = station.minWindow;
            station.failures = 0;
        }
        Contend(self, station.random.Below(station.window + 1));
    }

    Wifi m_wifi;
    WifiTiming m_timing;
    uint32_t m_retries;
    std::vector<std::vector<WifiRate>> m_rates;       ///< by width
    std::array<std::optional<WifiRate>, 2> m_beacons; ///< by band
    WifiTally m_tally;
    Air m_air;
    LinkQueues m_queues;
    std::vector<Station> m_stations;
    std::vector<Link> m_links;
    std::priority_queue<Event> m_events;
    double m_now{0};
};

} // namespace

void
ReplayDcf(const Site& site,
          const Gains& gains,
          double settling,
          double duration,
          uint64_t seed,
          const std::function<bool(const WifiTally&)>& onBatch,
          bool hasProbes)
{
    Replay replay(site, gains, seed, hasProbes);
    replay.RunTo(settling);
    for (uint32_t batch = 1; onBatch(replay.RunTo(settling + batch * duration)); ++batch)
    {
    }
}

} // namespace pcsma
