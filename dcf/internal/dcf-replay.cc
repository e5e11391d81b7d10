// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/internal/dcf-replay.h"

#include "base/interrupt.h"
#include "pcsma-generators.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <queue>
#include <utility>

namespace pcsma
{

namespace
{

// Times are in microseconds.
constexpr double NEVER = 1e300;
constexpr double DETECTION = 4; ///< from a frame's start until others notice it
constexpr double PREAMBLE = 20;
constexpr double SLOW_ACK = 44; ///< at 6 Mb/s, for which EIFS leaves room

// How far below GetNeededSinr() half of the frames still arrive.
constexpr double MEDIAN_DB = 0.7;
constexpr double SHORT_FRAME_DB = 2;

constexpr double PREAMBLE_SINR = 2.512;  ///< 4 dB
constexpr double MAX_LOAD = 10;          ///< overfills any queue; more would only cost time
constexpr double SENSITIVITY_DBM = -101; ///< Weaker frames do not even interfere.
constexpr uint32_t NOBODY = UINT32_MAX;

/// Powers are whole multiples of -140 dBm, so that sums come back to 0 exactly.
double
ToPower(double dbm)
{
    return std::round(std::pow(10, (std::min(dbm, -20.0) + 140) / 10));
}

using Tolerances = std::array<double, 16>;

/**
 * The noise and interference that a data frame survives, as a share of its signal, at evenly
 * spaced quantiles. In ns-3's error tables, each dB divides the rate of errors by ten.
 */
Tolerances
ListTolerances(double sinrDb)
{
    Tolerances tolerances{};
    for (std::size_t i = 0; i < tolerances.size(); ++i)
    {
        const double errors = -std::log2((i + 0.5) / tolerances.size());
        tolerances[i] = std::pow(10, (MEDIAN_DB - sinrDb + std::log10(errors)) / 10);
    }
    return tolerances;
}

enum class Kind : uint8_t
{
    RTS,
    CTS,
    DATA,
    ACK
};

struct Frame
{
    Kind kind{Kind::DATA};
    uint32_t to{0};
    uint32_t packets{1};
    double start{0};
    double length{0};
    double tolerance{0}; ///< the most noise and interference, as a share of the signal
    uint64_t acked{0};   ///< in an ACK: a bit for each packet that arrived
};

struct Packet
{
    uint32_t flow;
    uint32_t hop;
    uint32_t to;
    double birth;
    double entry;
    double weight;
    bool isReceived{false};
};

struct Source
{
    double left{0};   ///< packets yet to arrive
    double weight{1}; ///< that each stands for, so that whole packets add up to the load
    double mean{0};   ///< of the packets in this batch
    double count{0};  ///< that were drawn for it
};

/// A station within a sender's reach.
struct Hearer
{
    uint32_t station;
    double power;
    double clearBelow; ///< the other power below which it notices the sender's preamble
};

/// What a station hears.
struct Ear
{
    double power{0};    ///< of all frames on air; its own counts as overwhelming
    double rise{NEVER}; ///< Nothing changes until the power reaches this,
    double fall{0};     ///< or drops below this.

    uint32_t locked{NOBODY};     ///< the sender of the frame that it is receiving
    double limit{NEVER};         ///< the power from which that frame is damaged
    double preambleLimit{NEVER}; ///< and from which its preamble is missed
    double lockedAt{0};
    double damagedAt{0}; ///< when the power last reached the limit
    uint64_t lost{0};    ///< a bit for each of the frame's packets

    bool isContending{false};
    double reservedTo{0}; ///< by NAV
    double deferredTo{0}; ///< by EIFS
    double countingFrom{0};
    double backoff{0}; ///< slots left at countingFrom

