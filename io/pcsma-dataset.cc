// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-dataset.h"

#include "graph/traffic.h"
#include "io/internal/csv.h"
#include "io/internal/dataset-format.h"
#include "io/internal/list-parser.h"

namespace pcsma
{

namespace
{

/// A simulator that counts a last, unfinished frame in full can report a little over 1.
constexpr double MAX_LABEL = 1.001;

/// Where a row keeps each part. The defaults are for a file that has lost its header.
struct Columns
{
    std::size_t matrix{0};
    std::size_t edges{NONE};
    std::size_t p{1};
    std::size_t throughput{2};
    std::size_t txSlots{3};
    std::size_t network{NONE};

    /// The first heading that a dataset needs and these lack, or null.
    const char* FindMissing() const
    {
        return matrix == NONE && edges == NONE ? MATRIX_HEADING
               : p == NONE                     ? P_HEADING
               : throughput == NONE            ? THROUGHPUT_HEADING
                                               : nullptr;
    }
};

Columns
FindColumns(const Fields& headings)
{
    Fields keys;
    boost::transform(headings, std::back_inserter(keys), ToKey);
    const auto find = [&](const char* heading, const char* alias) {
        const std::string key = ToKey(boost::count(keys, ToKey(heading)) > 0 ? heading : alias);
        const auto column = static_cast<std::size_t>(boost::find(keys, key) - keys.begin());
        if (boost::count(keys, key) > 1)
        {
            throw InputError("two columns are called " + Quote(headings[column]));
        }
        return column < keys.size() ? column : NONE;
    };
    // A user's own column may be called network too. Ours comes with its own label.
    const std::size_t carried = find(CARRIED_HEADING, CARRIED_HEADING);
    const std::size_t network = carried != NONE ? find(NETWORK_HEADING, NETWORK_HEADING) : NONE;
    return {find(MATRIX_HEADING, "adjacency_matrix"),
            find(EDGES_HEADING, "edge_list"),
            find(P_HEADING, "p"),
            network != NONE ? carried : find(THROUGHPUT_HEADING, "throughput"),
            find(TX_SLOTS_HEADING, "tx_slots"),
            network};
}

/// The brackets that the fields open with. A title may have one, and a whole row has several.
std::size_t
CountLists(const Fields& fields)
{
    std::size_t lists = 0;
    for (const std::string& field : fields)
    {
        lists += std::min(field.find_first_not_of("[("), field.size());
    }
    return lists;
}

std::string_view
GetCell(const Fields& fields, std::size_t column)
{
    return column < fields.size() ? fields[column] : std::string_view();
}

/// Turns the rows of one file into samples.
class RowParser
{
  public:
    explicit RowParser(std::optional<uint32_t> txSlots)
        : m_txSlots(txSlots)
    {
    }

    /// @return nothing for a title or a header
    std::optional<Sample> Parse(const Fields& fields)
    {
        const std::size_t lists = CountLists(fields);
        // Joined files have more headers further down.
        if (const Columns headed = lists < 2 ? FindColumns(fields) : Columns();
            lists < 2 && (!m_columns || !headed.FindMissing()))
        {
            const bool isNear = fields.size() > 2 || headed.matrix != NONE || headed.edges != NONE;
            m_missing = isNear ? headed.FindMissing() : m_missing;
            m_columns = headed.FindMissing() ? m_columns : headed;
            return std::nullopt;
        }
        if (lists == 0)
        {
            throw InputError("the row holds no [lists]; if it is a note, start it with #");
        }
        if (!m_columns && (m_missing || StartsWith(GetCell(fields, 4), "{")))
        {
            throw InputError(m_missing ? "the header above has no column " + std::string(m_missing)
                                       : "rows with a network need their header");
        }
        m_columns = m_columns.value_or(Columns());
        return ParseSample(fields);
    }

