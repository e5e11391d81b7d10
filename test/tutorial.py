# SPDX-License-Identifier: GPL-2.0-only
"""Run the tutorial's commands with the programs in the given folder, and compare their output."""

import math
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ROOM = 0.1  # by which a figure may differ, since estimates and the tuner improve between releases


def is_alike(shown: str, printed: str) -> bool:
    """Compare two words, as numbers if they are."""
    try:
        return math.isclose(float(shown), float(printed), rel_tol=ROOM)
    except ValueError:
        return shown == printed


def is_shown_as(shown: list[str], printed: list[str]) -> bool:
    """Compare two lines. The one that is shown may end in dots."""
    if shown[-1] == "...":
        shown, printed = shown[:-1], printed[: len(shown) - 1]
    return len(shown) == len(printed) and all(map(is_alike, shown, printed))


def main() -> None:
    text = (ROOT / "doc" / "tutorial.rst").read_text()
    steps = re.findall(r"^    \$ (.*)\n((?:    [^$\n].*\n)*)", text, re.MULTILINE)
    if not steps or len(steps) != text.count("    $ "):
        sys.exit("could not find the tutorial's commands")
    path = f"{Path(sys.argv[1]).resolve()}:{os.environ['PATH']}"
    environment = {**os.environ, "PCSMA": str(ROOT), "PATH": path}
    with tempfile.TemporaryDirectory() as folder:
        for command, shown in steps:
            output = subprocess.check_output(
                ["bash", "-c", command], cwd=folder, env=environment, text=True
            )
            rest = iter(output.splitlines())
            for line in shown.splitlines():
                words = line.split()
                if words != ["..."] and not any(is_shown_as(words, o.split()) for o in rest):
                    sys.exit(f"{command}\nshould print\n{line}\nbut printed\n{output}")


main()
