// SPDX-License-Identifier: GPL-2.0-only

// Boost's GraphML reader recurses without a limit, and gives neither ids nor lines, hence Expat.

#include "io/internal/link-reader.h"

#include <expat.h>

namespace pcsma
{

namespace
{

using Attributes = const XML_Char**;

std::optional<std::string_view>
FindAttribute(Attributes attributes, std::string_view name)
{
    while (*attributes != nullptr && ToLower(attributes[0]) != name)
    {
        attributes += 2;
    }
    return *attributes != nullptr ? std::optional(Trim(attributes[1])) : std::nullopt;
}

class GraphMlReader
{
  public:
    // Text that is valid UTF-8 has been decoded already, whatever its declaration says.
    explicit GraphMlReader(const Source& source)
        : m_source(source),
          m_parser(XML_ParserCreate(IsUtf8(source.GetText()) ? "UTF-8" : nullptr), XML_ParserFree),
          m_records{source}
    {
        if (!m_parser)
        {
            throw std::bad_alloc();
        }
    }

    GraphFile Read()
    {
        std::string_view text = m_source.GetText();
        for (; !text.empty() && !StartsWith(Trim(text.substr(0, text.find('\n'))), "<");
             ++m_linesAbove)
        {
            TakeLine(text);
        }
        text = Trim(text);
        XML_SetUserData(m_parser.get(), this);
        XML_SetElementHandler(m_parser.get(),
                              Call<&GraphMlReader::Open>,
                              Call<&GraphMlReader::Close>);
        XML_SetCharacterDataHandler(m_parser.get(), Call<&GraphMlReader::Collect>);
        XML_SetStartDoctypeDeclHandler(m_parser.get(), Call<&GraphMlReader::CheckDoctype>);
        const auto status =
            XML_Parse(m_parser.get(), text.data(), static_cast<int>(text.size()), XML_TRUE);
        if (m_failure)
        {
            std::rethrow_exception(m_failure);
        }
        if (status != XML_STATUS_OK)
        {
            m_source.Fail(GetLine(),
                          std::string("bad XML: ") +
                              XML_ErrorString(XML_GetErrorCode(m_parser.get())) +
                              (IsUtf8(text) ? "" : "; name the file's code page with --encoding"));
        }
        const GraphBuilder& builder = m_records.builder;
        for (uint32_t node = 0; node < builder.GetNNodes(); ++node)
        {
            if (m_declared.count(node) == 0)
            {
                m_source.Fail(builder.lines[node],
                              "the edge names node " + Quote(builder.names[node]) +
                                  ", which no <node> declares");
            }
        }
        return m_records.Build(GraphFormat::GRAPHML);
    }

  private:
    /// Calls a method for Expat, which is C, so that no exception passes through it.
    template <auto Method, typename... Parameters>
    static void Call(void* data, Parameters... parameters)
    {
        auto& reader = *static_cast<GraphMlReader*>(data);
        try
        {
            if (!reader.m_failure)
            {
                (reader.*Method)(parameters...);
            }
        }
        catch (...)
        {
            reader.m_failure = std::current_exception();
            XML_StopParser(reader.m_parser.get(), XML_FALSE);
        }
    }

    std::size_t GetLine() const
    {
        return m_linesAbove + XML_GetCurrentLineNumber(m_parser.get());
    }

    std::string_view Require(Attributes attributes, const std::string& name) const
    {
        const auto value = FindAttribute(attributes, name);
        if (!value)
        {
            m_source.Fail(GetLine(), "the <" + m_path.back() + "> has no " + name);
        }
        return *value;
    }

    /// Entities can expand without bound, or name other files.
    void CheckDoctype(const XML_Char* /*name*/,
                      const XML_Char* /*system*/,
                      const XML_Char* /*id*/,
                      int hasSubset)
    {
        if (hasSubset != 0)
        {
            m_source.Fail(GetLine(), "a DOCTYPE with definitions of its own is not read");
        }
    }

    void Open(const XML_Char* tag, Attributes attributes)
    {
        const std::string parent = m_path.empty() ? "" : m_path.back();
        const std::string_view prefixed = tag; // perhaps with a namespace
        const std::string& name =
            m_path.emplace_back(ToLower(prefixed.substr(prefixed.find(':') + 1)));
        m_source.RequireAtMost(GetLine(), m_path.size(), MAX_FILE_NESTING, "levels of nesting");
        m_value.clear();
        if (parent.empty() && name != "graphml")
        {
            RefuseForeignXml(m_source, GetLine(), name);
        }
        if (name == "hyperedge" || (name == "graph" && ++m_nGraphs > 1))
        {
            m_source.Fail(GetLine(),
                          name == "graph"
                              ? "a second or nested <graph>; a file holds one flat graph"
                              : "a <hyperedge> is not an edge between two nodes");
        }
        if (name == "key")
        {
            m_keys[std::string(Require(attributes, "id"))] =
                FindAttribute(attributes, "attr.name").value_or("");
        }
        else if (name == "node" && parent == "graph")
        {
            m_node = m_records.AddNode(GetLine(), Require(attributes, "id"));
            m_declared.insert(m_node);
        }
        else if (name == "edge" && parent == "graph")
        {
            // An edge may come before its nodes.
            const uint32_t node = m_records.AddNode(GetLine(), Require(attributes, "source"));
            m_edge = {node, m_records.AddNode(GetLine(), Require(attributes, "target"))};
            m_edgeLine = GetLine();
        }
        else if (name == "data" && IsData())
        {
            const std::string key(Require(attributes, "key"));
            m_attribute = m_keys.count(key) > 0 ? m_keys[key] : key;
        }
        else if ((name == "node" || name == "edge") && parent == "graphml")
        {
            m_source.Fail(GetLine(), "the <" + name + "> is outside the <graph>");
        }
    }

    bool IsData() const
    {
        return m_path.size() == 4 && m_path[1] == "graph" && IsIn(m_path[2], "node edge") &&
               m_path[3] == "data";
    }

    void Collect(const XML_Char* text, int length)
    {
        if (IsData())
        {
            m_value.append(text, static_cast<std::size_t>(length));
        }
    }

    void Close(const XML_Char* /*tag*/)
    {
        if (IsData())
        {
            (m_path[2] == "node" ? m_records.attributes[m_node] : m_edgeData)
                .emplace_back(m_attribute, m_value);
        }
        else if (m_path.back() == "edge" && m_edgeLine != 0)
        {
            m_records.links.AddRecord(std::exchange(m_edgeLine, 0), std::exchange(m_edgeData, {}));
            m_records.ends.push_back(m_edge);
        }
        m_path.pop_back();
    }

    const Source& m_source;
    std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> m_parser;
    Records m_records;
    std::exception_ptr m_failure;
    std::vector<std::string> m_path;           ///< the open elements
    std::map<std::string, std::string> m_keys; ///< attribute names by id
    std::unordered_set<uint32_t> m_declared;
    std::string m_attribute; ///< of the open `<data>`
    std::string m_value;
    std::size_t m_linesAbove{0};
    std::size_t m_nGraphs{0};
    uint32_t m_node{0};        ///< of the open `<node>`
    Edge m_edge;               ///< of the open `<edge>`
    std::size_t m_edgeLine{0}; ///< 0 outside one
    Record m_edgeData;
};

} // namespace

GraphFile
ReadGraphMl(const Source& source)
{
    return GraphMlReader(source).Read();
}

} // namespace pcsma
