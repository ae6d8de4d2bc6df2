"""The checker. It shares no algorithm with the rest of the package, and runs no solver."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from typing import Any

import dratify
import networkx as nx

from nx_pigas.core.problem import Damped, Graph, Node, Problem
from nx_pigas.exceptions import InputError, InvalidCertificate

FORMAT, VERSION = "nx-pigas certificate", 1


def verify_certificate(G: Graph, damped: Damped, certificate: Mapping[str, Any]) -> None:
    """Check that a certificate proves its verdict, ``certificate["pigas"]``, for this network.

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
    >>> nx_pigas.verify_certificate(nx.cycle_graph(6), [0, 2], certificate)
    Traceback (most recent call last):
    nx_pigas.exceptions.InvalidCertificate: it is for other dampers: they differ at node '4'
    """
    require_certificate(certificate)
    H, black = named_graph(G, damped)
    try:
        _need(certificate["graph"] == fingerprint(H), "it is for another graph")
        differing = black.symmetric_difference(_names(certificate["damped"]))
        _need(
            not differing,
            f"it is for other dampers: they differ at node {min(differing, default='')!r}",
        )
        _need(isinstance(certificate["pigas"], bool), "its verdict is neither true nor false")
        if certificate["pigas"]:
            _check_chain(H, black, certificate["chain"])
            _check_refutations(H, black, certificate["refutations"])
        else:
            _check_coloring(H, black, certificate["coloring"])
    except (KeyError, TypeError, ValueError) as error:
        raise InvalidCertificate(f"a field is missing or malformed: {error}") from None


def require_certificate(certificate: object) -> None:
    """Refuse what is no certificate of a version that we know."""
    if not isinstance(certificate, Mapping) or certificate.get("format") != FORMAT:
        raise InputError("this is not a certificate of nx-pigas")
    if type(version := certificate.get("version")) is not int or version != VERSION:
        raise InputError(
            f"the certificate has version {version!r}, and this nx-pigas reads {VERSION}"
        )


def certificate_names(nodes: list[Node]) -> dict[Node, str]:
    """Nodes go by their text, or all by their `repr` if two have the same text."""
    for spell in (str, repr):
        names = {node: spell(node) for node in nodes}
        if len(set(names.values())) == len(names):
            return names
    raise InputError("two nodes print alike, so a certificate cannot name them")


def named_graph(G: Graph, damped: Damped) -> tuple[Graph, set[str]]:
    """The simple graph and its dampers, in the names of a certificate."""
    problem = Problem.of(G, damped)
    names = certificate_names(problem.nodes)
    H: Graph = nx.empty_graph(names.values())
    H.add_edges_from((names[u], names[v]) for u in problem.nodes for v in G[u] if u != v)
    return H, {names[v] for v in problem.marked(problem.damped)}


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


def formula(H: Graph, piece: list[str]) -> dratify.CNF:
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
    cnf = dratify.CNF()
    for clause in clauses:
        cnf.add_dimacs(clause)
    return cnf


def _need(holds: object, complaint: str) -> None:
    if not holds:
        raise InvalidCertificate(complaint)


def _names(value: object) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(name, str) for name in value):
        raise TypeError("expected a list of strings")
    return value


def _check_coloring(H: Graph, damped: set[str], coloring: Mapping[str, Any]) -> None:
    red, blue = set(_names(coloring["red"])), set(_names(coloring["blue"]))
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


def _check_refutations(H: Graph, black: set[str], refutations: list[Any]) -> None:
    proofs = {tuple(_names(entry["nodes"])): _names(entry["drat"]) for entry in refutations}
    pieces = white_pieces(H, black)
    for piece in pieces:
        what = f"the piece of node {piece[0]!r}"
        _need(tuple(piece) in proofs, f"{what} has no refutation")
        result = dratify.check_proof(formula(H, piece), "\n".join(proofs[tuple(piece)]))
        _need(result.ok, f"the refutation of {what} fails: {result.reason}")
    _need(len(refutations) == len(pieces), "a refutation is for no piece of this graph")
