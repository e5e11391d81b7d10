// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-tuner.h"

#include "control/estimator.h"
#include "control/goal-monitor.h"
#include "graph/traffic.h"
#include "pcsma-error.h"
#include "tuning/channel-target.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/trace-source-accessor.h"

#include <algorithm>
#include <cmath>
#include <iostream>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("PcsmaTuner");
NS_OBJECT_ENSURE_REGISTERED(PcsmaTuner);

namespace
{

/// A warning's text can hold figures that change, and must not flood a long run.
constexpr std::size_t MAX_WARNINGS = 12;

bool
IsProbability(double value)
{
    return value >= 0 && value <= 1;
}

/// Not through ns-3's log, which optimised builds leave out.
void
Warn(const std::string& message)
{
    std::clog << "PcsmaTuner: at " << Simulator::Now().GetSeconds() << " s: " << message << '\n';
}

pcsma::Graph
KeepActive(const pcsma::Graph& graph, const std::vector<bool>& isActive)
{
    std::vector<pcsma::Edge> edges;
    for (const pcsma::Edge& edge : graph.GetEdges())
    {
        if (isActive[edge.first] && isActive[edge.second])
        {
            edges.push_back(edge);
        }
    }
    std::vector<std::string> names;
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        names.push_back(graph.GetName(node));
    }
    pcsma::Graph kept(graph.GetNNodes(), edges);
    kept.SetNames(std::move(names));
    return kept;
}

} // namespace

TypeId
PcsmaTuner::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::PcsmaTuner")
            .SetParent<Object>()
            .SetGroupName("Pcsma")
            .AddConstructor<PcsmaTuner>()
            .AddAttribute("Interval",
                          "The time between updates.",
                          TimeValue(MilliSeconds(100)),
                          MakeTimeAccessor(&PcsmaTuner::m_interval),
                          MakeTimeChecker(NanoSeconds(1)))
            .AddAttribute("ControlDelay",
                          "The time from an update's view of the network to its new p.",
                          TimeValue(Time()),
                          MakeTimeAccessor(&PcsmaTuner::m_controlDelay),
                          MakeTimeChecker(Time()))
            .AddAttribute("Fairness",
                          "The alpha of the utility: 0 for total throughput, 1 for proportional "
                          "fairness, and more towards max-min.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&PcsmaTuner::m_fairness),
                          MakeDoubleChecker<double>(0, 100))
            .AddAttribute("DelayWeight",
                          "The share of its throughput that a flow gives for a like share of its "
                          "delay. At 0, delay only settles ties.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&PcsmaTuner::m_delayWeight),
                          MakeDoubleChecker<double>(0, 100))
            .AddAttribute("DelayPercentile",
                          "The percentile of its delays that a flow's maximum delay bounds, such "
                          "as 95; or 0 for their mean.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&PcsmaTuner::m_delayPercentile),
                          MakeDoubleChecker<double>(0, 99.999))
            .AddAttribute("MaxProbability",
                          "The greatest p of a device without bounds of its own. Near 1 a device "
                          "shuts out any new neighbour until the next update.",
                          DoubleValue(0.99),
                          MakeDoubleAccessor(&PcsmaTuner::m_maxProbability),
                          MakeDoubleChecker<double>(0, pcsma::MAX_OPTIMIZED_P))
            .AddAttribute("BacklogThreshold",
                          "An unsaturated device is active if it held a frame for more than this "
                          "share of the slots since the last update.",
                          DoubleValue(0.1),
                          MakeDoubleAccessor(&PcsmaTuner::m_backlogThreshold),
                          MakeDoubleChecker<double>(0, 1))
            .AddTraceSource("Probability",
                            "A device's p has been set.",
                            MakeTraceSourceAccessor(&PcsmaTuner::m_probabilityTrace),
                            "ns3::PcsmaTuner::ProbabilityCallback")
            .AddTraceSource("Utility",
                            "The predicted utility of the p that have just been set.",
                            MakeTraceSourceAccessor(&PcsmaTuner::m_utilityTrace),
                            "ns3::PcsmaTuner::UtilityCallback")
            .AddTraceSource("UpdateFailed",
                            "An update has failed, and the devices keep their p.",
                            MakeTraceSourceAccessor(&PcsmaTuner::m_failureTrace),
                            "ns3::PcsmaTuner::FailureCallback")
            .AddTraceSource("Prediction",
                            "A flow's predicted and measured throughput over the last interval.",
                            MakeTraceSourceAccessor(&PcsmaTuner::m_predictionTrace),
                            "ns3::PcsmaTuner::PredictionCallback");
    return tid;
}

