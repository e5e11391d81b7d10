# SPDX-License-Identifier: GPL-2.0-only
from pathlib import Path

import pytest


def pytest_configure(config: pytest.Config) -> None:
    # A clean call draws no warning, so each test must expect those that it causes.
    config.addinivalue_line("filterwarnings", "error::pcsma.PcsmaWarning")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
