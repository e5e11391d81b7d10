// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TUNER_H
#define PCSMA_TUNER_H

#include "pcsma-channel.h"
#include "pcsma-counters.h"
#include "pcsma-policy.h"
#include "pcsma-target.h"
#include "pcsma-tuning-report.h"

#include "ns3/event-id.h"
#include "ns3/nstime.h"
#include "ns3/traced-callback.h"

#include <deque>

namespace pcsma::control
{
class Estimator;
class GoalMonitor;
} // namespace pcsma::control

namespace ns3
{

/**
 * @ingroup pcsma
 * Sets the p of a channel's devices at an interval. Each update shows its PcsmaPolicy the graph,
 * the flows and what the devices have measured, and the policy's decision takes effect after the
 * control delay.
 *
 * Devices are named by their index on the channel. Their settings may change during a run, and
 * count from the next update. A bad index or value throws pcsma::InputError.
 */
class PcsmaTuner : public Object
{
  public:
    static TypeId GetTypeId();

    PcsmaTuner();
    ~PcsmaTuner() override;

    /**
     * Tune @p channel, which keeps the tuner alive from then on: see Object::GetObject().
     * @throws pcsma::InputError if either of them is attached already
     */
    void Attach(Ptr<PcsmaChannel> channel);

    /**
     * Tune other devices than a channel's. The tuner then lives until Simulator::Destroy().
     * @throws pcsma::InputError if it is null, or the tuner has a target already
     */
    void SetTarget(Ptr<PcsmaTarget> target);
    Ptr<PcsmaTarget> GetTarget() const;

    /// Initialises it too. @throws pcsma::InputError if it is null, or cannot load its model
    void SetPolicy(Ptr<PcsmaPolicy> policy);
    Ptr<PcsmaPolicy> GetPolicy() const;

    /// Of each flow from the device: at least 0, and 1 by default. At 0 the flow is silenced,
    /// unless it has a minimum.
    void SetWeight(uint32_t device, double weight);

    /// In [0, 1], and 0 by default. It is shared among the device's flows, up to their loads.
    void SetMinThroughput(uint32_t device, double minimum);

    /// The weight of the flow between two devices, in place of its source's. It need not exist yet.
    void SetFlowWeight(uint32_t source, uint32_t destination, double weight);

    /// What that flow must deliver, up to its load: a share of the slots, at its source's T.
    void SetFlowMinThroughput(uint32_t source, uint32_t destination, double minimum);

    /// The most that its mean delay, or its DelayPercentile, may be; zero for no limit.
    void SetFlowMaxDelay(uint32_t source, uint32_t destination, Time delay);

    /// Keep the device's p within these, in place of 0 and MaxProbability. Equal bounds pin it.
    void SetBounds(uint32_t device, double minP, double maxP);

    /// The constraint sees one p for each device on the channel.
    void AddConstraint(pcsma::Constraint constraint);

    /**
     * Make the next update after @p delay, and go on until Stop() or the end of the simulation.
     * @throws pcsma::InputError without a channel and a policy, or for a negative delay
     */
    void Start(Time delay = Time());

    /// End the updates, and drop the decisions that have yet to take effect.
    void Stop();

    /// The updates that have failed.
    uint64_t GetNFailures() const;

    /// What it has measured, tuned and untuned, and why it changed course. Print it with `<<`.
    const PcsmaTunerReport& GetReport() const;

    /// The signature of the Probability trace.
    using ProbabilityCallback = void (*)(uint32_t device, double p);
    /// The signature of the Utility trace.
    using UtilityCallback = void (*)(double utility);
    /// The signature of the Prediction trace.
    using PredictionCallback = void (*)(const PcsmaFlow& flow, double predicted, double measured);
    /// The signature of the UpdateFailed trace.
    using FailureCallback = void (*)(const std::string& reason);

  protected:
    void DoDispose() override;

  private:
    struct Device
    {
        double weight{1};
        double minThroughput{0};
        double minP{0};
        double maxP{-1}; ///< negative for MaxProbability
        double untunedP{0};
        bool isSet{false}; ///< whether it has a p of the tuner's
    };

    struct FlowGoal
    {
        std::optional<double> weight;
        double minThroughput{0};
        Time maxDelay;
    };

    /// A decision on its way to the devices.
    struct Order
    {
        struct Setting
        {
            uint32_t device;
            double p;
            bool isUntuned; ///< It is to contend as it would without a tuner.
        };

        std::vector<Setting> settings;
        double utility{0};
        bool isUntuned{false};
        std::map<uint32_t, double> forecast; ///< throughput, by the flow's id
    };

    Device& GetDevice(uint32_t index);
    FlowGoal& GetFlowGoal(uint32_t source, uint32_t destination);
    void Cancel();
    void Update();
    void Observe();
    void ObserveFlows();

    /// Check the decision, and send it on its way.
    void Send(const PcsmaDecision& decision, bool seesTraffic);
    void Apply(const Order& order);
    void Note(const std::string& reason);
    void WarnOnce(const std::vector<std::string>& warnings);
    void Fail(const std::string& reason);

    Time m_interval;
    Time m_controlDelay;
    double m_fairness{1};
    double m_delayWeight{0};
    double m_delayPercentile{0};
    double m_maxProbability{1};
    double m_backlogThreshold{0};

    Ptr<PcsmaTarget> m_target;
    Ptr<PcsmaPolicy> m_policy;
    std::vector<Device> m_devices;
    std::map<pcsma::Edge, FlowGoal> m_flowGoals;
    std::unique_ptr<pcsma::control::Estimator> m_estimator;
    std::unique_ptr<pcsma::control::GoalMonitor> m_goalMonitor;
    PcsmaSnapshot m_snapshot;
    uint64_t m_mediumVersion{0};           ///< of the graph in m_snapshot
    std::map<uint32_t, double> m_forecast; ///< of the order in force
    EventId m_nextUpdate;
    std::deque<EventId> m_deliveries;
    uint64_t m_nFailures{0};
    bool m_isFailing{false};
    PcsmaTunerReport m_report;

    TracedCallback<uint32_t, double> m_probabilityTrace;
    TracedCallback<double> m_utilityTrace;
    TracedCallback<const PcsmaFlow&, double, double> m_predictionTrace;
    TracedCallback<const std::string&> m_failureTrace;
};

} // namespace ns3

#endif // PCSMA_TUNER_H