PcsmaTuner::PcsmaTuner()
    : m_estimator(std::make_unique<pcsma::control::Estimator>()),
      m_goalMonitor(std::make_unique<pcsma::control::GoalMonitor>())
{
}

PcsmaTuner::~PcsmaTuner() = default;

void
PcsmaTuner::DoDispose()
{
    Cancel();
    if (m_target)
    {
        m_target->Dispose();
    }
    m_target = nullptr;
    m_policy = nullptr;
    m_snapshot = {};
    Object::DoDispose();
}

void
PcsmaTuner::Attach(Ptr<PcsmaChannel> channel)
{
    if (m_target || !channel || channel->GetObject<PcsmaTuner>())
    {
        throw pcsma::InputError("a tuner needs one channel, and a channel takes only one tuner");
    }
    m_target = CreateObject<PcsmaChannelTarget>(channel);
    channel->AggregateObject(this);
}

void
PcsmaTuner::SetTarget(Ptr<PcsmaTarget> target)
{
    if (m_target || !target)
    {
        throw pcsma::InputError("a tuner needs one target");
    }
    m_target = target;
    Simulator::ScheduleDestroy(&PcsmaTuner::Dispose, Ptr<PcsmaTuner>(this));
}

Ptr<PcsmaTarget>
PcsmaTuner::GetTarget() const
{
    return m_target;
}

void
PcsmaTuner::SetPolicy(Ptr<PcsmaPolicy> policy)
{
    if (!policy)
    {
        throw pcsma::InputError("the tuner's policy is null");
    }
    policy->Initialize();
    m_policy = policy;
}

Ptr<PcsmaPolicy>
PcsmaTuner::GetPolicy() const
{
    return m_policy;
}

PcsmaTuner::Device&
PcsmaTuner::GetDevice(uint32_t index)
{
    m_devices.resize(m_target ? m_target->GetNDevices() : 0);
    if (index >= m_devices.size())
    {
        throw pcsma::InputError("the tuner's channel has no device " + std::to_string(index));
    }
    return m_devices[index];
}

void
PcsmaTuner::SetWeight(uint32_t device, double weight)
{
    if (!std::isfinite(weight) || weight < 0)
    {
        throw pcsma::InputError("the weight of device " + std::to_string(device) +
                                " must be finite and at least 0");
    }
    GetDevice(device).weight = weight;
}

void
PcsmaTuner::SetMinThroughput(uint32_t device, double minimum)
{
    if (!IsProbability(minimum))
    {
        throw pcsma::InputError("the minimum throughput of device " + std::to_string(device) +
                                " must be in [0, 1]");
    }
    GetDevice(device).minThroughput = minimum;
}

PcsmaTuner::FlowGoal&
PcsmaTuner::GetFlowGoal(uint32_t source, uint32_t destination)
{
    GetDevice(source);
    if (destination != pcsma::BROADCAST && &GetDevice(destination) == &m_devices[source])
    {
        throw pcsma::InputError("a flow cannot go from device " + std::to_string(source) +
                                " to itself");
    }
    return m_flowGoals[{source, destination}];
}

