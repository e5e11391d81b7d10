// SPDX-License-Identifier: GPL-2.0-only

#include "api/prediction.h"
#include "api/wifi.h"
#include "base/text.h"
#include "cli/draw/layout.h"
#include "cli/draw/picture.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"
#include "pcsma-models.h"

#include <algorithm>
#include <cmath>
#include <iostream>

namespace pcsma
{

namespace
{

constexpr uint32_t MAX_DRAWN_NODES = 10000;
constexpr std::size_t MAX_DRAWN_EDGES = 200000;
constexpr double MAX_DRAWN_COORDINATE = 1e15;

struct DrawRequest : WifiRequest
{
    Report Answer() const override;
    bool WantsSvg() const;

    /// Find the throughput, and say in @p origin how.
    Explanation Evaluate(const Network& network,
                         const std::vector<double>& given,
                         std::string& origin) const;
    Picture GetPicture(const Network& network) const;
    Picture GetPicture(const Site& site) const;

    Option out{this, "-o,--out FILE", "The file to write, instead of standard output."};
    Option format{this, "--format svg|dot", "By default what --out ends in, or else dot."};
    Option model{
        this,
        "--model NAME",
        "What finds the throughput: exact, auto, hybrid, default, paper or a weights file. By "
        "default exact, or auto where there is traffic."};
    ValuesOption throughput{this,
                            "--throughput FILE",
                            "Shade by the throughput column of a CSV file instead.",
                            {"throughput", 0, 1}};
    Option blame{this, "--blame", "Draw an arrow to each node from the one that costs it most."};
    MemoryOption memory{this};
};

bool
DrawRequest::WantsSvg() const
{
    if (format.IsGiven() || !out.IsGiven())
    {
        return format.GetOr("dot") == "svg";
    }
    const std::string path = ToLower(out.Get());
    if (!EndsWith(path, ".svg") && !EndsWith(path, ".dot") && !EndsWith(path, ".gv"))
    {
        throw InputError(
            "--out must end in .svg, .dot or .gv, unless --format says which to write");
    }
    return EndsWith(path, ".svg");
}

void
RequireDrawable(const Graph& graph)
{
    if (graph.GetNNodes() > MAX_DRAWN_NODES || graph.GetNEdges() > MAX_DRAWN_EDGES)
    {
        throw LimitError("a picture holds at most " + std::to_string(MAX_DRAWN_NODES) +
                         " nodes and " + std::to_string(MAX_DRAWN_EDGES) + " edges");
    }
    for (const Position& position : graph.GetPositions())
    {
        if (std::hypot(position.x, position.y) > MAX_DRAWN_COORDINATE)
        {
            throw LimitError("a coordinate is over 1e15, too large to draw");
        }
    }
}

/// The last part of @p path, if a picture can show it.
std::string
GetFileName(const std::string& path)
{
    const std::string name = path.substr(path.find_last_of('/') + 1);
    return IsUtf8(name) && name != "-" ? name : "";
}

Explanation
DrawRequest::Evaluate(const Network& network,
                      const std::vector<double>& given,
                      std::string& origin) const
{
    const bool isPlain = network.IsSaturated() && network.frames.GetCommonLength();
    const std::string name = model.GetOr(isPlain ? "exact" : "auto");
    const auto made = MakeModel(name, Backend::NATIVE, memory.GetBytes());
    try
    {
        Predictor predictor(network, made);
        const Remedy remedy = GetRemedy(name);
        Explanation result =
            blame.IsGiven()
                ? Explain(predictor, given, 1, DEFAULT_TOLERANCE, remedy, ShowProgress("node"))
                : Explanation{Predict(predictor, given, DEFAULT_TOLERANCE, remedy)};
        WarnOfEach(result.estimate.warnings);
        origin = result.estimate.isExact ? "exact" : "predicted by " + GetFileName(name);
        return result;
    }
    catch (const LimitError& error)
    {
        throw LimitError(error.what() +
                         std::string(made->IsExact() ? "; to draw, use --model default" : ""));
    }
}

std::string
DescribeFrames(const std::vector<uint32_t>& lengths)
{
    const auto [low, high] = std::minmax_element(lengths.begin(), lengths.end());
    return ", T = " + std::to_string(*low) + (*low < *high ? " to " + std::to_string(*high) : "");
}

Picture
DrawRequest::GetPicture(const Network& network) const
{
    const Graph& graph = network.graph;
    const bool evaluate = txSlots.IsGiven() || model.IsGiven() || blame.IsGiven();
    const auto given = evaluate ? ReadValues(p, graph) : FindValues(p, graph);
    Explanation found;
    Prediction& result = found.estimate.prediction;
    std::string origin;
    if (throughput.IsGiven())
    {
        if (model.IsGiven())
        {
            throw InputError("give either --throughput or --model");
        }
        blame.RejectUnused("with --throughput");
        result.throughput = ReadValues(throughput, graph);
        origin = "as given";
    }
    else if (evaluate)
    {
        found = Evaluate(network, given, origin);
    }
    else if (!given.empty())
    {
        Warn("the nodes are not shaded; give -T or --throughput");
    }
    origin += txSlots.IsGiven() ? DescribeFrames(network.frames.txSlots) : "";
    Picture picture = DescribePicture(graph, GetFileName(operand.Get()), given, result, origin);
    if (blame.IsGiven())
    {
        AddArrows(picture, graph, found);
    }
    return picture;
}

Picture
DrawRequest::GetPicture(const Site& site) const
{
    model.RejectUnused("for a site, which is always replayed");
    blame.RejectUnused("for a site");
    throughput.RejectUnused("for a site; see --downlink and --uplink");
    std::vector<double> mbps;
    if (!site.traffic.flows.empty())
    {
        const WifiResult result = PredictSite(site);
        WarnOfEach(result.warnings);
        mbps = GetReceived(site.traffic.flows, result);
        std::transform(mbps.begin(), mbps.end(), result.mbps.begin(), mbps.begin(), std::plus<>());
    }
    return DescribeSite(site, GetFileName(operand.Get()), mbps);
}

std::vector<Position>
GetPlaces(const Graph& graph)
{
    if (!graph.GetPositions().empty())
    {
        return graph.GetPositions();
    }
    if (auto places = LayOutWithGraphviz(graph))
    {
        return std::move(*places);
    }
    Warn("the nodes are on a circle, since Graphviz did not run; install the package graphviz");
    return LayOutOnCircle(graph.GetNNodes());
}

Report
DrawRequest::Answer() const
{
    const bool svg = WantsSvg();
    const bool needsFrames =
        txSlots.IsGiven() || ((model.IsGiven() || blame.IsGiven()) && !throughput.IsGiven());
    const std::optional<Site> site = FindSite();
    if (!site)
    {
        wifi.RejectUnused("unless GRAPH is a site");
    }
    const Network network = site ? Network{site->GetGraph()}
                                 : ReadNetwork(needsFrames ? std::nullopt : std::optional(1U));
    const Graph& graph = network.graph;
    RequireDrawable(graph);
    std::optional<AtomicFile> output;
    if (out.IsGiven())
    {
        output.emplace(out.Get());
    }
    const Picture picture = site ? GetPicture(*site) : GetPicture(network);
    const std::string text =
        svg ? FormatSvg(graph, picture, GetPlaces(graph)) : FormatDot(graph, picture);
    if (output)
    {
        output->Write(text);
        output->Commit();
    }
    else
    {
        std::cout << text;
    }
    return {};
}

const Registration REGISTRATION(
    {MakeRequest<DrawRequest>,
     "draw",
     "GRAPH [-p P -T N] [-o FILE] [options]",
     "Draw the conflict graph, shaded by throughput, as SVG or DOT",
     "Nodes are labelled with p and shaded by throughput, and starved ones have a red ring. "
     "They stand at their positions if the file has any, and else Graphviz lays them out. "
     "Without -p and -T it draws the bare graph.\n\n"
     "A Wi-Fi site is drawn as its cells, coloured by channel. With --downlink or --uplink, its "
     "stations are shaded by their Mb/s.",
     "pcsma draw campus.edges -p 0.1 -T 5 -o campus.svg\n"
     "pcsma simulate campus.edges -p 0.1 -T 5 --format csv > run.csv\n"
     "pcsma draw campus.edges -p run.csv --throughput run.csv -o run.svg",
     Command::PRINTS});

} // namespace

} // namespace pcsma
