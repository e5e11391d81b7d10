# SPDX-License-Identifier: GPL-2.0-only
"""Each function of the package, each kind of argument, and the keywords and keys."""

import inspect
import pickle
import warnings
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas
import scipy.sparse

import pcsma

P = [0.1, 0.2, 0.3, 0.15]
CHAIN = nx.path_graph([(0, 0), "b", 7, "d"])
MATRIX = nx.to_numpy_array(CHAIN)
POINTS = [(0, 0), (20, 0), (45, 0), (65, 0)]
FLOWS = [((0, 0), 7, 0.03, 2), dict(source="d", destination=7, load=0.05)]


def show(name: str, values: Any) -> None:
    print(name, *(f"{value:.9g}" for value in values))


def show_keys(name: str, result: pcsma.Result) -> None:
    for key, value in result.items():
        print("key", name, key, "array" if isinstance(value, np.ndarray) else "single")


warnings.simplefilter("ignore", pcsma.PcsmaWarning)
for name in ("solve", "predict", "optimize", "simulate", "inspect", "Predictor"):
    for keyword in inspect.signature(getattr(pcsma, name)).parameters:
        print("keyword", name, keyword)

Path("chain.edges").write_text("a b\nb c\nc d\n")
Path("p.csv").write_text("node,p,T\nd,0.15,2\nc,0.3,3\nb,0.2,4\na,0.1,5\n")
Path("flows.csv").write_text("source,destination,load\na,c,saturated\n")
Path("links.csv").write_text("source,target,rssi\na,b,-60\nb,a,-70\nb,c,-90\n")
placed = nx.Graph()
placed.add_nodes_from((node, {"pos": pos}) for node, pos in zip("dcba", POINTS))
weighted = nx.complete_graph(4)
nx.set_edge_attributes(weighted, {(a, b): -40 * (b - a) for a, b in weighted.edges}, "weight")
cases: dict[str, tuple[Any, Any, dict[str, Any]]] = {
    "path": ("chain.edges", "p.csv", {}),
    "path and dict": (Path("chain.edges"), dict(zip("abcd", P)), {}),
    "networkx": (CHAIN, dict(zip(CHAIN, P)), {}),
    "pos": (placed, P, {"range": 25}),
    "weight": (weighted, pandas.Series(P)[::-1], {"min_link": -50}),
    "array": (MATRIX, np.array(P), {}),
    "lists": (MATRIX.astype(bool).tolist(), "0.1,0.2,0.3,0.15", {}),
    "powers": (np.where(MATRIX, -60, -95), P, {"min_link": -80}),
    "loops": (MATRIX + np.eye(4), P, {"drop_self_loops": True, "symmetrize": False}),
    "sparse": (scipy.sparse.triu(MATRIX), P, {"symmetrize": True}),
    "frame": (pandas.DataFrame(MATRIX, index=[*"dcba"], columns=[*"dcba"]), P, {}),
    "points": (np.array(POINTS), P, {"range": 25, "memory": None}),
    "dict of points": (dict(zip("dcba", POINTS)), P, {"range": 25}),
    "frame of points": (pandas.DataFrame(POINTS, [9, 8, 7, 6], ["x", "y"]), P, {"range": 25}),
}
for name, (graph, p, options) in cases.items():
    solved = pcsma.solve(graph, p, 5, **options)
    show(f"solve {name} {list(solved.nodes)}", solved.throughput)

traffic: dict[str, Any] = dict(T=[4, 5, 6, 5], flows=FLOWS, reception="hidden-terminals")
run = pcsma.simulate(CHAIN, P, slots=5e4, seed=3, **traffic)
show(f"simulate {list(run.flow_source)}", [*run.attempts, *run["flow_throughput"]])
run = pcsma.simulate(np.array(POINTS), P, 5, reception="sinr", load={0: 0.1, 1: 0, 2: np.inf, 3: 0})
show("simulate sinr", run.attempts)
guess = pcsma.predict(CHAIN, p=0.15, **traffic)
print("predict", np.allclose(guess.flow_throughput, [0.03, 0.05], rtol=0.05))
best = pcsma.optimize(nx.path_graph(2), T=1, weights=[1, 3])
print("optimize", best.p.round(3).tolist(), best.exact)
show_keys("predict", guess)
show_keys("optimize", best)
show_keys("simulate", run)
show_keys("inspect", pcsma.inspect(CHAIN))
show_keys("wifi", pcsma.predict(CHAIN, wifi="802.11a", rate=54, rts=True, cw=31))
show_keys("attention", pcsma.predict(CHAIN, P, 5, model="paper", attention=True).attention)
print("frames", list(guess.to_pandas().index), len(guess.to_pandas("flow_throughput")))
print("pickled", list(pickle.loads(pickle.dumps(best)).nodes), type(pcsma.__version__))

predictor = pcsma.Predictor(CHAIN, T=5, model="exact")
show_keys("evaluate", predictor.evaluate(P))
show(f"evaluate {predictor.nodes}", predictor.evaluate(dict(zip(CHAIN, P))).throughput)
show("gradient", [*predictor.gradient(P), *predictor.gradient(0.2, throughput={"b": 2})])

print("read_graph", list(pcsma.read_graph("links.csv", min_link=-80).edges(data="weight")))
print("read_values", pcsma.read_values("p.csv", "chain.edges", "T"))
flow = pcsma.read_flows("flows.csv", "chain.edges")[0]
print("read_flows", [flow[key] for key in ("source", "destination", "load", "weight", "path")])

failures: list[tuple[Any, dict[str, Any]]] = [
    (CHAIN, {"p": 2}),
    (CHAIN, {"p": 0.1, "slots": 1}),
    (nx.gnp_random_graph(80, 0.2, seed=1), {"p": 0.1, "memory": 0.1}),
]
for graph, options in failures:
    try:
        pcsma.solve(graph, T=5, **options)
    except (ValueError, RuntimeError, TypeError) as error:
        print("raises", type(error).__name__)
