"""Reading numbers and flags as loosely as files write them."""

from __future__ import annotations

import ast
import csv
import json
import math
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
"""Only the spelling that `str` gives back, so that "007" and "7" stay two names."""
NUMBER = re.compile(r"[-+−]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEdD][-+]?[0-9]+)?")
SPELLING = str.maketrans(",−dD", ".-ee")
"""Turns a `NUMBER` into what `float` reads."""
THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
"""A `NUMBER` whose comma may be no decimal mark."""
_INFINITE = ("inf", "+inf", "infinity", "infinite", "∞")
_HEXADECIMAL = re.compile(r"[-+]?0x[0-9a-f](\.[0-9a-f]*)?p[-+]?(0*[0-9]{1,3}|10[01][0-9])", re.I)
_BOOLEANS = {"true": True, "false": False}
_LONGEST_CELL = 2**31 - 1  # the most that csv takes on every platform
_CELL_LIMIT = threading.RLock()


def number(text: str) -> int | float | None:
    """The number in `text`, which may have a decimal comma, or None."""
    if INTEGER.fullmatch(text):
        return int(text)
    if not NUMBER.fullmatch(text):
        return None
    try:
        return float(text)
    except ValueError:
        return float(text.translate(SPELLING))


def loose(text: str) -> Any:
    """A number or a boolean if the text is one, else the text."""
    value = number(text)
    return _BOOLEANS.get(text.lower(), text) if value is None else value


def parameter(text: str, name: str) -> Any:
    """The value of a mass, a spring or the like: a number or a matrix if it is one, else text."""
    word = text.strip()
    if word.startswith("["):
        with suppress(ValueError):
            return json.loads(word)
    is_wall = name == "mass" and word.lower() in (*_INFINITE, "fixed")
    is_barred = name == "cost" and word.lower() in _INFINITE
    return math.inf if is_wall or is_barred else loose(word)


def typed(text: str, kind: str) -> Any:
    """A value of its declared type where it fits, loosely read where not; None if empty."""
    word = text.strip()
    if not word:
        return None
    if kind in ("string", "anyuri", "char"):
        return word
    if kind.startswith("vector_") and kind != "vector_string":  # graph-tool's
        return [typed(part, kind.removeprefix("vector_")) for part in word.split(",")]
    value = float.fromhex(word) if _HEXADECIMAL.fullmatch(word) else loose(word)
    if kind in ("boolean", "bool"):
        return bool(value) if value in (0, 1) else value
    if kind in ("float", "double") and not isinstance(value, bool):
        try:
            return float(value)
        except ValueError:
            pass
    return value


def python_literal(text: str) -> Any:
    """The plain value that Python prints as this text, or None. Nothing is run."""
    try:
        return ast.literal_eval(
            re.sub(r"np\.\w+\(([^()]*)\)", r"\1", text) if "np." in text else text
        )
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return None


@contextmanager
def cells_of_any_length() -> Iterator[None]:
    """Lift the limit of the module csv, which a line's geometry can pass, and then put it back."""
    with _CELL_LIMIT:
        limit = csv.field_size_limit(_LONGEST_CELL)
        try:
            yield
        finally:
            csv.field_size_limit(limit)
