"""A grid as PowSyBl's bus view shows it. pypowsybl is part of the extra ``grids``.

PowSyBl decides what a bus is and what is connected to it. We only name its buses.
"""

from __future__ import annotations

import io
import logging
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

from nx_pigas.core.graphs import Node
from nx_pigas.readwrite.grids.model import DISCONNECTED, Grid
from nx_pigas.readwrite.grids.records import complaining, missing_extra
from nx_pigas.readwrite.options import Malformed

BusNames: TypeAlias = dict[Node, str | None]
"""The ids that stand for one bus, each with its name. The first becomes the node."""

_SIDES = {"ONE": 1, "TWO": 2, "THREE": 3, "": 1}
# We need the equipment, and none of the set points that a load flow would.
_IMPORTING = {"iidm.import.minimal-validation-level": "EQUIPMENT"}


def load(title: str, name: str, content: str | bytes) -> Any:
    """The network in a text or a zip that we have checked. The extension of `name` counts."""
    pypowsybl = _imported(title)
    try:
        if isinstance(content, str):
            return pypowsybl.network.load_from_string(name, content, _IMPORTING)
        return pypowsybl.network.load_from_binary_buffer(io.BytesIO(content), _IMPORTING)
    except (pypowsybl.PyPowsyblError, UnicodeError) as error:
        raise Malformed(f"read as {title}: {' '.join(str(error).split())}") from None


def _imported(title: str) -> Any:
    """pypowsybl, without the warning about its own extras that it logs as it is imported."""

    def drop(_: logging.LogRecord) -> bool:
        return False

    logger = logging.getLogger("powsybl")
    logger.addFilter(drop)
    try:
        import pypowsybl
    except ImportError:
        raise missing_extra(title, "pypowsybl") from None
    finally:
        logger.removeFilter(drop)
    return pypowsybl


class Terminal(NamedTuple):
    """One end of a piece of equipment. Sides count from 1."""

    element: str
    side: int
    bus: str


def terminals(network: Any) -> Iterator[Terminal]:
    """Those that are connected."""
    for element, side, bus in _rows(network.get_terminals, "element_side", "bus_id"):
        if bus:
            yield Terminal(element, _SIDES[side], bus)


def from_network(network: Any, file_names: Mapping[str, BusNames] | None = None) -> Grid:
    """The grid of a network. `file_names` has the ids that PowSyBl did not keep, by its own."""
    grid = Grid()
    with complaining("the pypowsybl network"):
        nodes = _add_buses(grid, network, file_names or {})
        nodes[""] = DISCONNECTED
        for _, bus, least, most in _rows(network.get_generators, "bus_id", "min_p", "max_p"):
            grid.add_generator(nodes[bus], True, least, most)
        for _, bus, demand in _rows(network.get_loads, "bus_id", "p0"):
            grid.add_load(nodes[bus], abs(demand) > 0)
        per_unit = _PerUnit(network)
        _add_branches(grid, network, nodes, per_unit)
        _add_border_lines(grid, network, nodes, per_unit)
        if len(network.get_hvdc_lines(attributes=[])) or len(network.get_dc_nodes(attributes=[])):
            grid.leave_out_dc()
    return grid


class _PerUnit:
    """Converts reactances as `per_unit` would, which is the user's to switch in their network."""

    def __init__(self, network: Any) -> None:
        self._is_converted = network.per_unit
        self._power = network.nominal_apparent_power
        self.voltages: dict[str, float] = dict(_rows(network.get_voltage_levels, "nominal_v"))

    def at_voltages(self, reactance: float, first: float, second: float) -> float:
        return reactance if self._is_converted else reactance * self._power / (first * second)

    def between(self, reactance: float, first_level: str, second_level: str) -> float:
        return self.at_voltages(reactance, self.voltages[first_level], self.voltages[second_level])


def _rows(get_table: Any, *columns: str) -> Iterator[tuple[Any, ...]]:
    """The id of each element, followed by these columns."""
    table = get_table(attributes=list(columns))
    return zip(table.index, *(table[column].tolist() for column in columns), strict=True)