    void Unlock()
    {
        locked = NOBODY;
        limit = preambleLimit = NEVER;
    }
};

struct Station
{
    std::vector<Hearer> hearers; ///< itself too
    std::deque<Packet> queue;
    uint32_t limited{0};           ///< packets in the queue that count toward its limit
    std::vector<uint32_t> sending; ///< their places in the queue
    uint32_t minWindow{DCF_MIN_WINDOW};
    uint32_t maxWindow{DCF_MAX_WINDOW};
    uint32_t window{0};
    uint32_t failures{0};
    bool isIdle{true}; ///< neither contending nor in an exchange of its own
    Frame frame;
};

struct Event
{
    enum Type : uint32_t
    {
        START,
        END,
        TIMEOUT,
        ARRIVAL
    };

    double time;
    Type type;
    uint32_t index; ///< of a station, or of a flow

    bool operator<(const Event& other) const
    {
        return time > other.time;
    }
};

class Replay
{
  public:
    Replay(const Network& network,
           const WifiTiming& timing,
           const std::vector<uint32_t>& windows,
           uint64_t seed)
        : m_traffic(network.traffic),
          m_timing(timing),
          m_sense(ToPower(network.reception.senseDbm)),
          m_noise(ToPower(network.reception.noiseDbm)),
          m_dataTolerances(ListTolerances(timing.sinrDb)),
          m_controlTolerance(
              std::pow(10, (SHORT_FRAME_DB - GetNeededSinr(timing.ackRate / 12)) / 10)),
          m_random(seed),
          m_ears(network.graph.GetNNodes()),
          m_stations(m_ears.size()),
          m_sources(m_traffic.flows.size()),
          m_alerted(m_ears.size() + 1),
          m_access(m_ears.size(), NEVER),
          m_tally(network)
    {
        for (uint32_t i = 0; i < m_stations.size(); ++i)
        {
            Station& station = m_stations[i];
            station.hearers.push_back({i, ToPower(0), 0});
            if (i < windows.size())
            {
                station.minWindow = station.maxWindow = windows[i];
            }
            station.window = station.minWindow;
        }
        for (const LinkValue& power : network.reception.powers)
        {
            if (power.value >= SENSITIVITY_DBM)
            {
                const double signal = ToPower(power.value);
                const double clearBelow = signal < m_sense ? 0 : signal / PREAMBLE_SINR - m_noise;
                m_stations[power.from].hearers.push_back({power.to, signal, clearBelow});
            }
        }
        for (uint32_t flow = 0; flow < m_traffic.flows.size(); ++flow)
        {
            for (uint32_t i = 0; IsEndless(flow, 0) && i < 2 * timing.packets; ++i)
            {
                m_events.push({m_random.Uniform(0, timing.data), Event::ARRIVAL, flow});
            }
        }
    }

    /// Run on to @p end, and return what was counted since the last call.
    WifiTally RunTo(double end)
    {
        m_tally.stations.assign(m_tally.stations.size(), {});
        m_tally.flows.assign(m_tally.flows.size(), {});
        m_now = std::exchange(m_end, end);
        PlanArrivals();
        for (uint64_t step = 0;; ++step)
        {
            if (step % 4096 == 0)
            {
                CheckInterrupt();
            }
            const double next = m_events.empty() ? NEVER : m_events.top().time;
            if (m_firstAccess < next) // Only then is it worth finding the true first.
            {
                const auto first = std::min_element(m_access.begin(), m_access.end());
                m_firstAccess = *first;
                if (*first < std::min(next, end))
                {
                    m_now = *first;
                    Access(first - m_access.begin());
                    continue;
                }
            }
            if (next >= end)
            {
                PoolRareFlows();
                return m_tally;
            }
            const Event event = m_events.top();
            m_events.pop();
            m_now = event.time;
            Handle(event);
        }
    }

  private:
    void Handle(const Event& event)
    {
        switch (event.type)
        {
        case Event::START:
            return Start(event.index);
        case Event::END:
            return End(event.index);
        case Event::TIMEOUT:
            return Conclude(event.index, 0);
        case Event::ARRIVAL:
            Enqueue(event.index, 0, m_now, m_sources[event.index].weight);
            ScheduleArrival(event.index);
        }
    }

