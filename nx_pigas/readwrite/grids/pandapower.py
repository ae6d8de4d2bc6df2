"""pandapower's tables, from a net or from its JSON. Nothing that the JSON names is imported."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from nx_pigas.readwrite.builder import Builder
from nx_pigas.readwrite.grids.model import Grid
from nx_pigas.readwrite.grids.records import Records, complaining, records
from nx_pigas.readwrite.options import Malformed, ReadOptions, signature

claims = signature(r'\A\s*\{(?s:.*?)"_class"\s*:\s*"(pandapowerNet|DataFrame)"')
_BRANCHES = ("line", "trafo", "trafo3w", "impedance", "tcsc", "switch")
_GENERATORS = ("ext_grid", "gen", "sgen", "asymmetric_sgen")
_LOADS = ("load", "asymmetric_load", "motor", "ward", "xward")
_DEMANDS = ("p_mw", "p_a_mw", "p_b_mw", "p_c_mw", "pn_mech_mw", "ps_mw", "pz_mw")
_DC = re.compile(r"dcline|.*_dc|.*vsc.*")


def read(text: str, options: ReadOptions) -> Iterator[Builder]:
    with complaining("pandapower's JSON"):
        net = json.loads(text)
        net = net.get("_object", net)
        net = json.loads(net) if isinstance(net, str) else net
        frames = {
            k: v
            for k, v in net.items()
            if isinstance(v, dict) and "DataFrame" in v.get("_class", "")
        }
        tables = {k: records(json.loads(v["_object"])) for k, v in frames.items() if _is_input(k)}
        base = net["sn_mva"]
        grid = _grid(tables, float(base["_object"] if isinstance(base, dict) else base))
    yield grid.builder(options)


def from_net(net: Mapping[str, Any]) -> Grid:
    """The grid of a pandapowerNet."""
    with complaining("the pandapower net"):
        frames = {k: v for k, v in net.items() if _is_input(k) and hasattr(v, "columns")}
        return _grid({k: records(v.to_dict("split")) for k, v in frames.items()}, net["sn_mva"])


def _is_input(name: str) -> bool:
    return not name.startswith(("res_", "_")) and "geodata" not in name


def _grid(tables: Mapping[str, Records], base: float) -> Grid:
    grid = Grid()
    for bus, row in tables["bus"].items():
        grid.add_bus(bus, row.get("name"), bool(row["in_service"]))
    for name, table in tables.items():
        for row in table.values():
            is_on = bool(row.get("in_service", True))
            if name in _GENERATORS:
                least, most = (_number(row.get(f"{end}_p_mw")) for end in ("min", "max"))
                grid.add_generator(row["bus"], is_on, least, most)
            elif name in _LOADS:
                demands = [_number(row.get(key)) for key in _DEMANDS]
                has_demand = any(abs(demand) > 0 for demand in demands) and row.get("scaling") != 0
                grid.add_load(row["bus"], is_on and has_demand)
            elif _DC.fullmatch(name):
                grid.leave_out_dc()
            elif (
                name not in _BRANCHES
                and sum(bool(re.search(r"(^|_)bus\d?$", str(key))) for key in row) > 1
            ):
                raise Malformed(f"the table {name!r} may connect buses, and is not understood")
    if tables.get("sgen"):
        grid.notes.append("static generators count as generators")
    _add_branches(grid, tables, base)
    return grid


def _add_branches(grid: Grid, tables: Mapping[str, Records], base: float) -> None:
    lines, trafos, triples, impedances, tcscs, switches = (
        tables.get(name, {}) for name in _BRANCHES
    )
    opened = {
        (row["et"], row["element"], row["bus"]) for row in switches.values() if not row["closed"]
    }

    def volts(bus: int) -> float:
        return _number(tables["bus"].get(bus, {}).get("vn_kv")) or math.nan

    def add(
        kind: str, index: int, row: Mapping[str, Any], u: int, v: int, reactance: float | None
    ) -> None:
        is_on = bool(row["in_service"]) and not {(kind, index, u), (kind, index, v)} & opened
        circuits = int(row.get("parallel", 1))
        grid.add_branch(u, v, reactance, is_on and circuits > 0, circuits)

    for index, row in lines.items():
        ohms = _number(row["x_ohm_per_km"]) * _number(row["length_km"])
        add(
            "l",
            index,
            row,
            row["from_bus"],
            row["to_bus"],
            ohms * base / volts(row["from_bus"]) ** 2,
        )
    for index, row in trafos.items():
        ratio = _number(row["vn_lv_kv"]) / volts(row["lv_bus"])
        add(
            "t",
            index,
            row,
            row["hv_bus"],
            row["lv_bus"],
            _leakage(row, "") * base / row["sn_mva"] * ratio**2,
        )
    for index, row in impedances.items():
        add(
            "",
            index,
            row,
            row["from_bus"],
            row["to_bus"],
            _number(row["xft_pu"]) * base / row["sn_mva"],
        )
    for index, row in tcscs.items():  # whose reactance follows its firing angle
        add("", index, row, row["from_bus"], row["to_bus"], None)
    for index, row in triples.items():
        sides = "hv", "mv", "lv"
        buses, sizes = (
            [row[key.format(side)] for side in sides] for key in ("{}_bus", "sn_{}_mva")
        )
        pairs = [
            _leakage(row, f"_{side}") * base / min(sizes[i], sizes[i - 2])
            for i, side in enumerate(sides)
        ]
        live = [bool(row["in_service"]) and ("t3", index, bus) not in opened for bus in buses]
        grid.add_three_windings(buses, pairs, live)
    for row in switches.values():
        u, v, is_closed = row["bus"], row["element"], bool(row["closed"])
        if row["et"] == "b" and (ohms := _number(row.get("z_ohm"))) > 0:
            grid.add_branch(u, v, ohms * base / volts(u) ** 2, is_closed)
        elif row["et"] == "b":
            grid.add_switch(u, v, is_closed)


def _leakage(row: Mapping[str, Any], side: str) -> float:
    """A transformer's reactance, per unit of its own rating."""
    whole, real = _number(row[f"vk{side}_percent"]), _number(row[f"vkr{side}_percent"])
    return math.copysign(abs(whole**2 - real**2) ** 0.5, whole) / 100


def _number(value: Any) -> float:
    return math.nan if value is None else float(value)
