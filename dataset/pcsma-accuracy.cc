// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-accuracy.h"

#include <cmath>

namespace pcsma
{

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
    ++errors.rows;
    for (std::size_t node = 0; node < predicted.size(); ++node)
    {
        const double label = sample.throughput[node];
        const double error = predicted[node] - label;
        errors += {0, 1, error * error, std::abs(error), label};
    }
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

Accuracy
MeasureAccuracy(const ThroughputModel& model, const std::vector<Sample>& samples)
{
    Accuracy accuracy;
    for (const Sample& sample : samples)
    {
        accuracy.Add(sample, model.Bind(sample.graph)->Evaluate(sample.p, sample.txSlots));
    }
    return accuracy;
}

} // namespace pcsma