    // The queues

    bool IsEndless(uint32_t flow, uint32_t hop) const
    {
        return hop == 0 && m_traffic.flows[flow].load == SATURATED_LOAD;
    }

    /// Poisson arrivals, given that their number is the mean: that takes most noise out of a rate.
    void PlanArrivals()
    {
        const double frames = (m_end - m_now) / (m_timing.GetSuccessSlots() * m_timing.slot);
        double owed = m_random.Uniform(); // Each flow's fraction of a packet goes to the next.
        for (uint32_t flow = 0; flow < m_sources.size(); ++flow)
        {
            const double load = m_traffic.flows[flow].load;
            if (load > 0 && !IsEndless(flow, 0))
            {
                const double mean = std::min(load, MAX_LOAD) * frames * m_timing.packets;
                const double count = std::floor(owed += mean);
                owed -= count;
                m_sources[flow] = {count, mean < 1 ? 1 : mean / count, mean, count};
                ScheduleArrival(flow);
            }
        }
    }

    /// A flow of less than a packet a batch fares as all such flows from its source did together.
    void PoolRareFlows()
    {
        std::vector<std::pair<double, WifiTally::Packets>> pools(m_stations.size());
        std::vector<uint32_t> rare;
        for (uint32_t flow = 0; flow < m_sources.size(); ++flow)
        {
            if (m_sources[flow].mean > 0 && m_sources[flow].mean < 1)
            {
                auto& [sent, delivered] = pools[m_traffic.flows[flow].path.front()];
                sent += m_sources[flow].count;
                delivered += m_tally.flows[flow];
                rare.push_back(flow);
            }
        }
        for (uint32_t flow : rare)
        {
            const auto& [sent, delivered] = pools[m_traffic.flows[flow].path.front()];
            const double count =
                m_sources[flow].mean * (delivered.count < sent ? delivered.count / sent : 1);
            const double delay =
                delivered.count > 0 ? delivered.delay / delivered.count : m_timing.data;
            m_tally.flows[flow] = {count, count * delay};
        }
    }

    void ScheduleArrival(uint32_t flow)
    {
        if (double& left = m_sources[flow].left; left > 0)
        {
            const double share = 1 - std::pow(1 - m_random.Uniform(), 1 / left--);
            m_events.push({m_now + share * (m_end - m_now), Event::ARRIVAL, flow});
        }
    }

    void Enqueue(uint32_t flow, uint32_t hop, double birth, double weight)
    {
        const std::vector<uint32_t>& path = m_traffic.flows[flow].path;
        const uint32_t self = path[hop];
        Station& station = m_stations[self];
        if (!IsEndless(flow, hop))
        {
            if (station.limited == m_traffic.queue)
            {
                return;
            }
            ++station.limited;
        }
        station.queue.push_back({flow, hop, path[hop + 1], birth, m_now, weight});
        if (station.isIdle)
        {
            const bool isFree = m_ears[self].power < m_sense && m_ears[self].reservedTo <= m_now;
            Contend(self, isFree ? 0 : m_random.Below(station.window + 1));
        }
    }

    /// Take the packets that @p sender's frame brought, but for those that came before.
    void Deliver(uint32_t sender, uint64_t arrived)
    {
        Station& station = m_stations[sender];
        for (std::size_t i = 0; i < station.sending.size(); ++i)
        {
            Packet& packet = station.queue[station.sending[i]];
            if ((arrived >> i & 1) == 0 || std::exchange(packet.isReceived, true))
            {
                continue;
            }
            if (packet.hop + 2 == m_traffic.flows[packet.flow].path.size())
            {
                m_tally.flows[packet.flow].Add(m_now - packet.birth, packet.weight);
            }
            else
            {
                Enqueue(packet.flow, packet.hop + 1, packet.birth, packet.weight);
            }
        }
    }

