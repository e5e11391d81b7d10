// SPDX-License-Identifier: GPL-2.0-only

// GML is pairs of a key and a value, and a value in brackets is more such pairs.

#include "io/internal/tree.h"

#include <boost/locale/utf.hpp>

namespace pcsma
{

namespace
{

/// Take a word, a bracket, or a string with its quotes off @p text. Empty at the end.
std::string_view
TakeToken(std::string_view& text)
{
    while (!text.empty() && std::string_view(" \t\n#").find(text[0]) != NONE)
    {
        text.remove_prefix(text[0] == '#' ? std::min(text.find('\n'), text.size()) : 1);
    }
    const bool quoted = StartsWith(text, "\"");
    const std::size_t end = quoted ? text.find('"', 1) : text.find_first_of(" \t\n[]\"");
    const std::string_view token =
        text.substr(0, end == NONE ? NONE : std::max<std::size_t>(end + (quoted ? 1 : 0), 1));
    text.remove_prefix(token.size());
    return token;
}

/// @p text with what its character references, such as &#233; and &amp;, stand for.
std::string
Unescape(std::string_view text)
{
    using Codes = std::map<std::string_view, int64_t>;
    static const Codes named = {{"amp", '&'}, {"quot", '"'}, {"lt", '<'}, {"gt", '>'}};
    std::string plain;
    while (!text.empty())
    {
        const std::size_t end = text[0] == '&' ? text.substr(0, 10).find(';') : NONE;
        const std::string_view name = end == NONE ? "" : text.substr(1, end - 1);
        const int64_t code = named.count(name) > 0   ? named.at(name)
                             : StartsWith(name, "#") ? ParseInteger(name.substr(1)).value_or(0)
                                                     : 0;
        if (code <= 0 || code > 0x10FFFF)
        {
            plain += text[0];
            text.remove_prefix(1);
            continue;
        }
        boost::locale::utf::utf_traits<char>::encode(static_cast<uint32_t>(code),
                                                     std::back_inserter(plain));
        text.remove_prefix(end + 1);
    }
    return plain;
}

void
Parse(const Source& source, Tree& tree)
{
    std::string_view text = source.GetText();
    LineCounter lines{text};
    tree.Add(1, Tree::OBJECT, "");
    for (int depth = 0; depth >= 0;)
    {
        const std::string_view key = TakeToken(text);
        const std::size_t line = lines.GetLine(source.GetText().size() - text.size() - key.size());
        if (key == (depth == 0 ? "" : "]"))
        {
            tree.Close();
            --depth;
            continue;
        }
        const std::string_view value = TakeToken(text);
        const bool quoted = StartsWith(value, "\"");
        if (key.empty() || key.find_first_of("[]\"") == 0 || value.empty() || value == "]" ||
            (quoted && (value.size() < 2 || value.back() != '"')))
        {
            source.Fail(line,
                        key.empty() ? "a [ is never closed"
                                    : "expected a key and its value, not " + Quote(key) + " and " +
                                          Quote(value));
        }
        depth += value == "[" ? 1 : 0;
        const std::string plain = quoted ? Unescape(value.substr(1, value.size() - 2)) : "";
        tree.Add(line, value == "[" ? Tree::OBJECT : Tree::SCALAR, key, quoted ? plain : value);
    }
}

} // namespace

bool
IsGml(std::string_view text)
{
    // Creator and Version may come first.
    for (int pair = 0; pair < 8; ++pair)
    {
        const std::string key = ToLower(TakeToken(text));
        if (TakeToken(text) == "[")
        {
            return key == "graph";
        }
    }
    return false;
}

GraphFile
ReadGml(const Source& source)
{
    Tree tree(source);
    Parse(source, tree);
    const auto select = [&tree](Tree::Item parent, std::string_view key) {
        Tree::Items items = tree.GetChildren(parent);
        return remove_erase_if(items,
                               [&](Tree::Item item) { return ToLower(tree.GetKey(item)) != key; });
    };
    const Tree::Items graphs = select(0, "graph");
    if (graphs.size() != 1)
    {
        source.Fail(graphs.empty() ? 0 : tree.GetLine(graphs[1]),
                    "expected GML with one 'graph ['");
    }
    return ReadNodeLink(tree,
                        select(graphs[0], "node"),
                        select(graphs[0], "edge"),
                        GraphFormat::GML);
}

} // namespace pcsma
