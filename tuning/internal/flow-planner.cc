// SPDX-License-Identifier: GPL-2.0-only

#include "tuning/internal/flow-planner.h"

#include "graph/traffic.h"
#include "pcsma-error.h"
#include "pcsma-utility.h"
#include "tuning/internal/common.h"

#include "ns3/log.h"

#include <algorithm>
#include <cmath>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaFlowPlanner");

namespace
{

using Values = std::vector<double>;

// Evaluations of the model: in a search after a change, in one that only polishes, and those that
// an update earns on 100 nodes or more.
constexpr double LONG_CLIMB = 240;
constexpr double SHORT_CLIMB = 20;
constexpr double INCOME = 4;

constexpr double LIGHT = 0.3;  ///< the load and backlog below which there is nothing to gain
constexpr double UNREST = 0.1; ///< the change in the inputs that is worth a long climb
constexpr uint32_t MAX_STREAK = 20;

bool
HasPositive(const Values& values)
{
    return std::any_of(values.begin(), values.end(), [](double value) { return value > 0; });
}

} // namespace

PcsmaFlowPlanner::PcsmaFlowPlanner(std::shared_ptr<const pcsma::ThroughputModel> model)
    : m_model(std::move(model)),
      m_credit(3 * LONG_CLIMB)
{
}

void
PcsmaFlowPlanner::Compare(const PcsmaObservation& seen, PcsmaLearner& learner)
{
    if (!m_predictor || seen.mediumVersion != m_mediumVersion ||
        seen.devices.size() != m_nodes.size())
    {
        return;
    }
    Values p;
    for (const PcsmaDeviceReport& device : seen.devices)
    {
        p.push_back(device.p * (m_nodes[p.size()].pacer ? device.backlog : 1));
    }
    m_predictor->SetHolding(m_nUpdates % 10 != 0);
    const pcsma::Prediction& model = m_predictor->Evaluate(p);
    m_predictor->SetHolding(true);
    for (auto& [ends, link] : m_links)
    {
        const auto [sender, receiver] = ends;
        const double success =
            m_predictor->GetSuccess(sender, receiver == PCSMA_BROADCAST ? sender : receiver);
        link.success =
            std::pow(std::min(success / (1 - link.loss), 1.0), 1 / m_calibration.exposure[sender]);
    }
    for (uint32_t node = 0; node < p.size(); ++node)
    {
        const PcsmaDeviceReport& device = seen.devices[node];
        double attempts = 0;
        for (const PcsmaLinkReport& report : device.links)
        {
            attempts += report.attempts;
            if (const auto link = m_links.find({node, report.receiver}); link != m_links.end())
            {
                learner.AddSuccesses(node,
                                     report.receiver,
                                     report.successes,
                                     report.attempts * link->second.success);
            }
        }
        // The backlog of a node that is mostly idle says more of its arrivals than of its access.
        if (model.throughput[node] > 0 && (model.backlog[node] > 0.5 || device.backlog > 0.95))
        {
            const double txSlots = m_predictor->GetNetwork().frames.txSlots[node];
            const double rate =
                model.throughput[node] / (txSlots * model.success[node] * model.backlog[node]);
            const double slots = seen.slots * (m_nodes[node].pacer ? 1 : device.backlog);
            learner.AddAttempts(node, attempts, rate * slots / m_calibration.access[node]);
        }
    }
}

void
PcsmaFlowPlanner::Correct(pcsma::Network& network, const PcsmaLearner& learner)
{
    // A shortfall is put down to the link. A surplus can only mean that rivals do less harm.
    m_calibration.exposure.assign(m_nodes.size(), 1);
    const auto getSuccess = [&](const pcsma::Edge& ends, const Link& link) {
        return std::min(link.success * learner.GetDelivery(ends.first, ends.second), 1.0);
    };
    for (const auto& [ends, link] : m_links)
    {
        double& exposure = m_calibration.exposure[ends.first];
        if (link.success > 0 && link.success < 0.99)
        {
            exposure = std::clamp(std::log(getSuccess(ends, link)) / std::log(link.success),
                                  0.2,
                                  exposure);
        }
    }
    for (auto& [ends, link] : m_links)
    {
        const auto [sender, receiver] = ends;
        const double expected = std::pow(link.success, m_calibration.exposure[sender]);
        link.loss = receiver == PCSMA_BROADCAST || expected == 0
                        ? 0
                        : std::clamp(1 - getSuccess(ends, link) / expected, 0.0, 0.98);
        if (receiver != PCSMA_BROADCAST)
        {
            network.reception.losses.push_back({sender, receiver, link.loss});
        }
    }
    m_calibration.access.clear();
    for (uint32_t node = 0; node < m_nodes.size(); ++node)
    {
        m_calibration.access.push_back(learner.GetAccess(node));
    }
}

