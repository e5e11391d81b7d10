# SPDX-License-Identifier: GPL-2.0-only
"""The examples that ns-3's test.py and ctest run: (command, whether to, whether under valgrind)."""

cpp_examples = [
    ("pcsma-agent --runs=1", "True", "False"),
    ("pcsma-compare --quick", "True", "False"),
    ("pcsma-example", "True", "False"),
    ("pcsma-minimal", "True", "True"),
    ("pcsma-mobile", "True", "False"),
    ("pcsma-multihop", "True", "False"),
    ("pcsma-office --rooms=2 --seconds=0.1 --effort=0.05", "True", "False"),
    ("pcsma-sensors --side=3 --seconds=30", "True", "False"),
    ("pcsma-tcp --clients=2 --runs=1 --seconds=0.3", "True", "False"),
    ("pcsma-tutorial --tune", "True", "False"),
    ("pcsma-validate --slots=1e5", "True", "False"),
    ("pcsma-wifi-example --networks=3 --stations=1 --seconds=0.1", "True", "False"),
]

python_examples = []
