# SPDX-License-Identifier: GPL-2.0-only
"""What the arguments may be. None stands for one that is not given."""

import os
from collections.abc import Iterable, Mapping
from typing import Any, Union

Path = Union[str, bytes, "os.PathLike[str]"]
# Any also stands for the classes of NetworkX, SciPy and pandas, which need not be installed.
Graph = Union[Path, Any]
Values = Union[None, float, Path, Iterable[Union[float, str]], Mapping[Any, Union[float, str]]]
Flows = Union[None, Path, Iterable[Any]]
Text = Union[None, float, Path, Iterable[Union[float, str]]]