bool
PcsmaFlowPlanner::Describe(const PcsmaSnapshot& snapshot, const PcsmaLearner& learner)
{
    const PcsmaObservation& seen = snapshot.observation;
    pcsma::Network network{seen.medium.graph, snapshot.frames, {}, seen.medium.reception};
    std::map<pcsma::Edge, Link> links;
    bool hasLimit = false;
    for (Node& node : m_nodes)
    {
        node.pacer.reset();
    }
    for (const PcsmaFlow& flow : snapshot.flows)
    {
        pcsma::Flow modelled{flow.path,
                             flow.isElastic ? pcsma::SATURATED_LOAD : flow.rate * flow.packetSlots,
                             flow.weight};
        if (flow.isPaced)
        {
            m_nodes[flow.path[0]].pacer = flow.path.back();
        }
        // What is sent towards a broken link is worth nothing.
        for (std::size_t i = 1; i < modelled.path.size(); ++i)
        {
            if (!network.graph.HasEdge(flow.path[i - 1], flow.path[i]))
            {
                modelled.path.resize(i);
                modelled.weight = 0;
            }
        }
        for (const pcsma::Edge& hop : PcsmaGetHops(modelled.path))
        {
            links[hop] = m_links[hop];
            modelled.weight = snapshot.maxP[hop.first] > 0 ? modelled.weight : 0;
        }
        const PcsmaDeviceReport& source = seen.devices[flow.path[0]];
        if (!hasLimit || source.retries)
        {
            network.traffic.retries = source.retries;
            network.traffic.queue = std::clamp(source.queueLimit, 1U, pcsma::MAX_QUEUE);
            hasLimit = true;
        }
        network.traffic.flows.push_back(std::move(modelled));
    }
    m_links.swap(links);
    Correct(network, learner);

    const auto isAlike = [](const pcsma::Flow& a, const pcsma::Flow& b) {
        return a.path == b.path;
    };
    const std::vector<pcsma::Flow>& now = network.traffic.flows;
    bool isReshaped = !m_predictor || seen.mediumVersion != m_mediumVersion;
    if (m_predictor)
    {
        const std::vector<pcsma::Flow>& before = m_predictor->GetNetwork().traffic.flows;
        isReshaped |= !std::equal(now.begin(), now.end(), before.begin(), before.end(), isAlike);
        m_predictor->SetNetwork(std::move(network));
    }
    else
    {
        m_predictor.emplace(std::move(network), m_model);
        m_predictor->SetTolerance(1e-4);
        m_predictor->SetHolding(true);
    }
    m_mediumVersion = seen.mediumVersion;
    m_predictor->SetCalibration(m_calibration);
    return isReshaped;
}

Values
PcsmaFlowPlanner::Aim(const PcsmaSnapshot& snapshot,
                      const Values& rest,
                      pcsma::OptimizerOptions& options)
{
    options.fairness = snapshot.goal.fairness;
    options.constraints = snapshot.goal.constraints;
    const std::vector<pcsma::Flow>& flows = m_predictor->GetNetwork().traffic.flows;
    for (std::size_t i = 0; i < flows.size(); ++i)
    {
        const bool isWhole = flows[i].path == snapshot.flows[i].path && flows[i].load > 0;
        // A stray packet, such as ARP's, must not weigh as much as a flow.
        options.weights.push_back(isWhole ? flows[i].weight * (snapshot.flows[i].isStray ? 0.1 : 1)
                                          : 0);
        options.minThroughput.push_back(
            isWhole ? std::min(snapshot.flows[i].minThroughput, 0.95 * flows[i].load) : 0);
        options.maxDelay.push_back(isWhole ? snapshot.flows[i].maxDelay : 0);
    }

    Values cautious = m_predictor->GetCautiousP();
    options.minP = options.maxP = options.start = rest;
    for (uint32_t i = 0; i < m_nodes.size(); ++i)
    {
        Node& node = m_nodes[i];
        const PcsmaDeviceReport& device = snapshot.observation.devices[i];
        node.streak = snapshot.isActive[i] ? std::min(node.streak + 1, MAX_STREAK)
                                           : node.streak - (node.streak > 0 ? 1 : 0);
        for (const PcsmaLinkReport& link : device.links)
        {
            node.failures.Add(link.attempts - link.successes, link.attempts);
        }
        node.backlog += 0.05 * ((node.pacer ? device.backlog : 0) - node.backlog);
        node.hasCollided |= node.failures.Get(0, 4) > 0.3;

        const auto link = m_links.lower_bound({i, 0});
        if (link == m_links.end() || link->first.first != i)
        {
            node.p = 0;
            continue;
        }
        // A burst may end as its neighbours wake, so a node earns the right to be bold over time.
        const double bold =
            device.isSaturated ? 1 : std::min(cautious[i], 0.3) * std::pow(1.2, node.streak + 1);
        cautious[i] = node.hasCollided ? cautious[i]
                                       : std::max(std::min(cautious[i], 0.3), snapshot.untunedP[i]);
        options.maxP[i] =
            std::clamp(std::max(bold, cautious[i]), snapshot.minP[i], snapshot.maxP[i]);
        options.minP[i] = std::clamp(1e-4, snapshot.minP[i], options.maxP[i]);
        cautious[i] = std::clamp(cautious[i], options.minP[i], options.maxP[i]);
        options.start[i] = node.p;
    }
    return cautious;
}

