# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx settings: sphinx-build -W doc doc/_build"""

from pathlib import Path

project = "pcsma"
author = "The pcsma contributors"
version = release = (Path(__file__).parent.parent / "VERSION").read_text().strip()

root_doc = "pcsma"
exclude_patterns = ["_build"]
highlight_language = "none"
html_favicon = "figures/icon.svg"
html_show_copyright = False
html_theme_options = {"page_width": "1100px"}
