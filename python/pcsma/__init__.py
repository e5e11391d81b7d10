# SPDX-License-Identifier: GPL-2.0-only
"""Throughput and delay of p-persistent CSMA on a conflict graph.

>>> import networkx, pcsma
>>> pcsma.solve(networkx.path_graph(2), p=0.5, T=1).throughput
array([0.25, 0.25])

``solve``, ``predict``, ``explain``, ``optimize``, ``simulate`` and ``inspect`` are the commands.
Each flag is a keyword, as ``--min-link`` is ``min_link``, and each key of the JSON is an attribute
of the result. A graph is a path, a NetworkX graph, a dict, a matrix or a table; a ``Network`` holds
one with its keywords. Values per node are one number, a sequence in node order, a dict by node, or
a path.
"""

import threading
from typing import Any

from . import _core
from ._errors import InputError, LimitError, PcsmaWarning
from ._network import Network, answer
from ._options import documented
from ._predictor import Predictor
from ._readers import read_flows, read_graph, read_values
from ._result import Result
from ._site import Site
from ._types import Graph, Values

__all__ = [
    "InputError",
    "LimitError",
    "Network",
    "PcsmaWarning",
    "Predictor",
    "Result",
    "Site",
    "Values",
    "explain",
    "inspect",
    "optimize",
    "predict",
    "read_flows",
    "read_graph",
    "read_values",
    "simulate",
    "solve",
]
__version__: str = _core.version

_simulator = threading.Lock()  # ns-3 has one in a process


@documented("solve")
def solve(graph: Graph, p: Values = None, T: Values = None, **options: Any) -> Result:
    """Compute throughput exactly."""
    return answer("solve", graph, p=p, T=T, **options)


@documented("predict")
def predict(graph: Graph, p: Values = None, T: Values = None, **options: Any) -> Result:
    """Estimate throughput and delay, of any network."""
    return answer("predict", graph, p=p, T=T, **options)


@documented("explain")
def explain(graph: Graph, p: Values = None, T: Values = None, **options: Any) -> Result:
    """Say where each node's time goes, and who starves whom."""
    return answer("explain", graph, p=p, T=T, **options)


@documented("optimize")
def optimize(graph: Graph, *, T: Values = None, **options: Any) -> Result:
    """Find the p, or the contention windows, that maximise a fair utility."""
    return answer("optimize", graph, T=T, **options)


@documented("simulate")
def simulate(graph: Graph, p: Values = None, T: Values = None, **options: Any) -> Result:
    """Measure throughput and delay in ns-3. Threads take turns; processes run side by side."""
    with _simulator:
        return answer("simulate", graph, p=p, T=T, **options)


@documented("inspect")
def inspect(graph: Graph, **options: Any) -> Result:
    """Say how a graph is read, and what it holds."""
    return answer("inspect", graph, **options)