    // Access

    void Contend(uint32_t self, uint32_t backoff)
    {
        m_stations[self].isIdle = false;
        m_ears[self].isContending = true;
        m_ears[self].backoff = backoff;
        Arm(m_ears[self]);
        if (m_ears[self].power < m_sense)
        {
            Resume(self);
        }
    }

    void Resume(uint32_t self)
    {
        Ear& ear = m_ears[self];
        ear.countingFrom = std::max({m_now, ear.reservedTo, ear.deferredTo}) + m_timing.aifs;
        m_access[self] = ear.countingFrom + ear.backoff * m_timing.slot;
        m_firstAccess = std::min(m_firstAccess, m_access[self]);
    }

    void Freeze(uint32_t self)
    {
        Ear& ear = m_ears[self];
        const double counted = m_now + DETECTION - ear.countingFrom;
        if (m_access[self] >= m_now + DETECTION) // or else it is too late to hold back
        {
            m_access[self] = NEVER;
            if (counted >= 0)
            {
                // EDCA counts a slot as it begins, and DCF as it ends.
                const auto slots = static_cast<uint32_t>(counted / m_timing.slot) + m_timing.isQos;
                ear.backoff = std::max(0.0, ear.backoff - slots);
            }
        }
    }

    /// The backoff is over: open an exchange with the oldest packet's receiver.
    void Access(uint32_t self)
    {
        Station& station = m_stations[self];
        m_access[self] = NEVER;
        m_ears[self].isContending = false;
        station.isIdle = station.queue.empty();
        if (station.isIdle)
        {
            return;
        }
        const uint32_t to = station.queue.front().to;
        station.sending.clear();
        for (uint32_t i = 0; station.sending.size() < m_timing.packets && i < station.queue.size();
             ++i)
        {
            if (station.queue[i].to == to)
            {
                station.sending.push_back(i);
            }
        }
        Prepare(self, m_timing.rts > 0 ? Kind::RTS : Kind::DATA, to);
        Start(self);
    }

    /// End an exchange in which the packets with a bit in @p acked have been acknowledged.
    void Conclude(uint32_t self, uint64_t acked)
    {
        Station& station = m_stations[self];
        WifiTally::Station& counts = m_tally.stations[self];
        counts.attempts += 1;
        counts.failures += acked == 0 ? 1 : 0;
        counts.windows += station.window;

        // ns-3 never gives up on an RTS, nor on packets under block ack.
        const bool isLimited = station.frame.kind == Kind::DATA && m_timing.packets == 1;
        const bool isGivenUp =
            acked == 0 && isLimited && ++station.failures > m_traffic.retries.value_or(UINT32_MAX);
        for (std::size_t i = station.sending.size(); i-- > 0;)
        {
            if (isGivenUp || (acked >> i & 1) != 0)
            {
                const Packet packet = station.queue[station.sending[i]];
                station.queue.erase(station.queue.begin() + station.sending[i]);
                if (!isGivenUp)
                {
                    counts.sent.Add(m_now - packet.entry, packet.weight);
                }
                if (IsEndless(packet.flow, packet.hop))
                {
                    Enqueue(packet.flow, 0, m_now, 1);
                }
                else
                {
                    --station.limited;
                }
            }
        }
        station.window = std::min(2 * station.window + 1, station.maxWindow);
        if (acked != 0 || isGivenUp)
        {
            station.window = station.minWindow;
            station.failures = 0;
        }
        Contend(self, m_random.Below(station.window + 1));
    }

    // The air

    double GetDataLength(uint32_t sender) const
    {
        const double share = 1.0 * m_stations[sender].sending.size() / m_timing.packets;
        return m_timing.data - (m_timing.data - 2 * PREAMBLE) * (1 - share);
    }

