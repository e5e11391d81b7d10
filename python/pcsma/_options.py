# SPDX-License-Identifier: GPL-2.0-only
"""The options of the commands, as keywords."""

import difflib
import functools
import importlib
import inspect
import re
import textwrap
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

from . import _core
from ._errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])


class Option(NamedTuple):
    place: int
    flag: str
    value: str  # empty for a switch
    help: str
    default: str
    annotation: str
    column: str  # in a table of values per node


def load_extension(command: str) -> Any:
    if command != "simulate":
        return _core
    try:
        return importlib.import_module("pcsma._ns3._core")
    except ImportError as error:
        cause = "then install pcsma again" if isinstance(error, ModuleNotFoundError) else error
        raise InputError(f"simulate needs ns-3: install it (libns3-dev); {cause}") from None


@functools.cache
def list_options(command: str) -> dict[str, Option]:
    """Return the command's options by keyword."""
    options = load_extension(command).Request(command).options()
    return {keyword: Option(**fields) for keyword, fields in options.items()}


def check_keywords(command: str, keywords: Iterable[str]) -> None:
    known = list_options(command)
    for keyword in set(keywords) - known.keys():
        close = difflib.get_close_matches(keyword, known, n=1)
        hint = f"; did you mean {close[0]!r}?" if close else ""
        raise TypeError(f"{command}() got an unexpected keyword argument {keyword!r}{hint}")


def to_keywords(message: str, command: str) -> str:
    keywords = {option.flag: keyword for keyword, option in list_options(command).items()}
    return re.sub(r"(?<![\w'/-])--?[A-Za-z][a-z-]*", lambda m: keywords.get(m[0], m[0]), message)


def documented(command: str) -> Callable[[Function], Function]:
    """Append the command's description and options to a docstring, and show them as keywords.

    The build writes the same keywords into the package's type stubs.
    """

    def decorate(function: Function) -> Function:
        try:
            options = list_options(command)
        except InputError:
            return function
        entries = [
            f"{keyword} : {option.value or 'bool'}"
            + (f", default {option.default}\n" if option.default else "\n")
            + textwrap.indent(textwrap.fill(option.help, 90), "    ")
            for keyword, option in options.items()
        ]
        paragraphs = [
            inspect.getdoc(function) or "",
            textwrap.fill(load_extension(command).describe(command), 94),
            "\n".join(["Other Parameters", "----------------", *entries]),
        ]
        function.__doc__ = to_keywords("\n\n".join(filter(None, paragraphs)), command)

        signature = inspect.signature(function)
        named = list(signature.parameters.values())[:-1]
        named += [
            inspect.Parameter(
                keyword, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=option.annotation
            )
            for keyword, option in options.items()
            if keyword not in signature.parameters
        ]
        setattr(function, "__signature__", signature.replace(parameters=named))
        return function

    return decorate
