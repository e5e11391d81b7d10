// SPDX-License-Identifier: GPL-2.0-only

#include "cli/network-options.h"

#include "base/text.h"
#include "cli/command.h"
#include "pcsma-error.h"
#include "pcsma-radio.h"

#include <algorithm>

namespace pcsma
{

namespace
{

constexpr double MAX_DB = 500;

std::vector<Option>
TrafficFlags()
{
    return {
        {"--collision-slots",
         "C",
         "a same-slot collision holds its senders for C slots, as with RTS/CTS; without it each "
         "runs its own T"},
        {"--load",
         "L",
         "Poisson frames a slot times T, or saturated, per node as for -p (column load)"},
        {"--flows",
         "FILE",
         "a table of source, destination and load, and perhaps weight and path; nodes on no path "
         "are silent"},
        {"--queue", "N", "the frames that a node can hold", std::to_string(Traffic().queue)},
        {"--retries", "N", "drop a frame that has failed this many retries; by default never"},
        {"--reception",
         "same-slot|hidden-terminals|sinr",
         "when a frame is lost; sinr reads GRAPH as positions, or as received powers in dBm",
         "same-slot"},
    };
}

/// The flags that turn positions into powers.
std::vector<Option>
RadioFlags()
{
    const Radio radio;
    return {
        {"--tx-power", "DBM", "for sinr, the power sent", FormatNumber(radio.txPowerDbm)},
        {"--reference-loss",
         "DB",
         "for sinr, the loss at 1 m and nearer",
         FormatNumber(radio.referenceLossDb)},
        {"--exponent", "X", "for sinr, the path-loss exponent", FormatNumber(radio.exponent)},
    };
}

std::vector<Option>
ThresholdFlags()
{
    const Reception reception;
    return {
        {"--sense-threshold",
         "DBM",
         "for sinr, the summed power at which a node defers",
         FormatNumber(reception.senseDbm)},
        {"--noise", "DBM", "for sinr, the noise power", FormatNumber(reception.noiseDbm)},
        {"--sinr-threshold",
         "DB",
         "for sinr, the ratio that a frame needs",
         FormatNumber(reception.sinrDb)},
    };
}

void
RejectAll(const Arguments& arguments, const std::vector<Option>& flags, const std::string& reason)
{
    for (const Option& flag : flags)
    {
        arguments.RejectUnused(flag.name, reason);
    }
}

Network
GetSinrNetwork(const Arguments& arguments, std::optional<double> sinrDb)
{
    GraphFile file = GetGraphFile(arguments, true);
    const auto getDb = [&](const char* name) { return arguments.GetNumber(name, -MAX_DB, MAX_DB); };
    Network network{std::move(file.graph)};
    network.reception.senseDbm = getDb("--sense-threshold");
    network.reception.noiseDbm = getDb("--noise");
    network.reception.sinrDb = sinrDb.value_or(getDb("--sinr-threshold"));
    if (file.links.empty())
    {
        const double exponent = arguments.GetNumber("--exponent", 0.1, 100);
        SetRadio(network, {getDb("--tx-power"), getDb("--reference-loss"), exponent});
    }
    else
    {
        RejectAll(arguments, RadioFlags(), "when the file holds received powers");
        SetPowers(network, std::move(file.links));
    }
    return network;
}

/// The graph and the reception rule, which settles how the file is read.
Network
GetTopology(const Arguments& arguments, std::optional<double> sinrDb)
{
    const std::string rule = arguments.GetString("--reception");
    const bool isChosen = arguments.Has("--reception") || arguments.Has("--range");
    if (rule == "sinr" || (sinrDb && arguments.Has("--flows") && !isChosen))
    {
        arguments.RejectUnused("--range", "with --reception sinr, where power settles who hears");
        return GetSinrNetwork(arguments, sinrDb);
    }
    RejectAll(arguments, RadioFlags(), "without --reception sinr");
    RejectAll(arguments, ThresholdFlags(), "without --reception sinr");
    Network network{GetGraph(arguments)};
    network.reception.rule =
        rule == "same-slot" ? Reception::SAME_SLOT : Reception::HIDDEN_TERMINALS;
    return network;
}

std::vector<uint32_t>
GetFrameLengths(const Arguments& arguments, const Graph& graph)
{
    const std::string text = arguments.GetString("-T");
    if (text.find(',') == std::string::npos && ParseNumber(text))
    {
        return std::vector<uint32_t>(graph.GetNNodes(), GetTxSlots(arguments));
    }
    const std::vector<double> lengths = GetNodeValues(arguments, graph, "-T", TX_SLOTS_COLUMN);
    return {lengths.begin(), lengths.end()};
}

Traffic
GetTraffic(const Arguments& arguments, const Graph& graph)
{
    Traffic traffic;
    if (arguments.Has("--flows"))
    {
        if (arguments.Has("--load"))
        {
            throw InputError("--load cannot go with --flows, whose file gives each flow's load");
        }
        const std::string encoding = GetGraphFileOptions(arguments).encoding;
        traffic.flows = ReadFlows(arguments.GetString("--flows"), graph, encoding, Warn);
    }
    else if (arguments.Has("--load"))
    {
        traffic.flows = MakeBroadcasts(GetNodeValues(arguments, graph, "--load", LOAD_COLUMN));
    }
    traffic.queue = static_cast<uint32_t>(arguments.GetInteger("--queue", 1, UINT32_MAX));
    if (arguments.Has("--retries"))
    {
        traffic.retries = arguments.GetInteger("--retries", 0, UINT32_MAX - 1);
    }
    return traffic;
}

} // namespace

std::vector<Option>
NetworkOptions()
{
    std::vector<Option> options = NetworkFlags();
    options.insert(options.begin(), {GraphOperand(), ProbabilityOption(), FormatOption()});
    return options;
}

std::vector<Option>
NetworkFlags()
{
    std::vector<Option> options = {
        {"-T",
         "N",
         "the length of a frame in slots: one number, or per node as for -p (column T)"}};
    for (const auto& more : {TrafficFlags(), RadioFlags(), ThresholdFlags(), GraphFileFlags()})
    {
        options.insert(options.end(), more.begin(), more.end());
    }
    return options;
}

bool
HasTrafficFlags(const Arguments& arguments)
{
    const std::vector<Option> flags = TrafficFlags();
    return std::any_of(flags.begin(), flags.end(), [&](const Option& flag) {
        return arguments.Has(flag.name);
    });
}

Network
GetNetwork(const Arguments& arguments,
           std::optional<uint32_t> txSlots,
           std::optional<double> sinrDb)
{
    Network network = GetTopology(arguments, sinrDb);
    const Graph& graph = network.graph;
    network.frames.txSlots = txSlots ? std::vector<uint32_t>(graph.GetNNodes(), *txSlots)
                                     : GetFrameLengths(arguments, graph);
    if (arguments.Has("--collision-slots"))
    {
        network.frames.collisionSlots = arguments.GetInteger("--collision-slots", 1, MAX_TX_SLOTS);
    }
    network.traffic = GetTraffic(arguments, graph);
    network.Check();
    return network;
}

} // namespace pcsma
