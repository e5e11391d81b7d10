// SPDX-License-Identifier: GPL-2.0-only

#include "api/network.h"

#include "base/quantity.h"
#include "base/text.h"
#include "io/node-table.h"
#include "io/streams.h"
#include "pcsma-error.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace pcsma
{

namespace
{

std::string
ToPath(const Option& operand)
{
    return operand.Get() == "-" ? "/dev/stdin" : operand.Get();
}

} // namespace

FileOptions::FileOptions(OptionGroup* owner)
    : OptionGroup(owner, "Reading graph files")
{
}

std::string
FileOptions::ListFormats()
{
    return Join(GetGraphFormatNames(), "|");
}

GraphFileOptions
FileOptions::Get() const
{
    GraphFileOptions options;
    options.format = static_cast<GraphFormat>(format.GetIndex());
    // The file says to which unit these are converted.
    const auto find = [](const NumberOption& option, std::string& unit) {
        const auto typed = ParseQuantity(option.GetOr(""));
        unit = unit.empty() && typed ? typed->unit.name : unit;
        return option.Find(unit);
    };
    options.range = find(range, options.rangeUnit);
    options.minLink = find(minLink, options.linkUnit);
    options.maxLink = find(maxLink, options.linkUnit);
    options.columns = columns.IsGiven() ? columns.GetItems() : std::vector<std::string>();
    options.skipLines = skipLines.Find();
    options.encoding = encoding.GetOr("");
    options.symmetrize = symmetrize.IsGiven();
    options.dropSelfLoops = dropSelfLoops.IsGiven();
    options.warn = Warn;
    return options;
}

// Here, so that the options' constructors are compiled once.
GraphRequest::GraphRequest() = default;
NetworkRequest::NetworkRequest() = default;

GraphFile
GraphRequest::ReadGraph(bool isSinr) const
{
    GraphFileOptions options = file.Get();
    options.sinr = isSinr;
    return ReadGraph(options);
}

GraphFile
GraphRequest::ReadGraph(const GraphFileOptions& options) const
{
    const std::optional<std::string>& held = m_piped ? m_piped : operand.content;
    std::istringstream content(held.value_or(""));
    GraphFile read = held ? ReadGraphFile(content, operand.Get(), options)
                          : ReadGraphFile(ToPath(operand), options);
    if (!operand.nodeNames.empty())
    {
        read.graph.SetNames(operand.nodeNames);
    }
    return read;
}

std::unique_ptr<std::istream>
GraphRequest::Open() const
{
    if (std::error_code ignored;
        !operand.content && !m_piped && std::filesystem::is_other(ToPath(operand), ignored))
    {
        std::ifstream pipe(ToPath(operand), std::ios::binary);
        m_piped.emplace();
        for (char c = 0; m_piped->size() <= MAX_FILE_BYTES && pipe.get(c);)
        {
            m_piped->push_back(c);
        }
    }
    if (const std::optional<std::string>& held = m_piped ? m_piped : operand.content)
    {
        return std::make_unique<std::istringstream>(*held);
    }
    return OpenFile(ToPath(operand));
}

bool
GraphRequest::HasEdgesAlone() const
{
    Open(); // A pipe is held, to be read again.

    // The reader asks for these flags wherever the rows could be positions or powers.
    bool isOther = false;
    GraphFileOptions options = file.Get();
    options.warn = [&isOther](const std::string& message) {
        isOther = isOther || message.find("--range") != std::string::npos;
    };
    try
    {
        const GraphFile read = ReadGraph(options);
        const auto isPower = [](const LinkValue& link) { return link.value < 0; };
        return !isOther && read.graph.GetPositions().empty() &&
               std::none_of(read.links.begin(), read.links.end(), isPower);
    }
    catch (const InputError& error)
    {
        options.warn(error.what());
        return !isOther && std::string_view(error.what()).find("--min-link") == std::string::npos;
    }
}

std::string
GraphRequest::ListEqual(std::string_view unit) const
{
    return std::string(unit);
}

std::vector<Flow>
GraphRequest::ReadFlows(const Option& option, const Graph& graph, const std::string& equal) const
{
    const std::string encoding = file.encoding.GetOr("");
    NodeColumn column = LOAD_COLUMN;
    const std::string unit = ListEqual(column.unit) + equal;
    column.unit = unit;
    std::istringstream content(option.content.value_or(""));
    return option.content ? pcsma::ReadFlows(content, option.Get(), graph, encoding, Warn, column)
                          : pcsma::ReadFlows(option.Get(), graph, encoding, Warn, column);
}

std::vector<double>
GraphRequest::ReadValues(const ValuesOption& option,
                         const Graph& graph,
                         const std::string& equal) const
{
    return ReadValues(option, option.column, graph, equal);
}

std::vector<double>
GraphRequest::ReadValues(const Option& option,
                         NodeColumn column,
                         const Graph& graph,
                         const std::string& equal) const
{
    const std::string encoding = file.encoding.GetOr("");
    const std::string unit = ListEqual(column.unit) + equal;
    column.unit = unit;
    std::istringstream content(option.content.value_or(""));
    return option.content ? ReadNodeValues(content, option.Get(), graph, column, encoding, Warn)
                          : ReadNodeValues(option.Get(), graph, column, encoding, Warn);
}

std::vector<double>
GraphRequest::FindValues(const ValuesOption& option, const Graph& graph) const
{
    return option.IsGiven() ? ReadValues(option, graph) : std::vector<double>();
}

Radio
NetworkRequest::GetRadio() const
{
    return {txPower.Get(), referenceLoss.Get(), exponent.Get(), lossPerMetre.Get()};
}

Network
NetworkRequest::ReadTopology(std::optional<double> sinrDb) const
{
    const auto rule = static_cast<Reception::Rule>(reception.GetIndex());
    const bool isChosen = reception.IsGiven() || file.range.IsGiven();
    if (rule != Reception::SINR && (!sinrDb || !flows.IsGiven() || isChosen || HasEdgesAlone()))
    {
        sinr.RejectUnused("without --reception sinr");
        return {ReadGraph().graph, {}, {}, {rule}};
    }
    file.range.RejectUnused("with --reception sinr, where power settles who hears");
    GraphFile read = ReadGraph(true);
    Network network{std::move(read.graph)};
    network.reception.senseDbm = senseThreshold.Get();
    network.reception.noiseDbm = noise.Get();
    network.reception.sinrDb = sinrDb.value_or(sinrThreshold.Get());
    if (read.links.empty())
    {
        SetRadio(network, GetRadio());
    }
    else
    {
        radio.RejectUnused("when the file holds received powers");
        SetPowers(network, std::move(read.links));
    }
    return network;
}

std::vector<uint32_t>
NetworkRequest::ReadLengths(const Graph& graph) const
{
    // One number is held to the rules of a count, which "50%" is not.
    if (const std::string text = txSlots.Get(); text.find(',') == text.npos && ParseNumber(text))
    {
        return std::vector<uint32_t>(graph.GetNNodes(),
                                     txSlots.GetNumber<uint64_t>(1, MAX_TX_SLOTS));
    }
    const std::vector<double> lengths = ReadValues(txSlots, graph);
    return {lengths.begin(), lengths.end()};
}

Network
NetworkRequest::ReadNetwork(std::optional<uint32_t> length, std::optional<double> sinrDb) const
{
    Network network = ReadTopology(sinrDb);
    const Graph& graph = network.graph;
    network.frames.txSlots = length ? std::vector(graph.GetNNodes(), *length) : ReadLengths(graph);
    network.frames.collisionSlots = collisionSlots.Find().value_or(0);
    if (flows.IsGiven() && load.IsGiven())
    {
        throw InputError("--load cannot go with --flows, whose file gives each flow's load");
    }
    const auto common = Frames{network.frames.txSlots}.GetCommonLength();
    const std::string equal =
        common && !length ? ", " + FormatNumber(1.0 / *common) + " frames/slot" : "";
    network.traffic.flows = flows.IsGiven()  ? ReadFlows(flows, graph, equal)
                            : load.IsGiven() ? MakeBroadcasts(ReadValues(load, graph, equal))
                                             : std::vector<Flow>();
    if (network.traffic.flows.empty())
    {
        arrivals.RejectUnused("without --load or --flows");
    }
    for (Flow& flow : network.traffic.flows)
    {
        flow.arrivals = arrivals.IsGiven() ? Arrivals::Parse(arrivals.Get()) : flow.arrivals;
    }
    network.traffic.queue = queue.Get();
    network.traffic.retries = retries.Find();
    network.Check();
    return network;
}

Network
NetworkRequest::ReadWifiNetwork(double sinrDb) const
{
    p.RejectUnused("with --wifi, where the contention window takes its place");
    txSlots.RejectUnused("with --wifi, where --rate and --payload settle it");
    collisionSlots.RejectUnused("with --wifi; see --rts");
    Network network = ReadNetwork(1, sinrDb);
    if (network.reception.rule == Reception::SINR && !reception.IsGiven() &&
        !network.graph.HasNames())
    {
        // Two bare columns could be either.
        Warn("took GRAPH for positions; say so with --reception sinr, or give --reception "
             "hidden-terminals if it lists edges");
    }
    return network;
}

bool
NetworkRequest::IsPlain(const Network& network) const
{
    return network.IsSaturated() && network.frames.GetCommonLength() && !traffic.IsAnyGiven();
}

bool
HasPaths(const Network& network)
{
    const std::vector<Flow>& flows = network.traffic.flows;
    return std::any_of(flows.begin(), flows.end(), [](const Flow& flow) {
        return flow.path.size() > 1;
    });
}

Report
ReportFlows(const Network& network,
            const std::vector<double>& throughput,
            const std::vector<double>& delay)
{
    const auto source = [&](const Flow& flow) { return network.graph.GetName(flow.path.front()); };
    const auto sink = [&](const Flow& flow) { return network.graph.GetName(flow.path.back()); };
    Report report;
    report.AddColumnOf("flow_source", network.traffic.flows, source);
    report.AddColumnOf("flow_destination", network.traffic.flows, sink);
    report.AddColumn("flow_throughput", throughput);
    report.AddColumn("flow_delay", delay);
    return report;
}

} // namespace pcsma
