# SPDX-License-Identifier: GPL-2.0-only
"""Turns Python's arguments into a command's request, and its messages back."""

import inspect
import json
import math
import os
import re
import warnings
from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral
from typing import Any, Optional

import numpy as np

from ._errors import InputError, LimitError, PcsmaWarning
from ._graphs import ALIAS, to_floats, write_graph, write_numbers, write_rows
from ._options import list_options, load_extension, to_keywords
from ._result import Result

FLOW_COLUMNS = ("source", "destination", "load", "weight", "path", "arrivals")


def is_path(value: Any) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def to_word(value: Any) -> str:
    if is_path(value):
        return os.fsdecode(value)
    if value is np.ma.masked:
        raise InputError("expected a number or a string, not a masked value")
    if isinstance(value, Integral):
        return str(int(value))
    try:
        number = float(value)
    except (TypeError, ValueError):
        raise InputError(f"expected a number or a string, not {value!r}") from None
    if number == math.inf:
        return "saturated"
    return str(int(number)) if number.is_integer() and abs(number) < 2**53 else repr(number)


def to_record(flow: Any) -> Mapping[Any, Any]:
    if isinstance(flow, Mapping):
        return flow
    if is_path(flow) or not isinstance(flow, Iterable) or not 3 <= len(flow := list(flow)) <= 6:
        raise InputError("a flow has a source, a destination and a load, and perhaps a weight, "
                         f"a path and arrivals, unlike {flow!r}")
    return dict(zip(FLOW_COLUMNS, flow))


def is_traffic_matrix(array: Any) -> bool:
    """Tell a square of loads from an array that has a row for each flow."""
    is_square = array.ndim == 2 and len(array) == array.shape[1] and array.dtype.kind in "fiu"
    return bool(is_square and not (3 <= len(array) <= 5 and array.diagonal().any()))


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
    """One run of a command: its request, and its result."""

    def __init__(self, command: str, graph: Any, options: dict[str, Any]) -> None:
        self.command = command
        self.request = load_extension(command).Request(command)
        self.nodes: Mapping[str, Hashable] = {}  # by name; empty for a graph in a file
        self.names: dict[Hashable, str] = {}  # empty if the graph names its nodes itself
        self.in_memory = [] if is_path(graph) else ["graph"]
        messages: list[str] = []
        try:
            self.add_graph(graph, options, messages)
            for keyword, value in options.items():
                self.add_option(keyword, value)
            self.result = Result(self.request.answer(messages), self.nodes)
        except (InputError, LimitError) as error:
            raise type(error)(self.reword(str(error))) from None
        warn(map(self.reword, messages))

    def set(self, keyword: str, text: str, content: Optional[str] = None) -> None:
        """Give an option its text. With content, that is the name of a file held in memory."""
        data = None if content is None else content.encode("utf-8-sig", "replace")
        self.in_memory += [] if content is None else [text]
        place = list_options(self.command)[keyword].place
        self.request.set(place, os.fsencode(text), data, [])

    def name_of(self, node: Hashable) -> str:
        if not self.names:
            return str(node)
        if node not in self.names:
            raise InputError(f"the graph has no node {node!r}")
        return self.names[node]

    def add_graph(self, graph: Any, options: dict[str, Any], messages: list[str]) -> None:
        if is_path(graph):
            path = os.fsencode(graph)
            self.request.set(0, b"./-" if path == b"-" else path, None, [])
            return
        file = write_graph(graph, options, messages.append)
        named = name_nodes(file.nodes, in_paths=not is_path(options.get("flows", "")))
        self.nodes = named or file.objects
        self.names = {node: name for name, node in named.items()}
        if file.format:
            options["input_format"] = file.format
        self.request.set(0, b"graph", file.text.encode("utf-8-sig", "replace"), list(named))

    def write_cell(self, heading: Any, cell: Any) -> str:
        """Write a node, a path or a number of a table of flows."""
        if cell is None or (isinstance(cell, float) and math.isnan(cell)):
            return ""
        if heading in ("source", "destination") and cell != "*":
            return self.name_of(cell)
        if heading not in ("load", "weight") and isinstance(cell, Hashable) and cell in self.names:
            return self.names[cell]
        if np.iterable(cell) and not is_path(cell):
            return " ".join(map(self.name_of, cell))
        return to_word(cell)

    def write_flows(self, flows: Any) -> str:
        """Write a traffic matrix, or a table of flows, as the file that would hold it."""
        if hasattr(flows, "toarray"):  # from SciPy
            flows = flows.toarray()
        if isinstance(flows, np.ndarray) and is_traffic_matrix(flows):
            return write_numbers(to_floats(flows, "flows"))
        if hasattr(flows, "columns"):
            is_matrix = set(flows.columns) == set(flows.index)
            flows = flows.to_dict("index" if is_matrix else "records")
        if isinstance(flows, Mapping):
            if not all(isinstance(row, Mapping) for row in flows.values()):
                raise InputError("a dict of flows gives each source a dict of loads by destination")
            return json.dumps({
                self.name_of(a): {self.name_of(b): self.write_cell("load", row[b]) for b in row}
                for a, row in flows.items()
            })
        records = [to_record(flow) for flow in flows]
        headings = list(dict.fromkeys(heading for record in records for heading in record))
        rows = ([self.write_cell(key, record.get(key)) for key in headings] for record in records)
        return write_rows([map(str, headings or FLOW_COLUMNS), *rows])

    def add_option(self, keyword: str, value: Any) -> None:
        option = list_options(self.command)[keyword]
        if not option.value:
            if not isinstance(value, (bool, np.bool_)):
                raise InputError(f"{keyword} is True or False, not {value!r}")
            if value:
                self.set(keyword, "")
        elif is_path(value) or not np.iterable(value):
            self.set(keyword, to_word(value))
        elif keyword == "flows":
            self.set(keyword, keyword, self.write_flows(value))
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
        """Name keywords and the caller's nodes, and no lines of files that it never saw."""
        for name in self.in_memory:
            message = re.sub(rf"^{name}:\d+", name, message)
        nodes = list(self.names)
        message = to_keywords(message, self.command)
        return re.sub(rf"'?{ALIAS}(\d+)'?", lambda match: repr(nodes[int(match[1])]), message)


def warn(messages: Iterable[str]) -> None:
    """Warn at the line that called the package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == "pcsma":
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, PcsmaWarning, stacklevel=level)
