# SPDX-License-Identifier: GPL-2.0-only
"""The readers, for those who want a file's content and not only an answer about it."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from ._network import answer
from ._options import documented
from ._types import Graph, Path


@documented("Graph")
def read_graph(path: Graph, **options: Any) -> Any:
    """Return the conflict graph in a file of any format, as a ``networkx.Graph``.

    Nodes are strings, and have ``pos`` if the file gives positions. Edges have ``weight`` if it
    gives weights: the mean of the two directions. Any other kind of graph serves as well.
    """
    import networkx

    read = answer("read", path, **options)
    nodes = read.nodes
    graph = networkx.Graph()
    graph.add_nodes_from(nodes)
    axes = "xyz" if read.positions.z.any() else "xy"
    for node, pos in zip(nodes, zip(*(read.positions[axis].tolist() for axis in axes))):
        graph.nodes[node]["pos"] = pos
    weights: dict[tuple[int, int], list[float]] = {}
    for a, b, weight in zip(*(column.tolist() for column in read.links.values())):
        weights.setdefault((min(a, b), max(a, b)), []).append(weight)
    for a, b in zip(read.edges.source.tolist(), read.edges.target.tolist()):
        found = weights.get((a, b))
        graph.add_edge(nodes[a], nodes[b], **({"weight": sum(found) / len(found)} if found else {}))
    return graph


@documented("Graph")
def read_values(
    path: Path, graph: Graph, column: str = "p", **options: Any
) -> dict[Hashable, float]:
    """Return one column of a file of values, by node of the graph, which the options describe."""
    read = answer("read", graph, values=path, column=column, **options)
    return dict(zip(read.nodes, read["values"].tolist()))


@documented("Graph")
def read_flows(path: Path, graph: Graph, **options: Any) -> list[dict[str, Any]]:
    """Return a file's flows as ``flows=`` takes them, with their paths through the graph."""
    read = answer("read", graph, flows=path, **options)
    flows = read.flows
    paths = np.split(read.nodes[read.paths.astype(int)], np.cumsum(flows.length)[:-1])
    return [
        dict(source=path[0], destination=path[-1], load=load, weight=weight, path=list(path))
        | ({} if arrivals == "poisson" else {"arrivals": arrivals})
        for path, load, weight, arrivals in zip(
            paths, flows.load.tolist(), flows.weight.tolist(), flows.arrivals
        )
    ]
