# SPDX-License-Identifier: GPL-2.0-only
"""Writes a graph that is in memory as the file that would hold it, for the readers to judge."""

import csv
import io
import json
import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any, NamedTuple, Optional
from xml.sax.saxutils import escape, quoteattr

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Options = Mapping[str, Any]
Attributes = Mapping[Any, Any]
Link = tuple[Hashable, Hashable, Attributes]

# A file calls a node by this and its place, so that any object can be one, and keeps its place.
ALIAS = "pcsma_node_"


class GraphFile(NamedTuple):
    text: str
    format: Optional[str]  # None if the readers are to tell
    nodes: list[Hashable]  # in order; none if the file names them itself
    objects: Mapping[str, Hashable] = {}  # in that case, what its names may stand for


def to_floats(values: Any, what: str) -> NDArray[np.float64]:
    """Return the numbers, with NaN for those that are masked."""
    try:
        masked: Any = np.ma  # which NumPy annotates only in part
        return np.asarray(masked.asarray(values, dtype=float).filled(np.nan))
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must hold numbers: {error}") from None


def to_cell(value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return str(bool(value)).lower()
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real):
        return "" if math.isnan(value) else f"{float(value):.17g}"
    if isinstance(value, (tuple, list)) or getattr(value, "ndim", 0) == 1:
        return ",".join(map(to_cell, value))
    return "" if value is None else "".join(c if c.isprintable() else " " for c in str(value))


