// SPDX-License-Identifier: GPL-2.0-only

#include "own-model.h"
#include "pcsma-generators.h"
#include "pcsma-hybrid-model.h"
#include "pcsma-markov-chain.h"
#include "pcsma-optimizer.h"
#include "pcsma-product-form.h"
#include "pcsma-renewal.h"
#include "pcsma-utility.h"

#include <iostream>

// A user's structs are filled by braces, and so lack the members of later releases.
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

using namespace pcsma;

namespace
{

void
Print(const std::string& name, const std::vector<double>& values)
{
    std::cout << name;
    for (const double value : values)
    {
        std::cout << ' ' << value;
    }
    std::cout << '\n';
}

void
Try(const ThroughputModel& model)
{
    const auto bound = model.Bind(MakePath(3));
    const std::string name = model.GetName() + (model.IsExact() ? " exact" : " inexact");
    Print(name + " values", bound->Evaluate({0.1, 0.2, 0.3}, {5}));
    Print(name + " gradient", bound->Gradient({1, 2, 3}));
}

} // namespace

int
main()
{
    Try(ProductForm());
    Try(MarkovChain(DEFAULT_MEMORY_BUDGET));
    Try(Renewal(Renewal::Domain::NETWORK));
    Try(OwnModel());
    Try(HybridModel(std::make_shared<OwnModel>(), 1));

    std::cout.precision(4);
    const Graph star = MakeStar(4);
    const OptimizerSummary own = Optimize(*OwnModel().Bind(star), star, 5);
    Print("own optimum", own.p);
    std::cout << own.warnings.at(0) << '\n';

    const auto exact = ProductForm().Bind(star);
    const Constraint cap = [](const std::vector<double>& p, std::vector<double>& gradient) {
        gradient[1] = 1;
        return p[1] - 0.125;
    };
    OptimizerOptions options{{1, 2, 1, 1}, 2, {}, {}, {0.2, 0, 0, 0}, {cap}, {}, {}, 3, 9};
    const OptimizerSummary best = Optimize(*exact, star, 5, options);
    Print("optimum", best.throughput);
    Print("measures",
          {GetUtility(best.throughput, options.weights, 2),
           GetGeometricMean(best.throughput),
           GetJainIndex(best.throughput),
           FindBestCommonP(*exact, 5)});

    options = {};
    options.engine = OptimizerEngine::GRADIENT_ASCENT;
    options.nSteps = 10;
    options.recordTrajectory = true;
    const OptimizerSummary ascent = Optimize(*exact, star, 2, options);
    Print(ascent.reason == StopReason::STEP_LIMIT ? "ascent" : "other", ascent.trajectory.back().p);
}
