"""The checker. It shares no algorithm with the rest of the package, and runs no solver."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import networkx as nx

from nx_pigas.certificates import drat, lrat
from nx_pigas.certificates.names import certificate_names, names_in
from nx_pigas.core.deadline import Deadline
from nx_pigas.core.graphs import Graph
from nx_pigas.core.node_sets import Damped
from nx_pigas.core.problem import Problem
from nx_pigas.exceptions import InputError, InvalidCertificate

FORMAT = "nx-pigas certificate"
VERSION = 2
_PROOFS = {1: ("drat", drat.check), 2: ("lrat", lrat.check)}


class OtherDampers(InvalidCertificate):
    """The certificate is for this graph, but with other dampers."""


def verify_certificate(
    G: Graph, damped: Damped, certificate: Mapping[str, Any], *, timeout: float | None = None
) -> None:
    """Check that a certificate proves its verdict, ``certificate["pigas"]``, for this network.

    Parameters
    ----------
    G : nx.Graph
        The network.
    damped : iterable of nodes, mapping of node to flag, or str
        The damped nodes, as for `is_pigas`.
    certificate : mapping
        From `make_certificate`, of this release or an earlier one.
    timeout : float, optional
        Seconds, after which `OutOfTime` is raised.

    Raises
    ------
    InvalidCertificate
        If it does not, with the first thing that is wrong.
    InputError
        If it is no certificate, or of a newer version.

    Examples
    --------
    >>> certificate = nx_pigas.make_certificate(nx.cycle_graph(6), [0, 2, 4])
    >>> nx_pigas.verify_certificate(nx.cycle_graph(6), [0, 2, 4], certificate)
    >>> nx_pigas.verify_certificate(nx.cycle_graph(8), [0, 2, 4], certificate)
    Traceback (most recent call last):
    nx_pigas.exceptions.InvalidCertificate: it is for another graph
    """
    check_certificate(G, damped, certificate, Deadline(timeout))


def check_certificate(
    G: Graph,
    damped: Damped,
    certificate: Mapping[str, Any],
    deadline: Deadline,
    progress: Callable[[int, int], None] = lambda *_: None,
) -> None:
    """`verify_certificate`, which tells `progress` how many lines of proof are done, of all."""
    require_certificate(certificate)
    problem = Problem.of(G, damped)
    try:
        names, are_known = names_in(certificate, problem.nodes)
        H, black = named_graph(problem, names)
        expected = fingerprint(H)
        if not are_known and not certificate["pigas"]:
            # The hash cannot be reproduced. The coloring is checked on this graph all the same.
            expected["sha256"] = certificate["graph"]["sha256"]
        _need(certificate["graph"] == expected, "it is for another graph")
        differing = black.symmetric_difference(_names(certificate["damped"]))
        if differing:
            raise OtherDampers(f"it is for other dampers: they differ at node {min(differing)!r}")
        _need(isinstance(certificate["pigas"], bool), "its verdict is neither true nor false")
        if not certificate["pigas"]:
            _check_coloring(H, black, certificate["coloring"])
            return
        _check_chain(H, black, certificate["chain"])
        total = sum(map(len, proofs(certificate).values()))
        for done, _ in enumerate(_check_refutations(H, black, certificate)):
            deadline.check()
            if not done % 256:
                progress(done, total)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError) as error:
        raise InvalidCertificate(f"a field is missing or malformed: {error}") from None


def require_certificate(certificate: object) -> None:
    """Refuse what is no certificate of a version that we know."""
    if not isinstance(certificate, Mapping) or certificate.get("format") != FORMAT:
        raise InputError("this is not a certificate of nx-pigas")
    version = certificate.get("version")
    if type(version) is not int or version not in _PROOFS:
        raise InputError(
            f"the certificate has version {version!r}, and this nx-pigas reads 1 to {VERSION}"
        )


def proofs(certificate: Mapping[str, Any]) -> dict[tuple[str, ...], list[str]]:
    """The lines of each refutation, by the nodes of its piece."""
    field, _ = _PROOFS[certificate["version"]]
    return {tuple(_names(r["nodes"])): _names(r[field]) for r in certificate["refutations"]}


def named_graph(problem: Problem, names: list[str] | None = None) -> tuple[Graph, set[str]]:
    """The simple graph and its dampers, under these names or else those of a new certificate."""
    names = names or list(certificate_names(problem.nodes).values())
    H: Graph = nx.empty_graph(names)
    rows = enumerate(problem.neighbors)
    H.add_edges_from((names[u], names[v]) for u, row in rows for v in row if u < v)
    return H, {name for name, flag in zip(names, problem.damped, strict=True) if flag}


def fingerprint(H: Graph) -> dict[str, Any]:
    """What identifies a graph, in whatever order its file lists it."""
    canonical = json.dumps([sorted(H), sorted(map(sorted, H.edges))], separators=(",", ":"))
    digest = hashlib.sha256(canonical.encode()).hexdigest()
    return {"nodes": len(H), "edges": H.number_of_edges(), "sha256": digest}


def white_pieces(H: Graph, black: set[str]) -> list[list[str]]:
    """The white nodes of each component, once the edges between black nodes are gone."""
    rest: Graph = nx.empty_graph(v for v in H if v not in black)
    rest.add_edges_from(H.edges(list(rest)))
    return sorted(sorted(part - black) for part in nx.connected_components(rest))


def formula(H: Graph, piece: list[str]) -> list[list[int]]:
    """Clauses that are satisfiable exactly when a piece has a richly balanced coloring."""
    red = {v: 2 * i + 1 for i, v in enumerate(piece)}
    blue = {v: 2 * i + 2 for i, v in enumerate(piece)}
    clauses = [[*red.values(), *blue.values()], *([-red[v], -blue[v]] for v in piece)]
    watchers = sorted({u for v in piece for u in H[v]})
    for sees_color, v in enumerate(watchers, 2 * len(piece) + 1):
        around = sorted(u for u in H[v] if u in red)
        is_colored = [red[v], blue[v]] if v in red else []
        for color in (red, blue):
            clauses += [[-color[u], sees_color] for u in around]
            clauses.append([*is_colored, -sees_color, *(color[u] for u in around)])
    return clauses


def _need(holds: object, complaint: str) -> None:
    if not holds:
        raise InvalidCertificate(complaint)


def _names(value: object) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(name, str) for name in value):
        raise TypeError("expected a list of strings")
    return value


def _check_coloring(H: Graph, damped: set[str], coloring: Mapping[str, Any]) -> None:
    red = set(_names(coloring["red"]))
    blue = set(_names(coloring["blue"]))
    colored = red | blue
    _need(colored and not red & blue, "the coloring is all black, or gives a node two colors")
    _need(colored <= set(H) - damped, "a colored node is damped, or not in the graph")
    for v in H:
        if v not in colored and red.isdisjoint(H[v]) != blue.isdisjoint(H[v]):
            raise InvalidCertificate(f"black node {v!r} sees one color but not the other")


def _check_chain(H: Graph, black: set[str], chain: list[Any]) -> None:
    for number, (source, node) in enumerate(map(_names, chain), 1):
        forces = source in black and [v for v in H[source] if v not in black] == [node]
        _need(forces, f"step {number} is wrong: {source!r} cannot force {node!r}")
        black.add(node)


def _check_refutations(H: Graph, black: set[str], certificate: Mapping[str, Any]) -> Iterator[None]:
    _, check = _PROOFS[certificate["version"]]
    given = proofs(certificate)
    pieces = white_pieces(H, black)
    for piece in pieces:
        what = f"the piece of node {piece[0]!r}"
        _need(tuple(piece) in given, f"{what} has no refutation")
        try:
            yield from check(formula(H, piece), given[tuple(piece)])
        except InvalidCertificate as error:
            raise InvalidCertificate(f"the refutation of {what} fails: {error}") from None
    _need(
        len(certificate["refutations"]) == len(pieces), "a refutation is for no piece of this graph"
    )