def _add_buses(grid: Grid, network: Any, file_names: Mapping[str, BusNames]) -> dict[str, Node]:
    """Add each bus under an id from the file, and return those ids by PowSyBl's."""
    declared, computed = _parts_of_buses(network)
    names = {
        bus: {**file_names.get(bus, {}), **declared[bus]}
        for (bus,) in _rows(network.get_buses)  # PowSyBl numbers these afresh at each switching
    }
    # The file's ids go before any that PowSyBl makes up, and none may stand for two buses.
    uses = Counter(part for parts in names.values() for part in parts)
    nodes = {}
    for bus, parts in names.items():
        known = {part: name for part, name in parts.items() if uses[part] == 1}
        known |= {part: None for part in (bus, *computed[bus]) if not uses[part]}
        nodes[bus] = node = next(iter(known))
        grid.add_bus(node, known.pop(node), aliases=known)
        grid.counts["fused"] += max(0, len(declared[bus]) - 1)
    grid.counts["isolated"] += len(declared[""])
    return nodes


def _parts_of_buses(network: Any) -> tuple[dict[str, BusNames], dict[str, list[str]]]:
    """By bus: the buses and busbars that the file declares, and the ids that PowSyBl makes up."""
    declared: dict[str, BusNames] = defaultdict(dict)
    computed: dict[str, list[str]] = defaultdict(list)
    kinds = dict(_rows(network.get_voltage_levels, "topology_kind"))
    properties = _rows(network.get_elements_properties, "key", "value")
    places = {part: value for part, key, value in properties if key == "geographicalName"}  # UCTE
    parts = _rows(network.get_bus_breaker_view_buses, "name", "voltage_level_id", "bus_id")
    for part, name, level, bus in parts:
        if kinds[level] == "BUS_BREAKER":
            declared[bus][part] = name or places.get(part) or None
        else:
            computed[bus].append(part)
    for busbar, name, bus in _rows(network.get_busbar_sections, "name", "bus_id"):
        declared[bus][busbar] = name or None
    return declared, computed


def _add_branches(grid: Grid, network: Any, nodes: Mapping[str, Node], per_unit: _PerUnit) -> None:
    ends = "bus1_id", "bus2_id", "voltage_level1_id", "voltage_level2_id"
    for _, u, v, first, second, x in _rows(network.get_lines, *ends, "x"):
        grid.add_branch(nodes[u], nodes[v], per_unit.between(x, first, second), True)
    get_table = network.get_2_windings_transformers
    for _, u, v, _, second, x in _rows(get_table, *ends, "x_at_current_tap"):
        grid.add_branch(nodes[u], nodes[v], per_unit.between(x, second, second), True)
    get_table = network.get_3_windings_transformers
    windings = _rows(get_table, "bus1_id", "bus2_id", "bus3_id")
    legs = _rows(
        get_table, "rated_u0", "x1_at_current_tap", "x2_at_current_tap", "x3_at_current_tap"
    )
    for (_, *buses), (_, star, *ohms) in zip(windings, legs, strict=True):
        reactances = [per_unit.at_voltages(x, star, star) for x in ohms]
        grid.add_three_windings([nodes[bus] for bus in buses], reactances, [True] * 3)


def _add_border_lines(
    grid: Grid, network: Any, nodes: Mapping[str, Node], per_unit: _PerUnit
) -> None:
    """The point where two half lines meet has no mass, so the two are one spring."""
    rows = _rows(network.get_boundary_lines, "bus_id", "voltage_level_id", "x")
    halves = {half: (bus, per_unit.between(x, level, level)) for half, bus, level, x in rows}
    for _, first, second in _rows(network.get_tie_lines, "boundary_line1_id", "boundary_line2_id"):
        u, first_reactance = halves.pop(first)
        v, second_reactance = halves.pop(second)
        grid.add_branch(nodes[u], nodes[v], first_reactance + second_reactance, True)
    grid.counts["border"] += len(halves)
