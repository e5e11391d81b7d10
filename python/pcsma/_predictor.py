# SPDX-License-Identifier: GPL-2.0-only
"""A model that stays bound to one network, for many evaluations and their gradients."""

import threading
from collections.abc import Hashable
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

from ._call import warn
from ._errors import InputError
from ._graphs import to_floats
from ._network import call
from ._options import documented
from ._result import Result
from ._types import Graph, Values


class Predictor:
    """Throughput and delay of one network at any p, with gradients.

    The work that depends on the network alone is done once. Threads may share one, and take turns.
    """

    __module__ = "pcsma"

    nodes: list[Hashable]

    @documented("Predictor")
    def __init__(self, graph: Graph, T: Values = None, **options: Any) -> None:
        """Bind a model to the network, which is given as for ``predict``."""
        bound = call("Predictor", graph, {"T": T, **options})
        self._core = bound.request
        self._named = bound.nodes
        self._lock = threading.Lock()
        self._last: Optional[tuple[list[float], int]] = None  # p, and the number of flows
        self.nodes = list(bound.result.nodes)

    def _per_node(self, what: str, values: Any, absent: Optional[float] = None) -> list[float]:
        if hasattr(values, "items"):
            given = {key if self._named else str(key): value for key, value in values.items()}
            for node in given.keys() - set(self.nodes):
                raise InputError(f"{what}: the graph has no node {node!r}")
            values = [given.get(node, absent) for node in self.nodes]
            if absent is None and len(given) < len(self.nodes):
                raise InputError(f"{what} has no value for node {self.nodes[values.index(None)]!r}")
        return spread(what, values, len(self.nodes))

    def _evaluate(self, p: list[float]) -> Result:
        self._last = None
        messages: list[str] = []
        result = Result(self._core.evaluate(p, messages), self._named)
        self._last = (p, len(result.flow_throughput))
        warn(messages)
        return result

    def evaluate(self, p: Values) -> Result:
        """Return the prediction at p: one number, a sequence in node order, or a dict by node.

        It has ``throughput``, ``backlog``, ``delay`` and ``success`` per node, and
        ``flow_throughput`` and ``flow_delay`` per flow. Without flows, each node is one.
        ``error`` is the NMAE that the model itself expects; only ``predict`` checks it.
        """
        with self._lock:
            return self._evaluate(self._per_node("p", p))

    def gradient(
        self,
        p: Values,
        throughput: Values = None,
        *,
        backlog: Values = None,
        delay: Values = None,
        success: Values = None,
        flow_throughput: Values = None,
        flow_delay: Values = None,
    ) -> NDArray[np.float64]:
        """Return the derivative, by each node's p, of a weighted sum of the prediction at p.

        Each argument after p weighs the quantity of its name. A dict may leave out the nodes of
        weight 0. With no weights at all, the sum is the total throughput.
        """
        weights = dict(throughput=throughput, backlog=backlog, delay=delay,
                       flow_throughput=flow_throughput, flow_delay=flow_delay, success=success)
        if all(values is None for values in weights.values()):
            weights["throughput"] = 1
        point = self._per_node("p", p)
        with self._lock:
            if self._last is None or self._last[0] != point:
                self._evaluate(point)
            assert self._last is not None
            vectors = [
                [] if values is None
                else spread(name, values, self._last[1]) if name.startswith("flow_")
                else self._per_node(name, values, absent=0)
                for name, values in weights.items()
            ]
            return np.array(self._core.gradient(vectors))


def spread(what: str, values: Any, count: int) -> list[float]:
    """Return so many finite numbers, from one number or from a sequence of that length."""
    array = to_floats(values, what)
    if array.shape not in ((), (count,)):
        raise InputError(f"{what} has the shape {array.shape}, but needs 1 or {count} values")
    if not np.isfinite(array).all():
        raise InputError(f"{what} must be finite")
    return list(np.broadcast_to(array, count).tolist())
