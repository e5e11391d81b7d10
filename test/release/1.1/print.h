// SPDX-License-Identifier: GPL-2.0-only

#ifndef RELEASE_PRINT_H
#define RELEASE_PRINT_H

#include "pcsma-network.h"

#include <cmath>
#include <iostream>
#include <string>
#include <vector>

// A user's structs are filled by braces, and so lack the members of later releases.
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

template <typename T>
void
Write(const T& value)
{
    std::cout << value;
}

/// The sign of a NaN means nothing.
inline void
Write(double value)
{
    std::cout << (std::isnan(value) ? std::abs(value) : value);
}

template <typename T>
void
Write(const std::vector<T>& values)
{
    for (const T& value : values)
    {
        Write(value);
        std::cout << ',';
    }
}

/// One line, which later releases must print too.
template <typename... Values>
void
Print(const std::string& name, const Values&... values)
{
    std::cout << name;
    ((std::cout << ' ', Write(values)), ...);
    std::cout << '\n';
}

/// For an estimate, which later releases may improve: the value shows only if it is far out.
inline void
PrintNear(const std::string& name, double value, double truth, double share)
{
    if (std::abs(value - truth) <= share * truth)
    {
        Print(name, "is near");
    }
    else
    {
        Print(name, "is", value, "for", truth);
    }
}

/// A chain of four with hidden terminals and unequal frames, under two light flows.
inline pcsma::Network
MakeChain()
{
    return {pcsma::Graph(4, {{0, 1}, {1, 2}, {2, 3}}),
            {{4, 5, 6, 5}, 0},
            {{{{0, 1, 2}, 0.03, 2}, {{3, 2}, 0.05, 1}}, 50, std::nullopt},
            {pcsma::Reception::HIDDEN_TERMINALS}};
}

#endif // RELEASE_PRINT_H
