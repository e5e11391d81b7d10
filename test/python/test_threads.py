# SPDX-License-Identifier: GPL-2.0-only
"""Long calls let other threads run, and heed Ctrl-C."""

import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import networkx as nx
import pytest
from support import needs_ns3

import pcsma

pytestmark = pytest.mark.filterwarnings("ignore::pcsma.PcsmaWarning")
GRID = nx.grid_2d_graph(6, 6)


@pytest.mark.parametrize(
    "command, graph, options",
    [
        ("solve", nx.gnp_random_graph(150, 0.15, seed=1), {"p": 0.1, "T": 5, "memory": 4000}),
        ("optimize", GRID, {"T": 5, "starts": 10**9}),
        ("optimize", GRID, {"T": 5, "starts": 10**9, "reception": "hidden-terminals"}),
        pytest.param("simulate", GRID, {"p": 0.1, "T": 5, "slots": 10**12}, marks=needs_ns3),
    ],
)
def test_ctrl_c_ends_a_long_call(command: str, graph: Any, options: dict[str, Any]) -> None:
    # The timer's thread can send the signal only if the call has let go of the GIL.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            getattr(pcsma, command)(graph, **options)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    lone = getattr(pcsma, command)([[0]], p=1, T=1)
    assert lone.throughput == pytest.approx([1], abs=0.02)


@pytest.mark.parametrize(
    "command, options",
    [("solve", {}), ("predict", {}), pytest.param("simulate", {"slots": 20000}, marks=needs_ns3)],
)
def test_threads_get_the_answers_of_one(command: str, options: dict[str, Any]) -> None:
    def run(tx_slots: int) -> Any:
        return getattr(pcsma, command)(GRID, 0.1, tx_slots, **options).throughput.tolist()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, range(1, 13))) == [run(tx_slots) for tx_slots in range(1, 13)]
