// SPDX-License-Identifier: GPL-2.0-only

// The extension module. It runs the command line's own commands on words that the package makes
// from keywords, so it names no option and no result, and cannot fall behind them.

#include "base/interrupt.h"
#include "base/progress.h"
#include "pcsma-error.h"
#include "python/host.h"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

namespace pcsma
{

namespace
{

using Words = std::vector<std::string>;

const CommandRegistration READ(DescribeRead);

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

/// While it lives, the GIL is free, Ctrl-C is heeded, and warnings are kept for a Python list.
class LongCall
{
  public:
    LongCall()
        : m_check(SetInterruptCheck(CheckSignals))
    {
        CollectWarnings(&m_warnings);
    }

    ~LongCall()
    {
        CollectWarnings(nullptr);
        SetInterruptCheck(m_check);
    }

    LongCall(const LongCall&) = delete;
    LongCall& operator=(const LongCall&) = delete;

    /// The result of @p work. Its warnings are appended to @p warnings.
    template <typename Work>
    auto Run(py::list& warnings, const Work& work)
    {
        auto result = [&] {
            const py::gil_scoped_release release;
            return work();
        }();
        for (const std::string& warning : m_warnings)
        {
            warnings.append(ToText(warning));
        }
        return result;
    }

  private:
    InterruptCheck m_check;
    Words m_warnings;
};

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

Arguments
Parse(const Command& command, const Words& words, const Words& nodeNames)
{
    Arguments arguments(command.options, words);
    arguments.nodeNames = nodeNames;
    return arguments;
}

Command
FindCommand(const std::string& name)
{
    for (const Command& command : CommandRegistration::GetCommands())
    {
        if (command.name == name && command.answer != nullptr)
        {
            return command;
        }
    }
    throw InputError(name + " is not in this build");
}

py::tuple
Describe(const std::string& name)
{
    const Command command = name == "Predictor" ? DescribePredictor() : FindCommand(name);
    py::list options;
    for (const Option& option : command.options)
    {
        options.append(py::make_tuple(option.name, option.value, option.help, option.fallback));
    }
    return py::make_tuple(command.description, options);
}

py::tuple
Answer(const std::string& name, const Words& words, const Words& nodeNames, py::list& warnings)
{
    const Command command = FindCommand(name);
    const Arguments arguments = Parse(command, words, nodeNames);
    return ToPython(LongCall().Run(warnings, [&] { return command.answer(arguments); }));
}

Predictor
Construct(const Words& words, const Words& nodeNames, py::list& warnings)
{
    const Arguments arguments = Parse(DescribePredictor(), words, nodeNames);
    return LongCall().Run(warnings, [&] { return MakePredictor(arguments); });
}

py::list
ListNodes(const Predictor& predictor)
{
    const Graph& graph = predictor.GetNetwork().graph;
    py::list names;
    for (uint32_t node = 0; node < graph.GetNNodes(); ++node)
    {
        names.append(ToText(graph.GetName(node)));
    }
    return names;
}

py::tuple
Evaluate(Predictor& predictor, const std::vector<double>& p, py::list& warnings)
{
    return ToPython(LongCall().Run(warnings, [&] { return ReportQuantities(predictor, p); }));
}

/// @param weights in the order of Prediction's members
std::vector<double>
Gradient(Predictor& predictor, const std::array<std::vector<double>, 6>& weights)
{
    const Prediction named{weights[0], weights[1], weights[2], weights[3], weights[4], weights[5]};
    py::list warnings;
    return LongCall().Run(warnings, [&] { return predictor.Gradient(named); });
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
    core.def("describe", Describe);
    core.def("answer", Answer);
    py::class_<Predictor>(core, "Predictor", py::module_local())
        .def(py::init(&Construct))
        .def("nodes", ListNodes)
        .def("evaluate", Evaluate)
        .def("gradient", Gradient);
}
