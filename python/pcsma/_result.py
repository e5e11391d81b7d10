# SPDX-License-Identifier: GPL-2.0-only
"""A command's report as NumPy arrays."""

import html
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

Report = tuple[str, dict[str, list[Any]], dict[str, Any], list[Any]]
Table = Mapping[str, NDArray[Any]]

MOST_ROWS = 60  # that a notebook shows of a table, and that a plot labels
# The columns that give the half-widths of others' 95% intervals.
INTERVALS = {"throughput": "ci95", "flow_throughput": "flow_ci95"}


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


def to_html(headings: Iterable[str], rows: Sequence[Iterable[Any]]) -> str:
    def write(tag: str, cells: Iterable[Any]) -> str:
        texts = (f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"

    body = "".join(write("td", row) for row in rows[:MOST_ROWS])
    rest = f"<p>and {len(rows) - MOST_ROWS} more rows</p>" if len(rows) > MOST_ROWS else ""
    return f"<table><thead>{write('th', headings)}</thead><tbody>{body}</tbody></table>{rest}"


def label_rows(table: Table) -> tuple[str, list[str]]:
    """Return what the rows of a table are, and a name for each."""
    if "flow_source" in table:
        ends = zip(table["flow_source"], table["flow_destination"])
        return "flow", [f"{source} \u2192 {destination}" for source, destination in ends]
    for key in table.keys() & {"nodes", "node"}:
        return "node", list(map(str, table[key]))
    return "row", list(map(str, range(len(next(iter(table.values()))))))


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

    def plot(self, column: Optional[str] = None, ax: Any = None) -> Any:
        """Draw a column with Matplotlib, as a bar for each node or flow, and return the axes.

        By default that is the throughput, in Mb/s for Wi-Fi. A measurement shows its 95% interval.
        """
        import matplotlib.pyplot

        if column is None:
            column = next(filter(self.__contains__, ("mbps", "throughput", "degree")), "weight")
        table = next((table for table in self._tables if column in table), None)
        if table is None:
            known = ", ".join(name for table in self._tables for name in table)
            raise KeyError(f"this result has no column {column}; it has {known}")
        ax = ax or matplotlib.pyplot.subplots(constrained_layout=True)[1]
        kind, labels = label_rows(table)
        heights = np.where(np.isfinite(table[column]), table[column], np.nan)
        interval = table.get(INTERVALS.get(column, f"{column}_ci95"))
        ax.bar(range(len(labels)), heights, yerr=interval)
        if len(labels) <= MOST_ROWS:
            ax.set_xticks(range(len(labels)))
            is_crowded = sum(len(label) + 1 for label in labels) > MOST_ROWS
            # Matplotlib would take what stands between two dollar signs for a formula.
            ax.set_xticklabels([s.replace("$", r"\$") for s in labels], rotation=90 * is_crowded)
        ax.set(xlabel=kind, ylabel=column, title=self.get("method", ""))
        return ax

    def _repr_html_(self) -> str:
        """Return the tables, and then the single values, for a notebook."""
        html_parts = [to_html(table, list(zip(*table.values()))) for table in self._tables if table]
        singles = [item for item in self.items() if not isinstance(item[1], (np.ndarray, Result))]
        html_parts += [to_html(("key", "value"), singles)] if singles else []
        for name, section in self.items():
            if isinstance(section, Result):
                html_parts.append(f"<p><b>{name}</b></p>{section._repr_html_()}")
        return "".join(html_parts)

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
