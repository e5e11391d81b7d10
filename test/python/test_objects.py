# SPDX-License-Identifier: GPL-2.0-only
"""Networks, the plots and tables of results, and the type stubs."""

import os
import pickle
import shutil
import subprocess
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import networkx as nx
import pandas
import pytest
from support import PACKAGE, needs_ns3, one_slot_throughput

import pcsma


def test_a_network_serves_each_function() -> None:
    points = {"a": (0, 0), "b": (4, 0), "c": (8, 0)}
    options: dict[str, Any] = dict(T=4, range=5, collision_slots=2)
    network = pcsma.Network(points, p=0.2, **options)
    functions: list[Any] = [pcsma.solve, pcsma.predict]
    for function in functions:
        expected = function(points, 0.2, **options).throughput
        assert list(function(network).throughput) == list(expected)
    assert list(pcsma.optimize(network).p) == list(pcsma.optimize(points, **options).p)
    assert pcsma.Predictor(network).nodes == network.nodes == [*"abc"]
    assert pcsma.inspect(network).edges == len(pcsma.read_graph(network).edges) == 2


def test_a_network_can_be_changed() -> None:
    graph = nx.path_graph(3)
    network = pcsma.Network(graph, p=0.2, T=5)
    copy = network.replace(p=0.5, T=1)
    network.T = 1
    graph.add_edge(0, 2)
    assert pcsma.solve(network).throughput == pytest.approx(one_slot_throughput(graph, [0.2] * 3))
    assert pcsma.solve(network, p=0.5).throughput == pytest.approx([0.125] * 3)
    assert pcsma.solve(pickle.loads(pickle.dumps(copy))).throughput == pytest.approx([0.125] * 3)
    assert (network.p, network.load, copy.replace(T=None).T) == (0.2, None, None)
    with pytest.raises(AttributeError, match="lode"):
        network.lode = 0.1
    with pytest.raises(TypeError, match="did you mean 'load'"):
        network.replace(**dict[str, Any](lode=0.1))


def test_a_network_holds_a_table_and_wifi() -> None:
    table = pandas.DataFrame({"name": [*"ab"], "x": [0, 10], "y": [0, 0], "room": ["hall", "lab"]})
    network = pcsma.Network(table, range=30, wifi="802.11a", rate=54)
    sharing = pcsma.predict(network).mbps
    network.graph.loc[1, "x"] = 100
    assert (pcsma.predict(network).mbps > 1.8 * sharing).all()
    with pytest.raises(pcsma.InputError, match="solve cannot take a network with (rate|wifi)"):
        pcsma.solve(network, 0.1, 5)


@needs_ns3
def test_plots_show_the_result(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("MPLBACKEND", "Agg")
    graph = nx.path_graph(["a", r"$\b$", "c"])
    result = pcsma.simulate(graph, 0.2, 3, flows=[("a", "c", 0.05)], slots=1e5)
    axes = result.plot()
    assert [bar.get_height() for bar in axes.patches] == list(result.throughput)
    low, high = axes.collections[0].get_segments()[0][:, 1]
    assert high - low == pytest.approx(2 * result.ci95[0])
    axes.figure.savefig("nodes.png")
    labels = result.plot("flow_delay").get_xticklabels()
    assert [label.get_text() for label in labels] == ["a \u2192 c"]
    assert [bar.get_height() for bar in pcsma.inspect(graph).plot().patches] == [1, 2, 1]
    with pytest.raises(KeyError, match="it has nodes, p"):
        result.plot("thruput")


def test_a_notebook_gets_tables_in_which_names_stay_text() -> None:
    result = pcsma.solve(nx.path_graph(["<b>&", *range(99)]), 0.5, 1)
    page = ElementTree.fromstring(f"<div>{result._repr_html_()}</div>")
    nodes, keys = ([[c.text for c in row] for row in t.iter("tr")] for t in page.iter("table"))
    assert nodes[:2] == [["nodes", "p", "throughput"], ["<b>&", "0.5", "0.25"]]
    assert len(nodes) == 61 and page.findtext("p") == "and 40 more rows"
    assert ["exact", "True"] in keys


@pytest.mark.skipif(not shutil.which("mypy"), reason="mypy is not installed")
def test_a_type_checker_knows_the_keywords() -> None:
    Path("user.py").write_text(
        """import pcsma
network = pcsma.Network("a.edges", T=5, flows=[("a", "b", 0.1)], columns={"x": "east"})
seconds: float = pcsma.optimize(network.replace(range=3), weights={"a": 2}, starts=4).seconds
pcsma.solve(network, min_links=1)
pcsma.predict(network, reception="snr")
pcsma.Predictor(network, symmetrize=3.5)
pcsma.read_graph("a.csv", range="far")
"""
    )
    command = ["mypy", "--follow-imports=silent", "--no-site-packages", "user.py"]
    environment = {**os.environ, "MYPYPATH": str(PACKAGE.parent)}
    printed = subprocess.run(command, env=environment, capture_output=True, text=True).stdout
    faults = [line.split(":")[1] for line in printed.splitlines() if line.startswith("user.py")]
    assert faults == ["4", "5", "6", "7"], printed
