# SPDX-License-Identifier: GPL-2.0-only
"""Writes a graph that is in memory as a file for the readers, with its nodes numbered from 0."""

import io
import json
import math
from collections.abc import Callable, Hashable, Mapping
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

Options = Mapping[str, Any]


class GraphFile(NamedTuple):
    nodes: list[Hashable]
    text: str
    format: str


def to_floats(values: Any, what: str) -> NDArray[np.float64]:
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must hold numbers: {error}") from None


def has_weights(options: Options) -> bool:
    """Tell whether the options give a meaning to the weights of links."""
    return "min_link" in options or "max_link" in options or options.get("reception") == "sinr"


def write_links(nodes: list[Any], links: list[Any], directed: bool) -> str:
    return json.dumps({"directed": directed, "nodes": nodes, "links": links})


def write_table(rows: NDArray[np.float64], header: str = "") -> str:
    text = io.StringIO()
    np.savetxt(text, rows, fmt="%.17g", delimiter=",", header=header, comments="")
    return text.getvalue()


def from_positions(nodes: list[Hashable], points: NDArray[np.float64]) -> GraphFile:
    if points.ndim != 2 or points.shape[1] not in (2, 3) or not np.isfinite(points).all():
        raise InputError("positions must be two or three finite coordinates for each node")
    rows = np.column_stack([np.arange(len(points)), points])
    header = ",".join(["node", *"xyz"[: points.shape[1]]])
    return GraphFile(nodes, write_table(rows, header), "positions")


def finite_numbers(attributes: Mapping[Any, Any]) -> dict[str, float]:
    return {
        key: float(value)
        for key, value in attributes.items()
        if isinstance(key, str) and isinstance(value, Real) and math.isfinite(value)
    }


def from_networkx(graph: Any, options: Options) -> GraphFile:
    number = {node: index for index, node in enumerate(graph)}
    nodes = []
    for node, attributes in graph.nodes(data=True):
        numbers = finite_numbers(attributes)
        item: dict[str, Any] = {key: numbers[key] for key in "xyz" if key in numbers}
        if "pos" in attributes:
            pos = attributes["pos"]
            item["pos"] = pos if isinstance(pos, str) else to_floats(pos, "pos").tolist()
        nodes.append({"id": number[node], **item})
    links: list[dict[str, float]] = []
    for source, target, attributes in graph.edges(data=True):
        if source == target and not options.get("drop_self_loops"):
            raise InputError(f"node {source!r} has an edge to itself; drop_self_loops ignores it")
        weights = finite_numbers(attributes) if has_weights(options) else {}
        links.append({**weights, "source": number[source], "target": number[target]})
    return GraphFile(list(graph), write_links(nodes, links, graph.is_directed()), "json")


def from_entries(
    nodes: list[Hashable], entries: Any, options: Options, warn: Callable[[str], None]
) -> GraphFile:
    """Take a square matrix, as the rows, columns and values of its entries that are not 0."""
    rows, columns, values = (array.tolist() for array in entries)
    links: list[dict[str, Any]] = [dict(source=a, target=b) for a, b in zip(rows, columns)]
    if has_weights(options):
        for link, value in zip(links, values):
            link["weight"] = value
    else:
        if not all(0 < value < math.inf for value in values):
            raise InputError("the matrix has a negative or non-finite entry; if these are "
                             "weights, min_link or max_link says which are links")
        if any(value != 1 for value in values):
            warn("each positive entry of the matrix is taken for an edge; min_link or max_link "
                 "would choose among them")
        pairs = set(zip(rows, columns))
        lone = min((pair for pair in pairs if pair[::-1] not in pairs), default=None)
        if lone and not options.get("symmetrize"):
            raise InputError(f"the matrix is asymmetric: {nodes[lone[0]]!r} hears "
                             f"{nodes[lone[1]]!r}, but not the reverse; symmetrize joins them")
    numbered = [{"id": index} for index in range(len(nodes))]
    return GraphFile(nodes, write_links(numbered, links, has_weights(options)), "json")


def holds_positions(shape: tuple[int, ...], options: Options) -> bool:
    if "input_format" in options and options["input_format"] != "auto":
        return bool(options["input_format"] == "positions")
    if "range" in options:
        return True
    if options.get("reception") != "sinr" or shape[-1] > 3:
        return False
    if shape[0] == shape[-1]:
        raise InputError("the array could hold positions or powers; give input_format='positions' "
                         "or 'matrix'")
    return True


def check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
        raise InputError(f"the matrix has the shape {shape}, and is not square; positions need "
                         "range, and for a list of edges give networkx.Graph(edges)")


def write_graph(graph: Any, options: Options, warn: Callable[[str], None]) -> GraphFile:
    """Take a NetworkX graph, a dense or sparse matrix, or positions by row or by node."""
    if hasattr(graph, "is_directed"):
        return from_networkx(graph, options)
    if isinstance(graph, Mapping):
        return from_positions(list(graph), to_floats(list(graph.values()), "positions"))
    if hasattr(graph, "tocoo"):
        check_square(graph.shape)
        sparse = graph.tocoo(copy=True)
        sparse.sum_duplicates()
        sparse.eliminate_zeros()
        entries = (sparse.row, sparse.col, to_floats(sparse.data, "the matrix"))
        return from_entries(list(range(graph.shape[0])), entries, options, warn)

    array = to_floats(graph, "a graph that is neither a path nor from NetworkX")
    if array.ndim != 2:
        raise InputError("a graph is a path, a NetworkX graph, a matrix or positions")
    labelled = hasattr(graph, "columns")  # a pandas DataFrame
    nodes: list[Hashable] = list(graph.index if labelled else range(len(array)))
    if holds_positions(array.shape, options):
        if labelled and [str(name).lower() for name in graph.columns] != [*"xyz"[: array.shape[1]]]:
            raise InputError("a DataFrame of positions has the columns x, y and perhaps z")
        return from_positions(nodes, array)
    check_square(array.shape)
    if labelled and list(graph.columns) != nodes:
        raise InputError("the matrix's columns and index must be the same nodes, in one order")
    if has_weights(options):
        return GraphFile(nodes, write_table(array), "matrix")
    rows, columns = np.nonzero(array)
    return from_entries(nodes, (rows, columns, array[rows, columns]), options, warn)
