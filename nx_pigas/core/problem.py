"""From a user's graph and dampers to the validated, indexed problem that the algorithms use."""

from __future__ import annotations

import json
import math
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass
from itertools import compress
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import networkx as nx
from networkx.classes.coreviews import AtlasView
from networkx.classes.reportviews import NodeDataView

from nx_pigas.exceptions import InputError

if TYPE_CHECKING:
    Graph: TypeAlias = nx.Graph[Any]
else:
    Graph = nx.Graph

Node: TypeAlias = Hashable
Edge: TypeAlias = tuple[Node, Node]
Damped: TypeAlias = str | Iterable[Node] | Mapping[Any, Any]
Adjacency: TypeAlias = Sequence[Sequence[int]]

FUSED = "fused_buses"
_WORDS = {
    **dict.fromkeys(["true", "t", "yes", "y", "on"], True),
    **dict.fromkeys(["false", "f", "no", "n", "off", ""], False),
}


@dataclass(frozen=True)
class Problem:
    """A simple graph on the nodes 0 to n - 1, with the user's name for each."""

    nodes: list[Node]
    index: dict[Node, int]
    neighbors: list[tuple[int, ...]]
    damped: bytes

    @classmethod
    def of(cls, G: Graph, damped: Damped) -> Problem:
        """Validate and index a graph and its dampers."""
        nodes = ordered_nodes(G)
        _warn_of_switches(G)
        index = dict(zip(nodes, range(len(nodes)), strict=True))
        position = index.__getitem__
        rows = map(dict(G.adjacency()).__getitem__, nodes)
        # Tuples, since the garbage collector stops tracking them; lists make it rescan G.
        neighbors = [
            (*map(position, row),) if v not in row else (*(index[u] for u in row if u != v),)
            for v, row in zip(nodes, rows, strict=True)
        ]
        return cls(nodes, index, neighbors, mark(G, index, damped))

    def named(self, indices: Iterable[int]) -> list[Node]:
        """The user's nodes at these indices."""
        return list(map(self.nodes.__getitem__, indices))

    def marked(self, flags: Iterable[int]) -> set[Node]:
        """The user's nodes whose flag is set."""
        return set(compress(self.nodes, flags))


def ordered_nodes(G: Graph) -> list[Node]:
    """The nodes of an undirected graph that has some, in an order free of the hash seed."""
    if not isinstance(G, nx.Graph):
        is_grid = type(G).__module__.startswith(("pandapower", "pypsa", "pypowsybl", "powerio"))
        is_grid |= isinstance(G, Mapping) and "bus" in G
        hint = "; nx_pigas.from_grid(net) makes one of a power grid" if is_grid else ""
        raise InputError(f"expected a NetworkX graph, not {type(G).__name__}{hint}")
    if G.is_directed():
        raise nx.NetworkXNotImplemented("springs have no direction: pass G.to_undirected()")
    if len(G) == 0:
        raise nx.NetworkXPointlessConcept("the graph has no nodes")
    # A subgraph view iterates over a set, so take the order of the graph behind it.
    base, nodes = G, list(G)
    while nx.is_frozen(base) and isinstance(behind := getattr(base, "_graph", None), nx.Graph):
        # Anyone's subclass may have a `_graph` of its own, which must cost no node.
        if behind is G or behind is base or len(shown := [v for v in behind if v in G]) != len(G):
            break
        base, nodes = behind, shown
    return nodes


def _warn_of_switches(G: Graph) -> None:
    """pandapower's `create_nxgraph` marks each edge with a `path`, and with its kind as its key."""
    first = next((data for _, row in G.adjacency() for data in row.values()), {})
    if not G.is_multigraph():
        keys = (data.get("key") for *_, data in G.edges(data=True)) if "path" in first else ()
    else:
        keys = (
            (key for *_, key in cast("Any", G).edges(keys=True))
            if isinstance(next(iter(first), 0), tuple)
            else ()
        )
    if any(isinstance(key, tuple) and key[:1] == ("switch",) for key in keys):
        warnings.warn(
            "this graph has closed switches as edges, so as springs, which can flip the verdict; "
            "nx_pigas.from_grid(net) fuses their buses",
            stacklevel=2,
        )


def mark(G: Graph, index: Mapping[Node, int], chosen: Damped, role: str = "damped") -> bytes:
    """One flag per node, from any of the accepted ways to name a set of nodes."""
    flags = bytearray(len(index))
    nodes = _listed(G, chosen, role)
    try:
        for position in map(index.__getitem__, nodes):
            flags[position] = 1
    except (KeyError, TypeError):
        hosts = {bus: v for v, data in G.nodes.items() for bus in fused_names(data)}
        for v in nodes:
            if v not in G and not (isinstance(v, int | str | Real) and v in hosts):
                raise nx.NodeNotFound(f"{role} node {v!r} is not in the graph") from None
            flags[index[v if v in G else hosts[v]]] = 1
    return bytes(flags)


