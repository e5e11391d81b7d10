// SPDX-License-Identifier: GPL-2.0-only

// The extension module. It fills in the requests of api/ and hands back their reports, so it names
// no option and no key of a command, and cannot fall behind them.

#include "api/prediction.h"
#include "api/wifi.h"
#include "base/interrupt.h"
#include "dcf/site-file.h"
#include "pcsma-error.h"
#include "pcsma-models.h"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <istream>

namespace py = pybind11;

namespace pcsma
{

namespace
{

Report
ReportNodes(const Graph& graph)
{
    Report report;
    report.AddColumn("nodes", ListNames(graph));
    return report;
}

/// Its options are all that describe a graph, and its answer lists the nodes.
struct GraphNodesRequest : GraphRequest
{
    Report Answer() const override
    {
        return ReportNodes(ReadGraph().graph);
    }
};

/// Likewise for a network.
struct NetworkNodesRequest : WifiRequest
{
    Report Answer() const override
    {
        if (const std::optional<Site> site = wifi.IsOn() ? FindSite() : std::nullopt)
        {
            return ReportNodes(site->GetGraph());
        }
        return ReportNodes((wifi.IsOn() ? ReadAnyNetwork() : ReadNetwork(1)).graph);
    }
};

/// Its answer is a site's table, and says what its file leaves to the defaults.
struct SiteRowsRequest : GraphRequest
{
    Report Answer() const override
    {
        const Site site = FindSite(*Open(), operand.Get(), file.Get(), true).value_or(Site());
        Report report = ReportSite(site);
        report.AddColumnOf("has_power", site.nodes, [](auto& node) {
            return node.powerDbm.has_value();
        });
        report.AddColumnOf("has_channel", site.nodes, [](auto& node) { return node.channel > 0; });
        return report;
    }
};

/// Its answer lists the nodes, and leaves a Predictor for the calls that follow.
struct PredictorRequest : NetworkRequest
{
    PredictorRequest()
    {
        Remove(p);
    }

    Report Answer() const override
    {
        predictor.emplace(ReadNetwork(), MakeModel(model.Get(), std::nullopt, memory.GetBytes()));
        return ReportNodes(predictor->GetNetwork().graph);
    }

