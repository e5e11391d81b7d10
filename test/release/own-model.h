// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_OWN_MODEL_H
#define PCSMA_TEST_OWN_MODEL_H

#include "pcsma-throughput-model.h"

/// A user's model, p (1 - p)^degree, whose best p is 1 / (1 + degree).
class OwnModel : public pcsma::ThroughputModel
{
    class Bound : public pcsma::BoundModel
    {
      public:
        explicit Bound(const pcsma::Graph& graph)
            : BoundModel(graph.GetNNodes()),
              m_graph(graph)
        {
        }

        std::vector<std::string> GetWarnings() const override
        {
            return {"own warning at T = " + std::to_string(GetTxSlots())};
        }

      private:
        double GetSilence(uint32_t node) const
        {
            double silence = 1;
            for (uint32_t i = 0; i < m_graph.GetDegree(node); ++i)
            {
                silence *= 1 - GetP()[node];
            }
            return silence;
        }

        void DoEvaluate(std::vector<double>& throughput) override
        {
            for (uint32_t i = 0; i < GetNNodes(); ++i)
            {
                throughput[i] = GetP()[i] * GetSilence(i);
            }
        }

        void DoGradient(const std::vector<double>& weights, std::vector<double>& gradient) override
        {
            for (uint32_t i = 0; i < GetNNodes(); ++i)
            {
                const double p = GetP()[i];
                gradient[i] = weights[i] * GetSilence(i) * (1 - m_graph.GetDegree(i) * p / (1 - p));
            }
        }

        pcsma::Graph m_graph;
    };

  public:
    std::string GetName() const override
    {
        return "own";
    }

    bool IsExact() const override
    {
        return false;
    }

    std::unique_ptr<pcsma::BoundModel> Bind(const pcsma::Graph& graph) const override
    {
        return std::make_unique<Bound>(graph);
    }
};

#endif // PCSMA_TEST_OWN_MODEL_H