  private:
    Sample ParseSample(const Fields& fields)
    {
        Sample sample;
        sample.p = ParseShares({GetCell(fields, m_columns->p), P_HEADING}, 1);
        const auto n = static_cast<uint32_t>(sample.p.size());
        const std::string_view matrix = GetCell(fields, m_columns->matrix);
        sample.graph = matrix.empty() && m_columns->edges != NONE
                           ? ParseEdges({GetCell(fields, m_columns->edges), EDGES_HEADING}, n)
                           : ParseMatrix({matrix, MATRIX_HEADING}, n);
        const ListParser labels(GetCell(fields, m_columns->throughput),
                                m_columns->network != NONE ? CARRIED_HEADING : THROUGHPUT_HEADING);
        sample.throughput = ParseShares(labels, MAX_LABEL);
        RequireCount(labels, sample.throughput.size(), "values", n);
        sample.txSlots = ParseTxSlots(GetCell(fields, m_columns->txSlots));
        if (m_columns->network != NONE)
        {
            ParseNetworkCell(GetCell(fields, m_columns->network), sample);
        }
        return sample;
    }

    static void RequireCount(const ListParser& list, std::size_t size, const char* what, uint32_t n)
    {
        if (size != n)
        {
            list.Fail("has " + std::to_string(size) + " " + what + ", but " + P_HEADING + " has " +
                      std::to_string(n) + " nodes");
        }
    }

    std::vector<double> ParseShares(ListParser list, double max)
    {
        m_values.clear();
        for (list.Open(); list.HasItem();)
        {
            const double value = list.ReadNumber();
            if (value < 0 || value > max)
            {
                list.Fail("holds " + FormatNumber(value) + ", which is outside [0, 1]");
            }
            if (m_values.size() == MAX_FILE_NODES)
            {
                throw LimitError("the row has over " + std::to_string(MAX_FILE_NODES) + " nodes");
            }
            m_values.push_back(std::min(value, 1.0));
        }
        list.Finish();
        if (m_values.empty())
        {
            list.Fail("is an empty list");
        }
        return m_values;
    }

    Graph ParseMatrix(ListParser list, uint32_t n)
    {
        m_edges.clear();
        m_mirrored.clear();
        uint32_t row = 0;
        for (list.Open(); list.HasItem(); ++row)
        {
            uint32_t column = 0;
            for (list.Open(); list.HasItem(); ++column)
            {
                const double entry = list.ReadNumber();
                if (entry == 1)
                {
                    AddEdge(list, row < column ? m_edges : m_mirrored, std::minmax(row, column));
                }
                else if (entry != 0)
                {
                    list.Fail("holds " + FormatNumber(entry) + ", which is neither 0 nor 1");
                }
            }
            RequireCount(list, column, "entries in a row", n);
        }
        list.Finish();
        RequireCount(list, row, "rows", n);

        const auto [above, below] = boost::mismatch(m_edges, boost::sort(m_mirrored));
        if (above != m_edges.end() || below != m_mirrored.end())
        {
            const auto [a, b] =
                below == m_mirrored.end() || (above != m_edges.end() && *above < *below) ? *above
                                                                                         : *below;
            list.Fail("is not symmetric between nodes " + std::to_string(a) + " and " +
                      std::to_string(b));
        }
        return Graph(n, m_edges);
    }

    Graph ParseEdges(ListParser list, uint32_t n)
    {
        const auto readEnd = [&] {
            if (!list.HasItem())
            {
                list.Fail("holds a pair with fewer than two nodes");
            }
            const double node = list.ReadNumber();
            if (node < 0 || node >= n || node != std::floor(node))
            {
                list.Fail("names node " + FormatNumber(node) + ", but the nodes are 0 to " +
                          std::to_string(n - 1));
            }
            return static_cast<uint32_t>(node);
        };
        m_edges.clear();
        for (list.Open(); list.HasItem();)
        {
            list.Open();
            const uint32_t a = readEnd();
            AddEdge(list, m_edges, {a, readEnd()});
            if (list.HasItem())
            {
                list.Fail("holds a pair with more than two nodes");
            }
        }
        list.Finish();
        return Graph(n, m_edges);
    }

