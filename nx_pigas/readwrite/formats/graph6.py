"""Reading one line of graph6 or sparse6."""

from __future__ import annotations

import re
from collections.abc import Iterator

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.options import Malformed, ReadOptions

_LINE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)")


_BITS = {code: f"{code - 63:06b}" for code in range(63, 127)}


def claims(head: str) -> bool:
    """Whether the first lines are whole graphs. The last may be cut off."""
    lines = [line for line in map(str.strip, head.split("\n")) if not is_remark(line)]
    whole = lines[:-1] or lines
    return bool(
        whole and (all(map(_is_graph, whole[:20])) or re.fullmatch("~[?-~]{99,}", whole[0]))
    )


def is_remark(line: str) -> bool:
    """Whether a line is blank, a comment, a lone header or one of nauty's messages."""
    return (
        not line or line.startswith(("#", "%", ">A ", ">Z ")) or bool(re.fullmatch(">>.*<<", line))
    )


def _is_graph(line: str) -> bool:
    match = _LINE.fullmatch(line)
    return bool(match and (match[1] or len(match[3]) == _length(_size(match[2]))))


def read(text: str, options: ReadOptions) -> Iterator[Builder]:
    match = _LINE.fullmatch(text)
    if not match:
        raise Malformed("not graph6 or sparse6")
    sparse = match[1]
    size = _size(match[2])
    options.check_nodes(size)
    if not sparse and len(match[3]) != _length(size):
        cause = f"{size:,} nodes need {_length(size):,} characters of graph6, not {len(match[3]):,}"
        raise Malformed(cause)
    builder = Builder(options)
    builder.nodes = {node: {} for node in range(size)}
    decode = _sparse_edges if sparse else _dense_edges
    builder.edges = [(u, v, {}, None) for u, v in decode(match[3].translate(_BITS), size)]
    yield builder


def _dense_edges(bits: str, size: int) -> Iterator[tuple[int, int]]:
    """One bit for each pair: (0, 1), (0, 2), (1, 2), (0, 3) and so on."""
    for v in range(1, size):
        start = v * (v - 1) // 2
        position = bits.find("1", start, start + v)
        while position >= 0:
            yield position - start, v
            position = bits.find("1", position + 1, start + v)


def _sparse_edges(bits: str, size: int) -> Iterator[tuple[int, int]]:
    """Groups of one bit that moves on to the next node, and a neighbor or a node to jump to."""
    width = max(1, (size - 1).bit_length())
    v = 0
    for start in range(0, len(bits) - width, width + 1):
        v += bits[start] == "1"
        u = int(bits[start + 1 : start + 1 + width], 2)
        if u >= size or v >= size:
            return  # padding
        if u > v:
            v = u
        else:
            yield u, v


def _size(code: str) -> int:
    digits = code[{1: 0, 4: 1, 8: 2}[len(code)] :]
    return sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))


def _length(size: int) -> int:
    return (size * (size - 1) // 2 + 5) // 6
