# SPDX-License-Identifier: GPL-2.0-only
"""A graph with the keywords that describe the network on it."""

import reprlib
from collections.abc import Hashable, Mapping
from typing import Any

from ._call import Call
from ._errors import InputError
from ._options import check_keywords, documented, list_options
from ._result import Result
from ._types import Graph, Values

SETTINGS = ("p", "cw")  # which optimize chooses, and a Predictor takes at each call


class Network:
    """A graph, and the keywords that describe its frames, traffic, reception and 802.11.

    Every function takes one in place of a graph, and a keyword of the call overrules the network's.
    ``graph`` and each keyword are attributes, which may be set; None unsets one. The network refers
    to the objects that it was given, so a change to one of those is a change to the network.
    """

    __module__ = "pcsma"

    graph: Any

    @documented("Network")
    def __init__(self, graph: Graph, p: Values = None, T: Values = None, **options: Any) -> None:
        """Describe a network. Nothing is read until a function needs it."""
        check_keywords("Network", options)
        vars(self).update(vars(graph) if isinstance(graph, Network) else {"graph": graph})
        vars(self).update(keep_given({"p": p, "T": T, **options}))

    @documented("Network")
    def replace(self, **options: Any) -> "Network":
        """Return a copy in which these keywords differ."""
        return Network(**{**vars(self), **options})

    def to_table(self) -> Any:
        """Return the graph in a form that the readers take."""
        return self.graph

    @property
    def nodes(self) -> list[Hashable]:
        """The nodes, in the order of every sequence and result."""
        return list(answer("Network", self).nodes)

    def __getattr__(self, name: str) -> Any:
        if name not in list_options("Network"):
            raise AttributeError(f"a Network has no {name!r}")
        return None

    def __setattr__(self, name: str, value: Any) -> None:
        if name != "graph" and name not in list_options("Network"):
            raise AttributeError(f"a Network has no {name!r}")
        vars(self)[name] = value

    def __repr__(self) -> str:
        given = (f"{name}={reprlib.repr(value)}" for name, value in keep_given(vars(self)).items())
        return f"{type(self).__name__}({', '.join(given)})"


def keep_given(options: Mapping[str, Any]) -> dict[str, Any]:
    return {keyword: value for keyword, value in options.items() if value is not None}


def call(command: str, graph: Graph, options: Mapping[str, Any]) -> Call:
    """Run a command on a graph or a Network."""
    check_keywords(command, options)
    if not isinstance(graph, Network):
        return Call(command, graph, keep_given(options))
    held = keep_given(vars(graph))
    table = graph.to_table()
    if command == "inspect" and table is not graph.graph:
        held = {key: value for key, value in held.items() if key in list_options(command)}
    elif command in ("inspect", "read"):  # which ask about the graph alone
        held = {key: value for key, value in held.items() if key in list_options("Graph")}
    elif command in ("optimize", "Predictor"):
        held = {key: value for key, value in held.items() if key not in SETTINGS}
    held.pop("graph", None)
    for keyword in sorted(held.keys() - list_options(command).keys()):
        raise InputError(f"{command} cannot take a network with {keyword}")
    return Call(command, table, {**held, **keep_given(options)})


def answer(command: str, graph: Graph, /, **options: Any) -> Result:
    return call(command, graph, options).result
