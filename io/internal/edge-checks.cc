// SPDX-License-Identifier: GPL-2.0-only

// Nothing declares the nodes of a list, so any slip of the pen, or stray line, makes a new one.

#include "io/internal/graph-readers.h"

#include <cstring>

namespace pcsma
{

namespace
{

/// @p name without letter case, accents, punctuation and leading zeros, which are easily mistyped.
std::string
Fold(std::string_view name)
{
    constexpr std::string_view LATIN = "aaaaaaaceeeeiiiidnooooo*ouuuuyps"; // from U+00C0 and U+00E0
    std::string folded;
    const std::string lower = ToLower(name) + " ";
    for (std::size_t at = 0; at + 1 < lower.size(); ++at)
    {
        const char c = lower[at];
        const bool inNumber = !folded.empty() && IsDigit(folded.back());
        const bool sign = c == '-' && (at == 0 || std::strchr("( ,", lower[at - 1]));
        if (c == '\xC3' || c == '\xCC') // a letter with an accent, or an accent alone
        {
            folded.append(c == '\xC3' ? 1 : 0, LATIN[lower[++at] & 31]);
        }
        else if (IsDigit(c) ? c != '0' || inNumber || !IsDigit(lower[at + 1])
                            : (IsDigit(lower[at + 1]) && (inNumber || sign)) ||
                                  (c >= 'a' && c <= 'z') || static_cast<unsigned char>(c) > 127)
        {
            folded += c;
        }
    }
    return folded.empty() ? lower : folded;
}

/// Whether @p name is a piece of some syntax: a call, or the names of other nodes run together.
bool
IsCompound(const GraphBuilder& builder, std::string_view name)
{
    const bool open = name.find('(') != NONE && name.find(')') == NONE;
    std::size_t nNodes = 0;
    for (std::size_t start = 0, end = 0; end < name.size() && nNodes < 2; start = end + 1)
    {
        end = std::min(name.find_first_of(" ,;|/:=>-", start), name.size());
        nNodes +=
            end - start < name.size() && builder.FindNode(name.substr(start, end - start)) ? 1 : 0;
    }
    return open || nNodes > (name.find_first_of(",;|") == NONE ? 1 : 0);
}

/// A line that was dropped as a title might have named nodes.
void
CheckTitles(const EdgeList& list)
{
    const Layout& layout = list.layout;
    std::vector<const Row*> dropped = layout.titles;
    if (!list.headed && layout.header && layout.header->separator == BLANKS &&
        layout.header->size <= 2)
    {
        dropped.push_back(layout.header);
    }
    const bool sure = list.headed && (layout.isTyped || layout.roles.ends == Roles::NAMED);
    for (const Row* row : dropped)
    {
        const std::string_view last = (*row)[row->size - 1];
        const bool named = list.builder.FindNode((*row)[0]) ||
                           (!list.headed && !IsValue(last) && list.builder.FindNode(last));
        const bool alike = list.headed && !layout.isTyped && row->size == layout.headings.size() &&
                           row->separator == layout.rows[0]->separator && !row->IsSplitAtBlanks() &&
                           row->CountValues() == 0;
        if (named || alike || (!sure && row->size <= 2 && !EndsWith(last, ":")))
        {
            row->WarnTakenFor(named && row->size > 2 ? "a title; a name with a space needs quotes"
                                                     : "a title",
                              0,
                              "to read it as nodes");
            return;
        }
    }
}

void
CheckNames(const EdgeList& list)
{
    const GraphBuilder& builder = list.builder;
    std::unordered_map<std::string, uint32_t> folded;
    for (uint32_t node = 0; node < list.uses.size() && !list.numeric; ++node)
    {
        const std::string& name = builder.names[node];
        const auto [twin, fresh] = folded.try_emplace(Fold(name), node);
        const bool keyword = IsIn(ToKey(name), "nodes vertices edges links arcs") ||
                             (list.uses[node] == 1 && IsIn(name, "END EOF Note Notes"));
        const bool compound = IsCompound(builder, name);
        if (!fresh || keyword || compound || IsUnmeasured(name))
        {
            list.layout.source.Warn(
                builder.lines[node],
                "took " + Quote(name) + (compound ? " for one node" : " for a node") +
                    (fresh ? ""
                           : " other than " + Quote(builder.names[twin->second]) +
                                 ", though they differ only in letter case, accents, punctuation "
                                 "or zeros"));
            return;
        }
    }
}

/// A title, a header or a footer that was taken for nodes leaves them cut off from the rest.
void
CheckOuterRows(const EdgeList& list)
{
    const Layout& layout = list.layout;
    const std::vector<const Row*>& rows = layout.rows;
    const std::size_t from = layout.roles[Roles::SOURCE];
    const std::size_t to = layout.roles[Roles::TARGET];
    if (rows.size() < 3 || layout.source.options.skipLines)
    {
        return;
    }
    const auto isApart = [&](const Row& row) {
        const auto isAlone = [&](std::size_t column) {
            const auto node = list.builder.FindNode(
                row.IsForeign() && list.spacedNames ? row.GetText() : std::string(row[column]));
            return row[column].empty() || (node && list.uses[*node] == 1);
        };
        return isAlone(from) && isAlone(to);
    };
    const Row& first = *rows.front();
    const auto isAlike = [&](const Row* row) { return row->size == first.size && isApart(*row); };
    const bool setApart = rows[1]->line > first.line + 1;
    const bool odd = !list.numeric && isAlike(&first) &&
                     (setApart || std::none_of(rows.begin() + 1, rows.end(), isAlike));
    const Roles roles(first.size <= 3 ? first.GetHeadings() : Headings(), "");
    if (layout.line == 0 && (!list.headed || layout.isListed) &&
        ((odd && ((first.CountValues() == 0 && !StartsWith(first[2], "{")) || first.size <= 2 ||
                  first.IsForeign())) ||
         (roles.HasEnds() && roles.ends == Roles::NAMED)))
    {
        first.WarnTakenFor("nodes", first.line, "if it is a title or a header");
    }
    const Row& last = *rows.back();
    const auto getKinds = [=](const Row& row) {
        return std::pair(IsValue(row[from]), IsValue(row[row[to].empty() ? from : to]));
    };
    const auto isUnlike = [&](const Row* row) { return getKinds(*row) != getKinds(last); };
    const bool named = last.IsForeign() && StartsWith(first[from], last[0]); // as "Room 9" is
    if (from != to && !named && isApart(last) &&
        std::all_of(rows.begin(), rows.end() - 1, isUnlike))
    {
        last.WarnTakenFor("nodes, though it is unlike the rows above");
    }
}

/// Rows of one name, or of two numbers that seldom come again, are more likely something else.
void
CheckShape(const EdgeList& list)
{
    const Layout& layout = list.layout;
    const std::size_t n = list.builder.GetNNodes();
    const std::size_t nRows = layout.rows.size();
    const std::size_t width = layout.GetWidth();
    // A matrix without separators, such as 010, has as many digits in a row as it has rows.
    const bool packed = nRows > 2 && (*layout.rows[0])[0].size() == nRows;
    const auto isLow = [n](std::string_view label) {
        return ParseInteger(label) <= static_cast<int64_t>(2 * n);
    };
    if (width == 1 && layout.roles[Roles::TARGET] != 0 && n > 1 && (!list.numeric || packed))
    {
        layout.source.Warn(
            0,
            "found no edges, and took each line for a lone node; part the nodes on a "
            "line with a space or a comma");
    }
    else if (width == 2 && list.numeric && nRows >= 3 && nRows + 1 < n &&
             layout.All(1, ParseInteger) && !(layout.All(0, isLow) && layout.All(1, isLow)))
    {
        layout.source.Warn(0,
                           "took the rows for edges, though few share a node",
                           {{"--range R", "if they are positions"},
                            {"--input-format edges", "if they are edges"}});
    }
}

} // namespace

void
CheckEdgeList(const EdgeList& list)
{
    CheckTitles(list);
    CheckNames(list);
    CheckOuterRows(list);
    if (!list.declared)
    {
        CheckShape(list);
    }
}

} // namespace pcsma
