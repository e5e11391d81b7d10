# SPDX-License-Identifier: GPL-2.0-only
"""Each way to give a graph, values and flows puts the numbers on the right nodes."""

import math
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas
import pytest
import scipy.sparse
from support import one_slot_throughput

import pcsma

P = [0.1, 0.2, 0.4, 0.7]
ON_A_PATH = one_slot_throughput(nx.path_graph(4), P)
MATRIX = nx.to_numpy_array(nx.path_graph(4))
POINTS = [(0.0, 0.0), (3.0, 4.0), (6.0, 8.0), (6.0, 13.0)]
NAMES: list[list[Any]] = [
    [3, 0, 10, 2],
    [(0, 1), (1, 0), frozenset({1}), 2.5],
    [1, "1", "01", "1_1"],
    ["", " ", "a b", "a_b"],
    ['say "hi", twice', "#two\nlines", "=1+1", "caf\u00e9\udc80"],
    ["node", "p", "A", "a"],
    ["source", "destination", "saturated", "'"],
    ["-", "...", "nan", "total"],
]


@pytest.mark.parametrize("names", NAMES)
def test_any_names_keep_their_order_and_values(names: list[Any]) -> None:
    graph = nx.path_graph(names)
    by_node = dict(reversed(list(zip(names, P))))
    forms: list[Any] = [P, np.array(P), by_node]
    for p in forms:
        result = pcsma.solve(graph, p=p, T=1)
        assert list(result.nodes) == names
        assert result.throughput == pytest.approx(ON_A_PATH)


@pytest.mark.parametrize("names", NAMES)
def test_any_names_serve_in_flows(names: list[Any]) -> None:
    graph = nx.cycle_graph(names)
    flows = [(names[0], names[3], 0.01, 2, names), (names[2], names[1], 0.02)]
    result = pcsma.predict(graph, p=0.3, T=2, flows=flows)
    assert list(result.flow_source) == [names[0], names[2]]
    assert result.flow_throughput == pytest.approx([0.01, 0.02], rel=1e-3)
    assert result.throughput == pytest.approx([0.01, 0.01, 0.03, 0], rel=1e-3)


@pytest.mark.parametrize(
    "graph, options",
    [
        (MATRIX, {}),
        (MATRIX.astype(bool), {}),
        (MATRIX.tolist(), {}),
        (pandas.DataFrame(MATRIX, index=list("dcba"), columns=list("dcba")), {}),
        (scipy.sparse.csr_matrix(MATRIX), {}),
        (scipy.sparse.triu(MATRIX), {"symmetrize": True}),
        (MATRIX + np.eye(4), {"drop_self_loops": True}),
        (np.where(MATRIX, -60, -95), {"min_link": -80}),
        (np.array(POINTS), {"range": 5}),
        (dict(zip("dcba", POINTS)), {"range": 5}),
        (nx.path_graph(4, nx.MultiDiGraph), {}),
    ],
)
def test_matrices_and_positions(graph: Any, options: dict[str, Any]) -> None:
    assert pcsma.solve(graph, P, 1, **options).throughput == pytest.approx(ON_A_PATH)


def test_attributes_of_a_networkx_graph() -> None:
    placed = nx.Graph()
    placed.add_nodes_from((node, {"pos": pos}) for node, pos in zip("dcba", POINTS))
    assert pcsma.solve(placed, P, 1, range=5).throughput == pytest.approx(ON_A_PATH)
    measured = nx.path_graph(4)
    nx.set_edge_attributes(measured, -60, "weight")
    measured.add_edge(0, 3, weight=-95)
    assert pcsma.solve(measured, P, 1, min_link=-80).throughput == pytest.approx(ON_A_PATH)


def test_files_mix_with_objects() -> None:
    Path("-a b.edges").write_text("1 0\n3 2\n2 1\n")
    Path("p.csv").write_text("node,p\n3,0.7\n0,0.1\n1,0.2\n2,0.4\n")
    for graph in ("-a b.edges", Path("-a b.edges"), nx.path_graph(4)):
        for p in ("p.csv", dict(enumerate(P)), pandas.Series(P)[::-1]):
            assert pcsma.solve(graph, p, 1).throughput == pytest.approx(ON_A_PATH)


def test_a_list_of_two_is_never_one_number_with_a_comma() -> None:
    assert pcsma.solve(nx.empty_graph(2), [0, 1], [1, 500]).throughput.tolist() == [0, 1]
    assert pcsma.solve(nx.empty_graph(2), 0.5, [1, 500]).throughput[1] == pytest.approx(500 / 501)


