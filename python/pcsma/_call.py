# SPDX-License-Identifier: GPL-2.0-only
"""Turns Python's arguments into the words of a command line, and its messages back."""

import csv
import difflib
import functools
import importlib
import inspect
import io
import math
import os
import re
import tempfile
import textwrap
import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Integral
from typing import Any, NamedTuple, TypeVar

import numpy as np

from . import _core
from ._errors import InputError, LimitError, PcsmaWarning
from ._graphs import write_graph
from ._result import Result

Function = TypeVar("Function", bound=Callable[..., Any])
FLOW_COLUMNS = ("source", "destination", "load", "weight", "path")


class Option(NamedTuple):
    flag: str
    value: str  # empty for a switch
    help: str
    default: str


def load_extension(command: str) -> Any:
    if command != "simulate":
        return _core
    try:
        return importlib.import_module("pcsma._ns3._core")
    except ImportError as error:
        cause = "then install pcsma again" if isinstance(error, ModuleNotFoundError) else error
        raise InputError(f"simulate needs ns-3: install it (libns3-dev); {cause}") from None


@functools.cache
def list_options(command: str) -> dict[str, Option]:
    """Return the command's options by keyword, without those that say how to print."""
    options = map(Option._make, load_extension(command).describe(command)[1])
    return {
        option.flag.lstrip("-").replace("-", "_"): option
        for option in options
        if option.flag.startswith("-") and option.flag != "--format"
    }


def documented(command: str) -> Callable[[Function], Function]:
    """Append the command's description and options to a docstring, and show them as keywords."""

    def decorate(function: Function) -> Function:
        try:
            options = list_options(command)
        except InputError:
            return function
        paragraphs = [inspect.getdoc(function) or "", load_extension(command).describe(command)[0]]
        entries = [
            f"{keyword} : {option.value or 'bool'}"
            + (f", default {option.default}\n" if option.default else "\n")
            + textwrap.indent(textwrap.fill(option.help, 90), "    ")
            for keyword, option in options.items()
        ]
        paragraphs[1] = textwrap.fill(paragraphs[1], 94)
        paragraphs.append("\n".join(["Other Parameters", "----------------", *entries]))
        function.__doc__ = to_keywords("\n\n".join(filter(None, paragraphs)), options)

        signature = inspect.signature(function)
        named = list(signature.parameters.values())[:-1]
        named += [
            inspect.Parameter(keyword, inspect.Parameter.KEYWORD_ONLY, default=None)
            for keyword in options
            if keyword not in signature.parameters
        ]
        setattr(function, "__signature__", signature.replace(parameters=named))
        return function

    return decorate


def to_keywords(message: str, options: Mapping[str, Option]) -> str:
    keywords = {option.flag: keyword for keyword, option in options.items()}
    return re.sub(r"(?<![\w'/-])--?[A-Za-z][a-z-]*", lambda m: keywords.get(m[0], m[0]), message)


def is_path(value: Any) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def to_word(value: Any) -> str:
    if is_path(value):
        return os.fsdecode(value)
    if isinstance(value, Integral):
        return str(int(value))
    try:
        number = float(value)
    except (TypeError, ValueError):
        raise InputError(f"expected a number or a string, not {value!r}") from None
    if number == math.inf:
        return "saturated"
    return str(int(number)) if number.is_integer() and abs(number) < 2**53 else repr(number)


def name_nodes(nodes: Iterable[Hashable], in_paths: bool) -> dict[str, Hashable]:
    """Give the nodes distinct names, which are what a file of values would call them if it can."""
    named: dict[str, Hashable] = {}
    for node in nodes:
        name = "".join(c if c.isprintable() else " " for c in str(node)[:200]).strip() or "_"
        if in_paths:  # where spaces and punctuation part the nodes
            name = re.sub(r"[^\w.:-]+", "_", name)
        if name in named:
            name += f"_{len(named)}"
        while name in named:
            name += "_"
        named[name] = node
    return named


