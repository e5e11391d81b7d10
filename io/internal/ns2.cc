// SPDX-License-Identifier: GPL-2.0-only

// The starting positions in an ns-2 mobility file, as setdest, BonnMotion and SUMO write them.

#include "io/internal/graph-readers.h"

namespace pcsma
{

bool
IsNs2(std::string_view text)
{
    const std::size_t set = std::min(text.find("set X_"), text.find("set\tX_"));
    return set != NONE && StartsWith(Trim(text.substr(text.rfind('\n', set) + 1)), "$");
}

GraphFile
ReadNs2(const Source& source)
{
    GraphBuilder index(source);
    std::vector<std::pair<std::size_t, Record>> nodes;
    std::string_view text = source.GetText();
    Fields words;
    for (std::size_t line = 1; !text.empty(); ++line)
    {
        SplitRecord(TakeLine(text), BLANKS, words);
        if (words.size() == 4 && words[1] == "at" && ParseNumber(words[2]) == 0.0 &&
            words[3].find(" set ") != NONE)
        {
            SplitRecord(std::string(words[3]), BLANKS, words);
        }
        // A node that only moves has no place to start from, which is then reported.
        const bool moves = words.size() == 4 && words[1] == "at" && words[0][0] == '$' &&
                           words[3].find(" setdest ") != NONE;
        const bool sets = words.size() >= 4 && StartsWith(words[0], "$") && words[1] == "set" &&
                          IsIn(words[2], "X_ Y_ Z_");
        if (!sets && !moves)
        {
            continue;
        }
        // "3" for "$node_(3)", and "n3" for "$n3".
        const std::string variable = sets ? words[0] : words[3].substr(0, words[3].find(' '));
        const std::size_t start = variable.find('(') == NONE ? 1 : variable.find('(') + 1;
        const std::string name =
            variable.substr(std::min(start, variable.size()), variable.find(')') - start);
        if (StartsWith(name, "$"))
        {
            source.Fail(line, "is a Tcl script, which is not run; write its positions out");
        }
        const uint32_t node = index.AddNode(line, name);
        nodes.resize(index.GetNNodes(), {line, {{"node", name}, {"x", ""}, {"y", ""}, {"z", ""}}});
        if (sets)
        {
            nodes[node].second[words[2][0] - 'X' + 1].second = words[3];
        }
    }
    Table table(source);
    for (const auto& [line, record] : nodes)
    {
        table.AddRecord(line, record);
    }
    Layout layout(table);
    GraphFile file = ReadPositions(layout);
    file.format = GraphFormat::NS2;
    return file;
}

} // namespace pcsma
