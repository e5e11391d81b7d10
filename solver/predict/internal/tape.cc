// SPDX-License-Identifier: GPL-2.0-only

#include "solver/predict/internal/tape.h"

namespace pcsma
{

Vars
Tape::Call(Vars arguments, const std::vector<double>& results, Pullback pullback)
{
    const uint32_t first = m_end.nNodes;
    Vars outputs;
    outputs.reserve(results.size());
    for (double result : results)
    {
        outputs.push_back(Add(result));
    }
    AddHook([first, last = m_end.nNodes, inputs = std::move(arguments), pull = std::move(pullback)](
                std::vector<double>& adjoints) {
        const std::vector<double> pulled =
            pull({adjoints.begin() + first, adjoints.begin() + last});
        for (std::size_t i = 0; i < inputs.size(); ++i)
        {
            Seed(inputs[i], pulled[i], adjoints);
        }
    });
    return outputs;
}

void
Tape::AddHook(Hook hook)
{
    m_hooks.emplace_back(m_end, std::move(hook));
}

void
Tape::Clear()
{
    m_end = {};
    m_hooks.clear();
}

void
Tape::Push(Mark first, Mark last, std::vector<double>& tangents) const
{
    for (std::size_t i = first.nEdges; i < last.nEdges; ++i)
    {
        tangents[m_edges[i].to] += m_edges[i].weight * tangents[m_edges[i].from];
    }
}

void
Tape::Pull(Mark first, Mark last, std::vector<double>& adjoints) const
{
    for (std::size_t i = last.nEdges; i-- > first.nEdges;)
    {
        adjoints[m_edges[i].from] += m_edges[i].weight * adjoints[m_edges[i].to];
    }
}

void
Tape::Differentiate(std::vector<double>& adjoints) const
{
    Mark last = m_end;
    for (auto hook = m_hooks.rbegin(); hook != m_hooks.rend(); ++hook)
    {
        Pull(hook->first, last, adjoints);
        hook->second(adjoints);
        last = hook->first;
    }
    Pull({}, last, adjoints);
}

void
Tape::Grow()
{
    const std::size_t capacity = 2 * m_capacity + 4096;
    Edge* const edges = m_edges.release();
    auto* const grown = static_cast<Edge*>(std::realloc(edges, capacity * sizeof(Edge)));
    m_edges.reset(grown != nullptr ? grown : edges);
    if (grown == nullptr)
    {
        throw std::bad_alloc();
    }
    m_capacity = capacity;
}

std::vector<double>
GetValues(const Vars& vars)
{
    std::vector<double> values;
    values.reserve(vars.size());
    for (const Var& var : vars)
    {
        values.push_back(var.value);
    }
    return values;
}

} // namespace pcsma
