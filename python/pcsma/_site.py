# SPDX-License-Identifier: GPL-2.0-only
"""A Wi-Fi site, as rows that can be changed."""

import re
from collections.abc import Hashable, Mapping
from typing import Any

from ._call import name_nodes, to_word
from ._errors import InputError
from ._graphs import GraphFile, write_rows
from ._network import Network, answer
from ._options import documented, list_options
from ._result import Result

COLUMNS = ("x", "y", "z", "ap", "channel", "power", "obss_pd", "cw", "settings", "losses")
Rows = dict[Hashable, dict[str, Any]]


def is_blank(value: Any) -> bool:
    return value is None or value == "" or value != value  # NaN


def to_rows(result: Result) -> Rows:
    """Return the site's columns of a result, less what it only has by default."""
    rows: Rows = {}
    nodes = {str(node): node for node in result.nodes}
    table = {column: result[column].tolist() for column in COLUMNS if column in result}
    for place, node in enumerate(result.nodes):
        row = rows[node] = {
            column: values[place]
            for column, values in table.items()
            if f"has_{column}" not in result or result[f"has_{column}"][place]
        }
        row["ap"] = nodes.get(str(row["ap"]))
        if row["ap"] is not None:
            row.pop("channel", None)  # so that it follows its access point
    return rows


class Site(Network):
    """Access points and their stations, with the keywords for their radio and their traffic.

    It is made from a file, a DataFrame, a dict of rows, or the result of ``optimize``.
    ``site[node]`` is that node's row, a dict of x, y and ap, and perhaps z, channel, power,
    obss_pd, cw, settings and losses. Rows may be changed, added and deleted. ``wifi`` is by default
    that of the settings, or else "802.11ax".
    """

    __module__ = "pcsma"

    @documented("Network")
    def __init__(self, graph: Any, **options: Any) -> None:
        """Read the rows now, and hold a copy."""
        if isinstance(graph, Network):
            options = {**vars(graph), **options}
            graph = options.pop("graph")
        reading = {key: options.pop(key) for key in list_options("Site") if key in options}
        if isinstance(graph, Result):
            rows = to_rows(graph)
        elif isinstance(graph, Mapping):
            rows = {node: dict(row) for node, row in graph.items()}
        else:
            rows = to_rows(answer("Site", graph, **reading))
        settings = " ".join(str(row.get("settings")) for row in rows.values())
        stored = re.search(r"\bwifi\s*=\s*(\S+)", settings)
        super().__init__(rows, **{"wifi": stored[1] if stored else "802.11ax", **options})

    @documented("Network")
    def replace(self, **options: Any) -> "Site":
        """Return a copy, with rows of its own, in which these keywords differ."""
        return Site(**{**vars(self), **options})

    def __getitem__(self, node: Hashable) -> dict[str, Any]:
        row: dict[str, Any] = self.graph[node]
        return row

    def __setitem__(self, node: Hashable, row: Mapping[str, Any]) -> None:
        self.graph[node] = dict(row)

    def __delitem__(self, node: Hashable) -> None:
        settings = self.graph.pop(node).get("settings")
        for row in self.graph.values():  # They hold for the whole site, so the next row takes them.
            if not is_blank(settings) and is_blank(row.get("settings")):
                row["settings"] = settings
                break

    def __contains__(self, node: Hashable) -> bool:
        return node in self.graph

    def to_table(self) -> GraphFile:
        named = name_nodes(self.graph, in_paths=False)
        names = {node: name for name, node in named.items()}
        lines = [["node", *COLUMNS]]
        for node, row in self.graph.items():
            for column in row.keys() - set(COLUMNS):
                raise InputError(f"node {node!r} has {column!r}; a row has {', '.join(COLUMNS)}")
            cells: dict[str, Any] = {"z": 0}
            cells.update((key, value) for key, value in row.items() if not is_blank(value))
            if "ap" in cells:
                cells["ap"] = names.get(cells["ap"], str(cells["ap"]))
            lines.append([names[node], *(to_word(cells.get(column, "")) for column in COLUMNS)])
        return GraphFile(write_rows(lines), None, [], named)
