// SPDX-License-Identifier: GPL-2.0-only

#include "bench/surrogate-bench.h"

#include <iostream>
#include <map>

int
main(int argc, char** argv)
try
{
    using namespace pcsma::bench;
    const std::string part = argc > 1 ? argv[1] : "speed";
    const std::string model = argc > 2 ? argv[2] : "default";
    const std::map<std::string, decltype(&PrintAccuracy)> trials{{"accuracy", PrintAccuracy},
                                                                 {"large", PrintLargeAccuracy},
                                                                 {"optimum", PrintOwnOptimum},
                                                                 {"textbook", PrintTextbook},
                                                                 {"tuning", PrintTuning},
                                                                 {"long", PrintLongTuning},
                                                                 {"deployments", PrintDeployments}};
    if (part == "speed")
    {
        PrintSpeed(model);
    }
    else if (trials.count(part) > 0)
    {
        trials.at(part)(pcsma::Surrogate(model), argc > 3 ? std::stoull(argv[3]) : 1);
    }
    else
    {
        std::cerr << "usage: pcsma-surrogate-bench "
                     "[speed|accuracy|large|optimum|textbook|tuning|long|deployments] "
                     "[MODEL] [SEED]\n";
        return 2;
    }
}

catch (const std::exception& error)
{
    std::cerr << error.what() << '\n';
    return 2;
}
