"""As much of MATLAB as case files use: statements, and arithmetic on numbers and columns."""

from __future__ import annotations

import ast
import math
import operator
import re
from collections.abc import Iterator, Mapping
from typing import Any

from nx_pigas.readwrite.grids.case import Table
from nx_pigas.readwrite.options import Malformed

STRING = r"""(?<![\w)\]}.'])'(?:[^'\n]|'')*+'|"(?:[^"\n])*+\""""
_COMMENT = re.compile(rf"({STRING})|(\.\.\.).*|[%#].*")
_BLOCK_COMMENT = re.compile(r"^[ \t]*[%#]([{}])[ \t]*$", re.MULTILINE)
_MARK = re.compile(rf"{STRING}|\.\.\.\n|[\[\](){{}};,\n]")
_OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS = {
    "sqrt": "sqrt",
    "sin": "sin",
    "cos": "cos",
    "tan": "tan",
    "acos": "arccos",
    "abs": "abs",
}
NUMBERS = {"pi": math.pi, "Inf": math.inf, "inf": math.inf, "true": 1.0, "false": 0.0}


def statements(text: str) -> Iterator[tuple[int, str]]:
    """Each statement with its first line, without comments."""
    text, line, depth, start, position = _without_comments(text) + "\n", 1, 0, 0, 0
    while mark := _MARK.search(text, position):
        position = mark.end()
        if (
            mark[0] == "["
            and (end := text.find("]", position)) > 0
            and all(text.find(opening, position, end) < 0 for opening in "[({'\"")
        ):
            position = end + 1  # a table of numbers, passed in one go
        elif mark[0] in "[({":
            depth += 1
        elif mark[0] in "])}":
            depth -= 1
        elif mark[0] in ";,\n" and depth <= 0:
            if statement := text[start : mark.start()].strip():
                yield line, statement
            line, start = line + text.count("\n", start, position), position
    if text[start:].strip():
        raise Malformed("a bracket is never closed; is the file cut off?", line)


def _without_comments(text: str) -> str:
    parts, depth, position = [], 0, 0
    for mark in _BLOCK_COMMENT.finditer(text) if "%{" in text or "#{" in text else ():
        part, position = text[position : mark.end()], mark.end()
        parts.append("\n" * part.count("\n") if depth else part)
        depth = depth + 1 if mark[1] == "{" else max(0, depth - 1)
    rows = ("".join(parts) + ("" if depth else text[position:])).split("\n")
    return "\n".join(map(_code, rows))


def _code(row: str) -> str:
    code = row.partition("%")[0]
    is_plain = not ("'" in code or '"' in code or "#" in code or "..." in code)
    return code if is_plain else _COMMENT.sub(r"\1\2", row)


def evaluate(expression: str, names: Mapping[str, Any]) -> Any:
    """A number, a matrix, or ``...`` for a lone colon; NaN if it is beyond us. Nothing is run."""
    import numpy as np

    def value(node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return np.float64(number)
            case ast.Constant(value=number) if number is ...:
                return ...
            case ast.Name() | ast.Attribute():
                return names[ast.unparse(node)]
            case ast.UnaryOp():
                return _OPERATORS[type(node.op)](value(node.operand))
            case ast.BinOp():
                left, right = np.asarray(value(node.left)), np.asarray(value(node.right))
                if right.size == 1 or (left.size == 1 and isinstance(node.op, ast.Mult)):
                    return _OPERATORS[type(node.op)](left, right)
            case ast.List():
                return np.hstack([np.ravel(value(item)) for item in node.elts])
            case ast.Tuple():
                return tuple(map(value, node.elts))
            case ast.Call(func=ast.Name(id="span"), args=[first, last]):
                return np.arange(float(value(first)), min(float(value(last)), 10**6) + 1)
            case ast.Call(func=ast.Name(id=name), args=[argument]) if name in _FUNCTIONS:
                return getattr(np, _FUNCTIONS[name])(value(argument))
            case ast.Call(args=[rows, columns]) if isinstance(table := value(node.func), Table):
                return np.array([table[c] for c in indices(value(columns), table.width)]).T[
                    [row - 1 for row in indices(value(rows), len(table.rows))]
                ]
        raise ValueError

    text = expression.replace("...\n", " ").replace(".*", "*").replace("./", "/").replace("^", "**")
    text = re.sub(r"\[[\w\s,:]*\]", lambda items: re.sub(r"(?<=\w)\s+(?=\w)", ",", items[0]), text)
    text = re.sub(r"(^|[(,\[])\s*(\w+)\s*:\s*(\w+)\s*(?=$|[),\]])", r"\1span(\2,\3)", text)
    try:
        with np.errstate(all="ignore"):
            return value(ast.parse(text.replace(":", "...").strip(), mode="eval").body)
    except (SyntaxError, ValueError, LookupError, TypeError, ArithmeticError, MemoryError):
        return math.nan


def indices(value: Any, size: int) -> list[int]:
    """The positions that a value selects, counted from 1. Raises `ValueError` if it is unknown."""
    import numpy as np

    numbers = range(1, size + 1) if value is ... else np.ravel(value).tolist()
    if not all(1 <= number <= size and not number % 1 for number in numbers):
        raise ValueError
    return list(map(int, numbers))