    Option model{this, "--model MODEL", "Any that optimize takes, such as exact.", "auto"};
    MemoryOption memory{this};
    mutable std::optional<Predictor> predictor;
};

const Registration GRAPH({MakeRequest<GraphNodesRequest>, "Graph", "", "", "", ""});
const Registration NETWORK({MakeRequest<NetworkNodesRequest>, "Network", "", "", "", ""});
const Registration SITE({MakeRequest<SiteRowsRequest>, "Site", "", "", "", ""});
const Registration PREDICTOR({MakeRequest<PredictorRequest>, "Predictor", "", "", "", ""});

/// Messages quote paths, which need not be UTF-8.
py::object
ToText(const std::string& text)
{
    return py::bytes(text).attr("decode")("utf-8", "replace");
}

/// Let Python's signal handlers run, though so seldom that waiting for the GIL costs nothing.
void
CheckSignals()
{
    constexpr double INTERVAL = 0.1;
    thread_local Stopwatch sinceLast;
    if (sinceLast.GetSeconds() > INTERVAL)
    {
        const py::gil_scoped_acquire gil;
        sinceLast = Stopwatch();
        if (PyErr_CheckSignals() != 0)
        {
            throw py::error_already_set();
        }
    }
}

/// Do @p work with the GIL free and Ctrl-C heeded, and append its warnings to @p warnings.
template <typename Work>
auto
RunLong(py::list& warnings, const Work& work)
{
    struct Scope
    {
        ~Scope()
        {
            SetInterruptCheck(previous);
        }

        InterruptCheck previous;
    };

    const Scope scope{SetInterruptCheck(CheckSignals)};
    SetWarningHandler([list = py::handle(warnings)](const std::string& line) {
        const py::gil_scoped_acquire gil;
        list.attr("append")(ToText(line));
    });
    const py::gil_scoped_release release;
    return work();
}

py::object
ToPython(const Report::Value& value)
{
    const auto* text = std::get_if<std::string>(&value);
    return text != nullptr ? ToText(*text) : py::cast(value);
}

/// The tuple (name, columns, keys, parts).
py::tuple
ToPython(const Report& report)
{
    py::dict columns;
    for (const Report::Column& column : report.GetColumns())
    {
        py::list values;
        for (const Report::Value& value : column.values)
        {
            values.append(ToPython(value));
        }
        columns[column.jsonName.c_str()] = values;
    }
    py::dict keys;
    for (const auto& [name, value] : report.GetKeys())
    {
        keys[name.c_str()] = ToPython(value);
    }
    py::list parts;
    for (const Report& part : report.GetParts())
    {
        parts.append(ToPython(part));
    }
    return py::make_tuple(report.GetName(), columns, keys, parts);
}

Command
FindCommand(const std::string& name)
{
    for (const Command& command : Registration::List())
    {
        if (command.name == name)
        {
            return command;
        }
    }
    throw InputError(name + " is not in this build");
}

/// The type of its keyword, in the words of pcsma._types.
std::string
Annotate(const Option& option)
{
    const std::vector<std::string> choices = option.GetChoices();
    if (!choices.empty())
    {
        return "Optional[Literal['" + Join(choices, "', '") + "']]";
    }
    if (dynamic_cast<const NumberOption*>(&option) || dynamic_cast<const CountOption*>(&option))
    {
        return "Optional[float]"; // 1e6 is a count too.
    }
    if (dynamic_cast<const ValuesOption*>(&option))
    {
        return "Values";
    }
    return option.value.empty() ? "Optional[bool]" : option.name == "--flows" ? "Flows" : "Text";
}

/// By keyword, the fields of pcsma._options.Option.
py::dict
ListOptions(const Request& request)
{
    using namespace py::literals;
    py::dict options;
    for (std::size_t place = 0; place < request.GetOptions().size(); ++place)
    {
        const Option& option = *request.GetOptions()[place];
        if (option.IsOperand())
        {
            continue;
        }
        std::string keyword = option.name.substr(option.name.find_first_not_of('-'));
        std::replace(keyword.begin(), keyword.end(), '-', '_');
        const auto* values = dynamic_cast<const ValuesOption*>(&option);
        options[keyword.c_str()] = py::dict("place"_a = place,
                                            "flag"_a = option.name,
                                            "value"_a = option.value,
                                            "help"_a = option.help,
                                            "default"_a = option.fallback,
                                            "annotation"_a = Annotate(option),
                                            "column"_a = values ? values->column.name : "");
    }
    return options;
}

/// @param place as ListOptions() gives it, or 0 for the graph
void
SetOption(Request& request,
          std::size_t place,
          const std::string& text,
          std::optional<std::string> content,
          std::vector<std::string> nodeNames)
{
    Option& option = *request.GetOptions().at(place);
    option.Set(text);
    option.content = std::move(content);
    option.nodeNames = std::move(nodeNames);
}

py::tuple
Answer(const Request& request, py::list& warnings)
{
    return ToPython(RunLong(warnings, [&] { return request.Answer(); }));
}

Predictor&
GetPredictor(const Request& request)
{
    return dynamic_cast<const PredictorRequest&>(request).predictor.value();
}

/// Evaluate at @p p, and name each quantity as the weights of the gradient are named.
Report
ReportQuantities(Predictor& predictor, const std::vector<double>& p)
{
    const Stopwatch stopwatch;
    const Prediction& prediction = predictor.Evaluate(p);
    const Graph& graph = predictor.GetNetwork().graph;
    Report report(graph, p, prediction.throughput, predictor.GetMethod(), stopwatch.GetSeconds());
    report.AddColumn("backlog", prediction.backlog);
    report.AddColumn("delay", prediction.delay);
    report.AddColumn("success", prediction.success);
    report.AddKey("exact", predictor.IsExact());
    report.AddKey("error", predictor.GetError());
    Report flows;
    flows.AddColumn("flow_throughput", prediction.flowThroughput);
    flows.AddColumn("flow_delay", prediction.flowDelay);
    report.AddTable(flows);
    WarnOfEach(predictor.GetWarnings());
    return report;
}

py::tuple
Evaluate(const Request& request, const std::vector<double>& p, py::list& warnings)
{
    return ToPython(RunLong(warnings, [&] { return ReportQuantities(GetPredictor(request), p); }));
}

/// @param weights in the order of Prediction's members
std::vector<double>
Gradient(const Request& request, const std::array<std::vector<double>, 6>& weights)
{
    const Prediction named{weights[0], weights[1], weights[2], weights[3], weights[4], weights[5]};
    py::list warnings;
    return RunLong(warnings, [&] { return GetPredictor(request).Gradient(named); });
}

void
Raise(const char* type, const std::exception& error)
{
    const py::object kind = py::module_::import("pcsma._errors").attr(type);
    PyErr_SetObject(kind.ptr(), ToText(error.what()).ptr());
}

void
Translate(std::exception_ptr thrown)
{
    try
    {
        std::rethrow_exception(std::move(thrown));
    }
    catch (const InputError& error)
    {
        Raise("InputError", error);
    }
    catch (const LimitError& error)
    {
        Raise("LimitError", error);
    }
}

} // namespace

} // namespace pcsma

PYBIND11_MODULE(_core, core)
{
    using namespace pcsma;
    py::register_local_exception_translator(Translate);
    core.attr("version") = PCSMA_VERSION;
    core.def("describe", [](const std::string& name) { return FindCommand(name).description; });
    py::class_<Request>(core, "Request", py::module_local())
        .def(py::init([](const std::string& name) { return FindCommand(name).makeRequest(); }))
        .def("options", ListOptions)
        .def("set", SetOption)
        .def("answer", Answer)
        .def("evaluate", Evaluate)
        .def("gradient", Gradient);
}
