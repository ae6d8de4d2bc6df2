"""From the bytes of a file, perhaps gzipped and in any encoding, to text."""

from __future__ import annotations

import codecs
import gzip
import io
import re
import sys
import zlib
from collections.abc import Generator, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain, count
from typing import TYPE_CHECKING

from nx_pigas.exceptions import InputError
from nx_pigas.readwrite.options import Malformed, ReadOptions

if TYPE_CHECKING:
    from _typeshed import StrPath

_BLOCK = 2**16
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_ARCHIVES = {
    b"PK\3\4": "a zip archive or a workbook; unpack it, or export it as CSV",
    b"\xd0\xcf\x11\xe0": "an Office document; export it as CSV",
    b"BZh91AY": "compressed with bzip2; unpack it, or use gzip",
    b"\xfd7zXZ": "compressed with xz; unpack it, or use gzip",
    b"MATLAB 5.0": "a binary MATLAB file; save the case as a .m file",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Turn whatever goes wrong with a file into one line: the file, the place and the cause."""
    try:
        yield
    except Malformed as error:
        place = f", line {error.line}" if error.line else ""
        raise InputError(f"{name}{place}: {error}") from None
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"{name}: the gzip data is broken or cut off ({error})") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from error
    except RecursionError:
        raise InputError(f"{name}: nested more deeply than Python can follow") from None


def read_blocks(path: StrPath) -> Generator[bytes, None, None]:
    """The content of a file, or of standard input for "-", decompressed."""
    with ExitStack() as stack:
        stream: io.BufferedIOBase
        if path == "-":
            stream = raw = stack.enter_context(open(sys.stdin.fileno(), "rb", closefd=False))
        else:
            stream = raw = stack.enter_context(open(path, "rb"))
        if raw.peek(2)[:2] == b"\x1f\x8b":
            stream = stack.enter_context(gzip.GzipFile(fileobj=raw))
        yield from iter(lambda: stream.read(_BLOCK), b"")


def read_text(blocks: Iterator[bytes], options: ReadOptions) -> tuple[str, list[str]]:
    """All of the text, with plain line ends, and a note if its encoding was a guess."""
    data = bytearray()
    for block in blocks:
        data += block
        options.check("max_bytes", len(data), "bytes")
    for magic, kind in _ARCHIVES.items():
        if data.startswith(magic):
            raise Malformed(f"this is {kind}")
    encoding, notes = options.encoding or _marked_encoding(data), []
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise Malformed(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        if encoding or not data.decode("utf-8", "ignore").isascii():  # a part of it is UTF-8
            line = data[: error.start].decode(error.encoding, "replace").count("\n") + 1
            cause = f"not valid {error.encoding}, or cut off; name the encoding with --encoding"
            raise Malformed(cause, line) from None
        # Windows-1252, with its five gaps filled from Latin-1 so that no two names merge.
        table = "".join(bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256))
        text = data.decode("latin-1").translate(table)
        notes.append("not UTF-8, so read as Windows-1252 (--encoding names another)")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if (position := text.find("\0")) >= 0:
        raise Malformed("binary data, not text", line_at(text, position))
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n")
    if text.lstrip().startswith("```"):  # pasted from Markdown
        text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    return text, notes


def preview(head: bytes, options: ReadOptions) -> codecs.IncrementalDecoder:
    """A forgiving decoder for a file that starts with `head`."""
    encoding = options.encoding or _marked_encoding(head) or "utf-8"
    try:
        b" ".decode(encoding, "replace")  # refuses codecs that are not for text
        return codecs.getincrementaldecoder(encoding)("replace")
    except (LookupError, ValueError):
        raise Malformed(f"unknown encoding {encoding!r}") from None


def read_lines(blocks: Iterator[bytes], options: ReadOptions) -> Iterator[tuple[int, str]]:
    """Numbered lines, read lazily, so that the size limit applies to each line alone."""
    head = next(blocks, b"")
    decoder = io.IncrementalNewlineDecoder(preview(head, options), translate=True)
    numbers, parts, size = count(1), list[str](), 0
    for block in chain([head], blocks, [b""]):
        *whole, rest = decoder.decode(block, final=not block).split("\n")
        for end in whole:
            yield next(numbers), "".join([*parts, end]).strip("\ufeff \t\x1a")
            parts, size = [], 0
        parts.append(rest)
        size += len(rest)
        options.check("max_bytes", size, "bytes on one line")
    yield next(numbers), "".join(parts).strip("\ufeff \t\x1a")


def line_at(text: str, position: int) -> int:
    """The number of the line that holds this position."""
    return text.count("\n", 0, position) + 1


def _marked_encoding(data: bytes | bytearray) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and 0 not in odd:
        return "utf-16-be"
    # A declaration that could be read as ASCII is wrong if it says UTF-16, and editors
    # leave one that says UTF-8 in place when they save in a code page.
    declared = _DECLARED.match(data[:200])
    return declared[1].decode() if declared and b"utf" not in declared[1].lower() else None