    Frame& Prepare(uint32_t self, Kind kind, uint32_t to)
    {
        Frame& frame = m_stations[self].frame;
        frame = {kind, to};
        frame.tolerance = m_controlTolerance;
        frame.length = kind == Kind::RTS   ? m_timing.rts
                       : kind == Kind::CTS ? m_timing.cts
                                           : m_timing.ack;
        if (kind == Kind::DATA)
        {
            frame.packets = m_stations[self].sending.size();
            frame.length = GetDataLength(self);
            frame.tolerance = m_dataTolerances[m_random.Bits() % m_dataTolerances.size()];
        }
        return frame;
    }

    /// Note the nearest powers, above and below, at which something changes for @p ear.
    void Arm(Ear& ear) const
    {
        const auto above = [&ear](double level) { return ear.power < level ? level : NEVER; };
        const auto below = [&ear](double level) { return ear.power < level ? 0 : level; };
        const double sense = ear.isContending ? m_sense : NEVER;
        ear.rise = std::min({above(sense), above(ear.limit), above(ear.preambleLimit)});
        ear.fall = std::max(below(sense), below(ear.limit));
    }

    void Start(uint32_t sender)
    {
        Frame& frame = m_stations[sender].frame;
        frame.start = m_now;
        m_events.push({m_now + frame.length, Event::END, sender});

        // Most hearers need nothing but the sum. Picking out the rest without a branch saves half.
        const Hearer** last = m_alerted.data();
        for (const Hearer& hearer : m_stations[sender].hearers)
        {
            Ear& ear = m_ears[hearer.station];
            *last = &hearer;
            last += (ear.power < hearer.clearBelow) | (ear.power + hearer.power >= ear.rise);
            ear.power += hearer.power;
        }
        std::for_each(m_alerted.data(), last, [&](auto hearer) { HearStart(*hearer, sender); });
        m_ears[sender].Unlock();
        m_ears[sender].deferredTo = 0;
        Arm(m_ears[sender]);
    }

    void HearStart(const Hearer& hearer, uint32_t sender)
    {
        Ear& ear = m_ears[hearer.station];
        const double before = ear.power - hearer.power;
        if (ear.isContending && before < m_sense && ear.power >= m_sense)
        {
            Freeze(hearer.station);
        }
        if (ear.power >= ear.preambleLimit && m_now < ear.lockedAt + DETECTION)
        {
            ear.Unlock(); // The two preambles began together.
        }
        if (ear.locked == NOBODY && before < hearer.clearBelow)
        {
            ear.locked = sender;
            ear.limit = hearer.power * (1 + m_stations[sender].frame.tolerance) - m_noise;
            ear.preambleLimit = hearer.power + hearer.clearBelow;
            ear.lockedAt = ear.damagedAt = m_now;
            ear.lost = 0;
        }
        ear.damagedAt = before < ear.limit ? m_now : ear.damagedAt;
        Arm(ear);
    }

    /// Mark the packets that have been on air since the power rose above the limit.
    void Damage(Ear& ear) const
    {
        const Frame& frame = m_stations[ear.locked].frame;
        const auto find = [&frame](double time) {
            const double place = (time - frame.start) / frame.length * frame.packets;
            return std::min(static_cast<uint32_t>(place), frame.packets - 1);
        };
        ear.lost |= frame.packets == 1
                        ? 1
                        : (UINT64_MAX << find(ear.damagedAt)) & (UINT64_MAX >> (63 - find(m_now)));
    }

    void End(uint32_t sender)
    {
        const Hearer** last = m_alerted.data();
        for (const Hearer& hearer : m_stations[sender].hearers)
        {
            Ear& ear = m_ears[hearer.station];
            ear.power -= hearer.power;
            *last = &hearer;
            last += (ear.locked == sender) | (ear.power < ear.fall);
        }
        uint64_t arrived = 0;
        std::for_each(m_alerted.data(), last, [&](auto hearer) {
            arrived |= HearEnd(*hearer, sender);
        });
        Answer(sender, m_stations[sender].frame, arrived);
    }

