// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-accuracy.h"

#include <algorithm>
#include <cmath>

namespace pcsma
{

namespace
{

/// Above this share a queue barely keeps up, and its delay turns on the run's length.
constexpr double MAX_BACKLOG = 0.9;

Errors
CompareRow(const std::vector<double>& predicted, const std::vector<double>& labels, Errors errors)
{
    ++errors.rows;
    for (std::size_t i = 0; i < predicted.size(); ++i)
    {
        const double error = predicted[i] - labels.at(i);
        errors += {0, 1, error * error, std::abs(error), labels[i]};
    }
    return errors;
}

} // namespace

Errors&
Errors::operator+=(const Errors& other)
{
    rows += other.rows;
    nodes += other.nodes;
    squared += other.squared;
    absolute += other.absolute;
    labels += other.labels;
    return *this;
}

double
Errors::GetMse() const
{
    return squared / static_cast<double>(nodes);
}

double
Errors::GetMae() const
{
    return absolute / static_cast<double>(nodes);
}

double
Errors::GetNmae() const
{
    return absolute / labels;
}

void
Accuracy::Add(const Sample& sample, const std::vector<double>& predicted)
{
    Errors& errors = m_cells[{sample.graph.GetNNodes(), sample.txSlots}];
    errors = CompareRow(predicted, sample.throughput, errors);
}

void
Accuracy::AddTraffic(const Sample& sample, const Prediction& predicted)
{
    Add(sample, predicted.throughput);
    if (!sample.flowThroughput.empty() && !predicted.flowThroughput.empty())
    {
        m_flows = CompareRow(predicted.flowThroughput, sample.flowThroughput, m_flows);
    }
    const std::size_t n =
        std::min({sample.delay.size(), sample.backlog.size(), predicted.delay.size()});
    for (std::size_t node = 0; node < n; ++node)
    {
        if (sample.delay[node] > 0 && sample.backlog[node] < MAX_BACKLOG)
        {
            m_delays = CompareRow({predicted.delay[node] / sample.delay[node]}, {1}, m_delays);
        }
    }
}

const Errors&
Accuracy::GetFlows() const
{
    return m_flows;
}

double
Accuracy::GetDelayError() const
{
    return m_delays.GetMae();
}

Errors
Accuracy::Get(uint32_t nNodes, uint32_t txSlots) const
{
    return Group(nNodes != ALL, txSlots != ALL)[{nNodes, txSlots}];
}

std::map<Accuracy::Cell, Errors>
Accuracy::Group(bool byNodes, bool byTxSlots) const
{
    std::map<Cell, Errors> groups;
    for (const auto& [cell, errors] : m_cells)
    {
        groups[{byNodes ? cell.first : ALL, byTxSlots ? cell.second : ALL}] += errors;
    }
    return groups;
}

Prediction
PredictSample(const ThroughputModel& model,
              const Sample& sample,
              std::vector<std::string>* warnings)
{
    std::vector<std::string> unwanted;
    std::vector<std::string>& said = warnings != nullptr ? *warnings : unwanted;
    if (sample.IsPlain())
    {
        const auto bound = model.Bind(sample.graph);
        Prediction prediction{bound->Evaluate(sample.p, sample.txSlots)};
        said = bound->GetWarnings();
        return prediction;
    }
    Predictor predictor(sample.GetNetwork(), {std::shared_ptr<void>(), &model}); // not owned
    Prediction prediction = predictor.Evaluate(sample.p);
    said = predictor.GetWarnings();
    return prediction;
}

Accuracy
MeasureAccuracy(const ThroughputModel& model, const std::vector<Sample>& samples)
{
    Accuracy accuracy;
    for (const Sample& sample : samples)
    {
        accuracy.AddTraffic(sample, PredictSample(model, sample));
    }
    return accuracy;
}

} // namespace pcsma
