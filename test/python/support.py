# SPDX-License-Identifier: GPL-2.0-only
from pathlib import Path
from typing import Any

import networkx as nx
import pytest

import pcsma

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = Path(pcsma.__file__).parent
PROGRAM = PACKAGE.parents[1] / "pcsma"

needs_ns3 = pytest.mark.skipif(not (PACKAGE / "_ns3").is_dir(), reason="built without ns-3")


def one_slot_throughput(graph: Any, p: Any) -> list[float]:
    """With T = 1, a node succeeds in a slot in which it sends and no neighbour does."""
    throughput = [p[node] for node in graph]
    for index, node in enumerate(graph):
        for neighbour in nx.all_neighbors(graph, node):
            throughput[index] *= 1 - p[neighbour]
    return throughput