void
PcsmaTuner::SetFlowWeight(uint32_t source, uint32_t destination, double weight)
{
    if (!std::isfinite(weight) || weight < 0)
    {
        throw pcsma::InputError("the weight of a flow must be finite and at least 0");
    }
    GetFlowGoal(source, destination).weight = weight;
}

void
PcsmaTuner::SetFlowMinThroughput(uint32_t source, uint32_t destination, double minimum)
{
    if (!IsProbability(minimum))
    {
        throw pcsma::InputError("the minimum throughput of a flow must be in [0, 1]");
    }
    GetFlowGoal(source, destination).minThroughput = minimum;
}

void
PcsmaTuner::SetFlowMaxDelay(uint32_t source, uint32_t destination, Time delay)
{
    if (delay.IsStrictlyNegative())
    {
        throw pcsma::InputError("the maximum delay of a flow cannot be negative");
    }
    GetFlowGoal(source, destination).maxDelay = delay;
}

void
PcsmaTuner::SetBounds(uint32_t device, double minP, double maxP)
{
    if (!IsProbability(minP) || !IsProbability(maxP) || minP > maxP)
    {
        throw pcsma::InputError("the bounds on p of device " + std::to_string(device) +
                                " must be in [0, 1], the lower first");
    }
    GetDevice(device).minP = minP;
    GetDevice(device).maxP = maxP;
}

void
PcsmaTuner::AddConstraint(pcsma::Constraint constraint)
{
    m_snapshot.goal.constraints.push_back(std::move(constraint));
}

void
PcsmaTuner::Start(Time delay)
{
    if (!m_target || !m_policy || delay.IsStrictlyNegative())
    {
        throw pcsma::InputError("a tuner needs a channel, a policy and a delay of at least 0");
    }
    m_nextUpdate.Cancel();
    m_nextUpdate = Simulator::Schedule(delay, &PcsmaTuner::Update, this);
}

void
PcsmaTuner::Stop()
{
    Cancel();
    if (m_target)
    {
        m_target->NotifyStopped();
        Note("stopped");
    }
}

void
PcsmaTuner::Cancel()
{
    m_nextUpdate.Cancel();
    for (EventId& delivery : m_deliveries)
    {
        delivery.Cancel();
    }
    m_deliveries.clear();
}

uint64_t
PcsmaTuner::GetNFailures() const
{
    return m_nFailures;
}

const PcsmaTunerReport&
PcsmaTuner::GetReport() const
{
    return m_report;
}

void
PcsmaTuner::Update()
{
    m_nextUpdate = Simulator::Schedule(m_interval, &PcsmaTuner::Update, this);
    try
    {
        Observe();
        NS_LOG_INFO(
            "update: " << m_snapshot.flows.size() << " flows among " << m_devices.size()
                       << " devices, of which "
                       << std::count(m_snapshot.isActive.begin(), m_snapshot.isActive.end(), true)
                       << " are active");
        const std::vector<double>& weights = m_snapshot.goal.weights;
        if (!m_policy->SeesTraffic() &&
            std::none_of(weights.begin(), weights.end(), [](double weight) { return weight > 0; }))
        {
            return;
        }
        const Ptr<PcsmaPolicy> policy = m_policy; // It may replace itself meanwhile.
        Send(policy->Decide(m_snapshot), policy->SeesTraffic());
        m_isFailing = false;
    }
    catch (const std::exception& error)
    {
        Fail(error.what());
    }
}

