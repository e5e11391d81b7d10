# SPDX-License-Identifier: GPL-2.0-only
"""An object gives the graph that its file does. The files are written by the objects' libraries."""

import json
import warnings
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas
import pytest
import scipy.sparse

import pcsma

SEEDS = range(40)


def read(graph: Any, **options: Any) -> Any:
    """Return the nodes and edges by name, and whether there was a warning; or else None."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found = pcsma.read_graph(graph, **options)
        except pcsma.InputError:
            return None
    edges = {frozenset(map(str, edge)) for edge in found.edges}
    return set(map(str, found)), edges, bool(caught)


def pick(random: np.random.Generator, *choices: Any) -> Any:
    return choices[random.integers(len(choices))]


def draw_graph(random: np.random.Generator) -> Any:
    """Return a graph with attributes of the kinds that surveys have, and no lone node."""
    graph = nx.gnm_random_graph(8, 14, seed=int(random.integers(1 << 30)))
    graph.remove_nodes_from(list(nx.isolates(graph)))
    values = {
        "pdr": (0.0, 0.4, 0.9),
        "rssi": (-60.0, -75.0, -90.0),
        "distance": (0.0, 5.0, 20.0),
        "connected": (True, True, False),
        "type": ("wifi", "wifi", "cable"),
    }
    for key in random.choice(list(values), 2, replace=False).tolist():
        nx.set_edge_attributes(graph, {e: pick(random, *values[key]) for e in graph.edges}, key)
    return nx.relabel_nodes(graph, {node: f"ap{node}" for node in graph})


def draw_bound(random: np.random.Generator) -> Any:
    return pick(random, {}, {}, {"min_link": -80}, {"min_link": 0.5}, {"max_link": 10})


def test_links_with_attributes() -> None:
    lost = 0
    for random in map(np.random.default_rng, SEEDS):
        graph, options = draw_graph(random), draw_bound(random)
        nx.write_graphml(graph, "graph.graphml")
        expected = read("graph.graphml", **options)
        assert read(graph, **options) == expected
        assert read(nx.to_dict_of_dicts(graph), **options) == expected
        frame = nx.to_pandas_edgelist(graph)
        frame.to_csv("graph.csv", index=False)
        assert read(frame, **options) == read("graph.csv", **options)
        lost += bool(expected and not options and len(expected[1]) < len(graph.edges))
    assert lost >= 3


def test_dicts_of_neighbours() -> None:
    for random in map(np.random.default_rng, SEEDS):
        graph = nx.random_regular_graph(pick(random, 1, 2, 3, 4), 6, seed=int(random.integers(99)))
        graph = pick(random, graph, nx.relabel_nodes(graph, dict(enumerate("uvwxyz"))))
        lists = nx.to_dict_of_lists(graph)
        assert read(lists) == read(graph) == read({node: set(lists[node]) for node in lists})
        assert len(read(lists)[1]) == len(graph.edges)
    Path("lists.json").write_text(json.dumps({"a": ["b", "c"], "d": []}))
    assert read({"a": ["b", "c"], "d": []}) == read("lists.json") is not None


def test_matrices_with_gaps() -> None:
    answered = 0
    for random in map(np.random.default_rng, SEEDS):
        entries, options = pick(
            random,
            ((0, 1), {}),
            ((0, 1), {"symmetrize": True}),
            ((0, 5, 20), {"max_link": 10}),
            ((0, -60, -90), {"min_link": -80}),
        )
        values = random.choice(entries, (6, 6)).astype(float)
        gaps = random.random((6, 6)) < 0.3
        if random.random() < 0.7:
            values, gaps = np.triu(values) + np.triu(values).T, gaps | gaps.T
        np.fill_diagonal(values, 0)
        frame = pandas.DataFrame(np.where(gaps, np.nan, values))
        frame.to_csv("matrix.csv")
        expected = read("matrix.csv", **options)
        stored = scipy.sparse.coo_matrix((values[~gaps], np.nonzero(~gaps)), shape=(6, 6))
        masked: Any = np.ma.masked_array
        for matrix in (frame, masked(values, gaps), stored, stored.tocsr()):
            assert read(matrix, **options) == expected
        answered += expected is not None
    assert len(SEEDS) > answered > len(SEEDS) / 2


@pytest.mark.parametrize(
    "axes, origin, span", [("x y", 0, 100), ("x y z", 0, 60), ("lat lon", 48, 1e-3)]
)
def test_positions_with_further_columns(axes: str, origin: float, span: float) -> None:
    for random in map(np.random.default_rng, SEEDS[:10]):
        frame = pandas.DataFrame({axis: origin + span * random.random(8) for axis in axes.split()})
        frame.index = pandas.Index([f"ap{row}" for row in range(8)], name="node")
        frame[pick(random, "channel", "note")] = random.choice([1, 6], 8)
        frame.to_csv("site.csv")
        expected = read("site.csv", range=70)
        assert expected[1]
        attributes = frame.to_dict("index")
        graph = nx.Graph()
        graph.add_nodes_from(attributes.items())
        for site in (frame, frame.reset_index(), frame.reset_index()[::-1], attributes, graph):
            assert read(site, range=70) == expected


def test_a_small_matrix_of_distances_is_not_taken_for_points_in_silence() -> None:
    found = read(np.array([[0, 30], [30, 0]]), range=35)
    assert found is None or found[2]


def test_whole_coordinates_that_are_nodes_too_stay_positions_for_wifi() -> None:
    def run(points: Any) -> Any:
        return pcsma.predict(points, wifi="802.11a", flows=[(0, 1, np.inf)]).mbps.tolist()

    assert run({0: (0, 0), 1: (1, 0)}) == run({0: (5.5, 5), 1: (6.5, 5)})


def test_a_table_keeps_the_callers_nodes() -> None:
    links = pandas.DataFrame({"source": [7, 7, 3], "target": [3, 5, 9], "rssi": [-60, -90, -70]})
    result = pcsma.solve(links[links.rssi > -80], {3: 0.5, 7: 0.2, 9: 0.1}, 1)
    assert dict(zip(result.nodes, result.throughput)) == pytest.approx({3: 0.36, 7: 0.1, 9: 0.05})
    places = pandas.DataFrame({"x": [0, 90, 3], "y": [0, 0, 4], "note": [*"aab"]}, index=[4, 8, 6])
    assert list(pcsma.read_graph(places, range=5).edges) == [(4, 6)]


@pytest.mark.parametrize("document, options", [
    ({"aps": [{"x": 0, "y": 0}], "stas": [{"x": 1, "y": 0}, {"x": 9, "y": 0}]}, {"range": 5}),
    ({"aps": [(0, 0), (9, 9)], "stas": [(1, 0)]}, {"range": 5}),
    ([{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 1, "y": 0}], {"range": 5}),
    (nx.node_link_data(nx.path_graph(2)), {}),
])
def test_what_json_loads(document: Any, options: Any, tmp_path: Path) -> None:
    path = tmp_path / "graph.json"
    path.write_text(json.dumps(document))
    assert read(document, **options) == read(path, **options)
    assert len(read(document, **options)[1]) == 1


def test_flows_with_units_and_as_matrices() -> None:
    chain = nx.path_graph(["a", "b b", "c"])
    table = pandas.DataFrame({"src": ["a"], "dst": ["b b"], "load (kbps)": [500]})
    assert pcsma.predict(chain, wifi="802.11a", flows=table).mbps.sum() == pytest.approx(0.5)

    loads = np.array([[0, 0.01, 0.02], [0, 0, 0.03], [0.01, 0, 0]])
    frame = pandas.DataFrame(loads, index=list(chain), columns=list(chain))
    for flows in (loads, scipy.sparse.csr_matrix(loads), frame, frame.to_dict("index")):
        result = pcsma.predict(chain, p=0.1, T=5, flows=flows)
        assert list(result.flow_source) == ["a", "a", "b b", "c"]
        assert result.flow_throughput == pytest.approx([0.01, 0.02, 0.03, 0.01], rel=0.01)