    /// @return a bit for each packet that has arrived, if the frame was for this hearer
    uint64_t HearEnd(const Hearer& hearer, uint32_t sender)
    {
        Ear& ear = m_ears[hearer.station];
        const Frame& frame = m_stations[sender].frame;
        const double before = ear.power + hearer.power;
        if (before >= ear.limit && m_now > ear.lockedAt + PREAMBLE)
        {
            Damage(ear);
        }
        uint64_t arrived = 0;
        if (ear.locked == sender)
        {
            ear.Unlock();
            arrived = UINT64_MAX >> (64 - frame.packets) & ~ear.lost;
            ear.deferredTo = arrived == 0 ? m_now + m_timing.sifs + SLOW_ACK : 0;
            if (arrived != 0 && hearer.station != frame.to)
            {
                ear.reservedTo = std::max(ear.reservedTo, m_now + GetReservation(frame));
                arrived = 0;
            }
        }
        if (ear.isContending && before >= m_sense && ear.power < m_sense)
        {
            Resume(hearer.station);
        }
        Arm(ear);
        return arrived;
    }

    /// How long those who overhear @p frame hold back after it.
    double GetReservation(const Frame& frame) const
    {
        const double answer = m_timing.sifs + m_timing.ack;
        switch (frame.kind)
        {
        case Kind::RTS: // It lapses unless the data follows, which they hear in turn.
            return 2 * m_timing.sifs + m_timing.cts + PREAMBLE + 2 * m_timing.slot;
        case Kind::CTS:
            return m_timing.sifs + GetDataLength(frame.to) + answer;
        case Kind::DATA:
            return answer;
        default:
            return 0;
        }
    }

    /// Take the exchange one step on from @p frame, of which the packets in @p arrived did so.
    void Answer(uint32_t sender, const Frame& frame, uint64_t arrived)
    {
        const bool isAnswer = frame.kind == Kind::CTS || frame.kind == Kind::ACK;
        if (frame.kind == Kind::ACK || (isAnswer && arrived == 0))
        {
            Conclude(frame.to, arrived != 0 ? frame.acked : 0);
        }
        else if (arrived == 0 || (frame.kind == Kind::RTS && m_ears[frame.to].reservedTo > m_now))
        {
            m_events.push(
                {m_now + m_timing.sifs + m_timing.slot + PREAMBLE, Event::TIMEOUT, sender});
        }
        else
        {
            const auto next = static_cast<Kind>(static_cast<int>(frame.kind) + 1);
            Prepare(frame.to, next, sender).acked = arrived;
            m_events.push({m_now + m_timing.sifs, Event::START, frame.to});
            if (frame.kind == Kind::DATA)
            {
                Deliver(sender, arrived);
            }
        }
    }

    const Traffic& m_traffic;
    WifiTiming m_timing;
    double m_sense;
    double m_noise;
    Tolerances m_dataTolerances;
    double m_controlTolerance;
    Random m_random;
    std::vector<Ear> m_ears;
    std::vector<Station> m_stations;
    std::vector<Source> m_sources;
    std::vector<const Hearer*> m_alerted;
    std::vector<double> m_access; ///< when each backoff ends; NEVER while it is frozen
    double m_firstAccess{NEVER};  ///< no later than the least of those
    std::priority_queue<Event> m_events;
    double m_now{0};
    double m_end{0};
    WifiTally m_tally;
};

} // namespace

void
ReplayDcf(const Network& stations,
          const WifiTiming& timing,
          const std::vector<uint32_t>& windows,
          double duration,
          uint64_t seed,
          const std::function<bool(const WifiTally&)>& onBatch)
{
    Replay replay(stations, timing, windows, seed);
    replay.RunTo(duration / 2);
    for (uint32_t batch = 1; onBatch(replay.RunTo((batch + 0.5) * duration)); ++batch)
    {
    }
}

} // namespace pcsma