def test_flows_as_tuples_dicts_and_a_frame() -> None:
    rows = [dict(source=0, destination=2, load=0.05), dict(source=3, destination=2, load=math.inf)]
    results = [
        pcsma.predict(nx.path_graph(4), 0.2, 3, flows=flows).flow_throughput.tolist()
        for flows in (rows, pandas.DataFrame(rows), [(0, 2, 0.05), (3, 2, "saturated")])
    ]
    assert results[0] == results[1] == results[2]
    assert results[0][0] == pytest.approx(0.05, rel=1e-3) and results[0][1] > 0.1
    # Periodic frames never wait for each other, where Poisson ones would take 7.5 slots.
    paced = pcsma.predict(nx.path_graph(2), 1, 5, flows=[(0, 1, 0.5, 1, None, "periodic")])
    assert paced.flow_delay[0] == pytest.approx(5, abs=0.05)


@pytest.mark.parametrize(
    "graph, options, cause",
    [
        ("absent.edges", {}, "absent.edges"),
        (b"\xff.edges", {}, r"\.edges"),
        (None, {}, "a graph is a path"),
        ([(0, 1), (1, 2), (2, 3)], {}, r"networkx.Graph\(edges\)"),
        (np.triu(MATRIX), {}, "asymmetric: 0 hears 1"),
        (-MATRIX, {}, "min_link"),
        (np.zeros((3, 3)), {"reception": "sinr"}, "positions or powers"),
        (nx.Graph([("a", "a")]), {}, "'a' has a self-loop; give drop_self_loops"),
        (nx.Graph(), {}, "no nodes"),
        (MATRIX, {"p": [0.1, 0.2]}, "2 values"),
        (MATRIX, {"p": 1.5}, "1.5"),
        (MATRIX, {"p": math.nan}, "nan"),
        (MATRIX, {"p": {0: 0.1, 1: 0.1, 2: 0.1}}, "^p: .*'3'"),
        (MATRIX, {"p": {7: 0.1}}, "no node 7"),
        (MATRIX, {"p": {0.1, 0.2, 0.3, 0.4}}, "no order"),
        (MATRIX, {"p": None}, "^p is required"),
        (MATRIX, {"T": 2.5}, "^T .*whole"),
        (MATRIX, {"method": "markof"}, "^method .*did you mean markov"),
        (MATRIX, {"symmetrize": "no"}, "True or False"),
        (MATRIX, {"flows": [(0, 1)]}, "a load"),
    ],
)
def test_bad_input_names_its_cause(graph: Any, options: dict[str, Any], cause: str) -> None:
    with pytest.raises(pcsma.InputError, match=cause):
        pcsma.solve(graph, **{"p": 0.1, "T": 5, **options})


def test_weights_that_are_dropped_draw_a_warning_at_the_caller() -> None:
    with pytest.warns(pcsma.PcsmaWarning, match="min_link or max_link") as caught:
        pcsma.solve(MATRIX * 3, 0.1, 5)
    assert caught[0].filename == __file__


def test_readers() -> None:
    Path("site.csv").write_text("name,x,y\nhall,0,0\nlab,3,4\nyard,6,8\nshed,90,0\n")
    graph = pcsma.read_graph("site.csv", range=5)
    assert list(graph) == ["hall", "lab", "yard", "shed"]
    assert list(graph.edges) == [("hall", "lab"), ("lab", "yard")]
    assert graph.nodes["lab"]["pos"] == (3, 4)

    Path("links.csv").write_text("source,target,rssi\na,b,-60\nb,a,-70\nb,c,-90\n")
    assert list(pcsma.read_graph("links.csv", min_link=-80).edges(data="weight")) == [
        ("a", "b", -65)
    ]

    Path("values.csv").write_text("node,p,T\nshed,0.4,1\nyard,0.3,2\nlab,0.2,3\nhall,10%,4\n")
    assert pcsma.read_values("values.csv", graph) == dict(hall=0.1, lab=0.2, yard=0.3, shed=0.4)
    assert pcsma.read_values("values.csv", graph, "T")["lab"] == 3

    Path("flows.csv").write_text("source,destination,load\nhall,yard,saturated\nlab,hall,0.1\n")
    assert pcsma.read_flows("flows.csv", graph) == [
        dict(source="hall", destination="yard", load=math.inf, weight=1, path=list(graph)[:3]),
        dict(source="lab", destination="hall", load=0.1, weight=1, path=["lab", "hall"]),
    ]