    static void AddEdge(const ListParser& list, std::vector<Edge>& edges, Edge edge)
    {
        if (edge.first == edge.second)
        {
            list.Fail("joins node " + std::to_string(edge.first) + " to itself");
        }
        if (edges.size() == MAX_FILE_EDGES)
        {
            throw LimitError("the row has over " + std::to_string(MAX_FILE_EDGES) + " edges");
        }
        edges.push_back(edge);
    }

    uint32_t ParseTxSlots(std::string_view cell) const
    {
        if (cell.empty() && !m_txSlots)
        {
            throw InputError("the row has no T; give the frame length with -T");
        }
        const double value = cell.empty() ? *m_txSlots : ParseNumber(cell).value_or(0);
        if (!cell.empty() && (value < 1 || value > MAX_TX_SLOTS || value != std::floor(value)))
        {
            throw InputError("T is " + Quote(cell) + ", not a whole number from 1 to " +
                             std::to_string(MAX_TX_SLOTS));
        }
        return static_cast<uint32_t>(value);
    }

    std::optional<uint32_t> m_txSlots;
    std::optional<Columns> m_columns;
    const char* m_missing{nullptr}; ///< what the nearest thing to a header lacked

    // Kept between rows for their capacity.
    std::vector<double> m_values;
    std::vector<Edge> m_edges;
    std::vector<Edge> m_mirrored; ///< from below a matrix's diagonal
};

} // namespace

void
ParseDataset(std::istream& input,
             const std::string& name,
             std::optional<uint32_t> txSlots,
             const std::function<void(Sample&&)>& visit)
{
    LineReader lines(input, name);
    CsvReader table([&lines](std::string& line) { return lines.Next(line); }, name);
    RowParser parser(txSlots);
    CsvRow row;
    const auto parseRow = [&] {
        try
        {
            return parser.Parse(row.fields);
        }
        catch (const InputError& error)
        {
            throw InputError(Locate(name, row.line, error.what()));
        }
        catch (const LimitError& error)
        {
            throw LimitError(Locate(name, row.line, error.what()));
        }
    };

    // NumPy writes a header as a comment.
    SplitRecord(Trim(table.leadingComment), table.separator, row.fields);
    if (any_of(row.fields, [](auto& field) { return ToKey(field) == ToKey(MATRIX_HEADING); }))
    {
        parseRow();
    }

    bool found = false;
    while (table.Next(row))
    {
        if (auto sample = parseRow())
        {
            found = true;
            visit(std::move(*sample));
        }
    }
    if (!found)
    {
        throw InputError(Locate(name,
                                0,
                                std::string("has no dataset rows, with the columns ") +
                                    MATRIX_HEADING + ", " + P_HEADING + " and " +
                                    THROUGHPUT_HEADING));
    }
}

Network
Sample::GetNetwork() const
{
    Network network{graph, frames, traffic, reception};
    // A dataset may name a longer queue, though no run that labelled one ever held more.
    network.traffic.queue = std::min(traffic.queue, MAX_QUEUE);
    if (frames.txSlots.empty())
    {
        network.frames.txSlots.assign(graph.GetNNodes(), txSlots);
    }
    return network;
}

bool
Sample::IsPlain() const
{
    const Frames lengths{frames.txSlots.empty() ? std::vector{txSlots} : frames.txSlots,
                         frames.collisionSlots};
    return lengths.GetCommonLength() == txSlots && IsSaturated(traffic, reception);
}

std::vector<Sample>
ReadDataset(const std::string& path, std::optional<uint32_t> txSlots)
{
    std::vector<Sample> samples;
    ForEachSample(path, txSlots, [&](Sample&& sample) { samples.push_back(std::move(sample)); });
    return samples;
}

void
ForEachSample(const std::string& path,
              std::optional<uint32_t> txSlots,
              const std::function<void(Sample&&)>& visit)
{
    std::ifstream file = OpenInput(path);
    ParseDataset(file, path, txSlots, visit);
}

} // namespace pcsma
