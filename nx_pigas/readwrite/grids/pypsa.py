"""PyPSA's tables, from a Network or from its folder of CSV files."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath
from typing import Any

from nx_pigas.core.problem import is_set
from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.grids.model import Grid
from nx_pigas.readwrite.grids.records import Records, complaining, records
from nx_pigas.readwrite.opening import ZIP, open_zip, unzipped
from nx_pigas.readwrite.options import Malformed, ReadOptions
from nx_pigas.readwrite.source import decode

_TABLES = (
    "buses generators loads lines transformers links processes line_types transformer_types".split()
)
FILES = [f"{name}.csv" for name in (*_TABLES, "loads-p_set", "network")]


def claims(data: bytes) -> bool:
    """Whether this is such a folder, zipped."""
    names = {PurePosixPath(name).name for name in open_zip(data)[1]} if data.startswith(ZIP) else ()
    return "buses.csv" in names and "network.csv" in names


def read(data: bytes, options: ReadOptions) -> Iterator[Builder]:
    tables: dict[str, Records] = {}
    with complaining("the PyPSA folder"):
        for path, content in unzipped(data, options).items():
            if (file := PurePosixPath(path)).name not in FILES:
                continue
            if file.stem in tables:
                raise Malformed(f"more than one {file.name}; unpack the zip")
            headings, *rows = filter(None, csv.reader(io.StringIO(decode(content, options)[0])))
            frame = {"index": [row[0] for row in rows], "columns": headings, "data": rows}
            tables[file.stem] = records(frame)
        series = tables.get("loads-p_set", {}).values()
        varying = {k for row in series for k in tables["loads"] if _number(row, k)}
        grid = _grid(tables, varying)
    yield grid.builder(options)


def from_network(network: Any) -> Grid:
    """The grid of a pypsa.Network."""
    with complaining("the PyPSA network"):
        frames = {name: getattr(network, name) for name in _TABLES if hasattr(network, name)}
        if frames["buses"].index.nlevels > 1:
            raise Malformed("a network of several scenarios; pass one of them")
        series = network.loads_t["p_set"]
        tables = {name: records(frame.to_dict("split")) for name, frame in frames.items()}
        return _grid(tables, set(series.columns[series.any()]))


def _grid(tables: Mapping[str, Records], varying_loads: set[str]) -> Grid:
    grid, buses = Grid(), tables["buses"]
    lines, transformers = tables.get("lines", {}), tables.get("transformers", {})
    wired = {
        row[end]
        for table in (lines, transformers)
        for row in table.values()
        for end in ("bus0", "bus1")
    }
    carriers = {bus: row.get("carrier") or "AC" for bus, row in buses.items()}
    # Heat and gas have buses too, which only links reach.
    others = {
        b for b, kind in carriers.items() if kind == "DC" or (kind != "AC" and b not in wired)
    }

    def rows(table: str, *ends: str) -> Iterator[tuple[str, dict[str, Any], bool]]:
        for name, row in tables.get(table, {}).items():
            if others.isdisjoint(row[end] for end in ends):
                yield name, row, row.get("active", "") == "" or is_set(row["active"], name)

    for bus in buses:
        if bus not in others:
            grid.add_bus(bus)
    if others:
        kinds = ", ".join(sorted({carriers[bus] for bus in others}))
        grid.notes.append(f"buses of other carriers than AC left out: {kinds}")
    if tables.get("links") or tables.get("processes"):
        grid.notes.append("links, such as DC lines, left out")
    for _, row, is_on in rows("generators", "bus"):
        limits = [
            _number(row, "sign", 1) * _number(row, *limit)
            for limit in (("p_min_pu", 0), ("p_max_pu", 1))
        ]
        grid.add_generator(row["bus"], is_on, min(limits), max(limits))
    for name, row, is_on in rows("loads", "bus"):
        grid.add_load(row["bus"], is_on and (name in varying_loads or _number(row, "p_set") != 0))
    for table in ("lines", "transformers"):
        for _, row, is_on in rows(table, "bus0", "bus1"):
            circuits = max(1, round(_number(row, "num_parallel", 1)))
            kind = tables.get(f"{table[:-1]}_types", {}).get(row.get("type"))
            volts = _number(buses.get(row["bus0"], {}), "v_nom", 1)
            x = _reactance(row, kind, volts**2 if table == "lines" else None)
            grid.add_branch(row["bus0"], row["bus1"], x and x * circuits, is_on, circuits)
    return grid


def _reactance(
    row: Mapping[str, Any], kind: Mapping[str, Any] | None, ohms: float | None
) -> float | None:
    """Of all circuits together, per unit of 1 MVA. A line has a base in `ohms`."""
    parallel = _number(row, "num_parallel", 1)
    if not row.get("type"):
        return _number(row, "x") / base if (base := ohms or _number(row, "s_nom")) else None
    if kind is None or not parallel:  # a folder leaves out the standard types
        return None
    if ohms:
        return _number(kind, "x_per_length") * _number(row, "length") / parallel / ohms
    leakage: float = abs(_number(kind, "vsc") ** 2 - _number(kind, "vscr") ** 2) ** 0.5 / 100
    return leakage / parallel / _number(kind, "s_nom")


def _number(row: Mapping[str, Any], key: str, default: float = 0) -> float:
    value = row.get(key, "")
    return default if value == "" or value != value else float(value)
