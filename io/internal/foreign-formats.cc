// SPDX-License-Identifier: GPL-2.0-only

// Formats that are not read. Many of them would pass for an edge list, and give the wrong graph.

#include "io/internal/graph-readers.h"

namespace pcsma
{

namespace
{

constexpr std::string_view BY_HAND =
    "keep its links alone, one to a line under the header source,target";

struct Signature
{
    std::string_view start; ///< of one of the first lines, in lower case
    std::string_view format;
    std::string_view advice{BY_HAND};
};

constexpr std::string_view GRAPH6 =
    "convert it with NetworkX's read_graph6 or read_sparse6, and write_edgelist";
constexpr std::string_view PAJEK = "convert it with NetworkX's read_pajek and write_graphml";
constexpr std::string_view GEPHI = "open it in Gephi, and export GraphML";
constexpr std::string_view SPARSE = "write it with numpy.savetxt(path, matrix.toarray())";
constexpr std::string_view PLACES = "keep its coordinates alone, under the header name,x,y";

const std::initializer_list<Signature> SIGNATURES = {
    {"%%matrixmarket",
     "Matrix Market",
     "convert it with SciPy's mmread, and NetworkX's from_scipy_sparse_array and write_edgelist"},
    {">>graph6<<", "graph6", GRAPH6},
    {">>sparse6<<", "sparse6", GRAPH6},
    {"*vertices", "Pajek", PAJEK},
    {"*network", "Pajek", PAJEK},
    {"leda.graph", "LEDA", "convert it with NetworkX's read_leda and write_graphml"},
    {"nodedef>", "GDF", GEPHI},
    {"dl n=", "UCINET DL", GEPHI},
    {"dl n =", "UCINET DL", GEPHI},
    {"*node data", "Netdraw VNA", GEPHI},
    {"(tlp ", "Tulip", GEPHI},
    {"topology: (", "BRITE"},
    {"?sndlib", "SNDlib"},
    {"@nodes", "LEMON"},
    {"33d32945 stp", "SteinLib"},
    {"node_coord_section", "TSPLIB", PLACES},
    {"edge_weight_type", "TSPLIB", PLACES},
    {"<compressed sparse", "SciPy's printed", SPARSE},
    {"<coordinate sparse", "SciPy's printed", SPARSE},
    {"graph lr", "Mermaid"},
    {"graph td", "Mermaid"},
    {"flowchart ", "Mermaid"},
    {"\\begin{", "LaTeX", "save the table as CSV"},
    {"<table", "HTML", "save the table as CSV"},
    {"<gexf", "GEXF", GEPHI},
    {"<kml", "KML", "convert it with ogr2ogr -f GeoJSON"},
    {"<html", "HTML", "download the raw file, or save the table as CSV"},
    {"%pdf-", "PDF", "save the table as CSV"},
    {"version https://git-lfs", "Git LFS pointer", "fetch the file itself with git lfs pull"},
};

[[noreturn]] void
Refuse(const Source& source, std::string_view format, std::string_view advice = BY_HAND)
{
    source.Fail(0,
                "is in " + std::string(format) + " format, which is not read; " +
                    std::string(advice));
}

/// A character for the number of nodes, and one for each six pairs of them. Its kin have a mark.
bool
IsGraph6(std::string_view word)
{
    const bool sparse = word.find_first_of(":&") == 0;
    word.remove_prefix(sparse ? 1 : 0);
    const auto n = static_cast<std::size_t>(word.empty() ? 0 : word[0] - '?');
    return n > 2 && (sparse || n == 63 || word.size() == 1 + (n * (n - 1) / 2 + 5) / 6) &&
           all_of(word, [](char c) { return c >= '?' && c <= '~'; });
}

/// "# name" above each node's neighbours, which stand one to a line, perhaps with a weight.
bool
IsLgl(std::string_view text)
{
    std::size_t nHeads = 0;
    bool linked = false;
    bool single = true; // no line could be an edge
    std::unordered_set<std::string_view> neighbours;
    for (int count = 0; count < 1000 && !(text = Trim(text)).empty(); ++count)
    {
        const std::string_view line = Trim(TakeLine(text));
        const std::size_t blank = std::min(line.find_first_of(" \t"), line.size());
        const std::string_view rest = Trim(line.substr(blank));
        const bool head =
            line.substr(0, blank) == "#" && !rest.empty() && rest.find_first_of(" \t") == NONE;
        if (!head && (nHeads == 0 || !(rest.empty() || ParseNumber(rest))))
        {
            return false;
        }
        nHeads += head ? 1 : 0;
        linked = linked || (head && neighbours.count(rest) > 0);
        single = single && (head || rest.empty());
        neighbours.insert(line.substr(0, blank));
    }
    return linked || (single && nHeads > 1);
}

/// Nodes with their labels, a line with only #, and then links between those nodes.
bool
IsTgf(const Table& table)
{
    const std::string_view text = table.source.GetText();
    const std::size_t mark = text.rfind("\n#\n");
    const std::size_t line = mark == NONE ? 0 : LineCounter{text}.GetLine(mark + 1);
    std::unordered_set<std::string_view> nodes;
    // Without labels it is a list of edges as well, which gives the same graph.
    const auto fits = [&](const Row& row) {
        const bool labelled = row.size == 2 && row[1] == row[0];
        return row.line < line ? ParseInteger(row[0]) && nodes.insert(row[0]).second &&
                                     (labelled || (row.size > 1 && !IsValue(row[1])))
                               : nodes.count(row[0]) + nodes.count(row[1]) == 2;
    };
    const std::vector<Row>& rows = table.rows;
    return rows.back().line > line && all_of(rows, fits);
}

[[noreturn]] void
RefuseLayout(const Source& source, const std::string& seen, const Hints& hints = {})
{
    source.Fail(0,
                "has a layout that is not read: " + seen +
                    ". A graph is a row for each edge (source,target), a square matrix, or a row "
                    "for each node (name,x,y) with --range",
                hints);
}

/// Whether most lines are "[section]", "key = value" or Tcl's "set key value". "a = b" is an edge.
bool
IsSettings(std::string_view text)
{
    std::size_t nSettings = 0;
    std::size_t nLines = 0;
    while (nLines < 1000 && !(text = SkipComments(text)).empty())
    {
        const std::string_view line = Trim(TakeLine(text));
        const std::size_t equals = line.find('=');
        const std::string_view key = Trim(line.substr(0, equals));
        const bool section = line[0] == '[' && line.find(']') == line.size() - 1 &&
                             line.find(',') == NONE && !IsDigit(line[1]);
        const bool setting = equals != NONE && !key.empty() && !ParseNumber(key) &&
                             key.find_first_of(" \t,;|\"{<") == NONE &&
                             line.substr(equals, 2) != "=>";
        const bool valued =
            nSettings > 0 || Trim(line.substr(equals + 1)).find_first_of("-0123456789\"[(") == 0;
        const bool tcl = StartsWith(line, "set ") && line.find(' ', 4) != NONE;
        nSettings += section || (setting && valued) || tcl ? 1 : 0;
        nLines += line[0] == ';' ? 0 : 1;
    }
    return nLines > 1 && 2 * nSettings > nLines;
}

} // namespace

void
RefuseForeignLayout(const Table& table, const InputError& error)
{
    // Runs of rows that are equally wide. One odd row among like ones is a slip.
    const std::vector<Row>& rows = table.rows;
    std::vector<std::pair<const Row*, std::size_t>> runs;
    for (const Row& row : rows)
    {
        if (runs.empty() || runs.back().first->size != row.size)
        {
            runs.emplace_back(&row, 0);
        }
        ++runs.back().second;
    }
    const auto longest = std::max_element(runs.rbegin(), runs.rend(), [](auto& a, auto& b) {
        return a.second * a.first->size < b.second * b.first->size;
    });
    const uint32_t width = rows.empty() ? 0 : longest->first->size;
    const bool counted = runs.size() > 1 && rows[0].size < width && rows[0].CountValues() > 0;
    const bool ragged = count_if(rows, [=](const Row& row) { return row.size != width; }) > 1;
    const std::string_view cause = error.what();
    if (!(counted || ragged) || (width < 3 && !table.source.options.range) ||
        !Layout(table).headings.empty() || cause.find("; give ") != NONE ||
        cause.find("is not read") != NONE)
    {
        return;
    }
    constexpr std::size_t MOST_RUNS = 4;
    std::string seen;
    for (std::size_t run = 0; run < std::min(runs.size(), MOST_RUNS); ++run)
    {
        const auto& [row, count] = runs[run];
        seen += (run == 0 ? "" : ", then ") + std::to_string(count) +
                (count == 1 ? " line of " : " lines of ") + std::to_string(row->size) +
                (row->CountValues() == row->size ? " number" : " field") +
                (row->size == 1 ? "" : "s");
    }
    const std::string skip = "--skip-lines " + std::to_string(longest->first->line - 1);
    RefuseLayout(table.source,
                 seen + (runs.size() > MOST_RUNS ? ", and so on" : ""),
                 {{skip, "to read the table alone"},
                  {skip + " --range R", "to read the table alone"},
                  {skip + " --range R --columns name,x,y", "to read the table alone"}});
}

void
RefuseForeignSyntax(const Source& source)
{
    std::string_view text = Trim(source.GetText());
    bool packed = !text.empty() && source.options.format == GraphFormat::AUTO;
    for (std::string_view rest = text; packed && !rest.empty();)
    {
        packed = IsGraph6(TakeLine(rest));
    }
    if (packed)
    {
        Refuse(source, text[0] == ':' ? "sparse6" : "graph6", GRAPH6);
    }
    if (StartsWith(text, "(") && text.find(":\t:\n") != NONE)
    {
        Refuse(source, "SciPy's abridged", SPARSE);
    }
    if (const auto first = text.substr(0, text.find('\n'));
        first.find(" @") < first.find(") ") && first.find("-> <") != NONE)
    {
        Refuse(source, "Rocketfuel map");
    }
    if (IsLgl(text))
    {
        Refuse(source, "LGL", "convert it with igraph's Read_Lgl and write_graphml");
    }
    for (std::size_t count = 0; count < MAX_TITLE_ROWS; ++count)
    {
        const std::string line = ToLower(Trim(TakeLine(text)).substr(0, 32));
        if (StartsWith(Trim(text), "- ") && IsIn(line, "nodes: links: edges: graph: topology:"))
        {
            Refuse(source, "YAML", "convert it to JSON");
        }
        for (const auto& [start, format, advice] : SIGNATURES)
        {
            if (StartsWith(line, start))
            {
                Refuse(source, format, advice);
            }
        }
    }
    if (source.options.format != GraphFormat::EDGE_LIST && !IsNestedList(source.GetText()) &&
        IsSettings(source.GetText()))
    {
        RefuseLayout(source, "settings of the form 'key = value', as in an .ini file or a script");
    }
    if (text = Trim(source.GetText()); StartsWith(text, "<") && text.find("</") != NONE)
    {
        RefuseLayout(source, "XML that is not GraphML");
    }
}

void
RefuseForeignXml(const Source& source, std::size_t line, const std::string& root)
{
    const auto found = find_if(SIGNATURES, [&](auto& other) { return other.start == "<" + root; });
    const std::string known =
        found == SIGNATURES.end()
            ? "it starts with " + Quote(root) + "; export GraphML, or a table"
            : "it is " + std::string(found->format).append("; ").append(found->advice);
    source.Fail(line, "is XML, but not GraphML: " + known);
}

void
RefuseForeignTable(const Table& table)
{
    const Source& source = table.source;
    if (IsTgf(table))
    {
        Refuse(source, "Trivial Graph (TGF)", "open it in yEd, and save it as GraphML");
    }
    const std::vector<Row>& rows = table.rows;
    const auto nNodes = static_cast<std::size_t>(ParseInteger(rows[0][0]).value_or(0));
    const auto nEdges = static_cast<std::size_t>(ParseInteger(rows[0][1]).value_or(0));
    if (rows[0].size != 2 || nNodes < 2 || nNodes >= rows.size() || nEdges == 0 ||
        source.options.skipLines)
    {
        return;
    }
    if (rows.size() - 1 - nNodes == nEdges && rows[1].size > 2)
    {
        Refuse(source, "Inet (counts, then nodes, then links)");
    }
    const std::size_t nCells = rows.back().first + rows.back().size - rows[1].first;
    const auto isPair = [](const Row& row) { return row.size == 2; };
    // Each line of METIS lists the neighbours of the node that has its number, and they list it.
    const auto listsBack = [&](const Row& row) {
        const auto other = static_cast<std::size_t>(ParseInteger(row[0]).value_or(0));
        const Fields back = SplitList(other > 0 && other <= nNodes ? rows[other].GetText() : "");
        const std::string own = std::to_string(&row - rows.data());
        return row[0] != own && boost::count(back, own) == 1;
    };
    if (rows.size() - 1 == nNodes && nNodes > 2 && nCells == 2 * nEdges && listsBack(rows[1]) &&
        listsBack(rows[2]) && listsBack(rows.back()) && !all_of(rows, isPair))
    {
        Refuse(source, "METIS", "drop its first line, and put each line's number in front of it");
    }
}

} // namespace pcsma
