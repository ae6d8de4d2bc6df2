"""The tables of a MATPOWER case, wherever they come from: a script, a .mat file or PYPOWER."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from nx_pigas.readwrite.grids.model import Grid
from nx_pigas.readwrite.options import Malformed

# The columns that matter, counted from 1: those that say what is joined, and those with values.
STRUCTURE = {"bus": (1, 2), "gen": (1, 8), "branch": (1, 2, 11), "switch": (1, 2, 5, 7)}
PD, BR_X, PMAX, PMIN = 3, 4, 9, 10
VALUES = {"bus": (PD,), "gen": (PMAX, PMIN), "branch": (BR_X,), "switch": ()}
_ISOLATED = 4
_DC = re.compile(r"dc(line|bus|conv|branch)|(bus|conv|branch)_?dc(_ne)?")
_HARMLESS = re.compile(
    r".*(cost|_?names?|_data|_currents?)|areas|storage|reserves|A|[lu]|N|H|Cw|fparm"
)
_CONNECTING = re.compile(
    r"(?i)line|branch|link|xfmr|trafo|transformer|cable|breaker|switch|3p$|tcsc"
)


class Table:
    """Rows of cells, whose columns are read as numbers when they are first needed."""

    def __init__(
        self,
        rows: Sequence[Sequence[Any]],
        lines: Sequence[int | None] = (),
        value: Callable[[Any], float] = float,
    ) -> None:
        self.rows, self.lines, self._value = rows, lines or [None] * len(rows), value
        self.width = len(rows[0]) if len(rows) else 0
        self.columns: dict[int, list[float]] = {}

    def __getitem__(self, column: int) -> list[float]:
        if column not in self.columns:
            cells = [row[column - 1] for row in self.rows]
            try:
                self.columns[column] = list(map(float, cells))
            except ValueError:
                self.columns[column] = list(map(self._value, cells))
        return self.columns[column]


def from_dictionary(case: Mapping[str, Any]) -> Grid:
    """A case whose tables are arrays."""
    import numpy as np

    tables = {}
    for name, value in case.items():
        try:
            tables[name] = Table(
                np.atleast_2d(np.asarray(value).astype(complex).real).tolist()
                if np.size(value)
                else []
            )
        except (TypeError, ValueError):
            if name in STRUCTURE:
                raise Malformed(f"the {name} table is not a matrix of numbers") from None
    return from_tables(tables, np.ravel(case.get("bus_name", [])).tolist())


def from_tables(tables: Mapping[str, Table], names: Sequence[object]) -> Grid:
    """Fill the model, and refuse any other table that can connect buses."""
    grid = Grid()

    def rows(name: str, *values: int) -> Any:
        if (table := tables.get(name, Table([]) if name == "switch" else None)) is None:
            raise Malformed(f"no mpc.{name} table: cut off, or not a MATPOWER case")
        if table.rows and table.width < (least := max(*STRUCTURE[name], PD)):
            raise Malformed(
                f"this {name} row has {table.width} columns, not {least}", table.lines[0]
            )
        columns = [_numbers(table, name, column, whole=True) for column in STRUCTURE[name]]
        columns += [
            _numbers(table, name, c) if c <= table.width else [0] * len(table.rows) for c in values
        ]
        return zip(table.lines, *columns, strict=True)

    buses = list(rows("bus", PD))
    for position, (line, bus, kind, demand) in enumerate(buses):
        grid.add_bus(
            bus, names[position] if len(names) == len(buses) else None, kind != _ISOLATED, line
        )
        grid.add_load(bus, demand != 0)
    for line, bus, status, most, least in rows("gen", PMAX, PMIN):
        grid.add_generator(bus, status > 0, least, most, line)
    for line, u, v, status, reactance in rows("branch", BR_X):
        grid.add_branch(u, v, reactance, status > 0, 1, line)
    for line, u, v, state, status in rows("switch"):
        grid.add_switch(u, v, state > 0 and status > 0, line)
    for name, table in tables.items():
        if not table.width or name in STRUCTURE or _HARMLESS.fullmatch(name):
            continue
        if _DC.fullmatch(name):
            grid.leave_out_dc()
        elif table.width > 1 and (
            _CONNECTING.search(name) or _joins(table, {bus[1] for bus in buses})
        ):
            raise Malformed(
                f"the table {name!r} may connect buses, and is not understood", table.lines[0]
            )
    return grid


def _numbers(table: Table, name: str, column: int, whole: bool = False) -> list[Any]:
    values = table[column]
    may_be_unknown = (name, column) == ("branch", BR_X)
    if not may_be_unknown and not all(
        map(float.is_integer, values) if whole else map(math.isfinite, values)
    ):
        for line, value in zip(table.lines, values, strict=True):
            if math.isnan(value) or (whole and not value.is_integer()):
                kind = "a whole number" if whole else "a number"
                raise Malformed(f"column {column} of this {name} row is not {kind}", line)
    return list(map(int, values)) if whole else values


def _joins(table: Table, buses: set[int]) -> bool:
    """Whether each row opens with two different buses."""
    return table.width > 2 and all(
        u != v and {u, v} <= buses for u, v in zip(table[1], table[2], strict=True)
    )