class Call:
    """The words of one call. What was given in memory lies in temporary files meanwhile."""

    def __init__(self, command: str, folder: str) -> None:
        self.command = command
        self.folder = folder
        self.words: list[bytes] = []
        self.warnings: list[str] = []
        self.nodes: dict[str, Hashable] = {}  # by name; empty for a graph in a file
        self.names: dict[Hashable, str] = {}

    def write(self, name: str, text: str) -> str:
        path = os.path.join(self.folder, name)
        with open(path, "w", encoding="utf-8-sig", newline="") as file:
            file.write(text)
        return path

    def write_rows(self, name: str, rows: Iterable[Iterable[str]]) -> str:
        text = io.StringIO()
        csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
        return self.write(name, text.getvalue())

    def name_of(self, node: Hashable) -> str:
        if not self.nodes:
            return str(node)
        if node not in self.names:
            raise InputError(f"the graph has no node {node!r}")
        return self.names[node]

    def add_graph(self, graph: Any, options: dict[str, Any]) -> None:
        if is_path(graph):
            path = os.fsdecode(graph)
            path = os.path.join(".", path) if path.startswith("-") else path
        else:
            file = write_graph(graph, options, self.warnings.append)
            self.nodes = name_nodes(file.nodes, in_paths=not is_path(options.get("flows", "")))
            self.names = {node: name for name, node in self.nodes.items()}
            options["input_format"] = file.format
            path = self.write("graph", file.text)
        self.words.append(os.fsencode(path))

    def write_flow(self, flow: Any) -> list[str]:
        if not isinstance(flow, Mapping):
            if is_path(flow) or not isinstance(flow, Iterable) or len(flow := list(flow)) > 5:
                raise InputError(f"a flow is a tuple of {', '.join(FLOW_COLUMNS)}, not {flow!r}")
            flow = dict(zip(FLOW_COLUMNS, flow))
        if not {"source", "destination", "load"} <= set(flow) <= set(FLOW_COLUMNS):
            raise InputError("a flow has a source, a destination and a load, and perhaps a weight "
                             f"and a path, unlike {flow!r}")
        path = flow.get("path")
        if path is None or isinstance(path, float):  # the NaN of a DataFrame's empty cell
            path = ""
        return [
            self.name_of(flow["source"]),
            self.name_of(flow["destination"]),
            to_word(flow["load"]),
            to_word(flow.get("weight", 1)),
            path if isinstance(path, str) else " ".join(map(self.name_of, path)),
        ]

    def write_value(self, keyword: str, option: Option, value: Any) -> str:
        if is_path(value) or not np.iterable(value):
            return to_word(value)
        if keyword == "flows":
            flows = getattr(value, "to_dict")("records") if hasattr(value, "columns") else value
            return self.write_rows(keyword, [FLOW_COLUMNS, *map(self.write_flow, flows)])
        if hasattr(value, "items"):  # a dict, or a pandas Series
            if keyword == "columns":
                return ",".join(f"{role}={heading}" for role, heading in value.items())
            heading = re.search(r"\(column (\w+)\)", option.help)
            rows = [(self.name_of(node), to_word(number)) for node, number in value.items()]
            return self.write_rows(keyword, [("node", heading[1] if heading else keyword), *rows])
        if isinstance(value, (set, frozenset)):
            raise InputError(f"{keyword} is a set, which has no order; give a list or a dict")
        return ",".join(map(to_word, value))

    def add_option(self, keyword: str, value: Any) -> None:
        option = list_options(self.command)[keyword]
        if option.value:
            self.words.append(
                os.fsencode(f"{option.flag}={self.write_value(keyword, option, value)}")
            )
        elif not isinstance(value, (bool, np.bool_)):
            raise InputError(f"{keyword} is True or False, not {value!r}")
        elif value:
            self.words.append(option.flag.encode())

    def reword(self, message: str) -> str:
        """Name keywords in place of flags and of temporary files."""
        message = re.sub(re.escape(self.folder + os.sep) + r"(\w+)(:\d+)?", r"\1", message)
        return to_keywords(message, list_options(self.command))


def warn(messages: Iterable[str]) -> None:
    """Warn at the line that called the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == "pcsma":
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, PcsmaWarning, stacklevel=level)


@contextmanager
def prepare(command: str, graph: Any, options: Mapping[str, Any]) -> Iterator[Call]:
    """Yield the call. An option that is None counts as not given."""
    known = list_options(command)
    for keyword in options.keys() - known.keys():
        close = difflib.get_close_matches(keyword, known, n=1)
        hint = f"; did you mean {close[0]!r}?" if close else ""
        raise TypeError(f"{command}() got an unexpected keyword argument {keyword!r}{hint}")
    given = {keyword: value for keyword, value in options.items() if value is not None}
    with tempfile.TemporaryDirectory(prefix="pcsma-") as folder:
        call = Call(command, folder)
        call.add_graph(graph, given)
        for keyword, value in given.items():
            call.add_option(keyword, value)
        try:
            yield call
        except (InputError, LimitError) as error:
            raise type(error)(call.reword(str(error))) from None
    call.warnings = [call.reword(message) for message in call.warnings]


def answer(command: str, graph: Any, /, **options: Any) -> Result:
    with prepare(command, graph, options) as call:
        extension = load_extension(command)
        call.words.append(b"--format=json")  # which some commands fill differently
        report = extension.answer(command, call.words, list(call.nodes), call.warnings)
    warn(call.warnings)
    return Result(report, call.nodes)
