"""Reading one line of graph6 or sparse6, with NetworkX."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

import networkx as nx

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.options import Malformed, ReadOptions

_LINE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)")


def is_remark(line: str) -> bool:
    """Whether a line is blank, a comment, a lone header or one of nauty's messages."""
    return (
        not line or line.startswith(("#", "%", ">A ", ">Z ")) or bool(re.fullmatch(">>.*<<", line))
    )


def is_graph(line: str) -> bool:
    """Whether a line is a whole graph."""
    match = _LINE.fullmatch(line)
    return bool(match and (match[1] or len(match[3]) == _length(_size(match[2]))))


def read(text: str, options: ReadOptions) -> Iterator[Builder]:
    if not (match := _LINE.fullmatch(text)):
        raise Malformed("not graph6 or sparse6")
    sparse, size = match[1], _size(match[2])
    options.check_nodes(size)
    if not sparse and len(match[3]) != _length(size):
        cause = f"{size:,} nodes need {_length(size):,} characters of graph6, not {len(match[3]):,}"
        raise Malformed(cause)
    decode: Any = nx.from_sparse6_bytes if sparse else nx.from_graph6_bytes
    G = decode("".join(match.groups()).encode())
    builder = Builder(options)
    builder.nodes = {node: {} for node in G}
    for u, v in G.edges():
        builder.add_edge(u, v, {})
    yield builder


def _size(code: str) -> int:
    digits = code[{1: 0, 4: 1, 8: 2}[len(code)] :]
    return sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))


def _length(size: int) -> int:
    return (size * (size - 1) // 2 + 5) // 6