void
PcsmaFlowPlanner::Climb(pcsma::OptimizerOptions options, bool isReshaped)
{
    const pcsma::Network& network = m_predictor->GetNetwork();
    Values inputs{options.fairness};
    for (std::size_t i = 0; i < options.weights.size(); ++i)
    {
        inputs.push_back(options.weights[i] * std::min(network.traffic.flows[i].load, 1.0));
    }
    for (const auto& [ends, link] : m_links)
    {
        inputs.push_back((1 - link.loss) * network.frames.txSlots[ends.first]);
    }
    m_unrest =
        std::min(isReshaped ? 1 : std::max(m_unrest, PcsmaGetDistance(inputs, m_inputs)), 1.0);
    m_credit = std::min(m_credit + INCOME * std::max(1.0, 100.0 / m_nodes.size()), 3 * LONG_CLIMB);

    const bool isConstrained = !options.constraints.empty() || HasPositive(options.minThroughput) ||
                               HasPositive(options.maxDelay);
    const Values cautious = m_predictor->GetCautiousP();
    for (std::size_t i = 0; i < m_nodes.size(); ++i)
    {
        options.start[i] = std::clamp(options.start[i] > 0 ? options.start[i] : cautious[i],
                                      options.minP[i],
                                      options.maxP[i]);
    }
    if (m_unrest > UNREST && m_credit >= LONG_CLIMB)
    {
        options.maxEvaluations = LONG_CLIMB;
        m_unrest = 0;
        m_inputs = inputs;
    }
    else if (isReshaped || (m_nUpdates % 5 == 0 && m_credit > SHORT_CLIMB) || isConstrained)
    {
        options.maxEvaluations =
            isConstrained ? std::min(options.maxEvaluations, 199U) : SHORT_CLIMB;
    }
    else
    {
        m_summary.p = options.start;
        return;
    }
    if (!isReshaped)
    {
        options.multipliers = m_summary.multipliers;
    }
    m_summary = pcsma::Optimize(*m_predictor, options);
    m_credit = std::max(m_credit - m_summary.nEvaluations, 0.0);
    NS_LOG_INFO("the search " << m_summary.message);
    for (std::size_t i = 0; i < m_nodes.size(); ++i)
    {
        m_nodes[i].p = m_summary.lastP[i];
    }
    if (!m_summary.isFeasible)
    {
        for (double& multiplier : m_summary.multipliers)
        {
            multiplier = std::min(multiplier, 1.0);
        }
        throw pcsma::LimitError(m_summary.message);
    }
}

PcsmaDecision
PcsmaFlowPlanner::Plan(const PcsmaSnapshot& snapshot,
                       const PcsmaLearner& learner,
                       const Values& rest,
                       pcsma::OptimizerOptions options)
{
    ++m_nUpdates;
    m_nodes.resize(rest.size());
    const bool isReshaped = Describe(snapshot, learner);
    const Values cautious = Aim(snapshot, rest, options);

    PcsmaDecision decision;
    decision.p = rest;
    for (const auto& [ends, link] : m_links)
    {
        decision.p[ends.first] = cautious[ends.first];
    }
    const std::vector<pcsma::Flow>& flows = m_predictor->GetNetwork().traffic.flows;
    bool isLight = options.constraints.empty() && !HasPositive(options.maxDelay) &&
                   std::all_of(flows.begin(), flows.end(), [](const pcsma::Flow& flow) {
                       return flow.load < LIGHT;
                   });
    if (isLight)
    {
        const Values& backlog = m_predictor->Evaluate(decision.p).backlog;
        isLight = *std::max_element(backlog.begin(), backlog.end()) < LIGHT;
    }
    if (isLight || !HasPositive(options.weights))
    {
        m_unrest = 1;
        m_summary = {};
    }
    else
    {
        Climb(options, isReshaped);
        decision.p = m_summary.p;
        decision.warnings = m_summary.warnings;
    }
    const pcsma::Prediction& model = m_predictor->Evaluate(decision.p);
    decision.flowThroughput = model.flowThroughput;
    decision.utility =
        pcsma::GetUtility(decision.flowThroughput, options.weights, options.fairness);
    for (uint32_t i = 0; i < m_nodes.size(); ++i)
    {
        // A source that replies hold back can be quicker than planned, and still attempt no more.
        if (const Node& node = m_nodes[i]; node.pacer)
        {
            const double quick =
                std::min(decision.p[i] / (node.backlog + 1e-3), decision.p[*node.pacer]);
            decision.p[i] = std::max(decision.p[i], quick);
        }
        NS_LOG_LOGIC("device " << i << ": p = " << decision.p[i] << " of at most "
                               << options.maxP[i] << ", backlog " << model.backlog[i]
                               << " (measured " << snapshot.observation.devices[i].backlog
                               << "), success " << model.success[i] << ", access "
                               << m_calibration.access[i] << ", exposure "
                               << m_calibration.exposure[i]);
    }
    return decision;
}

} // namespace ns3
