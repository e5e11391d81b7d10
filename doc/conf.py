# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx settings: sphinx-build -W doc doc/_build"""

import re
from pathlib import Path

project = "pcsma"
author = "The pcsma contributors"
_cmake = (Path(__file__).parent.parent / "CMakeLists.txt").read_text()
version = release = re.findall(r"set\(PCSMA_VERSION (\S+)\)", _cmake)[0]

root_doc = "pcsma"
exclude_patterns = ["_build"]
highlight_language = "none"
html_show_copyright = False
html_theme_options = {"page_width": "1100px"}
