"""The one model of a power grid, and the one way from it to a graph."""

from __future__ import annotations

import json
import math
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from networkx.utils import UnionFind

from nx_pigas.core.problem import FUSED, Node
from nx_pigas.readwrite.builder import Attributes, Builder
from nx_pigas.readwrite.options import Malformed, ReadOptions

DAMPED_BY = "pigas_damped_by"


class Grid:
    """Buses first, then what stands on them. Reactances are per unit, and None if unknown."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self._buses: dict[Node, Attributes | None] = {}  # None if out of service
        self._branches: list[tuple[Node, Node, float | None, int]] = []
        self._switches: list[tuple[Node, Node]] = []
        self._counts: Counter[str] = Counter()

    def add_bus(
        self, bus: Node, name: object = None, in_service: bool = True, line: int | None = None
    ) -> None:
        if bus in self._buses:
            raise Malformed(f"the bus {bus!r} is repeated", line)
        data: Attributes = {"generator": False, "load": False, "damped": False}
        if name is not None and name == name and (text := str(name).strip()):  # NaN is no name
            data["name"] = text
        self._buses[bus] = data if in_service else None

    def add_load(self, bus: Node, in_service: bool = True) -> None:
        if data := self._live(bus, in_service):
            data["load"] = True

    def add_generator(
        self,
        bus: Node,
        in_service: bool,
        least: float = 0,
        most: float = 0,
        line: int | None = None,
    ) -> None:
        """One whose output is never above 0, and may be below, is a load."""
        if not (data := self._live(bus, in_service, line)):
            self._counts["generator"] += 1
        elif least < 0 and most == 0:
            data["load"] = True
            self._counts["load"] += 1
        else:
            data["generator"] = data["damped"] = True

    def add_branch(
        self,
        u: Node,
        v: Node,
        reactance: float | None,
        in_service: bool,
        circuits: int = 1,
        line: int | None = None,
    ) -> None:
        """`reactance` is that of each of the `circuits`."""
        if all([self._live(u, in_service, line), self._live(v, in_service, line)]):
            self._branches.append((u, v, reactance, circuits))
        else:
            self._counts["branch"] += 1

    def add_switch(self, u: Node, v: Node, is_closed: bool, line: int | None = None) -> None:
        if all([self._live(u, is_closed, line), self._live(v, is_closed, line)]):
            self._switches.append((u, v))

    def add_three_windings(
        self, buses: Sequence[Node], pairs: Sequence[float], in_service: Sequence[bool]
    ) -> None:
        """`pairs` are the reactances 1-2, 2-3 and 3-1. The star point has no mass, so it goes."""
        legs = [(pairs[i] + pairs[i - 1] - pairs[i - 2]) / 2 for i in range(3)]
        live = [i for i in range(3) if self._live(buses[i], in_service[i])]
        products = sum(a * b for a, b in combinations(legs, 2))
        self._counts["branch"] += len(live) < 2
        for i, j in combinations(live, 2):
            third = legs[3 - i - j]
            reactance = (
                legs[i] + legs[j] if len(live) == 2 else products / third if third else math.inf
            )
            self._branches.append((buses[i], buses[j], reactance, 1))

    def leave_out_dc(self) -> None:
        """Direct current is no spring."""
        if (note := "DC lines left out") not in self.notes:
            self.notes.append(note)

    def _live(self, bus: Node, in_service: bool, line: int | None = None) -> Attributes | None:
        if bus not in self._buses:
            raise Malformed(f"bus {bus!r} is not in the bus table", line)
        return self._buses[bus] if in_service else None

    def builder(self, options: ReadOptions) -> Builder:
        """The graph: a node for each group of buses that closed switches join."""
        builder = Builder(options)
        builder.notes, builder.graph[DAMPED_BY] = self.notes, "generator"
        builder.nodes = {bus: data for bus, data in self._buses.items() if data}
        builder.note(
            len(self._buses) - len(builder.nodes), "isolated bus", "left out", "isolated buses"
        )
        builder.note(self._counts["branch"], "branch", "out of service left out", "branches")
        builder.note(self._counts["generator"], "generator", "out of service left out")
        builder.note(self._counts["load"], "load", "in the table of generators not damped")
        hosts = self._fuse(builder)
        edges: dict[tuple[Node, Node], Attributes] = {}
        loops = improper = 0
        for first, second, reactance, circuits in self._branches:
            if (u := hosts.get(first, first)) == (v := hosts.get(second, second)):
                loops += 1
                continue
            data = edges.get((v, u)) or edges.setdefault(
                (u, v), {"susceptance": 0.0, "circuits": 0}
            )
            data["circuits"] += circuits
            x = math.nan if reactance is None else reactance
            data["susceptance"] += circuits / x if x else math.inf
            improper += x <= 0 or x == math.inf
        unknown = [data for data in edges.values() if math.isnan(data["susceptance"])]
        for data in unknown:
            del data["susceptance"]
        builder.edges = [(u, v, data, None) for (u, v), data in edges.items()]
        builder.note(loops, "loop", "dropped")
        builder.note(len(self._branches) - loops - len(edges), "parallel edge", "folded")
        builder.note(len(unknown), "edge", "without a known reactance")
        why = "kept, though the model has positive springs (zero forcing needs only that none is 0)"
        builder.note(improper, "branch", f"with a reactance of 0 or less {why}", "branches")
        return builder

    def _fuse(self, builder: Builder) -> dict[Node, Node]:
        """Merge each group into its first bus, and return where the others went."""
        groups: UnionFind[Node] = UnionFind()
        for u, v in self._switches:
            groups.union(u, v)
        firsts: dict[Node, Node] = {}
        joined = [bus for bus in builder.nodes if bus in groups.parents]
        hosts = {
            bus: host for bus in joined if (host := firsts.setdefault(groups[bus], bus)) != bus
        }
        names: dict[Node, list[object]] = {}
        for bus, host in hosts.items():
            data = builder.nodes.pop(bus)
            names.setdefault(host, []).append([bus, data.pop("name", None)])
            builder.nodes[host].update((key, True) for key, flag in data.items() if flag)
        for host, pairs in names.items():
            builder.nodes[host][FUSED] = json.dumps(pairs, ensure_ascii=False, default=str)
        builder.note(len(hosts), "bus", "fused with others by closed switches", "buses")
        return hosts
