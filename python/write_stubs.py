# SPDX-License-Identifier: GPL-2.0-only
"""Writes the type stubs of the package in the given folder, with every keyword spelled out.

It asks the extensions for the keywords without importing the package, so it needs no NumPy.
"""

import ast
import importlib.util
import sys
from pathlib import Path
from typing import Any

HEAD = "from typing import Literal, Optional\nfrom ._types import Flows, Text\n"


def load(path: Path) -> Any:
    spec = importlib.util.spec_from_file_location(f"{path.parent.name}._core", path)
    assert spec is not None
    return importlib.util.module_from_spec(spec)


def spell_out(function: ast.FunctionDef, options: dict[str, dict[str, Any]]) -> None:
    arguments = function.args
    named = {argument.arg for argument in arguments.args + arguments.kwonlyargs}
    arguments.kwarg = None
    for keyword, option in options.items():
        if keyword not in named:
            arguments.kwonlyargs.append(ast.arg(keyword, ast.Name(option["annotation"])))
            arguments.kw_defaults.append(ast.Constant(None))


def main(package: Path) -> None:
    core, simulator = (
        [load(path) for path in folder.glob("_core.*") if path.suffix != ".pyi"]
        for folder in (package, package / "_ns3")
    )
    for source in package.glob("*.py"):
        if "@documented(" not in source.read_text():
            continue
        module = ast.parse(source.read_text())
        for function in [node for node in ast.walk(module) if isinstance(node, ast.FunctionDef)]:
            function.body = [ast.Expr(ast.Constant(...))]
            for decorator in list(function.decorator_list):
                if isinstance(decorator, ast.Call):
                    function.decorator_list.remove(decorator)
                    command = ast.literal_eval(decorator.args[0])
                    for extension in (simulator if command == "simulate" else core)[:1]:
                        spell_out(function, extension.Request(command).options())
        source.with_suffix(".pyi").write_text(HEAD + ast.unparse(module) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
