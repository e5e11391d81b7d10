# SPDX-License-Identifier: GPL-2.0-only
from collections.abc import Sequence
from typing import Any

_Report = tuple[str, dict[str, list[Any]], dict[str, Any], list[Any]]

version: str

def describe(command: str, /) -> tuple[str, list[tuple[str, str, str, str]]]: ...
def answer(
    command: str, words: Sequence[bytes], names: Sequence[str], warnings: list[str], /
) -> _Report: ...

class Predictor:
    def __init__(
        self, words: Sequence[bytes], names: Sequence[str], warnings: list[str], /
    ) -> None: ...
    def nodes(self) -> list[str]: ...
    def evaluate(self, p: Sequence[float], warnings: list[str], /) -> _Report: ...
    def gradient(self, weights: Sequence[Sequence[float]], /) -> list[float]: ...