def fused_names(data: Mapping[Any, Any]) -> dict[Node, str | None]:
    """The id and the name of each further bus that closed switches have joined to a node."""
    with suppress(ValueError, TypeError):
        return dict(json.loads(data[FUSED])) if FUSED in data else {}
    return {}


def node_values(G: Graph, name: str, hint: str = "") -> dict[Node, Any]:
    """An attribute by node. Raises `InputError`, ending in `hint`, if no node has it."""
    values = {v: data[name] for v, data in G.nodes.items() if name in data}
    if not values:
        raise InputError(f"no node has the attribute {name!r}{hint}")
    return values


def _listed(G: Graph, chosen: Damped, role: str) -> list[Node]:
    if isinstance(chosen, str):
        hint = f"; for the node of that name, pass [{chosen!r}]" if chosen in G else ""
        return _flagged(node_values(G, chosen, hint))
    if isinstance(chosen, NodeDataView):
        return _flagged(dict(chosen))
    # G.nodes and G[v] are mappings too, but stand for their keys.
    if isinstance(chosen, Mapping) and not isinstance(chosen, Set | AtlasView):
        return _flagged(chosen)
    if not isinstance(chosen, Iterable) or getattr(chosen, "ndim", 1) != 1:
        raise InputError(
            f"{role} must be nodes, a mapping of node to flag or an attribute name, "
            f"not {chosen!r:.60}"
        )
    nodes = list(chosen)
    # True == 1, so a mask would silently select the nodes 0 and 1.
    is_mask = _has_booleans(nodes) and not _has_booleans(G)
    if hasattr(chosen, "to_dict") and hasattr(chosen, "index"):
        return _from_series(G, list(chosen.index), nodes, is_mask, role)
    if is_mask:
        raise InputError(f"{role} holds booleans, not nodes: pass a mapping of node to flag")
    if len(nodes) == len(G) and _may_be_flags(nodes):
        raise InputError(
            f"{role} has one number for each node, so it looks like flags, not nodes: "
            "pass dict(zip(G, flags)), or a set of nodes"
        )
    return nodes


def _from_series(
    G: Graph, index: list[Node], values: list[Any], is_mask: bool, role: str
) -> list[Node]:
    """A pandas Series holds nodes, as ``net.gen.bus`` does, or flags by node."""
    is_by_node = all(v in G for v in index) and len(set(index)) == len(index)
    is_whole, is_binary = is_by_node and len(index) == len(G), _are_binary(values)
    if is_mask or (is_whole and is_binary and len(values) > 2):
        return _flagged(dict(zip(index, values, strict=True)))
    has_own_index = is_by_node and index != list(range(len(index)))
    if (
        (has_own_index and is_binary)
        or (is_whole and len(set(map(repr, values))) < len(values))
        or (len(values) == len(G) and _may_be_flags(values))
    ):
        raise InputError(
            f"{role} is a Series that may hold nodes or flags: pass set(series) for nodes, "
            "or series.to_dict() for flags by node"
        )
    return values


def _are_binary(values: list[Any]) -> bool:
    return all(isinstance(value, Real) and value in (0, 1) for value in values)


def _may_be_flags(values: list[Any]) -> bool:
    """Whether numbers repeat as flags or strengths do, and no list of nodes would."""
    are_numbers = all(isinstance(value, Real) for value in values)
    return are_numbers and (values.count(0) > 1 or (values.count(1) > 1 and _are_binary(values)))


def _has_booleans(values: Iterable[object]) -> bool:
    return any(kind.__name__ == "bool" for kind in set(map(type, values)))  # NumPy's too


def _flagged(values: Mapping[Any, Any]) -> list[Node]:
    return [
        v for v, flag in values.items() if flag is True or (flag is not False and is_set(flag, v))
    ]


def is_set(flag: Any, node: Node) -> bool:
    """Read a flag: a boolean, a number (set if above 0), or a word such as "No"."""
    if flag is None:
        return False
    value = flag
    if isinstance(flag, str):
        word = flag.strip().lower()
        value = _WORDS.get(word, word.replace(",", "."))
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    except OverflowError:
        number = math.inf if value > 0 else 0
    if math.isnan(number):
        raise InputError(
            f"node {node!r} has the flag {flag!r}; expected true or false, yes or no, or a number"
        )
    return number > 0
