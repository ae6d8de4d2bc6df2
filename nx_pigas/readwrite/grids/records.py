"""Tables as dictionaries of rows, so that pandas is not needed to read them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeAlias

from nx_pigas.readwrite.options import Malformed

Records: TypeAlias = dict[Any, dict[str, Any]]


def records(frame: Mapping[str, Any]) -> Records:
    """The rows by their index, from pandas' layout "split"."""
    index = frame["index"]
    if len(set(index)) < len(index):
        raise Malformed(f"two rows with the columns {frame['columns'][:3]} have the same index")
    rows = (dict(zip(frame["columns"], row, strict=True)) for row in frame["data"])
    return dict(zip(index, rows, strict=False))


@contextmanager
def complaining(what: str) -> Iterator[None]:
    """Turn a missing column, or a value of the wrong kind, into a refusal."""
    try:
        yield
    except KeyError as error:
        raise Malformed(f"{what} lacks {error}; is it of an old version?") from None
    except (ValueError, TypeError, AttributeError, ArithmeticError) as error:
        raise Malformed(f"{what} is broken or cut off ({error})") from None


def missing_extra(title: str, package: str) -> Malformed:
    """The refusal of a format whose reader is not installed."""
    return Malformed(
        f'this is {title}, which needs {package}: in a checkout, pip install ".[grids]"'
    )
