// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-predictor.h"

#include "base/text.h"
#include "graph/traffic.h"
#include "graph/wording.h"
#include "pcsma-error.h"
#include "pcsma-hybrid-model.h"
#include "solver/predict/corrector.h"
#include "solver/predict/internal/features.h"
#include "solver/predict/internal/kernel.h"
#include "solver/predict/measure.h"

#include <algorithm>

namespace pcsma
{

namespace
{

void
CheckPerNode(const std::string& what,
             const std::vector<double>& values,
             const Graph& graph,
             double low,
             double high)
{
    RequireOnePerNode(what, values.size(), graph.GetNNodes());
    for (uint32_t node = 0; node < values.size(); ++node)
    {
        if (!(values[node] >= low && values[node] <= high))
        {
            throw InputError(what + " of node " + Quote(graph.GetName(node)) + " is " +
                             FormatNumber(values[node]) + ", but must be from " +
                             FormatNumber(low) + " to " + FormatNumber(high));
        }
    }
}

/// Whether the network is one of saturated and silent nodes, which a kernel alone describes.
bool
IsPlain(const Network& network)
{
    const auto isStanding = [](const Flow& flow) {
        return flow.load == SATURATED_LOAD && flow.path.size() <= 2;
    };
    const auto isNone = [](const LinkValue& loss) { return loss.value == 0; };
    const Reception& reception = network.reception;
    return reception.rule == Reception::SAME_SLOT &&
           std::all_of(reception.losses.begin(), reception.losses.end(), isNone) &&
           std::all_of(network.traffic.flows.begin(), network.traffic.flows.end(), isStanding);
}

} // namespace

struct Predictor::Impl
{
    void RequireEvaluation() const
    {
        if (!isEvaluated)
        {
            throw std::logic_error(
                "the predictor needs a successful Evaluate() of this network first");
        }
    }

    void Solve(const std::vector<double>& values);

    /// Take the throughputs from the kernel alone. @return whether it could give them
    bool Overrule(const Balance::Inputs& inputs);

    /// Set the knobs from the kernel and the corrector, at the first solution.
    void Correct(const Balance::Inputs& inputs);

    std::shared_ptr<const ThroughputModel> model;
    const Corrector* corrector{nullptr}; ///< the model, if it is one
    Network network;
    Traffic traffic; ///< with its flows listed
    std::optional<TrafficLayout> layout;
    std::unique_ptr<Kernel> kernel;
    Calibration calibration;
    double tolerance{1e-9};
    bool isHolding{false};

    Tape tape;
    Vars p;     ///< as given; the first nodes of the tape
    Vars safeP; ///< above 0 and below 1
    std::vector<Knobs> neutral;
    std::vector<Knobs> knobs;
    std::vector<Knobs> corrections; ///< the last ones, as constants and without the calibration
    std::vector<double> errors;     ///< by sender: the relative error that the corrector expects
    Balance first;
    Balance last;
    Results results;