def write_rows(rows: Iterable[Iterable[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
    return text.getvalue()


def write_numbers(rows: NDArray[np.float64]) -> str:
    text = io.StringIO()
    np.savetxt(text, rows, fmt="%.17g", delimiter=",")
    return text.getvalue()


def has_weights(options: Options) -> bool:
    """Tell whether the options give a meaning to the weights of links."""
    return "min_link" in options or "max_link" in options or options.get("reception") == "sinr"


def asks_for_positions(options: Options) -> bool:
    chosen = options.get("input_format", "auto")
    return "range" in options if chosen == "auto" else bool(chosen == "positions")


def from_links(nodes: Mapping[Hashable, Attributes], links: Iterable[Link]) -> GraphFile:
    """Write GraphML, in which no attribute can be mistaken for a name or an end."""
    alias = {node: f"{ALIAS}{place}" for place, node in enumerate(nodes)}
    keys: dict[tuple[str, str], int] = {}

    def write(kind: str, attributes: Attributes) -> str:
        text = ""
        for key, value in attributes.items():
            # A station names its access point.
            is_node = key == "ap" and isinstance(value, Hashable) and value in alias
            if cell := alias[value] if is_node else escape(to_cell(value)):
                number = keys.setdefault((kind, to_cell(key)), len(keys))
                text += f'<data key="d{number}">{cell}</data>'
        return f"{text}</{kind}>"

    body = [f'<node id="{alias[node]}">' + write("node", data) for node, data in nodes.items()]
    body += [
        f'<edge source="{alias[a]}" target="{alias[b]}">' + write("edge", data)
        for a, b, data in links
    ]
    head = [
        f'<key id="d{number}" for="{kind}" attr.name={quoteattr(name)}/>'
        for (kind, name), number in keys.items()
    ]
    text = "\n".join(["<graphml>", *head, "<graph>", *body, "</graph></graphml>"])
    return GraphFile(text, "graphml", list(nodes))


def from_positions(nodes: list[Hashable], points: NDArray[np.float64]) -> GraphFile:
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise InputError("positions must be two or three coordinates for each node")
    rows = [[f"{ALIAS}{place}", *map(to_cell, point)] for place, point in enumerate(points)]
    return GraphFile(write_rows([["node", *"xyz"[: points.shape[1]]], *rows]), "positions", nodes)


def lists_neighbours(graph: Mapping[Hashable, Any], is_in_doubt: bool) -> bool:
    """Tell whether lists of numbers are neighbours. Wi-Fi takes positions unasked, hence doubt."""
    pairs = [(node, other) for node, others in graph.items() for other in others]
    if is_in_doubt:
        return all(a != b and a in graph.get(b, ()) for a, b in pairs)
    return all(isinstance(other, Integral) for _, other in pairs)


def is_document(graph: Any) -> bool:
    """Tell whether this is what json.load() makes of a file: lists of records or of points."""
    def lists_records(value: Any) -> bool:
        return isinstance(value, list) and any(isinstance(item, (dict, list)) for item in value)

    if isinstance(graph, dict):
        return any(map(lists_records, graph.values()))
    return isinstance(graph, list) and any(isinstance(item, dict) for item in graph)


def from_document(document: Any) -> GraphFile:
    try:
        text = json.dumps(document, default=lambda value: value.tolist())
    except (AttributeError, TypeError, ValueError) as error:
        raise InputError(f"a graph with lists of records must be fit for JSON: {error}") from None
    return GraphFile(text, "json", [])


def from_dict(graph: Mapping[Hashable, Any], options: Options) -> GraphFile:
    """Take each node's position, attributes or neighbours."""
    if any(isinstance(value, (str, bytes)) or not np.iterable(value) for value in graph.values()):
        raise InputError("a dict gives each node's position, attributes or list of neighbours")
    graph = {node: v if isinstance(v, Mapping) else list(v) for node, v in graph.items()}
    items = [item for value in graph.values() for item in value]
    strangers = [item for item in items if not isinstance(item, Hashable) or item not in graph]
    placed = asks_for_positions(options) or options.get("reception") == "sinr"
    if all(isinstance(value, Mapping) for value in graph.values()):
        if len(strangers) == len(items) and (placed or "wifi" in options):
            return from_links(graph, [])
    elif placed and any(isinstance(item, tuple) for item in items):  # lists of points
        return from_document(graph)
    elif placed or (
        all(len(value) in (2, 3) for value in graph.values())
        and all(isinstance(item, Real) for item in items)
        and not lists_neighbours(graph, "wifi" in options)
    ):
        return from_positions(list(graph), to_floats(list(graph.values()), "positions"))

    if not all(isinstance(item, Hashable) for item in strangers):
        raise InputError("a node's neighbours must be nodes, which a list or a dict cannot be")
    links: list[Link] = []
    for node, neighbours in graph.items():
        for other in neighbours:
            data = neighbours[other] if isinstance(neighbours, Mapping) else {}
            if isinstance(data, Mapping):
                links.append((node, other, data))
            elif "max_link" in options or to_cell(data) not in ("", "0", "false"):
                links.append((node, other, {"weight": data}))
    return from_links({node: {} for node in [*graph, *strangers]}, links)


def from_entries(
    nodes: list[Hashable], entries: Any, options: Options, warn: Callable[[str], None]
) -> GraphFile:
    """Take a square matrix, as the rows, columns and values of the entries that it stores.

    Such a matrix may be too large to write out, so it is checked here, and goes as its links.
    """
    kept = ~np.isnan(entries[2]) & ((entries[2] != 0) | ("max_link" in options))
    rows, columns, values = (array[kept].tolist() for array in entries)
    weighs = has_weights(options)
    if not weighs:
        if not all(0 < value < math.inf for value in values):
            raise InputError("the matrix has a negative or infinite entry; if these are "
                             "weights, min_link or max_link says which are links")
        if any(value != 1 for value in values):
            warn("each positive entry of the matrix is taken for an edge; min_link or max_link "
                 "would choose among them")
        pairs = set(zip(rows, columns))
        lone = min((pair for pair in pairs if pair[::-1] not in pairs), default=None)
        if lone and not options.get("symmetrize"):
            raise InputError(f"the matrix is asymmetric: {nodes[lone[0]]!r} hears "
                             f"{nodes[lone[1]]!r}, but not the reverse; symmetrize joins them")
    links = [
        (a, b, {"weight": value} if weighs else {}) for a, b, value in zip(rows, columns, values)
    ]
    return from_links({place: {} for place in range(len(nodes))}, links)._replace(nodes=nodes)


def check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
        raise InputError(f"the matrix has the shape {shape}, and is not square; positions need "
                         "range, and for a list of edges give networkx.Graph(edges)")


def from_array(
    nodes: list[Hashable], array: NDArray[np.float64], options: Options, warn: Callable[[str], None]
) -> GraphFile:
    height, width = array.shape
    if options.get("input_format", "auto") == "auto":
        is_symmetric = height == width > 0 and np.array_equal(array, array.T, equal_nan=True)
        if "range" in options and is_symmetric and not array.diagonal().any():
            return GraphFile(write_numbers(array), None, nodes)  # These may be distances.
        if "range" not in options and options.get("reception") == "sinr" and width <= 3:
            if height == width:
                raise InputError("the array could hold positions or powers; give "
                                 "input_format='positions' or 'matrix'")
            return from_positions(nodes, array)
    if asks_for_positions(options):
        return from_positions(nodes, array)
    check_square(array.shape)
    if has_weights(options):
        return GraphFile(write_numbers(array), "matrix", nodes)
    rows, columns = np.nonzero(array)
    return from_entries(nodes, (rows, columns, array[rows, columns]), options, warn)


def from_frame(frame: Any, options: Options, warn: Callable[[str], None]) -> GraphFile:
    """Take a pandas DataFrame: a matrix, bare positions, or any table that a CSV file could be."""
    nodes, headings = list(frame.index), list(frame.columns)
    if [str(heading).lower() for heading in headings] in ([*"xy"], [*"xyz"]):
        return from_positions(nodes, to_floats(frame, "positions"))
    if len(nodes) == len(headings) == len(set(nodes) & set(headings)):
        return from_array(nodes, to_floats(frame[nodes], "the matrix"), options, warn)
    if all(isinstance(heading, Integral) for heading in headings):
        raise InputError("a matrix has the same nodes as its columns and its index, and any other "
                         "DataFrame needs headings, such as x and y, or source and target")
    cells = [*nodes, *(cell for _, column in frame.items() for cell in column.tolist())]
    objects = {str(c): c for c in cells if isinstance(c, Hashable) and not isinstance(c, float)}
    is_counted = frame.index.name is None and nodes == list(range(len(nodes)))
    return GraphFile(frame.to_csv(index=not is_counted), None, [], objects)


def write_graph(graph: Any, options: Options, warn: Callable[[str], None]) -> GraphFile:
    if isinstance(graph, GraphFile):
        return graph
    if hasattr(graph, "is_directed"):  # from NetworkX
        return from_links(dict(graph.nodes(data=True)), graph.edges(data=True))
    if hasattr(graph, "tocoo"):  # from SciPy
        check_square(graph.shape)
        sparse = graph.tocoo(copy=True)
        sparse.sum_duplicates()
        entries = (sparse.row, sparse.col, to_floats(sparse.data, "the matrix"))
        return from_entries(list(range(graph.shape[0])), entries, options, warn)
    if is_document(graph):
        return from_document(graph)
    if isinstance(graph, Mapping):
        return from_dict(graph, options)
    if hasattr(graph, "columns"):
        return from_frame(graph, options, warn)
    array = to_floats(graph, "a graph that is neither a path nor from NetworkX")
    if array.ndim != 2:
        raise InputError("a graph is a path, a NetworkX graph, a dict, a matrix or a table")
    return from_array(list(range(len(array))), array, options, warn)