void
PcsmaTuner::ObserveFlows()
{
    std::vector<PcsmaFlow>& flows = m_snapshot.flows;
    flows = m_estimator->Update(m_snapshot.observation, m_snapshot.frames);
    std::vector<double> rates(m_devices.size());
    for (const PcsmaFlow& flow : flows)
    {
        rates[flow.path[0]] += flow.isAuxiliary ? 0 : std::min(flow.rate, 1.0);
    }
    for (PcsmaFlow& flow : flows)
    {
        const uint32_t source = flow.path[0];
        const auto named = m_flowGoals.find({source, pcsma::GetDestination(flow.path)});
        const FlowGoal goal =
            named == m_flowGoals.end() || flow.isAuxiliary ? FlowGoal{} : named->second;
        const double share =
            flow.rate > 0 && !flow.isAuxiliary ? std::min(flow.rate, 1.0) / rates[source] : 0;
        flow.weight = goal.weight.value_or(flow.weight * m_devices[source].weight);
        flow.minThroughput = std::max(goal.minThroughput, share * m_devices[source].minThroughput);
        flow.maxDelay = goal.maxDelay.GetDouble() / m_target->GetSlotTime().GetDouble();
        NS_LOG_LOGIC("flow " << flow.id << " from " << source << " to " << flow.path.back()
                             << " offers " << flow.rate << " packets a slot"
                             << (flow.isElastic ? " or more" : "") << ", and delivered "
                             << flow.delivered);
        if (const auto found = m_forecast.find(flow.id);
            found != m_forecast.end() && m_snapshot.observation.slots > 0)
        {
            m_predictionTrace(flow,
                              found->second,
                              flow.delivered * flow.packetSlots / m_snapshot.observation.slots);
        }
    }
    m_estimator->PairReplies(flows);
    WarnOnce(m_goalMonitor->Update(m_snapshot.observation, m_delayPercentile, flows));
    m_report.goals = m_goalMonitor->GetGoals();
}

void
PcsmaTuner::Observe()
{
    const PcsmaObservation& seen = m_snapshot.observation = m_target->Observe();
    const auto n = static_cast<uint32_t>(seen.devices.size());
    pcsma::OptimizerOptions& goal = m_snapshot.goal;
    goal.fairness = m_fairness;
    goal.delayWeight = m_delayWeight;
    for (std::vector<double>* values : {&goal.weights,
                                        &goal.minThroughput,
                                        &goal.start,
                                        &goal.minP,
                                        &goal.maxP,
                                        &m_snapshot.minP,
                                        &m_snapshot.maxP,
                                        &m_snapshot.untunedP})
    {
        values->assign(n, 0);
    }
    std::vector<bool> isActive(n);
    for (uint32_t i = 0; i < n; ++i)
    {
        const PcsmaDeviceReport& report = seen.devices[i];
        Device& device = GetDevice(i);
        device.untunedP = device.isSet ? device.untunedP : report.p;
        m_snapshot.untunedP[i] = device.untunedP;
        const bool isBusy =
            seen.slots > 0 ? report.backlog > m_backlogThreshold : report.queued > 0;
        const bool isFree = report.isPresent && report.isTunable;
        const double maxP = device.maxP < 0 ? m_maxProbability : device.maxP;
        isActive[i] = report.isPresent && (report.isSaturated || isBusy);
        m_snapshot.maxP[i] = isFree ? std::min(maxP, m_target->Round(i, 1)) : report.p;
        m_snapshot.minP[i] =
            isFree ? std::min(std::max(device.minP, m_target->Round(i, 0)), m_snapshot.maxP[i])
                   : report.p;
        goal.start[i] = report.p;
        goal.minP[i] = isActive[i] ? m_snapshot.minP[i] : report.p;
        goal.maxP[i] = isActive[i] ? m_snapshot.maxP[i] : report.p;
        if (isActive[i])
        {
            // A device that may not send would make every utility minus infinity.
            goal.weights[i] = maxP > 0 ? device.weight : 0;
            goal.minThroughput[i] = device.minThroughput;
        }
    }
    WarnOnce(seen.warnings);
    m_report.Add(seen, !m_snapshot.isUntuned);
    ObserveFlows();
    if (isActive != m_snapshot.isActive || seen.mediumVersion != m_mediumVersion)
    {
        m_mediumVersion = seen.mediumVersion;
        m_snapshot.graph = KeepActive(seen.medium.graph, isActive);
        m_snapshot.isActive = std::move(isActive);
        ++m_snapshot.graphVersion;
    }
    m_snapshot.txSlots = seen.medium.txSlots;
}