    bool isEvaluated{false};
    bool isOverruled{false};
    double residual{0};
    Prediction prediction;
    std::vector<double> gradient;
};

void
Predictor::Impl::Solve(const std::vector<double>& values)
{
    tape.Clear();
    p.resize(values.size());

    for (std::size_t node = 0; node < values.size(); ++node)
    {
        p[node] = tape.Add(values[node]);
    }
    safeP = MakeSafe(p);
    Balance::Inputs inputs{&*layout,
                           &network.frames,
                           &traffic,
                           &safeP,
                           &neutral,
                           &calibration.exposure};
    residual = 0;
    isOverruled = kernel && IsPlain(network) && calibration.access.empty() &&
                  calibration.exposure.empty() && Overrule(inputs);
    if (isOverruled)
    {
        return;
    }
    if (kernel && !(isHolding && !corrections.empty()))
    {
        first.Solve(tape, inputs, tolerance);
        residual = first.GetResidual();
        Correct(inputs);
        if (!last.HasStart())
        {
            last.StartFrom(first);
        }
    }
    else
    {
        knobs = kernel ? corrections : neutral;
    }
    for (std::size_t node = 0; node < calibration.access.size(); ++node)
    {
        knobs[node][GAIN] = knobs[node][GAIN] * calibration.access[node];
    }
    inputs.knobs = &knobs;
    last.Solve(tape, inputs, tolerance);
    residual = std::max(residual, last.GetResidual());
    results = last.GetResults();
}

bool
Predictor::Impl::Overrule(const Balance::Inputs& inputs)
{
    Vars sending(p.size());
    for (uint32_t node : layout->senders)
    {
        sending[node] = p[node];
    }
    const Vars throughput = kernel->Evaluate(tape, sending, network.frames);
    if (throughput.empty())
    {
        return false;
    }
    last.Solve(tape, inputs, tolerance);
    results = last.GetResults();
    std::vector<double> nFlows(p.size());
    for (const Flow& flow : traffic.flows)
    {
        ++nFlows[flow.path.front()];
    }
    for (std::size_t flow = 0; flow < traffic.flows.size(); ++flow)
    {
        const uint32_t node = traffic.flows[flow].path.front();
        results.throughput[node] = throughput[node];
        results.flowThroughput[flow] = throughput[node] / nFlows[node];
        if (!traffic.retries)
        {
            results.delay[node] =
                network.frames.txSlots[node] / (results.flowThroughput[flow] + NEXT_TO_NOTHING);
            results.flowDelay[flow] = results.delay[node];
        }
    }
    return true;
}

void
Predictor::Impl::Correct(const Balance::Inputs& inputs)
{
    const Vars logGains = kernel->GetLogGains(tape, first, inputs, tolerance);
    knobs = MakeKnobs(logGains);
    if (corrector != nullptr)
    {
        Vars features = GetFeatures(first, inputs, logGains);
        std::vector<double> values;
        Corrector::Pullback pullback = corrector->Correct(GetValues(features), values);
        errors.clear();
        for (std::size_t end = 0; end < values.size();)
        {
            end += Corrector::N_CORRECTIONS;
            errors.push_back(std::exp(std::min(Corrector::ERROR_SCALE * values[end - 1], 0.0)));
        }
        ApplyCorrections(tape.Call(std::move(features), values, std::move(pullback)),
                         GetScales(first, *layout),
                         *layout,
                         knobs);
    }
    corrections = GetConstants(knobs);
}

Predictor::Predictor(Network network, std::shared_ptr<const ThroughputModel> model)
    : m_impl(std::make_unique<Impl>())
{
    m_impl->corrector = dynamic_cast<const Corrector*>(model.get());
    m_impl->model = std::move(model);
    SetNetwork(std::move(network));
}

Predictor::Predictor(Predictor&& other) noexcept = default;
Predictor& Predictor::operator=(Predictor&& other) noexcept = default;
Predictor::~Predictor() = default;

void
Predictor::SetNetwork(Network network)
{
    Impl& self = *m_impl;
    network.Check();
    const uint32_t n = network.graph.GetNNodes();
    if (self.layout && TrafficLayout::Fits(self.network, network))
    {
        self.layout->Update(network);
    }
    else
    {
        TrafficLayout layout(network);
        if (self.model && !(self.layout && HaveSameEdges(layout.sensing, self.layout->sensing)))
        {
            const bool hasProductForm = IsPlain(network) && (network.frames.collisionSlots > 0 ||
                                                             network.frames.GetCommonLength());
            const ThroughputModel* quick = self.corrector != nullptr && !hasProductForm
                                               ? self.corrector->GetQuickKernel()
                                               : nullptr;
            self.kernel =
                std::make_unique<Kernel>(quick != nullptr ? *quick : *self.model, layout.sensing);
        }
        self.layout = std::move(layout);
        self.corrections.clear();
    }
    if (n != self.neutral.size())
    {
        self.neutral = MakeKnobs(Vars(n));
        self.calibration = {};
    }
    self.traffic = {network.GetFlows(), network.traffic.queue, network.traffic.retries};
    self.network = std::move(network);
    self.isEvaluated = false;
}

const Network&
Predictor::GetNetwork() const
{
    return m_impl->network;
}

void
Predictor::Restart()
{
    m_impl->first.StartFrom({});
    m_impl->last.StartFrom({});
}

void
Predictor::SetCalibration(Calibration calibration)
{
    if (!calibration.access.empty())
    {
        CheckPerNode("the calibrated access", calibration.access, GetNetwork().graph, 1e-9, 1e9);
    }
    if (!calibration.exposure.empty())
    {
        CheckPerNode("the calibrated exposure", calibration.exposure, GetNetwork().graph, 0, 1e9);
    }
    m_impl->calibration = std::move(calibration);
}

const Calibration&
Predictor::GetCalibration() const
{
    return m_impl->calibration;
}

void
Predictor::SetTolerance(double tolerance)
{
    if (!(tolerance > 0 && tolerance < 1))
    {
        throw InputError("the tolerance is " + FormatNumber(tolerance) +
                         ", but must be between 0 and 1");
    }
    m_impl->tolerance = tolerance;
}

void
Predictor::SetHolding(bool isHolding)
{
    m_impl->isHolding = isHolding;
}

bool
Predictor::IsHolding() const
{
    return m_impl->isHolding;
}

std::vector<double>
Predictor::GetCautiousP() const
{
    // About the p of most log utility: a rival costs a collision, and a victim two frames' time.
    const TrafficLayout& layout = *m_impl->layout;
    const Frames& frames = GetNetwork().frames;
    std::vector<double> harm(layout.stations.size());
    for (const TrafficLayout::Link& link : layout.links)
    {
        const double share = 1.0 / static_cast<double>(layout.stations[link.sender].links.size());
        const double txSlots = frames.txSlots[link.sender];
        const double lost = frames.collisionSlots > 0 ? frames.collisionSlots : txSlots;
        for (uint32_t node : layout.sensing.GetNeighbours(link.sender))
        {
            harm[node] += share * std::sqrt((lost + 1) / 2);
        }
        for (uint32_t node : link.hidden)
        {
            harm[node] += share * (txSlots + frames.txSlots[node] - 1);
        }
        for (const auto& [node, strength] : link.murmurs)
        {
            harm[node] += share * strength * frames.txSlots[node];
        }
    }
    std::transform(harm.begin(), harm.end(), harm.begin(), [](double sum) {
        return 1 / (2 + sum);
    });
    return harm;
}

const Prediction&
Predictor::Evaluate(const std::vector<double>& p)
{
    Impl& self = *m_impl;
    CheckPerNode("p", p, self.network.graph, 0, 1);
    self.isEvaluated = false;
    if (!p.empty())
    {
        self.Solve(p);
        self.results.Confine(self.network, self.traffic.flows);
    }
    self.prediction = p.empty() ? Prediction() : self.results.GetValues();
    self.isEvaluated = true;
    return self.prediction;
}

const std::vector<double>&
Predictor::Gradient(const Prediction& weights)
{
    Impl& self = *m_impl;
    self.RequireEvaluation();
    self.gradient.assign(self.tape.GetMark().nNodes, 0);
    self.results.Seed(weights, self.gradient);
    self.tape.Differentiate(self.gradient);
    self.gradient.resize(self.network.graph.GetNNodes());
    return self.gradient;
}

double
Predictor::GetSuccess(uint32_t sender, uint32_t receiver) const
{
    m_impl->RequireEvaluation();
    const TrafficLayout& layout = *m_impl->layout;
    for (uint32_t link : layout.stations.at(sender).links)
    {
        if (layout.links[link].receiver == (receiver == sender ? BROADCAST : receiver))
        {
            return m_impl->last.GetLinks()[link].success.value;
        }
    }
    throw InputError("no flow goes from node " + std::to_string(sender) + " straight to node " +
                     std::to_string(receiver));
}

double
Predictor::GetEffectiveP(uint32_t node) const
{
    m_impl->RequireEvaluation();
    if (m_impl->layout->stations.at(node).links.empty())
    {
        return 0;
    }
    const Balance::Node& own = m_impl->last.GetNodes()[node];
    const double odds = m_impl->last.GetAttempts(node).value / (1 - own.airtime.value) *
                        std::exp(-own.logFree.value);
    return std::min(odds / (1 + odds), m_impl->p[node].value);
}

bool
Predictor::IsConverged() const
{
    return m_impl->residual <= std::max(m_impl->tolerance, FixedPoint::ROUNDING);
}

bool
Predictor::IsOverloaded(uint32_t node) const
{
    const Impl& self = *m_impl;
    return self.isEvaluated && !self.layout->stations.at(node).links.empty() &&
           self.last.GetNodes()[node].load.value > 1;
}

bool
Predictor::IsExact() const
{
    const Impl& self = *m_impl;
    return self.isOverruled &&
           (self.model->IsExact() || self.kernel->GetModel().GetNExact() == self.p.size());
}

double
Predictor::GetError() const
{
    const Impl& self = *m_impl;
    self.RequireEvaluation();
    if (self.p.empty() || IsExact())
    {
        return 0;
    }
    if (!GetWarnings().empty() || (!self.isOverruled && self.corrector == nullptr))
    {
        return 1;
    }
    // The kernel and the cliques err independently, and about as much.
    const auto compare = [&](const Balance& cliques) {
        return std::min(GetNmae(self.prediction, cliques.GetResults().GetValues()) / M_SQRT2, 1.0);
    };
    if (self.isOverruled)
    {
        return compare(self.last);
    }
    double error = 0;
    double total = 0;
    for (std::size_t i = 0; i < self.errors.size(); ++i)
    {
        const double weight =
            self.prediction.throughput[self.layout->senders[i]] + Corrector::LEAST_RATE;
        error += weight * self.errors[i];
        total += weight;
    }
    // Of unequal frames the kernel sees only a twin, so what it changes is in doubt too.
    const bool hasTwin = !self.isHolding && !self.network.frames.GetCommonLength();
    return std::max(error / total, hasTwin ? compare(self.first) : 0);
}

std::string
Predictor::GetMethod() const
{
    const Impl& self = *m_impl;
    if (!self.model)
    {
        return "analytic";
    }
    std::string kernel = self.model->GetName();
    if (dynamic_cast<const HybridModel*>(self.model.get()) != nullptr && self.isEvaluated)
    {
        const uint32_t nExact = self.kernel->GetModel().GetNExact();
        kernel = nExact == self.p.size() ? ProductForm().GetName()
                                         : kernel + " (the first for " + std::to_string(nExact) +
                                               " of " + std::to_string(self.p.size()) + " nodes)";
    }
    if (self.isOverruled)
    {
        return kernel;
    }
    return (self.corrector != nullptr ? "analytic and learned, on " : "analytic, on ") + kernel;
}

std::vector<std::string>
Predictor::GetWarnings() const
{
    const Impl& self = *m_impl;
    std::vector<std::string> warnings;
    if (self.kernel && self.isEvaluated && !self.p.empty())
    {
        warnings = self.kernel->GetModel().GetWarnings();
    }
    if (self.corrector != nullptr && !self.isOverruled)
    {
        const std::vector<std::string> learned = self.corrector->GetWarnings(self.network);
        warnings.insert(warnings.end(), learned.begin(), learned.end());
    }
    if (!IsPoisson(self.traffic.flows))
    {
        warnings.emplace_back("the model is only rough for arrivals that are not Poisson");
    }
    if (!IsConverged())
    {
        warnings.push_back(
            "the fixed point did not converge: an equation is still off by a factor of " +
            FormatNumber(std::exp(self.residual), 7));
    }
    return warnings;
}

} // namespace pcsma
