// SPDX-License-Identifier: GPL-2.0-only

#include "solver/predict/internal/balance.h"

#include <algorithm>
#include <stdexcept>

namespace pcsma
{

namespace
{

/// The logarithm of the least chance that is told from 0. It keeps every delay finite.
constexpr double LOG_NEVER = -69;

/// Each formula of a finite queue is 0 / 0 at a load of just 1.
Var
AvoidZero(Var logLoad)
{
    logLoad.value = std::abs(logLoad.value) < 1e-6 ? 1e-6 : logLoad.value;
    return logLoad;
}

/// The share of arrivals that an M/M/1 queue with @p places takes.
Var
GetAccepted(const Var& logLoad, const Var& places)
{
    const Var below = logLoad.value < 0 ? logLoad : -logLoad;
    const Var share = Expm1(places * below) / Expm1((places + 1) * below);
    return logLoad.value < 0 ? share : share * Exp(below);
}

/// The mean number in an M/M/1 queue with @p places.
Var
GetQueued(const Var& logLoad, const Var& places)
{
    const Var below = logLoad.value < 0 ? logLoad : -logLoad;
    const Var all = (places + 1) * below;
    const Var queued = (places + 1) * (Exp(all) / Expm1(all)) - Exp(below) / Expm1(below);
    return logLoad.value < 0 ? queued : places - queued;
}

/// The chance that @p txSlots fit between the frames of a backlogged node.
Var
GetSurvival(double txSlots, const Var& cycle, double itsSlots)
{
    const Var gap = Clamp(cycle - itsSlots, 1e-6, HUGE_VAL);
    return gap / (gap + itsSlots) * Exp((1 - txSlots) / (gap + 0.5));
}

/// The logarithm of the chance that all of @p tries fail.
Var
GetLogFailure(const Var& success, double tries)
{
    return tries * Log1p(-Clamp(success, 0, 1 - 1e-15));
}

} // namespace

std::vector<Knobs>
MakeKnobs(const Vars& logGains)
{
    std::vector<Knobs> knobs(logGains.size());
    for (std::size_t node = 0; node < knobs.size(); ++node)
    {
        knobs[node].fill(1);
        knobs[node][GAIN] = Exp(logGains[node]);
    }
    return knobs;
}

std::vector<Knobs>
GetConstants(std::vector<Knobs> knobs)
{
    for (Knobs& own : knobs)
    {
        std::for_each(own.begin(), own.end(), [](Var& knob) { knob = knob.value; });
    }
    return knobs;
}

Vars
MakeSafe(Vars p)
{
    for (Var& var : p)
    {
        var.value = std::clamp(var.value, NEXT_TO_NOTHING, MAX_OPTIMIZED_P);
    }
    return p;
}

void
Balance::Solve(Tape& tape, const Inputs& inputs, double tolerance)
{
    m_in = inputs;
    ListUnknowns();
    if (m_start[ATTEMPTS].size() != m_nodes.size() || !Settle(tape, tolerance))
    {
        // A p next to 1 puts the solution against the wall of a clique, so approach it by steps.
        const Vars& p = *inputs.p;
        const auto isBold = [&](double most) {
            return std::any_of(inputs.layout->senders.begin(),
                               inputs.layout->senders.end(),
                               [&](uint32_t node) { return p[node].value > most; });
        };
        Saturate();
        for (double gap = 0.1; isBold(1 - gap / 3); gap /= 5)
        {
            Vars capped(p.size());
            std::transform(p.begin(), p.end(), capped.begin(), [gap](const Var& own) {
                return std::min(own.value, 1 - gap);
            });
            m_in.p = &capped;
            Tape scratch;
            std::vector<Knobs> knobs = GetConstants(*inputs.knobs);
            m_in.knobs = &knobs;
            Settle(scratch, 1e-2);
        }
        m_in = inputs;
        if (!Settle(tape, tolerance))
        {
            throw std::logic_error("the predictor's first guess overfills a clique");
        }
    }
    if (inputs.traffic != nullptr && !HasQueues())
    {
        Deliver(); // No attempt depends on it.
    }
    if (!m_fixedPoint.IsConverged())
    {
        m_start[ATTEMPTS].clear();
    }
}

bool
Balance::Settle(Tape& tape, double tolerance)
{
    std::vector<double> x;
    for (const auto& [unknown, node] : m_unknowns)
    {
        x.push_back(m_start[unknown][node]);
    }
    const auto map = [&](const Vars& from, Vars& image, std::vector<uint32_t>& blamed) {
        Sweep(tape, from, image, blamed);
    };
    const bool isInside = m_fixedPoint.Solve(tape, map, x, tolerance);
    for (std::size_t i = 0; i < x.size(); ++i)
    {
        m_start[m_unknowns[i].first][m_unknowns[i].second] = x[i];
    }
    return isInside;
}

void
Balance::StartFrom(const Balance& other)
{
    m_start = other.m_start;
}

void
Balance::StartFrom(const Balance& other, double txSlots)
{
    m_start = other.m_start;
    for (std::size_t node = 0; node < m_start[ATTEMPTS].size(); ++node)
    {
        m_start[ATTEMPTS][node] = other.m_nodes[node].airtime.value / txSlots;
    }
}

bool
Balance::HasStart() const
{
    return !m_start[ATTEMPTS].empty();
}

double
Balance::GetResidual() const
{
    return m_fixedPoint.GetResidual();
}

void
Balance::ListUnknowns()
{
    const TrafficLayout& layout = *m_in.layout;
    const std::size_t n = layout.stations.size();
    m_nodes.resize(n);
    m_nStanding.assign(n, 0);
    m_hasQueue.assign(n, false);
    std::vector<bool> forwards(n);
    if (m_in.traffic != nullptr)
    {
        m_links.resize(layout.links.size());
        std::for_each(m_links.begin(), m_links.end(), [](Link& link) { link.nStanding = 0; });
        for (std::size_t flow = 0; flow < layout.routes.size(); ++flow)
        {
            const std::vector<uint32_t>& route = layout.routes[flow];
            for (std::size_t hop = 0; hop < route.size(); ++hop)
            {
                const uint32_t node = layout.links[route[hop]].sender;
                if (hop == 0 && m_in.traffic->flows[flow].load == SATURATED_LOAD)
                {
                    ++m_nStanding[node];
                    ++m_links[route[hop]].nStanding;
                    continue;
                }
                m_hasQueue[node] = true;
                forwards[node] = forwards[node] || hop + 1 < route.size();
            }
        }
    }

    // Each sender's attempts come first, and then each one's share alone: Sweep() counts on it.
    m_unknowns.clear();
    for (Unknown unknown : {ATTEMPTS, ALONE, ACCEPTED, SPARE})
    {
        m_state[unknown].assign(n, 1);
        m_next[unknown].resize(n);
        for (uint32_t node : layout.senders)
        {
            if (unknown == ATTEMPTS || (unknown == ALONE && m_in.frames->collisionSlots > 0) ||
                (unknown == ACCEPTED && forwards[node]) ||
                (unknown == SPARE && m_hasQueue[node] && m_nStanding[node] > 0))
            {
                m_unknowns.emplace_back(unknown, node);
            }
        }
    }
}

void
Balance::Saturate()
{
    std::fill(m_start.begin(), m_start.end(), std::vector<double>(m_nodes.size(), 1));
    const auto getWeight = [this](uint32_t node) {
        return (*m_in.p)[node].value *
               std::max(m_in.frames->txSlots[node], m_in.frames->collisionSlots);
    };
    for (uint32_t node = 0; node < m_nodes.size(); ++node)
    {
        double total = 1 + getWeight(node);
        for (uint32_t rival : m_in.layout->rivals.GetNeighbours(node))
        {
            total += getWeight(rival);
        }
        m_start[ATTEMPTS][node] = (*m_in.p)[node].value / total;
    }
}

void
Balance::Sweep(Tape& tape, const Vars& x, Vars& image, std::vector<uint32_t>& blamed)
{
    const std::vector<uint32_t>& senders = m_in.layout->senders;
    for (std::size_t i = 0; i < x.size(); ++i)
    {
        m_state[m_unknowns[i].first][m_unknowns[i].second] = x[i];
    }
    const double collision = m_in.frames->collisionSlots;
    for (uint32_t node : senders)
    {
        Node& own = m_nodes[node];
        const double txSlots = m_in.frames->txSlots[node];
        own.length =
            collision > 0 ? collision + (txSlots - collision) * m_state[ALONE][node] : txSlots;
        own.airtime = m_state[ATTEMPTS][node] * own.length;
        if (!(own.airtime.value > 0 && own.airtime.value < 1))
        {
            blamed.push_back(node);
        }
    }
    if (!m_medium.Load(tape, *m_in.layout, *m_in.frames, m_state[ATTEMPTS], m_state[ALONE], blamed))
    {
        for (std::size_t i = blamed.size(); i-- > 0;)
        {
            blamed[i] =
                std::lower_bound(senders.begin(), senders.end(), blamed[i]) - senders.begin();
            if (collision > 0)
            {
                blamed.push_back(blamed[i] + senders.size());
            }
        }
        return;
    }
    for (uint32_t node : senders)
    {
        Contend(node);
    }
    if (HasQueues())
    {
        Deliver();
    }
    for (uint32_t node : senders)
    {
        Queue(node);
    }
    for (std::size_t i = 0; i < x.size(); ++i)
    {
        image[i] = m_next[m_unknowns[i].first][m_unknowns[i].second];
    }
}

bool
Balance::HasQueues() const
{
    return std::find(m_hasQueue.begin(), m_hasQueue.end(), true) != m_hasQueue.end();
}

void
Balance::Deliver()
{
    for (uint32_t link = 0; link < m_links.size(); ++link)
    {
        Receive(link);
    }
    Route();
}

Balance::Noise
Balance::Listen(const std::vector<TrafficLayout::Murmur>& murmurs) const
{
    if (murmurs.empty() || m_in.traffic == nullptr)
    {
        return {};
    }
    Sum mean;
    Sum variance;
    double most = 0;
    for (const auto& [node, share] : murmurs)
    {
        most += share;
        mean.Add(m_nodes[node].airtime, share);
        if (share > 0.1)
        {
            variance.Add(m_nodes[node].airtime, share * share);
        }
    }
    if (most < 1)
    {
        return {mean.Get(), variance.Get(), 0};
    }
    // The logistic curve stands in for the normal distribution.
    const Var excess = 1.7 * (mean.Get() - 1) / Sqrt(variance.Get() + 0.01);
    const Var logQuiet = excess.value > 30 ? -excess : -Log1p(Exp(excess));
    return {mean.Get(), variance.Get(), logQuiet};
}

void
Balance::Contend(uint32_t node)
{
    Node& own = m_nodes[node];
    const TrafficLayout::Station& station = m_in.layout->stations[node];
    const Knobs& knobs = (*m_in.knobs)[node];
    own.logRoom = m_medium.GetLogRoom(station.regions, m_state[ATTEMPTS][node]);
    own.logAlone = Clamp(m_medium.GetLogSilence(station.regions) - own.logRoom, LOG_NEVER, 0);
    own.noise = Listen(station.murmurs);
    own.logFree = Clamp(knobs[BLOCKING] * (own.logRoom - Log1p(-own.airtime)) +
                            knobs[SENSING] * own.noise.logQuiet,
                        LOG_NEVER,
                        1);
    own.odds = (*m_in.p)[node] / (1 - (*m_in.p)[node]);
    own.cycle = own.length + Exp(-own.logFree) / own.odds;
    own.idle = m_hasQueue[node] && m_nStanding[node] == 0
                   ? Clamp(1 - m_state[ATTEMPTS][node] * own.cycle, 0, 1)
                   : 0;
    own.latent = own.idle.value > 0 ? m_state[ATTEMPTS][node] * own.idle : 0;
    m_next[ALONE][node] = Exp(own.logAlone);
}

void
Balance::Repeat(uint32_t link, const Var& harmful)
{
    // Two nodes that spoil each other's frames both hold one afterwards, so they go on at their
    // full p until either succeeds. Mean activities miss that, unless one is always backlogged.
    const TrafficLayout::Link& plan = m_in.layout->links[link];
    const Node& own = m_nodes[plan.sender];
    const std::optional<uint32_t>& retries = m_in.traffic->retries;
    m_links[link].repeats = m_links[link].doomed = 0;
    if (own.idle.value == 0 || retries == 0U)
    {
        return;
    }
    const double perRetry = retries ? 1.0 / *retries : 0;
    // From the odds that a round ends such a fight, the chance that it outlasts all retries.
    const auto getDoom = [&](const Var& odds) { return Exp(Log1p(odds) / -perRetry); };
    Sum doomedTogether;
    Sum together;
    double byOdds = 0;
    for (uint32_t node : m_in.layout->rivals.GetNeighbours(plan.sender))
    {
        const Node& other = m_nodes[node];
        const double again = 1 / (1 / own.odds.value + 1 / other.odds.value + perRetry);
        const double byInverse = other.latent.value * again * again;
        together.Add(other.latent, again);
        together.Add(0, other.odds, byInverse / (other.odds.value * other.odds.value));
        byOdds += byInverse;
        if (retries)
        {
            doomedTogether.Add(other.latent * getDoom(1 / own.odds + 1 / other.odds));
        }
    }
    together.Add(0, own.odds, byOdds / (own.odds.value * own.odds.value));

    // Frames that arrive while the medium is busy meet when it clears.
    const Var meetings =
        harmful * (1 - Expm1(Clamp(own.logFree, LOG_NEVER, 0)) * GetHeldSlots(plan.sender));
    Sum repeats;
    Sum doomed;
    repeats.Add(together.Get() * meetings);
    doomed.Add(retries ? doomedTogether.Get() * meetings : 0);
    const double txSlots = m_in.frames->txSlots[plan.sender];
    for (std::size_t i = 0; i < plan.hidden.size(); ++i)
    {
        const Node& other = m_nodes[plan.hidden[i]];
        if (plan.mutual[i] > 0 && other.idle.value > 0)
        {
            const double otherSlots = m_in.frames->txSlots[plan.hidden[i]];
            const Var survives = GetSurvival(txSlots, other.cycle, otherSlots);
            const Var ends =
                survives + GetSurvival(otherSlots, own.cycle, txSlots) * own.cycle / other.cycle;
            const Var odds = ends / (1 - survives + 1e-12);
            const double exposed = plan.mutual[i] * (txSlots + otherSlots - 1);
            repeats.Add(other.latent / (odds + (perRetry + 1e-12)), exposed);
            doomed.Add(retries ? other.latent * getDoom(odds) : 0, exposed);
        }
    }
    m_links[link].repeats = repeats.Get() * own.idle;
    m_links[link].doomed = retries ? doomed.Get() * own.idle : 0;
}

void
Balance::Receive(uint32_t link)
{
    const TrafficLayout::Link& plan = m_in.layout->links[link];
    const Knobs& knobs = (*m_in.knobs)[plan.sender];
    const Vars& attempts = m_state[ATTEMPTS];
    const double txSlots = m_in.frames->txSlots[plan.sender];
    Link& own = m_links[link];

    Var harmful = 1; // the share of the neighbours' starts
    if (!plan.harmless.empty())
    {
        Sum harmless;
        Sum all;
        for (uint32_t node : plan.harmless)
        {
            harmless.Add(attempts[node]);
        }
        for (uint32_t node : m_in.layout->rivals.GetNeighbours(plan.sender))
        {
            all.Add(attempts[node]);
        }
        harmful = 1 - harmless.Get() / all.Get();
    }
    own.logCollision = m_nodes[plan.sender].logAlone * harmful;
    Repeat(link, harmful);

    Sum hazard;
    own.hazards.resize(plan.hidden.size());
    for (std::size_t i = 0; i < plan.hidden.size(); ++i)
    {
        const Var& rate = attempts[plan.hidden[i]];
        const Var logRoom = m_medium.GetLogRoom(plan.exposure.hidden[i], rate);
        own.hazards[i] = Log1p(rate * Exp(-Clamp(logRoom, LOG_NEVER, 1)));
        hazard.Add(own.hazards[i]);
    }
    own.logHazard = (1 - txSlots) * hazard.Get();
    own.logSilence = m_medium.GetLogSilence(plan.exposure.silence);
    own.noise = Listen(plan.murmurs);

    // A frame of many slots meets about two independent sets of murmurs.
    const Var logAfresh = knobs[COLLISION] * own.logCollision +
                          knobs[HIDDEN] * (own.logSilence + own.logHazard) +
                          knobs[MURMUR] * own.noise.logQuiet * (2 - 1 / txSlots) + plan.logPassed;
    const double exposure = m_in.exposure->empty() ? 1 : (*m_in.exposure)[plan.sender];
    const auto getChance = [&](const Var& log) { return Exp(Clamp(exposure * log, LOG_NEVER, 0)); };
    own.success = getChance(logAfresh - Log1p(knobs[REPEAT] * own.repeats));
    own.passed = 1;
    if (const std::optional<uint32_t>& retries = m_in.traffic->retries)
    {
        // A frame that spends its retries on repeats is dropped too, but never tries more often.
        const double most = *retries + 1.0;
        own.passed = -Expm1(GetLogFailure(getChance(logAfresh), most)) *
                     getChance(-Log1p(knobs[REPEAT] * own.doomed));
        own.success = own.passed.value > most * own.success.value ? own.passed / most : own.success;
    }
    own.attempts = own.passed / own.success;
}

void
Balance::Route()
{
    const TrafficLayout& layout = *m_in.layout;
    for (uint32_t node : layout.senders)
    {
        if (m_nStanding[node] > 0)
        {
            Sum round;
            for (uint32_t link : layout.stations[node].links)
            {
                round.Add(m_links[link].attempts, m_links[link].nStanding);
            }
            m_nodes[node].round = round.Get();
            m_nodes[node].standing = m_state[SPARE][node] * m_state[ATTEMPTS][node] *
                                     (*m_in.knobs)[node][GAIN] / round.Get();
        }
    }
    std::vector<Sum> offered(m_links.size());
    m_lastHop.resize(layout.routes.size());
    for (std::size_t flow = 0; flow < layout.routes.size(); ++flow)
    {
        const std::vector<uint32_t>& route = layout.routes[flow];
        const uint32_t source = layout.links[route.front()].sender;
        const double load = m_in.traffic->flows[flow].load;
        Var rate = load == SATURATED_LOAD ? m_nodes[source].standing
                                          : std::min(load, 1e9) / m_in.frames->txSlots[source];
        for (std::size_t hop = 0; hop < route.size(); ++hop)
        {
            const bool isQueued = hop > 0 || load != SATURATED_LOAD;
            if (isQueued)
            {
                offered[route[hop]].Add(rate + NEXT_TO_NOTHING);
            }
            if (hop + 1 < route.size())
            {
                const Var& accepted = m_state[ACCEPTED][layout.links[route[hop]].sender];
                rate = (isQueued ? rate * accepted : rate) * m_links[route[hop]].passed;
            }
        }
        m_lastHop[flow] = rate;
    }
    for (std::size_t link = 0; link < m_links.size(); ++link)
    {
        m_links[link].offered = offered[link].Get();
    }
}

double
Balance::GetHeldSlots(uint32_t node) const
{
    double total = 0;
    double squares = 0;
    for (uint32_t rival : m_in.layout->rivals.GetNeighbours(node))
    {
        const double txSlots = m_in.frames->txSlots[rival];
        total += txSlots;
        squares += txSlots * txSlots;
    }
    return (total > 0 ? squares / total : m_in.frames->txSlots[node]) - 1;
}

Var
Balance::GetSpread(uint32_t node) const
{
    // An attempt waits for a geometric number of idle slots, between which others send.
    const Node& own = m_nodes[node];
    const Var waiting = 1 - own.length / own.cycle;
    const Var blocked = Clamp(-Expm1(own.logFree), 0, 1);
    const Var variation = waiting * (waiting + (1 + blocked * GetHeldSlots(node)) / own.cycle);
    const double mostTries = m_in.traffic->retries ? *m_in.traffic->retries + 1.0 : HUGE_VAL;
    Sum tries; // the mean square of a frame's attempts, times the frames
    for (uint32_t index : m_in.layout->stations[node].links)
    {
        const Link& link = m_links[index];
        tries.Add(link.offered * (link.attempts * Clamp(2 * link.attempts - 1, 0, mostTries)));
    }
    return (*m_in.knobs)[node][SPREAD] * (variation + tries.Get() / own.demand) *
           (0.5 * own.frames / own.demand);
}

void
Balance::Queue(uint32_t node)
{
    Node& own = m_nodes[node];
    const Knobs& knobs = (*m_in.knobs)[node];
    own.backlog = 1;
    own.accepted = 1;
    own.load = 0;
    if (m_hasQueue[node])
    {
        Sum frames;
        Sum demand;
        for (uint32_t link : m_in.layout->stations[node].links)
        {
            frames.Add(m_links[link].offered);
            demand.Add(m_links[link].offered * m_links[link].attempts);
        }
        own.frames = frames.Get();
        own.demand = demand.Get();
        own.load = own.demand * own.cycle / knobs[GAIN];

        // A steadier service acts as a longer queue. Far from a load of 1, neither matters.
        const double places = m_in.traffic->queue;
        const Var logLoad = AvoidZero(Log(own.load * (1 + m_nStanding[node] / places)));
        if (places * std::abs(logLoad.value) < 40 * knobs[SPREAD].value)
        {
            own.accepted = GetAccepted(logLoad, 1 + (places - 1) / GetSpread(node));
        }
        else if (logLoad.value > 0)
        {
            own.accepted = Exp(-logLoad);
        }
        m_next[ACCEPTED][node] = own.accepted;
        const Var carried = own.load * own.accepted;
        m_next[SPARE][node] = 1 - carried;
        own.backlog = m_nStanding[node] > 0 ? 1 : carried;
    }
    m_next[ATTEMPTS][node] = (own.backlog + 1e-12) / own.cycle;
}

Results
Balance::GetResults() const
{
    const TrafficLayout& layout = *m_in.layout;
    const Traffic& traffic = *m_in.traffic;
    const Vars zeros(m_nodes.size());
    Results results{zeros, zeros, zeros, {}, {}, zeros};
    Vars delays(m_links.size());               // of the frames that are not standing ones
    std::vector<double> mates(m_nodes.size()); // frames a slot, by those ahead in their own burst
    std::vector<double> periodic(m_nodes.size());
    for (const Flow& flow : traffic.flows)
    {
        const uint32_t source = flow.path.front();
        const double rate = flow.load == SATURATED_LOAD
                                ? 0
                                : std::min(flow.load, 1e9) / m_in.frames->txSlots[source];
        mates[source] += rate * (flow.arrivals.burst - 1);
        periodic[source] += flow.arrivals.isPeriodic ? rate : 0;
    }
    for (uint32_t node : layout.senders)
    {
        const Node& own = m_nodes[node];
        const Knobs& knobs = (*m_in.knobs)[node];
        const double txSlots = m_in.frames->txSlots[node];
        const Var cycle = own.cycle / knobs[GAIN];
        Var wait;
        Var stretch = 1;
        if (m_nStanding[node] > 0)
        {
            wait = (1 - m_state[SPARE][node] / 2) / own.standing;
        }
        else
        {
            const Var spread = GetSpread(node);
            const Var queued = GetQueued(AvoidZero(Log(own.load)), (traffic.queue - 1) / spread);
            Var ahead = spread * queued;
            if (mates[node] + periodic[node] > 0)
            {
                // The batch queue M^X/G/1, and Kingman's formula for arrivals that do not vary.
                const Var more = mates[node] * (1 + queued) -
                                 periodic[node] / 2 * queued * (own.load.value < 1 ? 1 : 0);
                ahead = Clamp(ahead + more / own.frames, 0, traffic.queue - 1.0);
            }
            const Var blocked = Clamp(-Expm1(own.logFree), 0, 1);
            stretch = 1 + (knobs[WAIT] - 1) * (1 - own.backlog);
            wait = ahead * own.load / own.frames + stretch * blocked * (GetHeldSlots(node) / 2);
        }
        Sum delivered;
        Sum attempts;
        Sum delay;
        for (uint32_t index : layout.stations[node].links)
        {
            const Link& link = m_links[index];
            Var tries = 1 / link.success; // of the frames that succeed
            if (traffic.retries)
            {
                const double most = *traffic.retries + 1.0;
                tries = link.passed.value < 1e-6
                            ? (most + 1) / 2
                            : Clamp(tries - most * (1 / link.passed - 1), 1, most);
            }
            const Var service = tries * cycle;
            delays[index] = wait + service + (stretch - 1) * (service - txSlots);
            const Var queued = link.offered * own.accepted;
            const Var sent = link.nStanding > 0 ? queued + link.nStanding * own.standing : queued;
            delivered.Add(sent * link.passed);
            attempts.Add(sent * link.attempts);
            delay.Add(link.passed * (queued * delays[index] + link.nStanding));
        }
        results.throughput[node] = delivered.Get() * txSlots;
        results.backlog[node] = own.backlog;
        results.delay[node] = delay.Get() / delivered.Get();
        results.success[node] = delivered.Get() / attempts.Get();
    }
    for (std::size_t flow = 0; flow < layout.routes.size(); ++flow)
    {
        const std::vector<uint32_t>& route = layout.routes[flow];
        const uint32_t source = layout.links[route.front()].sender;
        const bool isStanding = traffic.flows[flow].load == SATURATED_LOAD;
        Sum delay;
        for (uint32_t link : route)
        {
            delay.Add(isStanding && link == route.front() ? 1 / m_nodes[source].standing
                                                          : delays[link]);
        }
        const Var accepted = isStanding && route.size() == 1
                                 ? 1
                                 : m_nodes[layout.links[route.back()].sender].accepted;
        results.flowThroughput.push_back(m_lastHop[flow] * accepted * m_links[route.back()].passed *
                                         m_in.frames->txSlots[source]);
        results.flowDelay.push_back(delay.Get());
    }
    return results;
}

} // namespace pcsma
