"""Reading a MATPOWER case without running it. Only statements that we understand are accepted."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.grids import matlab
from nx_pigas.readwrite.grids.case import BR_X, STRUCTURE, VALUES, Table, from_tables
from nx_pigas.readwrite.options import Malformed, ReadOptions, signature

claims = signature(r"^[ \t]*(function[ \t]+(\w+|\[[\w\s,]+\])\s*=|\w+\.(bus|baseMVA)\s*=)")

# What MATPOWER's idx_ functions return, in order: each name, and the column if that is not next.
_INDEXES = {
    "bus": "PQ PV REF NONE BUS_I=1 BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN "
    "LAM_P LAM_Q MU_VMAX MU_VMIN",
    "brch": "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF=14 QF PT QT "
    "MU_SF MU_ST ANGMIN=12 ANGMAX MU_ANGMIN=20 MU_ANGMAX",
    "gen": "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX=22 MU_PMIN MU_QMAX "
    "MU_QMIN PC1=11 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
}
_ASSIGNMENT = re.compile(
    r"(\w+(?:\.\w+)*|\[[\w\s,.~]*\])\s*([({].*?[)}](?:\.\w+)*)?\s*=(?!=)\s*", re.DOTALL
)
_HARMLESS = re.compile(
    r"define_constants|clc|format\b.*|(disp|fprintf|printf|warning|system)\s*\(.*\)", re.DOTALL
)
_SIDE_EFFECTS = re.compile(r"\b(eval\w*|feval|assignin|run|source)\s*\(")
# These make a matrix more than rows of cells. "1 - 2" is one cell, though "1 -2" is two.
_NOT_CELLS = [
    *":=[]'",
    *(a + b for a in "-+*/^" for b in " \t\n"),
    *(a + b for a in " \t" for b in "*/^"),
]


def read(text: str, options: ReadOptions) -> Iterator[Builder]:
    script = _Script()
    for line, statement in matlab.statements(text):
        script.take(statement, line)
    grid = from_tables(script.tables, script.bus_names)
    grid.notes[:0] = script.notes
    yield grid.builder(options)


def _constants(kind: str) -> dict[str, float]:
    constants, column = {}, 0
    for name, _, given in (word.partition("=") for word in _INDEXES[kind].split()):
        constants[name] = column = int(given or column + 1)
    return {name: float(column) for name, column in constants.items()}


class _Script:
    """What is known after each statement. A value that is not known is NaN."""

    def __init__(self) -> None:
        self.tables: dict[str, Table] = {}
        self.bus_names: list[str] = []
        self.notes: dict[str, None] = {}
        self.names: dict[str, Any] = dict(matlab.NUMBERS)
        for kind in _INDEXES:
            self.names |= _constants(kind)
        self.prefix: str | None = None  # "mpc.", or "" in cases of version 1
        self.output = "mpc"
        self.blocks: list[bool | None] = []  # whether each open block runs; None if unknown
        self.has_ended = self.has_begun = False

    def take(self, statement: str, line: int) -> None:
        """Take in one statement, or refuse it."""
        keyword = re.split(r"\W", statement[:12])[0]
        rest = statement[len(keyword) : 2000].strip()
        is_first, self.has_begun = not self.has_begun, True
        if keyword == "function" and is_first:
            self.output = re.sub(r"[\[\]\s]", "", rest.partition("=")[0])
        elif re.fullmatch("end(if|for|while|function)?", statement[:12]):
            self.has_ended |= not self.blocks
            del self.blocks[-1:]
        elif self.has_ended or (keyword != "if" and _SIDE_EFFECTS.search(statement[:2000])):
            raise _not_understood(statement, line)
        elif keyword in ("if", "for", "while") and not re.search(
            r"(?<![=<>~!])=(?!=)", rest[rest.find("=") + 1 if keyword == "for" else 0 :]
        ):
            value = _scalar(matlab.evaluate(rest, self.names)) if keyword == "if" else math.nan
            self.blocks.append(None if math.isnan(value) else bool(value))
            self.names.pop(
                rest.lstrip("( ").partition("=")[0].strip() if keyword == "for" else "", None
            )
        elif statement == "else" and self.blocks:
            self.blocks[-1] = None if self.blocks[-1] is None else not self.blocks[-1]
        elif keyword in ("if", "for", "while", "else", "elseif", "switch", "try", "function"):
            raise _not_understood(statement, line)
        elif False in self.blocks or _HARMLESS.fullmatch(statement[:2000]):
            pass
        elif statement == "return" and None not in self.blocks:
            self.has_ended = True
        elif not (parts := _ASSIGNMENT.match(statement[:2000])) or not self._assign(
            parts[1], parts[2], statement[parts.end() :], line
        ):
            raise _not_understood(statement, line)

    def _assign(self, target: str, index: str | None, value: str, line: int) -> bool:
        is_sure = None not in self.blocks
        if target.startswith("["):
            targets, kind = re.findall(r"[\w~]+", target), re.fullmatch(r"idx_(\w+)(\(\))?", value)
            columns = (
                _constants(kind[1]).values() if kind and kind[1] in _INDEXES and is_sure else []
            )
            self.names |= dict.fromkeys(targets, math.nan) | dict(
                zip(targets, columns, strict=False)
            )
            return not {*STRUCTURE, self.output, (self.prefix or "")[:-1]} & set(targets)
        owner, dot, field = target.partition(".")
        if self.prefix is None and (field if dot else owner) in STRUCTURE:
            self.prefix = owner + dot if dot else ""
        prefix = f"{self.output}." if self.prefix is None else self.prefix
        if not value or target in (prefix[:-1], self.output):
            if f"{value}." == prefix:
                return not index
            return (
                not self.tables and not index and bool(re.fullmatch(r"struct(\(\))?|\[\]", value))
            )
        field = target.removeprefix(prefix) if target.startswith(prefix) else ""
        is_literal = not index and is_sure and value[:1] + value[-1:] in ("[]", "{}")
        if field in STRUCTURE and index:
            return field in self.tables and self._change(field, index, value)
        if field == "bus_name":
            self.bus_names = (
                [n[1:-1].replace("''", "'") for n in re.findall(matlab.STRING, value)]
                if is_literal
                else []
            )
        elif field and is_literal and value[0] == "[" and _are_cells(value[1:-1]):
            self.names[target] = self.tables[field] = self._table(field, value[1:-1], line)
        elif field.partition(".")[0] in STRUCTURE or (
            not field and target.partition(".")[2] in STRUCTURE
        ):
            return False
        else:
            self.names[target] = (
                matlab.evaluate(value, self.names)
                if is_sure and not index and len(value) < 999
                else math.nan
            )
            if isinstance(self.names[target], Table):  # a copy, which must not follow the original
                self.names[target] = math.nan
            if field and field not in self.tables and (index or value[0] in "[{" or "(" in value):
                self.tables[field] = Table([[math.nan] * 2], [line])  # so that its name is judged
        return True

    def _change(self, name: str, index: str, value: str) -> bool:
        """Follow an assignment to some cells, unless it changes what is joined."""
        import numpy as np

        table = self.tables[name]
        parts = re.fullmatch(r"\((.*),\s*(\[[^\[\]]*\]|[^,()\[\]]+?)\s*\)", index, re.DOTALL)
        try:
            columns = matlab.indices(
                matlab.evaluate(parts[2] if parts else "", self.names), max(table.width, 99)
            )
        except ValueError:
            return False
        if (
            not parts
            or re.fullmatch(r"\[\s*\]|''|\"\"", value)
            or set(columns) & set(STRUCTURE[name])
        ):
            return False
        try:
            cells = np.array([table[column] for column in columns]).T
            rows = [
                row - 1
                for row in matlab.indices(matlab.evaluate(parts[1], self.names), len(table.rows))
            ]
            cells[rows] = math.nan if None in self.blocks else matlab.evaluate(value, self.names)
        except (ValueError, TypeError, IndexError):
            cells = np.full((len(table.rows), len(columns)), math.nan)
        table.columns.update(zip(columns, cells.T.tolist(), strict=True))
        unknown = {column for column in columns if any(map(math.isnan, table[column]))}
        if unknown:
            self.notes["code that changes other columns not run"] = None
        return unknown.isdisjoint(VALUES[name]) or VALUES[name] == (BR_X,)

    def _table(self, name: str, body: str, first_line: int) -> Table:
        rows, lines, held = [], [], ""
        for line, content in enumerate(body.replace(",", " ").split("\n"), first_line):
            if content.endswith("..."):
                held += f" {content[:-3]}"
                continue
            for cells in filter(None, map(str.split, f"{held} {content}".split(";"))):
                rows.append(cells)
                lines.append(line)
                if len(cells) != len(rows[0]):
                    if name not in STRUCTURE:
                        return Table([[math.nan] * 2], [line])
                    raise Malformed(
                        f"this {name} row has {len(cells)} columns, not {len(rows[0])}", line
                    )
            held = ""
        names = dict(self.names)  # as they are now, though the cells are read later
        return Table(rows, lines, lambda cell: _scalar(matlab.evaluate(cell, names)))


def _are_cells(body: str) -> bool:
    return not any(mark.strip() in body and mark in body for mark in _NOT_CELLS)


def _scalar(value: Any) -> float:
    return (
        float(value) if isinstance(value, float) or getattr(value, "shape", 0) == () else math.nan
    )


def _not_understood(statement: str, line: int) -> Malformed:
    shown = " ".join(statement[:60].split())
    return Malformed(
        f"{shown!r} may change the grid, and code is never run; save the case with savecase", line
    )
