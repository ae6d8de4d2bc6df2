"""Reading METIS: the numbers of nodes and edges, then a line of neighbors for each node."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.options import Malformed, ReadOptions

_HEADER = re.compile(
    r"(?:\s|%.*)*+([1-9][0-9]{0,17})[ \t]+([0-9]{1,18})"
    r"(?:[ \t]+([01]{1,3})(?:[ \t]+([0-9]{1,3}))?)?[ \t]*(?:\n|\Z)"
)


def claims(text: str) -> bool:
    """It has no mark of its own, but no other table lists each edge at both ends by chance."""
    header = _HEADER.match(text)
    if not header or not int(header[2]) or int(header[1]) > text.count("\n"):
        return False
    if text.rstrip().count("\n", header.end()) - text.count("%", header.end()) >= int(header[1]):
        return False
    try:
        next(read(text, ReadOptions(max_nodes=len(text))))
    except Malformed:
        return False
    return True


def resembles(text: str) -> bool:
    """Whether this may be METIS that is broken: counts, and no more lines than nodes."""
    header = _HEADER.match(text)
    lines = re.findall(r"(?m)^[ \t]*\d", text[header.end() :]) if header else []
    return bool(
        header and 0 < len(lines) <= int(header[1]) and not re.search(r"(?m)^[^%\n]*[^\d\s%]", text)
    )


def read(text: str, options: ReadOptions) -> Iterator[Builder]:
    header = _HEADER.match(text)
    if not header:
        raise Malformed("expected the line 'NODES EDGES' of METIS")
    size = int(header[1])
    declared = int(header[2])
    options.check_nodes(size)
    has_size, has_masses, has_weights = map(int, (header[3] or "").zfill(3))
    skipped = has_size + has_masses * int(header[4] or 1)
    lines = enumerate(text[header.end() :].split("\n"), header[0].count("\n") + 1)
    rows = [(line, row.split()) for line, row in lines if not row.lstrip().startswith("%")]
    if len(rows) < size or any(words for _, words in rows[size:]):
        raise Malformed(f"METIS needs a line for each of the {size:,} nodes; is the file cut off?")
    arcs = []
    for u, (line, words) in enumerate(rows[:size], 1):
        if not all(word.isdecimal() and len(word) < 19 for word in words):
            raise Malformed("METIS has only whole numbers", line)
        values = list(map(int, words[skipped:]))
        if len(values) % (1 + has_weights):
            raise Malformed("a neighbor has no weight", line)
        weights = values[1::2] if has_weights else [1] * len(values)
        arcs += [(u, v, w) for v, w in zip(values[:: 1 + has_weights], weights, strict=True)]
    if len(arcs) != 2 * declared or Counter(arcs) != Counter((v, u, w) for u, v, w in arcs):
        raise Malformed(
            f"METIS lists each of its {declared:,} edges at both ends, and this does not"
        )
    builder = Builder(options)
    builder.nodes = {node: {} for node in range(1, size + 1)}
    builder.edges = [
        (u, v, {"weight": w} if has_weights else {}, None) for u, v, w in arcs if u <= v
    ]
    yield builder
