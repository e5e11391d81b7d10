# SPDX-License-Identifier: GPL-2.0-only
"""What the package raises, and what it warns with."""


class InputError(ValueError):
    """Bad input: what gives the command line exit status 2."""

    __module__ = "pcsma"


class LimitError(RuntimeError):
    """Valid input that is past a limit, or infeasible: exit status 3."""

    __module__ = "pcsma"


class PcsmaWarning(UserWarning):
    """A guess that a reader made, or a reason to distrust a result."""

    __module__ = "pcsma"
