"""Reading a Matrix Market file as an adjacency matrix, with SciPy."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.options import Malformed, ReadOptions, signature
from nx_pigas.readwrite.source import line_at
from nx_pigas.readwrite.values import NUMBER, SPELLING

claims = signature(r"^[ \t]*%+[ \t]*MatrixMarket\s")
_BANNER = re.compile(
    r"^[ \t]*%+[ \t]*MatrixMarket\s+matrix\s+(coordinate|array)\s+(\w+)[ \t]*([\w-]*).*",
    re.IGNORECASE | re.MULTILINE,
)
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")


def read(text: str, options: ReadOptions) -> Iterator[Builder]:
    import scipy.io
    import scipy.sparse

    if not (banner := _BANNER.search(text)):
        raise Malformed("no '%%MatrixMarket matrix' line")
    start = line_at(text, banner.start())
    layout, field, symmetry = (word.lower() for word in banner.groups())
    field = field if field in ("pattern", "complex") else "real"
    symmetry = symmetry if symmetry in _SYMMETRIES else "general"
    lines = map(str.split, re.sub("[%#].*", "", text[banner.end() :]).split("\n"))
    rows = [row for row in enumerate(lines, start) if row[1]]
    builder = Builder(options)
    size = _check(rows, layout, field, symmetry, builder)
    # SciPy reads "0,5" as 0 and "1.0D2" as 1 without a word, and wants a strict banner.
    body = "\n".join(" ".join(words) for _, words in rows).translate(SPELLING)
    clean = f"%%MatrixMarket matrix {layout} {field} {symmetry}\n{body.replace('+', '')}\n"
    try:
        matrix = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(clean.encode()), spmatrix=False))
    except (ValueError, OverflowError) as error:
        raise Malformed(str(error), start) from None
    values = abs(matrix.data) if field == "complex" or "skew" in symmetry else matrix.data
    tails, heads = (matrix.row + 1).tolist(), (matrix.col + 1).tolist()
    builder.nodes.update((node, {}) for node in range(1, size + 1))
    builder.add_matrix(zip(tails, heads, values.tolist(), strict=True))
    if layout == "coordinate":
        builder.note(int((values == 0).sum()), "stored zero", "dropped")
    yield builder


def _check(
    rows: list[tuple[int, list[str]]], layout: str, field: str, symmetry: str, builder: Builder
) -> int:
    """Check the shape and every entry, since SciPy passes over much; return the size."""
    indices = 2 if layout == "coordinate" else 0
    line, words = rows[0] if rows else (None, [])
    if len(words) != 2 + bool(indices) or not all(re.fullmatch("[0-9]{1,18}", w) for w in words):
        raise Malformed("expected the size of the matrix", line)
    size, width = int(words[0]), int(words[1])
    builder.options.check_nodes(size, line)
    if size != width or not size:
        raise Malformed(f"a {size:,} × {width:,} matrix is no adjacency matrix", line)
    triangle = size * (size + (-1 if symmetry == "skew-symmetric" else 1)) // 2
    declared = int(words[2]) if indices else size * size if symmetry == "general" else triangle
    if len(rows) - 1 != declared:
        cause = f"{len(rows) - 1:,} entries where {declared:,} are declared; is the file cut off?"
        raise Malformed(cause, rows[-1][0])
    columns = indices + {"pattern": 0, "real": 1, "complex": 2}[field]
    entries = [words for _, words in rows[1:]]
    if set(map(len, entries)) == {columns}:  # then each distinct word need be seen only once
        cells = list(map(set, zip(*entries, strict=True)))
        if all(all(map(NUMBER.fullmatch, words)) for words in cells[indices:]) and all(
            _is_index(word, size) for word in set().union(*cells[:indices])
        ):
            return size
    for line, words in rows[1:]:
        if len(words) < columns or not all(map(NUMBER.fullmatch, words)):
            raise Malformed(f"expected {columns} numbers", line)
        for word in words[:indices]:
            if not _is_index(word, size):
                raise Malformed(f"the index {word} is not between 1 and {size:,}", line)
    return size


def _is_index(word: str, size: int) -> bool:
    return word.isdecimal() and len(word) < 19 and 1 <= int(word) <= size
