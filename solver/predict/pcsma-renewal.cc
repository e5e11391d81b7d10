// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-renewal.h"

namespace pcsma
{

namespace
{

/// Leave-one-out products of 1 - p, found without a division so that p may be 1.
void
MultiplyOthers(const std::vector<double>& p, std::vector<double>& others)
{
    others.resize(p.size());
    double product = 1;
    for (std::size_t i = 0; i < p.size(); ++i)
    {
        others[i] = product;
        product *= 1 - p[i];
    }
    product = 1;
    for (std::size_t i = p.size(); i-- > 0;)
    {
        others[i] *= product;
        product *= 1 - p[i];
    }
}

/// One collision domain, of which some members earn throughput.
class CollisionDomain
{
  public:
    CollisionDomain(std::vector<double> p, uint32_t txSlots)
        : m_p(std::move(p)),
          m_txSlots(txSlots)
    {
        MultiplyOthers(m_p, m_others);
        const double idle = m_p.empty() ? 1 : m_others.front() * (1 - m_p.front());
        m_cycle = m_txSlots - (m_txSlots - 1) * idle;
    }

    double GetThroughput(std::size_t member) const
    {
        return m_txSlots * m_p[member] * m_others[member] / m_cycle;
    }

    /// The derivative of sum_i weights[i] * GetThroughput(i) by each member's p.
    std::vector<double> GetGradient(const std::vector<double>& weights) const
    {
        // For the members before (or after) one: the chance that all are silent, and the
        // weighted chance that exactly one is not.
        struct Side
        {
            double none{1};
            double one{0};
        };

        const auto extend = [&](const Side& side, std::size_t i) {
            return Side{side.none * (1 - m_p[i]),
                        side.one * (1 - m_p[i]) + side.none * weights[i] * m_p[i]};
        };
        std::vector<Side> before(1);
        for (std::size_t i = 0; i < m_p.size(); ++i)
        {
            before.push_back(extend(before.back(), i));
        }
        const double total = m_txSlots * before.back().one / m_cycle;
        std::vector<double> gradient(m_p.size());
        Side after;
        for (std::size_t i = m_p.size(); i-- > 0;)
        {
            const double spoilt = before[i].none * after.one + before[i].one * after.none;
            gradient[i] = (m_txSlots * (weights[i] * m_others[i] - spoilt) -
                           total * (m_txSlots - 1) * m_others[i]) /
                          m_cycle;
            after = extend(after, i);
        }
        return gradient;
    }

  private:
    std::vector<double> m_p;
    std::vector<double> m_others;
    double m_txSlots;
    double m_cycle; ///< the mean length of an idle slot or a frame
};

class BoundNetworkRenewal : public BoundModel
{
  public:
    explicit BoundNetworkRenewal(const Graph& graph)
        : BoundModel(graph.GetNNodes())
    {
    }

  private:
    void DoEvaluate(std::vector<double>& throughput) override
    {
        const CollisionDomain domain(GetP(), GetTxSlots());
        for (uint32_t node = 0; node < GetNNodes(); ++node)
        {
            throughput[node] = domain.GetThroughput(node);
        }
    }

    void DoGradient(const std::vector<double>& weights, std::vector<double>& gradient) override
    {
        gradient = CollisionDomain(GetP(), GetTxSlots()).GetGradient(weights);
    }
};

class BoundNeighbourRenewal : public BoundModel
{
  public:
    explicit BoundNeighbourRenewal(const Graph& graph)
        : BoundModel(graph.GetNNodes()),
          m_graph(graph)
    {
    }

  private:
    /// The node as member 0, and then its neighbours.
    CollisionDomain GetDomain(uint32_t node) const
    {
        std::vector<double> p{GetP()[node]};
        for (uint32_t neighbour : m_graph.GetNeighbours(node))
        {
            p.push_back(GetP()[neighbour]);
        }
        return {std::move(p), GetTxSlots()};
    }

    void DoEvaluate(std::vector<double>& throughput) override
    {
        for (uint32_t node = 0; node < GetNNodes(); ++node)
        {
            throughput[node] = GetDomain(node).GetThroughput(0);
        }
    }

    void DoGradient(const std::vector<double>& weights, std::vector<double>& gradient) override
    {
        gradient.assign(GetNNodes(), 0);
        for (uint32_t node = 0; node < GetNNodes(); ++node)
        {
            std::vector<double> own(m_graph.GetDegree(node) + 1);
            own.front() = weights[node];
            const std::vector<double> slopes = GetDomain(node).GetGradient(own);
            auto slope = slopes.begin();
            gradient[node] += *slope++;
            for (uint32_t neighbour : m_graph.GetNeighbours(node))
            {
                gradient[neighbour] += *slope++;
            }
        }
    }

    Graph m_graph;
};

} // namespace

Renewal::Renewal(Domain domain)
    : m_domain(domain)
{
}

std::string
Renewal::GetName() const
{
    return m_domain == Domain::NEIGHBOURS ? "renewal" : "renewal-clique";
}

bool
Renewal::IsExact() const
{
    return false;
}

std::unique_ptr<BoundModel>
Renewal::Bind(const Graph& graph) const
{
    if (m_domain == Domain::NEIGHBOURS)
    {
        return std::make_unique<BoundNeighbourRenewal>(graph);
    }
    return std::make_unique<BoundNetworkRenewal>(graph);
}

} // namespace pcsma
