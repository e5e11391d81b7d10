// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/graph-readers.h"

namespace pcsma
{

namespace
{

/// The words of a line in lower case; none for a comment.
Fields
SplitLine(std::string_view line)
{
    line = Trim(line);
    const bool comment = line.find_first_of("#%/") == 0 ||
                         (line.find_first_of("cC") == 0 && (line.size() == 1 || IsBlank(line[1])));
    constexpr std::size_t LONGEST = 256;
    Fields words;
    SplitRecord(ToLower(line.substr(0, comment ? 0 : LONGEST)), BLANKS, words);
    return words;
}

bool
IsCount(const std::string& word)
{
    return !word.empty() && all_of(word, IsDigit);
}

/// Take lines off @p text up to "p edge NODES EDGES", and return its words, or none.
Fields
TakeProblemLine(std::string_view& text, std::size_t& line)
{
    for (std::size_t titles = 0; titles <= MAX_TITLE_ROWS && !text.empty();)
    {
        ++line;
        Fields words = SplitLine(TakeLine(text));
        if (words.size() == 4 && words[0] == "p" && !ParseNumber(words[1]) && IsCount(words[2]) &&
            IsCount(words[3]))
        {
            return words;
        }
        if (!words.empty() && (words[0] == "e" || ParseNumber(words[0])))
        {
            break;
        }
        titles += words.empty() ? 0 : 1;
    }
    return {};
}

} // namespace

bool
IsDimacs(std::string_view text)
{
    std::size_t line = 0;
    return !TakeProblemLine(text, line).empty();
}

GraphFile
ReadDimacs(const Source& source)
{
    std::string_view text = source.GetText();
    std::size_t line = 0;
    const Fields problem = TakeProblemLine(text, line);
    if (problem.empty() || problem[1] == "cnf")
    {
        source.Fail(line, "expected the DIMACS line 'p edge NODES EDGES'");
    }
    const std::size_t problemLine = line;
    const auto nNodes = static_cast<std::size_t>(ParseInteger(problem[2]).value_or(INT64_MAX));
    const auto nPromised = static_cast<std::size_t>(ParseInteger(problem[3]).value_or(INT64_MAX));
    source.RequireAtMost(line, nNodes, MAX_FILE_NODES, "nodes");
    source.RequireAtMost(line, nPromised, MAX_FILE_EDGES, "edges");
    GraphBuilder builder(source);
    for (std::size_t node = 1; node <= nNodes; ++node)
    {
        builder.AddNode(line, std::to_string(node));
    }
    const auto toNode = [&](const std::string& word) {
        const int64_t number = ParseInteger(word).value_or(0);
        if (number < 1 || static_cast<std::size_t>(number) > nNodes)
        {
            source.Fail(line, "node " + Quote(word) + " is not from 1 to " + problem[2]);
        }
        return static_cast<uint32_t>(number - 1);
    };
    std::size_t nEdges = 0;
    while (!text.empty())
    {
        ++line;
        const std::string_view content = TakeLine(text);
        const Fields words = SplitLine(content);
        if (words.empty() || IsOneOf(words[0], {"n", "v", "d", "x"}))
        {
            continue;
        }
        // The PACE challenges use the same first line, and leave out the "e".
        const std::size_t first = IsOneOf(words[0], {"e", "a"}) ? 1 : 0;
        if (words.size() < first + 2 || words.size() > first + 3 ||
            (first == 0 && !IsCount(words[0])))
        {
            source.Fail(line, "expected 'e NODE NODE', not " + Quote(content));
        }
        const uint32_t node = toNode(words[first]);
        const auto weight = words.size() > first + 2 ? ParseQuantity(words.back()) : std::nullopt;
        const uint32_t other = toNode(words[first + 1]);
        builder.AddEdge(line, node, other, weight ? builder.Weigh(line, *weight) : UNKNOWN);
        ++nEdges;
    }
    // Some published files count each edge in both directions, but list it once.
    if (nEdges < nPromised && 2 * nEdges != nPromised)
    {
        source.Fail(problemLine,
                    "promises " + problem[3] + " edges, but the file ends after " +
                        std::to_string(nEdges));
    }
    if (nEdges < nPromised)
    {
        source.Warn(problemLine, "promises twice as many edges as the file has");
    }
    return builder.Build(GraphFormat::DIMACS);
}

} // namespace pcsma
