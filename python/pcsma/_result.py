# SPDX-License-Identifier: GPL-2.0-only
"""A command's report as NumPy arrays."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Report = tuple[str, dict[str, list[Any]], dict[str, Any], list[Any]]


def to_objects(items: Sequence[Any]) -> NDArray[Any]:
    """Return an array with one entry per item, even where the items are tuples."""
    array = np.empty(len(items), dtype=object)
    for index, item in enumerate(items):
        array[index] = item
    return array


def to_array(cells: list[Any], nodes: Mapping[str, Hashable]) -> NDArray[Any]:
    """Return a column, in which the names of nodes have become the caller's own objects."""
    if not cells or not isinstance(cells[0], str):
        return np.array(cells)
    names_nodes = all(cell in nodes for cell in cells)
    return to_objects([nodes[cell] for cell in cells] if names_nodes else cells)


class Result(Mapping[str, Any]):
    """What a command answered: each key of its JSON is both an attribute and a key.

    A column, such as ``throughput``, is a NumPy array in the order of ``nodes``. Where JSON has
    null, the number is NaN or infinity. A nested object is a Result too.
    """

    __module__ = "pcsma"

    nodes: NDArray[Any]
    p: NDArray[np.float64]
    throughput: NDArray[np.float64]
    method: str
    seconds: float

    def __init__(self, report: Report, nodes: Mapping[str, Hashable]) -> None:
        _, columns, keys, parts = report
        table = {name: to_array(cells, nodes) for name, cells in columns.items()}
        self._tables = [table]
        self._values: dict[str, Any] = {**table, **keys}
        for part in parts:
            result = Result(part, nodes)
            if part[0]:
                self._values[part[0]] = result
            else:
                self._values.update(result)
                self._tables += result._tables

    def to_pandas(self, column: str = "nodes") -> Any:
        """Return the table that has this column as a DataFrame.

        By default that is a row per node, indexed by node. ``"flow_throughput"`` gives a row per
        flow.
        """
        import pandas

        for table in self._tables:
            if column in table or column == "nodes":
                frame = pandas.DataFrame(table)
                return frame.set_index("nodes").rename_axis("node") if "nodes" in table else frame
        raise KeyError(column)

    def __getattr__(self, name: str) -> Any:
        values = self.__dict__.get("_values", {})
        if name not in values:
            raise AttributeError(f"this result has no {name}; it has {', '.join(values)}")
        return values[name]

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._values]

    def __repr__(self) -> str:
        with np.printoptions(threshold=12):
            lines = [f"    {key}={value!r},\n" for key, value in self._values.items()]
        return f"Result(\n{''.join(lines)})"
