// SPDX-License-Identifier: GPL-2.0-only

#include "base/text.h"
#include "cli/command.h"
#include "cli/draw/layout.h"
#include "cli/draw/picture.h"
#include "cli/memory-option.h"
#include "cli/network-options.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"
#include "pcsma-models.h"
#include "pcsma-predictor.h"

#include <algorithm>
#include <cmath>
#include <iostream>
#include <optional>

namespace pcsma
{

namespace
{

constexpr uint32_t MAX_DRAWN_NODES = 10000;
constexpr std::size_t MAX_DRAWN_EDGES = 200000;
constexpr double MAX_DRAWN_COORDINATE = 1e15;

bool
WantsSvg(const Arguments& arguments)
{
    if (arguments.Has("--format") || !arguments.Has("--out"))
    {
        return arguments.Has("--format") && arguments.GetString("--format") == "svg";
    }
    const std::string path = ToLower(arguments.GetString("--out"));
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

/// Find the throughput, and say in @p origin how.
Prediction
Evaluate(const Arguments& arguments,
         const Network& network,
         const std::vector<double>& p,
         std::string& origin)
{
    const bool isPlain = network.IsSaturated() && network.frames.GetCommonLength();
    const std::string name =
        arguments.Has("--model") ? arguments.GetString("--model") : (isPlain ? "exact" : "auto");
    const auto model = MakeModel(name, Backend::NATIVE, GetMemoryBudget(arguments));
    try
    {
        Predictor predictor(network, model);
        Prediction result = predictor.Evaluate(p);
        for (const std::string& warning : predictor.GetWarnings())
        {
            Warn(warning);
        }
        origin = predictor.IsExact() ? "exact" : "predicted by " + GetFileName(name);
        return result;
    }
    catch (const LimitError& error)
    {
        throw LimitError(error.what() +
                         std::string(model->IsExact() ? "; to draw, use --model default" : ""));
    }
}

std::string
DescribeFrames(const std::vector<uint32_t>& lengths)
{
    const auto [low, high] = std::minmax_element(lengths.begin(), lengths.end());
    return ", T = " + std::to_string(*low) + (*low < *high ? " to " + std::to_string(*high) : "");
}

Picture
GetPicture(const Arguments& arguments, const Network& network)
{
    const Graph& graph = network.graph;
    const bool evaluate = arguments.Has("-T") || arguments.Has("--model");
    const auto p =
        evaluate || arguments.Has("-p") ? GetNodeValues(arguments, graph) : std::vector<double>();
    Prediction result;
    std::string origin;
    if (arguments.Has("--throughput"))
    {
        if (arguments.Has("--model"))
        {
            throw InputError("give either --throughput or --model");
        }
        result.throughput = GetNodeValues(arguments, graph, "--throughput", {"throughput", 0, 1});
        origin = "as given";
    }
    else if (evaluate)
    {
        result = Evaluate(arguments, network, p, origin);
    }
    else if (!p.empty())
    {
        Warn("the nodes are not shaded; give -T or --throughput");
    }
    origin += arguments.Has("-T") ? DescribeFrames(network.frames.txSlots) : "";
    return DescribePicture(graph, GetFileName(arguments.GetString("GRAPH")), p, result, origin);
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

void
RunDraw(const Arguments& arguments)
{
    const bool svg = WantsSvg(arguments);
    const bool needsFrames =
        arguments.Has("-T") || (arguments.Has("--model") && !arguments.Has("--throughput"));
    const Network network = GetNetwork(arguments, needsFrames ? std::nullopt : std::optional(1U));
    const Graph& graph = network.graph;
    RequireDrawable(graph);
    std::optional<AtomicFile> file;
    if (arguments.Has("--out"))
    {
        file.emplace(arguments.GetString("--out"));
    }
    const Picture picture = GetPicture(arguments, network);
    const std::string text =
        svg ? FormatSvg(graph, picture, GetPlaces(graph)) : FormatDot(graph, picture);
    if (file)
    {
        file->Write(text);
        file->Commit();
    }
    else
    {
        std::cout << text;
    }
}

Command
DescribeDraw()
{
    Command command;
    command.name = "draw";
    command.usage = "GRAPH [-p P -T N] [-o FILE] [options]";
    command.summary = "Draw the conflict graph, shaded by throughput, as SVG or DOT";
    command.description =
        "Nodes are labelled with p and shaded by throughput, and starved ones have a red ring. "
        "They stand at their positions if the file has any, and else Graphviz lays them out. "
        "Without -p and -T it draws the bare graph.";
    command.example = "pcsma draw campus.edges -p 0.1 -T 5 -o campus.svg\n"
                      "pcsma simulate campus.edges -p 0.1 -T 5 --format csv > run.csv\n"
                      "pcsma draw campus.edges -p run.csv --throughput run.csv -o run.svg";
    command.Add({
        GraphOperand(),
        ProbabilityOption(),
        {"-o,--out", "FILE", "The file to write, instead of standard output."},
        {"--format", "svg|dot", "By default what --out ends in, or else dot."},
        {"--model",
         "NAME",
         "What finds the throughput: exact, auto, hybrid, default, paper or a weights file. By "
         "default exact, or auto where there is traffic."},
        {"--throughput", "FILE", "Shade by the throughput column of a CSV file instead."},
        MemoryOption(),
    });
    command.Add(NetworkFlags());
    command.run = RunDraw;
    return command;
}

const CommandRegistration REGISTRATION(DescribeDraw);

} // namespace

} // namespace pcsma
