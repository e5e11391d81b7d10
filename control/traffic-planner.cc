// SPDX-License-Identifier: GPL-2.0-only

#include "control/traffic-planner.h"

#include "graph/traffic.h"
#include "pcsma-utility.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace pcsma::control
{

namespace
{

using Values = std::vector<double>;

/// Evaluations of the model: in a search after a change, in one that only polishes, and in the rest
/// of a round, where the kernel and the learned correction run.
constexpr uint32_t LONG_SEARCH = 240;
constexpr uint32_t SHORT_SEARCH = 20;
constexpr uint32_t OVERHEAD = 10;

/// The terms of the model's sums that the planner may work out for each slot, for each attempt or
/// packet, for each power that an attempt adds up, and for each hop of a packet through IP. They
/// take about half as long as those do.
constexpr double TERMS_PER_SLOT = 0.5;
constexpr double TERMS_PER_FRAME = 2;
constexpr double TERMS_PER_POWER = 0.3;
constexpr double TERMS_PER_IP_HOP = 40;

/// The seconds of such income that may be spent ahead, and the share of that which is kept for the
/// long search after the next change.
constexpr double CREDIT = 20;
constexpr double RESERVE = 0.6;

/// The terms that a link takes besides those of its rivals; and the dB below the threshold of
/// sensing down to which the model counts a sender as one.
constexpr double TERMS_PER_LINK = 10;
constexpr double FAINT_DB = 20;

/// Seconds between rounds while nothing changes.
constexpr double CALM_PERIOD = 0.5;

/// The root mean square of the logs of the changes in demand or in links that is worth a long
/// search.
constexpr double CHANGE = 0.1;

/// The backlog of the busiest node below which throughput has nothing to gain.
constexpr double LIGHT = 0.3;

/// A node's p may pass the cautious one, or this, only by a factor of e for each BOLDNESS seconds
/// in which it has been busy: a burst may end just as its neighbours wake.
constexpr double MAX_CAUTIOUS_P = 0.3;
constexpr double BOLDNESS = 0.55;
constexpr double MAX_BUSY_SECONDS = 2;

/// The share of its attempts that a node must lose for its untuned p to be in doubt.
constexpr double COLLIDING = 0.3;

/// The weight of a stray packet, such as ARP's, beside that of a flow.
constexpr double STRAY_WEIGHT = 0.1;

/// The log of the greatest factor on the weight of a flow that would fall below the untuned
/// weakest.
constexpr double MAX_LOG_BOOST = 2;

/// Seconds: the time constant of a paced source's backlog, which spans a cycle of TCP's window.
constexpr double PACING_MEMORY = 2;

/// The backlog above which a paced source waits for the medium, and not for its replies.
constexpr double WAITING = 0.95;

/// The greatest p of a paced source, which leaves a newcomer a gap within its retries.
constexpr double MAX_PACED_P = 0.85;

/// The share of a maximum delay at which the plan aims, since a delay wanders about its mean.
constexpr double DELAY_AIM = 0.95;

bool
HasPositive(const Values& values)
{
    return std::any_of(values.begin(), values.end(), [](double value) { return value > 0; });
}

bool
HasLimits(const OptimizerOptions& options)
{
    return !options.constraints.empty() || HasPositive(options.minThroughput) ||
           HasPositive(options.maxDelay);
}

/// The square of the log of the ratio, where values far below a frame in 500 slots count as alike.
double
GetSquaredChange(double a, double b)
{
    return std::pow(std::log((a + 2e-3) / (b + 2e-3)), 2);
}

double
GetDemand(const TrackedFlow& flow)
{
    const double load = flow.isElastic ? 1 : std::min(flow.rate * flow.packetSlots, 1.0);
    return flow.isModelled ? flow.weight * load : 0;
}

/// The terms that the last interval pays for.
double
GetIncome(const Observation& seen)
{
    double frames = 0;
    for (const DeviceReport& device : seen.devices)
    {
        for (const LinkReport& link : device.links)
        {
            frames += link.attempts + link.offered;
        }
    }
    double ipHops = 0;
    for (const FlowReport& flow : seen.flows)
    {
        ipHops += flow.kind == FlowKind::OPAQUE ? 0 : flow.delivered * CountHops(flow.path);
    }
    const double nPowers = static_cast<double>(seen.medium.reception.powers.size()) /
                           static_cast<double>(seen.devices.size());
    return TERMS_PER_SLOT * seen.slots + TERMS_PER_IP_HOP * ipHops +
           (TERMS_PER_FRAME + TERMS_PER_POWER * nPowers) * seen.medium.frameCost * frames;
}

/// About how many terms one evaluation takes: one for each sender that the ends of a link hear.
double
CountTerms(const Network& network)
{
    const Reception& reception = network.reception;
    Values heard(network.graph.GetNNodes());
    for (const LinkValue& power : reception.powers)
    {
        heard[power.to] += power.value > reception.senseDbm - FAINT_DB ? 1 : 0;
    }
    const auto countHeard = [&](uint32_t node) {
        return node == BROADCAST ? 0 : std::max<double>(heard[node], network.graph.GetDegree(node));
    };
    double terms = 0;
    for (const Flow& flow : network.traffic.flows)
    {
        for (std::size_t hop = 0; hop < CountHops(flow.path); ++hop)
        {
            const auto [sender, receiver] = GetHop(flow.path, hop);
            terms += TERMS_PER_LINK + countHeard(sender) +
                     (reception.rule == Reception::SAME_SLOT ? 0 : countHeard(receiver));
        }
    }
    return terms;
}

} // namespace

TrafficPlanner::TrafficPlanner(std::shared_ptr<const ThroughputModel> model)
    : m_model(std::move(model))
{
}

void
TrafficPlanner::Record(const Snapshot& snapshot)
{
    m_bias.Observe(snapshot, m_plan);
    m_light.Observe(snapshot, m_plan.isLight);
    const Observation& seen = snapshot.observation;
    m_slots += seen.slots;
    m_seconds += seen.seconds;
    m_calmSeconds += seen.seconds;
    const double income = GetIncome(seen);
    // The debt goes with the credit. Else a plan that chokes the traffic could not be replaced.
    const double credit = seen.seconds > 0 ? CREDIT * income / seen.seconds : m_credit;
    m_debt = std::max(m_debt * credit / (m_credit + 1e-9) - income, 0.0);
    m_credit = credit;
    m_nodes.resize(seen.devices.size());
    for (std::size_t i = 0; i < m_nodes.size(); ++i)
    {
        Node& node = m_nodes[i];
        const DeviceReport& device = seen.devices[i];
        node.sum.p += device.p * (node.pacer ? device.backlog : 1) * seen.slots;
        node.sum.backlog += (node.pacer ? 1 : device.backlog) * seen.slots;
        for (const LinkReport& link : device.links)
        {
            std::vector<LinkReport>& sums = node.sum.links;
            auto sum = std::find_if(sums.begin(), sums.end(), [&](const LinkReport& known) {
                return known.receiver == link.receiver;
            });
            sum = sum == sums.end() ? sums.insert(sum, {link.receiver}) : sum;
            sum->attempts += link.attempts;
            sum->successes += link.successes;
        }
        node.sum.backoff += (device.backoff - node.sum.backoff) * seen.slots / (m_slots + 1e-9);
        node.backoff = snapshot.isUntuned ? device.backoff : node.backoff;
        node.busySeconds =
            std::clamp(node.busySeconds + (snapshot.isActive[i] ? seen.seconds : -seen.seconds),
                       0.0,
                       MAX_BUSY_SECONDS);
        node.pacedBacklog -= std::expm1(-seen.seconds / PACING_MEMORY) *
                             ((node.pacer ? device.backlog : 1) - node.pacedBacklog);
    }
}

bool
TrafficPlanner::HasChanged(const Snapshot& snapshot) const
{
    double sum = 0;
    double greatest = 0;
    for (const TrackedFlow& flow : snapshot.flows)
    {
        const auto known = m_demand.find(flow.id);
        const double change =
            GetSquaredChange(GetDemand(flow), known == m_demand.end() ? 0 : known->second);
        sum += change;
        greatest = std::max(greatest, change);
    }
    // One flow that starts or stops among many must count too.
    return greatest > 1 || sum > CHANGE * CHANGE * static_cast<double>(snapshot.flows.size()) ||
           snapshot.observation.mediumVersion != m_mediumVersion;
}

void
TrafficPlanner::Learn(Calibrator& calibrator, bool isLearning)
{
    std::vector<DeviceReport> means;
    Values p;
    for (Node& node : m_nodes)
    {
        DeviceReport& mean = means.emplace_back(std::exchange(node.sum, {}));
        mean.backlog /= m_slots;
        p.push_back(std::min(mean.p / m_slots, 1.0));
        for (const LinkReport& link : mean.links)
        {
            node.failures.Add(link.attempts - link.successes, link.attempts, m_seconds);
        }
        node.hasCollided |= node.failures.Get(0, 4) > COLLIDING;
    }
    if (m_predictor && m_predictor->GetNetwork().graph.GetNNodes() == p.size())
    {
        // This also renews the corrections that the search holds constant.
        m_predictor->SetHolding(false);
        const Prediction& model = m_predictor->Evaluate(p);
        m_predictor->SetHolding(true);
        means.resize(isLearning ? means.size() : 0);
        calibrator.Compare(means, m_slots, m_seconds, *m_predictor, model);
    }
    m_slots = m_seconds = 0;
}

bool
TrafficPlanner::SetNetwork(const Snapshot& snapshot, Network network, Calibrator& calibrator)
{
    const Calibration& calibration = calibrator.Correct(network);
    const uint64_t version = snapshot.observation.mediumVersion;
    bool isReshaped = std::exchange(m_mediumVersion, version) != version || !m_predictor;
    if (auto predictor = std::exchange(m_predictor, std::nullopt)) // in case that this throws
    {
        const std::vector<Flow>& now = network.traffic.flows;
        const std::vector<Flow>& before = predictor->GetNetwork().traffic.flows;
        isReshaped |= !std::equal(now.begin(),
                                  now.end(),
                                  before.begin(),
                                  before.end(),
                                  [](const Flow& a, const Flow& b) { return a.path == b.path; });
        predictor->SetNetwork(std::move(network));
        m_predictor = std::move(predictor);
    }
    else
    {
        m_predictor.emplace(std::move(network), m_model);
        m_predictor->SetTolerance(1e-4);
        m_predictor->SetHolding(true);
    }
    m_predictor->SetCalibration(calibration);
    return isReshaped;
}

Values
TrafficPlanner::Aim(const Snapshot& snapshot,
                    const Description& description,
                    OptimizerOptions& options)
{
    options.weights = options.minThroughput = options.maxDelay = Values(description.flows.size());
    for (std::size_t i = 0; i < description.flows.size(); ++i)
    {
        const Flow& flow = description.network.traffic.flows[i];
        const TrackedFlow& tracked = *description.flows[i];
        if (flow.path == tracked.path && flow.load > 0)
        {
            options.weights[i] =
                flow.weight * (tracked.isStray ? STRAY_WEIGHT : std::exp(m_logBoosts[tracked.id]));
            // The model still charges its rivals for the turns that a waiting source fails to get.
            const double access = m_predictor->GetCalibration().access[flow.path[0]];
            const bool isWaiting = m_nodes[flow.path[0]].pacedBacklog > WAITING;
            options.weights[i] /= isWaiting ? std::min(access, 1.0) : 1;
            const Plan::Forecast bias = m_bias.Get(tracked.id);
            options.minThroughput[i] =
                std::min({tracked.minThroughput / bias.throughput[TUNED], 0.95 * flow.load, 1.0});
            options.maxDelay[i] = DELAY_AIM * tracked.maxDelay / bias.delay[TUNED];
        }
        for (std::size_t hop = 0; hop < CountHops(flow.path); ++hop)
        {
            m_nodes[flow.path[hop]].isSender |= tracked.kind != FlowKind::SIGNALLING;
        }
        if (tracked.isPaced)
        {
            m_nodes[flow.path[0]].pacer = tracked.path.back();
        }
    }

    Values cautious = m_predictor->GetCautiousP();
    // A device that sends no data is left alone, so that its routing and ARP are as quick as ever.
    options.minP = options.maxP = options.start = snapshot.untunedP;
    for (uint32_t i = 0; i < m_nodes.size(); ++i)
    {
        Node& node = m_nodes[i];
        if (!node.isSender)
        {
            node.p = 0;
            cautious[i] = options.start[i];
            continue;
        }
        const double start = node.p > 0 ? node.p : cautious[i];
        const double low = std::min(cautious[i], MAX_CAUTIOUS_P);
        const double bold = snapshot.observation.devices[i].isSaturated
                                ? 1
                                : low * std::exp((node.busySeconds + BATCH_SECONDS) / BOLDNESS);
        cautious[i] = node.hasCollided ? cautious[i] : std::max(low, snapshot.untunedP[i]);
        options.maxP[i] =
            std::clamp(std::max(bold, cautious[i]), snapshot.minP[i], snapshot.maxP[i]);
        options.minP[i] = std::clamp(1e-4, snapshot.minP[i], options.maxP[i]);
        options.start[i] = std::clamp(start, options.minP[i], options.maxP[i]);
        cautious[i] = std::clamp(cautious[i], options.minP[i], options.maxP[i]);
    }
    return cautious;
}

Values
TrafficPlanner::GetSteadyUntunedP(const Snapshot& snapshot) const
{
    double sum = 0;
    double nActive = 0;
    for (std::size_t i = 0; i < m_nodes.size(); ++i)
    {
        sum += snapshot.isActive[i] ? std::log(m_nodes[i].backoff) : 0;
        nActive += snapshot.isActive[i] ? 1 : 0;
    }
    Values p = snapshot.untunedP;
    for (std::size_t i = 0; i < m_nodes.size(); ++i)
    {
        const double factor = m_nodes[i].backoff / std::exp(sum / std::max(nActive, 1.0));
        p[i] = std::min(p[i] * (snapshot.isActive[i] ? factor : 1), 1.0);
    }
    return p;
}

const Prediction&
TrafficPlanner::Forecast(const Snapshot& snapshot,
                         const Description& description,
                         const Values& p,
                         Arm arm)
{
    const Prediction& model = m_predictor->Evaluate(p);
    for (std::size_t i = 0; i < description.flows.size(); ++i)
    {
        const TrackedFlow& flow = *description.flows[i];
        if (description.network.traffic.flows[i].path == flow.path)
        {
            const Plan::Forecast bias = m_bias.Get(flow.id);
            Plan::Forecast& forecast = m_plan.forecasts[flow.id];
            forecast.throughput.at(arm) = bias.throughput.at(arm) * model.flowThroughput[i];
            forecast.delay.at(arm) =
                HeedsDelay(snapshot, flow) ? bias.delay.at(arm) * model.flowDelay[i] : 0;
        }
    }
    return model;
}

void
TrafficPlanner::ProtectWeakest(const Snapshot& snapshot)
{
    // By ends, since a flow's packets may take several routes.
    std::map<std::tuple<uint32_t, uint32_t, FlowKind>, std::array<double, 2>> bytes;
    const auto getBytes = [&](const TrackedFlow& flow) -> auto&
    {
        return bytes[{flow.path[0], GetDestination(flow.path), flow.kind}];
    };
    for (const TrackedFlow& flow : snapshot.flows)
    {
        for (const Arm arm : {UNTUNED, TUNED})
        {
            getBytes(flow).at(arm) += m_plan.forecasts[flow.id].throughput.at(arm) *
                                      std::max(flow.packetBytes, 1.0) / flow.packetSlots;
        }
    }
    double weakest = HUGE_VAL;
    for (const TrackedFlow& flow : snapshot.flows)
    {
        weakest = IsJudged(flow) ? std::min(weakest, getBytes(flow)[UNTUNED]) : weakest;
    }
    auto known = std::exchange(m_logBoosts, {});
    for (const TrackedFlow& flow : snapshot.flows)
    {
        if (IsJudged(flow) && getBytes(flow)[TUNED] > 0)
        {
            const double lack = std::log(weakest / getBytes(flow)[TUNED]);
            m_logBoosts[flow.id] = std::clamp(known[flow.id] + lack / 2, 0.0, MAX_LOG_BOOST);
        }
    }
}

void
TrafficPlanner::PlanLightLoad(const Snapshot& snapshot, Values cautious, const Values& backlog)
{
    m_needsLongSearch = true;
    const auto any = [this](bool Node::*flag) {
        return std::any_of(m_nodes.begin(), m_nodes.end(), std::mem_fn(flag));
    };
    if (!LightPlanner::Suits(snapshot))
    {
        // The model has Poisson arrivals, and misses sources that wake together.
        m_plan.p = any(&Node::hasCollided) ? cautious : Values();
        return;
    }
    for (std::size_t i = 0; i < cautious.size(); ++i)
    {
        // However cautious a node is, its load must stay light.
        const double needed = snapshot.untunedP[i] * std::min(backlog[i] / LIGHT, 1.0);
        cautious[i] = std::max(cautious[i], needed);
    }
    const Values p = m_light.GetP(snapshot, cautious);
    m_plan.isLight = any(&Node::isSender) && p != snapshot.untunedP;
    m_plan.p = m_plan.isLight ? p : Values();
}

void
TrafficPlanner::Climb(OptimizerOptions options)
{
    const Network& network = m_predictor->GetNetwork();
    Values quality;
    double change = 0;
    for (const LinkValue& loss : network.reception.losses)
    {
        const std::size_t i = quality.size();
        quality.push_back((1 - loss.value) * network.frames.txSlots[loss.from]);
        change += GetSquaredChange(quality[i], i < m_quality.size() ? m_quality[i] : 0);
    }
    m_needsLongSearch |= change > CHANGE * CHANGE * static_cast<double>(quality.size());
    options.search = OptimizerSearch::LOCAL;
    options.maxEvaluations = HasLimits(options) ? options.maxEvaluations : SHORT_SEARCH;
    const double evaluations = std::min<double>(LONG_SEARCH, RESERVE * m_credit / m_terms);
    if (m_needsLongSearch && evaluations > 2 * SHORT_SEARCH &&
        m_debt + (evaluations - OVERHEAD) * m_terms < m_credit)
    {
        options.search = OptimizerSearch::STAGED;
        options.maxEvaluations = static_cast<uint32_t>(evaluations);
        m_needsLongSearch = false;
        m_quality = quality;
    }
    options.multipliers = m_summary.multipliers;
    options.costOfMiss = COST_OF_MISS;
    m_summary = Optimize(*m_predictor, options);
    m_summary.isFeasible = m_summary.unmetConstraints.empty();
    m_debt += m_summary.nEvaluations * m_terms;
    for (std::size_t i = 0; i < m_nodes.size(); ++i)
    {
        m_nodes[i].p = m_summary.lastP[i];
    }
    RequireFeasible(m_summary);
    m_plan.p = m_summary.p;
    m_plan.warnings = m_summary.warnings;
}

void
TrafficPlanner::RunRound(const Snapshot& snapshot, Calibrator& calibrator, OptimizerOptions options)
{
    m_plan = {};
    for (Node& node : m_nodes)
    {
        node.pacer.reset();
        node.isSender = false;
    }
    const Description description = Describe(snapshot);
    if (description.flows.empty())
    {
        m_predictor.reset();
        m_mediumVersion = snapshot.observation.mediumVersion;
        return;
    }
    m_terms = CountTerms(description.network);
    m_debt += OVERHEAD * m_terms;
    if (SetNetwork(snapshot, description.network, calibrator))
    {
        m_summary = {};
    }
    const Values cautious = Aim(snapshot, description, options);
    const Values& backlog =
        Forecast(snapshot, description, GetSteadyUntunedP(snapshot), UNTUNED).backlog;
    const bool isLight = !HasLimits(options) && options.delayWeight == 0 &&
                         *std::max_element(backlog.begin(), backlog.end()) < LIGHT;
    if (isLight || !HasPositive(options.weights))
    {
        PlanLightLoad(snapshot, cautious, backlog);
    }
    else
    {
        Climb(options);
    }
    const Values& p = m_plan.p.empty() ? snapshot.untunedP : m_plan.p;
    m_plan.utility = GetUtility(Forecast(snapshot, description, p, TUNED).flowThroughput,
                                options.weights,
                                options.fairness);
    if (GuardsWeakest(snapshot))
    {
        ProtectWeakest(snapshot);
    }
    else
    {
        m_logBoosts.clear();
    }
}

Plan
TrafficPlanner::Update(const Snapshot& snapshot,
                       Calibrator& calibrator,
                       const OptimizerOptions& options,
                       bool isLearning)
{
    const bool hasGrown = snapshot.observation.devices.size() != m_nodes.size();
    Record(snapshot);
    if (HasChanged(snapshot))
    {
        m_needsLongSearch = true;
        m_calmSeconds = 0;
        m_demand.clear();
        for (const TrackedFlow& flow : snapshot.flows)
        {
            m_demand[flow.id] = GetDemand(flow);
        }
    }
    const bool isDue =
        m_seconds >= std::clamp(m_calmSeconds / 8, BATCH_SECONDS, CALM_PERIOD - 1e-9);
    const bool isAffordable = m_debt < (m_calmSeconds < CALM_PERIOD ? 1 : 1 - RESERVE) * m_credit;
    if (hasGrown || !m_summary.isFeasible || (isDue && isAffordable) ||
        (HasGoalsBeyondUtility(snapshot) && m_seconds >= BATCH_SECONDS))
    {
        m_summary.isFeasible = true;
        if (m_slots > 0)
        {
            Learn(calibrator, isLearning);
        }
        RunRound(snapshot, calibrator, options);
    }

    // Until a round has seen a flow, those who send it must do no worse than untuned.
    Plan plan = m_plan;
    for (const TrackedFlow& flow : snapshot.flows)
    {
        if (!plan.p.empty() && options.constraints.empty() && flow.isModelled && !flow.isStray &&
            plan.forecasts.count(flow.id) == 0)
        {
            for (std::size_t hop = 0; hop < CountHops(flow.path); ++hop)
            {
                const uint32_t sender = flow.path[hop];
                plan.p[sender] = std::max(plan.p[sender], snapshot.untunedP[sender]);
            }
        }
    }

    // A source that replies hold back can be quicker than planned, and still attempt no more. If
    // its neighbours are such sources too, their bursts would collide.
    for (uint32_t i = 0; i < plan.p.size(); ++i)
    {
        if (const Node& node = m_nodes[i]; node.pacer)
        {
            const auto neighbours = snapshot.observation.medium.graph.GetNeighbours(i);
            const bool isAlone = std::none_of(neighbours.begin(), neighbours.end(), [&](auto j) {
                return m_nodes[j].pacer.has_value();
            });
            const double most = isAlone ? MAX_PACED_P : m_plan.p[*node.pacer];
            const double quick = m_plan.p[i] / (node.pacedBacklog + 1e-3);
            plan.p[i] = std::max(plan.p[i], std::min(quick, most));
        }
        plan.p[i] =
            m_nodes[i].isSender || !options.constraints.empty() ? plan.p[i] : snapshot.untunedP[i];
        // A flow whose ARP request is lost shows no traffic. The repeat must find as much room as
        // it would untuned.
        if (snapshot.observation.waitingSeconds > BATCH_SECONDS)
        {
            plan.p[i] = std::min(plan.p[i], snapshot.untunedP[i]);
        }
    }
    return plan;
}

} // namespace pcsma::control
