# SPDX-License-Identifier: GPL-2.0-only
"""Turns Python's arguments into a command's request, and its messages back."""

import csv
import difflib
import functools
import importlib
import inspect
import io
import math
import os
import re
import textwrap
import warnings
from collections.abc import Callable, Hashable, Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple, Optional, TypeVar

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
    column: str  # in a table of values per node
    place: int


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
    """Return the command's options by keyword."""
    options = load_extension(command).Request(command).options()
    return {
        "graph" if name == "GRAPH" else name.lstrip("-").replace("-", "_"): Option._make(
            (name, *rest, place)
        )
        for place, (name, *rest) in enumerate(options)
    }


def documented(command: str) -> Callable[[Function], Function]:
    """Append the command's description and options to a docstring, and show them as keywords."""

    def decorate(function: Function) -> Function:
        try:
            options = list_options(command)
        except InputError:
            return function
        paragraphs = [inspect.getdoc(function) or "", load_extension(command).describe(command)]
        entries = [
            f"{keyword} : {option.value or 'bool'}"
            + (f", default {option.default}\n" if option.default else "\n")
            + textwrap.indent(textwrap.fill(option.help, 90), "    ")
            for keyword, option in options.items()
            if keyword != "graph"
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


def write_rows(rows: Iterable[Iterable[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
    return text.getvalue()


class Call:
    """The request of one call. An option that is None counts as not given."""

    def __init__(self, command: str, graph: Any, options: Mapping[str, Any]) -> None:
        self.options = list_options(command)
        for keyword in options.keys() - self.options.keys():
            close = difflib.get_close_matches(keyword, self.options, n=1)
            hint = f"; did you mean {close[0]!r}?" if close else ""
            raise TypeError(f"{command}() got an unexpected keyword argument {keyword!r}{hint}")
        self.request = load_extension(command).Request(command)
        self.warnings: list[str] = []
        self.nodes: dict[str, Hashable] = {}  # by name; empty for a graph in a file
        self.names: dict[Hashable, str] = {}
        self.in_memory: list[str] = []
        given = {keyword: value for keyword, value in options.items() if value is not None}
        try:
            self.add_graph(graph, given)
            for keyword, value in given.items():
                self.add_option(keyword, value)
            self.result = Result(self.request.answer(self.warnings), self.nodes)
        except (InputError, LimitError) as error:
            raise type(error)(self.reword(str(error))) from None
        warn(map(self.reword, self.warnings))

    def set(self, keyword: str, text: str, content: Optional[str] = None) -> None:
        """Give an option its text. With content, that is the name of a file held in memory."""
        data = None if content is None else content.encode("utf-8-sig")
        self.in_memory += [] if content is None else [text]
        names = list(self.nodes) if keyword == "graph" else []
        self.request.set(self.options[keyword].place, os.fsencode(text), data, names)

    def name_of(self, node: Hashable) -> str:
        if not self.nodes:
            return str(node)
        if node not in self.names:
            raise InputError(f"the graph has no node {node!r}")
        return self.names[node]

    def add_graph(self, graph: Any, options: dict[str, Any]) -> None:
        if is_path(graph):
            path = os.fsdecode(graph)
            self.set("graph", os.path.join(".", path) if path == "-" else path)
        else:
            file = write_graph(graph, options, self.warnings.append)
            self.nodes = name_nodes(file.nodes, in_paths=not is_path(options.get("flows", "")))
            self.names = {node: name for name, node in self.nodes.items()}
            options["input_format"] = file.format
            self.set("graph", "graph", file.text)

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

    def add_option(self, keyword: str, value: Any) -> None:
        option = self.options[keyword]
        if not option.value:
            if not isinstance(value, (bool, np.bool_)):
                raise InputError(f"{keyword} is True or False, not {value!r}")
            if value:
                self.set(keyword, "")
        elif is_path(value) or not np.iterable(value):
            self.set(keyword, to_word(value))
        elif keyword == "flows":
            flows = getattr(value, "to_dict")("records") if hasattr(value, "columns") else value
            self.set(keyword, keyword, write_rows([FLOW_COLUMNS, *map(self.write_flow, flows)]))
        elif hasattr(value, "items") and option.column:  # a dict, or a pandas Series
            rows = [(self.name_of(node), to_word(number)) for node, number in value.items()]
            self.set(keyword, keyword, write_rows([("node", option.column), *rows]))
        elif hasattr(value, "items"):
            self.set(keyword, ",".join(f"{role}={heading}" for role, heading in value.items()))
        elif isinstance(value, (set, frozenset)):
            raise InputError(f"{keyword} is a set, which has no order; give a list or a dict")
        else:
            self.set(keyword, ",".join(map(to_word, value)))

    def reword(self, message: str) -> str:
        """Name keywords in place of flags, and no lines of files that the caller never saw."""
        for name in self.in_memory:
            message = re.sub(rf"^{name}:\d+", name, message)
        return to_keywords(message, self.options)


def warn(messages: Iterable[str]) -> None:
    """Warn at the line that called the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == "pcsma":
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, PcsmaWarning, stacklevel=level)


def answer(command: str, graph: Any, /, **options: Any) -> Result:
    return Call(command, graph, options).result
