# SPDX-License-Identifier: GPL-2.0-only
"""The functions are the commands: the same options, keys and numbers."""

import doctest
import inspect
import json
import pickle
import re
import shutil
import subprocess
import sys
import textwrap
import warnings
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pytest
from support import PACKAGE, PROGRAM, ROOT, needs_ns3, one_slot_throughput

import pcsma

COMMANDS = ["solve", "predict", "optimize", "inspect", pytest.param("simulate", marks=needs_ns3)]
FLOWS: dict[str, Any] = {"T": 4, "flows": "flows.csv", "reception": "hidden-terminals"}


def to_json(value: Any) -> Any:
    if isinstance(value, pcsma.Result):
        return {key: to_json(item) for key, item in value.items()}
    if isinstance(value, np.ndarray):
        return [to_json(item) for item in value.tolist()]
    return None if isinstance(value, float) and not np.isfinite(value) else value


@pytest.mark.parametrize(
    "command, options",
    [
        ("solve", {"p": 0.2, "T": "2,3,4,5", "collision_slots": 2}),
        ("explain", {"p": 0.2, "arrivals": "burst:2", **FLOWS}),
        ("predict", {"p": 0.2, "T": 5, "model": "paper", "attention": True}),
        ("predict", {"p": 0.2, **FLOWS}),
        ("predict", {"wifi": "802.11a", "rate": 54, "payload": 1500}),
        ("optimize", {"T": 5, "min_throughput": 0.05}),
        ("optimize", FLOWS),
        ("inspect", {}),
        pytest.param("simulate", {"p": 0.2, "slots": 10000, "seed": 3, **FLOWS}, marks=needs_ns3),
    ],
)
def test_results_equal_the_command_lines(command: str, options: dict[str, Any]) -> None:
    Path("net.edges").write_text("a b\nb c\nc d\n")
    Path("flows.csv").write_text("source,destination,load\na,c,0.05\nd,c,saturated\n")
    words = [str(PROGRAM), command, "net.edges", "--format=json"]
    for keyword, value in options.items():
        flag = ("-" if len(keyword) == 1 else "--") + keyword.replace("_", "-")
        words += [flag] if value is True else [flag, str(value)]
    process = subprocess.run(words, capture_output=True, text=True, check=True)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = to_json(getattr(pcsma, command)("net.edges", **options))
    assert {**result, "seconds": 0} == {**json.loads(process.stdout), "seconds": 0}
    assert len(caught) == process.stderr.count("pcsma: warning: ")


@pytest.mark.parametrize("command", COMMANDS)
def test_each_flag_is_a_documented_keyword(command: str) -> None:
    usage = subprocess.check_output([str(PROGRAM), command, "--help"], text=True)
    flags = set(re.findall(r"^  +--?([\w-]+)", usage, re.MULTILINE)) - {"h", "help", "format"}
    assert "range" in flags
    function = getattr(pcsma, command)
    for keyword in (flag.replace("-", "_") for flag in flags):
        assert keyword in inspect.signature(function).parameters
        assert f"\n{keyword} : " in function.__doc__


def test_an_unknown_keyword_is_a_type_error() -> None:
    with pytest.raises(TypeError, match="'min_links'; did you mean 'min_link'"):
        pcsma.solve(nx.path_graph(2), 0.1, 5, min_links=1)


def test_a_limit_is_an_error_of_its_own() -> None:
    with pytest.raises(pcsma.LimitError, match="memory"):
        pcsma.solve(nx.gnp_random_graph(80, 0.2, seed=1), 0.1, 5, memory=0.1)


def test_results_suit_pandas_and_pickle() -> None:
    graph = nx.grid_2d_graph(2, 2)
    result = pcsma.predict(graph, 0.3, 2, flows=[((0, 0), (1, 1), 0.01)] * 4)
    nodes = result.to_pandas()
    assert list(nodes.index) == list(graph) and "flow_throughput" not in nodes
    assert nodes["throughput"].tolist() == result.throughput.tolist()
    assert result.to_pandas("flow_delay")["flow_source"].tolist() == [(0, 0)] * 4
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    with pytest.raises(AttributeError, match="it has nodes, p, throughput"):
        result.thruput


def test_gradient_equals_the_closed_form() -> None:
    graph = nx.path_graph("cab")
    predictor = pcsma.Predictor(graph, T=1, model="exact")
    p = {"a": 0.2, "b": 0.4, "c": 0.1}
    assert predictor.evaluate(p).throughput == pytest.approx(one_slot_throughput(graph, p))
    # Node a delivers a (1 - b) (1 - c).
    assert predictor.gradient(p, {"a": 2}) == pytest.approx([-0.24, 1.08, -0.36])
    assert predictor.gradient(0.5, {"c": 1}) == pytest.approx([0.5, -0.5, 0])
    faults: Any = (([0.1, 0.2], "needs 1 or 3"), ({"a": 1}, "node 'c'"), (2, "0.*1"))
    for bad, cause in faults:
        with pytest.raises(pcsma.InputError, match=cause):
            predictor.gradient(bad)


@pytest.mark.parametrize(
    "name", ["throughput", "backlog", "delay", "success", "flow_throughput", "flow_delay"]
)
@pytest.mark.filterwarnings("ignore::pcsma.PcsmaWarning")
def test_gradient_equals_finite_differences(name: str) -> None:
    predictor = pcsma.Predictor(nx.path_graph(4), 4, flows=[(0, 2, 0.05), (3, 2, np.inf)])
    p = np.array([0.2, 0.3, 0.1, 0.25])
    slopes = [
        (predictor.evaluate(p + step)[name] - predictor.evaluate(p - step)[name]).sum() / 2e-3
        for step in 1e-3 * np.eye(4)
    ]
    assert np.abs(slopes).max() > 0.01
    assert predictor.gradient(p, **{name: 1}) == pytest.approx(slopes, rel=0.01, abs=1e-3)


def test_without_ns3_simulate_says_what_it_needs() -> None:
    shutil.copytree(PACKAGE, "pcsma", ignore=shutil.ignore_patterns("_ns3"))
    script = """import pcsma
assert "libns3" not in open("/proc/self/maps").read()
pcsma.simulate([[0]], 0.1, 5)"""
    process = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "InputError: simulate needs ns-3" in process.stderr


def test_the_docstring() -> None:
    assert doctest.testmod(pcsma) == (0, 2)


@needs_ns3
def test_the_manual(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("MPLBACKEND", "Agg")
    page = (ROOT / "doc" / "python.rst").read_text()
    blocks = re.findall(r"code-block:: python\n((?:\n|    .*\n)+)", page)
    assert len(blocks) >= 3
    names: dict[str, Any] = {}
    for block in blocks:
        exec(textwrap.dedent(block), names)
    assert Path("sweep.png").read_bytes().startswith(b"\x89PNG")
    assert names["found"].x == pytest.approx(names["best"].p, abs=0.01)
