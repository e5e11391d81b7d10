// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-generators.h"
#include "pcsma-surrogate.h"

#include <iostream>

int
main()
{
    const pcsma::Graph graph = pcsma::MakePath(3);
    const std::vector<double> p = {0.1, 0.2, 0.3};
    const pcsma::Surrogate paper("paper", pcsma::Backend::NATIVE);
    const pcsma::Attention gate = paper.GetAttention(graph, p, 5).at(1);
    std::cout.precision(4);
    std::cout << paper.GetName() << ' ' << paper.Bind(graph)->Evaluate(p, 5)[1] << '\n'
              << gate.layer << ' ' << gate.node << ' ' << gate.neighbour << ' ' << gate.weight
              << '\n';

    // The default model may come closer to the exact value, and so is pinned to two digits.
    const pcsma::Surrogate usual;
    std::cout.precision(2);
    std::cout << usual.GetName() << ' ' << usual.Bind(graph)->Evaluate(p, 5)[1] << ' '
              << !usual.GetAttention(graph, p, 5).empty() << '\n';
}
