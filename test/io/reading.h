// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_READING_H
#define PCSMA_TEST_READING_H

#include "base/text.h"
#include "io/internal/graph-readers.h"
#include "io/streams.h"
#include "pcsma-error.h"

#include <gtest/gtest.h>

#include <sstream>

/// @file
/// Reading a file gives a graph, warnings or an error. These turn all three into text to compare.

namespace pcsma::test
{

/// "a|b|c: 0-1 1-2": the names in node order, and the edges by index.
inline std::string
Describe(const Graph& graph)
{
    std::string text;
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        text += (node == 0 ? "" : "|") + graph.GetName(node);
    }
    text += ':';
    for (const auto& [a, b] : graph.GetEdges())
    {
        text += ' ' + std::to_string(a) + '-' + std::to_string(b);
    }
    return text;
}

/// What @p action returns, or "error " or "limit " and the message that it throws.
template <typename Action>
std::string
Attempt(Action action)
{
    try
    {
        return action();
    }
    catch (const InputError& error)
    {
        return std::string("error ") + error.what();
    }
    catch (const LimitError& error)
    {
        return std::string("limit ") + error.what();
    }
}

/// Read @p bytes as the file "f".
inline Graph
Parse(const std::string& bytes, const GraphFileOptions& options = {})
{
    std::istringstream input(bytes);
    return ReadGraphFile(input, "f", options).graph;
}

/// The graph, then " warning " and each warning; or else the error.
inline std::string
ReadOutcome(const std::string& bytes, GraphFileOptions options = {})
{
    std::string warnings;
    options.warn = [&warnings](const std::string& line) { warnings += " warning " + line; };
    const std::string result = Attempt([&] { return Describe(Parse(bytes, options)); });
    return StartsWith(result, "error ") ? result : result + warnings;
}

/// Whether @p text is @p pattern, in which each * stands for any text.
inline bool
Matches(std::string_view text, std::string_view pattern)
{
    const std::size_t star = pattern.find('*');
    if (star == std::string_view::npos || !StartsWith(text, pattern.substr(0, star)))
    {
        return text == pattern;
    }
    for (std::size_t rest = star; rest <= text.size(); ++rest)
    {
        if (Matches(text.substr(rest), pattern.substr(star + 1)))
        {
            return true;
        }
    }
    return false;
}

struct Case
{
    std::string_view input;
    std::string_view outcome; ///< a pattern for Matches()
};

inline void
ExpectMatch(const std::string& outcome, const Case& expected)
{
    EXPECT_TRUE(Matches(outcome, expected.outcome)) << expected.input.substr(0, 400) << "\n  gives "
                                                    << outcome << "\n    not " << expected.outcome;
}

inline void
ExpectOutcomes(std::initializer_list<Case> cases, const GraphFileOptions& options = {})
{
    for (const Case& expected : cases)
    {
        ExpectMatch(ReadOutcome(std::string(expected.input), options), expected);
    }
}

inline void
ExpectAllGive(std::string_view outcome,
              std::initializer_list<std::string_view> inputs,
              const GraphFileOptions& options = {})
{
    for (const std::string_view input : inputs)
    {
        ExpectOutcomes({{input, outcome}}, options);
    }
}

/// The default options, but for one field.
template <typename Field, typename Value>
GraphFileOptions
With(Field GraphFileOptions::*field, Value value, GraphFileOptions options = {})
{
    options.*field = std::move(value);
    return options;
}

} // namespace pcsma::test

#endif // PCSMA_TEST_READING_H