void
PcsmaTuner::Send(const PcsmaDecision& decision, bool seesTraffic)
{
    if (decision.p.size() != m_snapshot.isActive.size() ||
        !std::all_of(decision.p.begin(), decision.p.end(), IsProbability))
    {
        throw pcsma::InputError("the policy did not give one p in [0, 1] for each device");
    }
    WarnOnce(decision.warnings);
    Note(decision.reason);
    Order order{{}, decision.utility, decision.isUntuned, {}};
    for (std::size_t i = 0; i < std::min(decision.flowThroughput.size(), m_snapshot.flows.size());
         ++i)
    {
        order.forecast[m_snapshot.flows[i].id] = decision.flowThroughput[i];
    }
    for (uint32_t i = 0; i < decision.p.size(); ++i)
    {
        const PcsmaDeviceReport& report = m_snapshot.observation.devices[i];
        const double p = std::clamp(decision.p[i], m_snapshot.minP[i], m_snapshot.maxP[i]);
        // An idle device needs no setting to keep its p. The user's own bounds hold in any case.
        const bool isLeft = !m_snapshot.isActive[i] && decision.p[i] == m_snapshot.untunedP[i];
        const bool isUntuned = (decision.isUntuned || isLeft) &&
                               (m_devices[i].maxP < 0 || p == m_snapshot.untunedP[i]);
        const bool isChanged =
            seesTraffic && report.isPresent && (isUntuned ? m_devices[i].isSet : p != report.p);
        if (report.isTunable && (m_snapshot.isActive[i] || isChanged))
        {
            order.settings.push_back({i, isUntuned ? m_snapshot.untunedP[i] : p, isUntuned});
        }
    }
    while (!m_deliveries.empty() && m_deliveries.front().IsExpired())
    {
        m_deliveries.pop_front();
    }
    m_deliveries.push_back(Simulator::Schedule(m_controlDelay, &PcsmaTuner::Apply, this, order));
}

void
PcsmaTuner::Apply(const Order& order)
{
    m_forecast = order.forecast;
    m_snapshot.isUntuned = order.isUntuned;
    for (const auto& [device, p, isUntuned] : order.settings)
    {
        NS_LOG_LOGIC("device " << device << " takes p = " << p << (isUntuned ? ", untuned" : ""));
        m_devices[device].isSet = !isUntuned;
        isUntuned ? m_target->Restore(device) : m_target->Apply(device, p);
        m_probabilityTrace(device, m_target->Round(device, p));
    }
    if (!std::isnan(order.utility))
    {
        NS_LOG_INFO(order.settings.size()
                    << " devices set, for a predicted utility of " << order.utility);
        m_utilityTrace(order.utility);
    }
}

void
PcsmaTuner::Note(const std::string& reason)
{
    if (!reason.empty())
    {
        NS_LOG_INFO(reason);
        m_report.events.push_back({Simulator::Now().GetSeconds(), reason});
    }
}

void
PcsmaTuner::WarnOnce(const std::vector<std::string>& warnings)
{
    for (const std::string& warning : warnings)
    {
        std::vector<std::string>& known = m_report.warnings;
        if (known.size() < MAX_WARNINGS &&
            std::find(known.begin(), known.end(), warning) == known.end())
        {
            known.push_back(warning);
            Warn(warning);
        }
    }
}

void
PcsmaTuner::Fail(const std::string& reason)
{
    NS_LOG_WARN("the update failed: " << reason);
    ++m_nFailures;
    if (!std::exchange(m_isFailing, true))
    {
        const std::string message = "keeping the last good p until an update succeeds: " + reason;
        Warn(message);
        Note(message);
    }
    m_failureTrace(reason);
}

} // namespace ns3
