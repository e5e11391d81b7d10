# SPDX-License-Identifier: GPL-2.0-only
"""Throughput and delay of p-persistent CSMA on a conflict graph.

>>> import networkx, pcsma
>>> pcsma.solve(networkx.path_graph(2), p=0.5, T=1).throughput
array([0.25, 0.25])

``solve``, ``predict``, ``optimize``, ``simulate`` and ``inspect`` are the commands of those names.
Each flag is a keyword, as ``--min-link`` is ``min_link``, and each key of the JSON is an attribute
of the result. A graph is a path, a NetworkX graph, a NumPy or SciPy matrix, or positions. Values
per node are one number, a sequence in node order, a dict by node, or a path.
"""

import os
import threading
from collections.abc import Iterable, Mapping
from typing import Any, Union

from . import _core
from ._call import answer, documented
from ._errors import InputError, LimitError, PcsmaWarning
from ._predictor import Predictor
from ._readers import read_flows, read_graph, read_values
from ._result import Result

__all__ = [
    "InputError",
    "LimitError",
    "PcsmaWarning",
    "Predictor",
    "Result",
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

Values = Union[None, float, str, "os.PathLike[str]", Iterable[float], Mapping[Any, float]]

_simulator = threading.Lock()  # ns-3 has one in a process


@documented("solve")
def solve(graph: Any, p: Values = None, T: Values = None, **options: Any) -> Result:
    """Compute throughput exactly."""
    return answer("solve", graph, p=p, T=T, **options)


@documented("predict")
def predict(graph: Any, p: Values = None, T: Values = None, **options: Any) -> Result:
    """Estimate throughput and delay, of any network."""
    return answer("predict", graph, p=p, T=T, **options)


@documented("optimize")
def optimize(graph: Any, *, T: Values = None, **options: Any) -> Result:
    """Find the p, or the contention windows, that maximise a fair utility."""
    return answer("optimize", graph, T=T, **options)


@documented("simulate")
def simulate(graph: Any, p: Values = None, T: Values = None, **options: Any) -> Result:
    """Measure throughput and delay in ns-3. Threads take turns; processes run side by side."""
    with _simulator:
        return answer("simulate", graph, p=p, T=T, **options)


@documented("inspect")
def inspect(graph: Any, **options: Any) -> Result:
    """Say how a graph is read, and what it holds."""
    return answer("inspect", graph, **options)
