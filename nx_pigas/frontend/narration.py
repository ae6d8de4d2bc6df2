"""What each step does and why, in words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from nx_pigas import Color
from nx_pigas.frontend import counted, listed
from nx_pigas.steps import (
    Backtrack,
    Choice,
    Chords,
    Conflict,
    Exhausted,
    Finish,
    Force,
    RemoveEdges,
    Step,
    Verdict,
)
from pigas_tui.jobs.tasks import Node

Names = Mapping[Node, str]
_OPPOSITE = {Color.RED: Color.BLUE, Color.BLUE: Color.RED}


def sentence(step: Step | None, names: Names) -> str:
    """Why this step follows. None is the start."""
    match step:
        case None:
            return (
                "Dampers come to rest, so they start black. White nodes are still open. Press → "
                "to see what follows."
            )
        case Force(node, Color.BLACK, source):
            return (
                f"{names[source]} is black with one white neighbour, so {names[node]} must be "
                "black too: if it moved, nothing would cancel its pull."
            )
        case Force(node, color, source):
            return (
                f"{names[source]} is black with one white neighbour and a {_OPPOSITE[color]} one, "
                f"so {names[node]} must be {color}."
            )
        case RemoveEdges(edges):
            stall = "Forcing stalls: no black node has just one white neighbour."
            return (
                f"{stall} Drop {counted(len(edges), 'edge')} between black nodes."
                if edges
                else stall
            )
        case Chords(nodes, (), _):
            return f"Take this piece of {counted(len(nodes), 'node')}. It needs no guesses."
        case Chords(nodes, chords, chord_nodes):
            return (
                f"Without {counted(len(chords), 'dashed chord')} this piece is a tree, so only "
                f"the chord nodes need guessing: {listed([names[v] for v in chord_nodes], 4)}."
            )
        case Choice(node, color):
            return f"Nothing is forced, so guess: try {color} on the chord node {names[node]}."
        case Conflict(None, _):
            return "The whole piece has turned black. Nothing moves, so this is a dead end."
        case Conflict(node, color) if color is not None:
            return (
                f"Conflict: {names[node]} is black, with a {color} neighbour and no way to get "
                f"a {_OPPOSITE[color]} one to cancel its pull."
            )
        case Backtrack(node, changes):
            return (
                f"Take back the guess at {names[node]} and all since: "
                f"{counted(len(changes), 'node')} white again."
            )
        case Exhausted():
            return (
                "Every guess fails (swapping red and blue changes nothing), so this piece is all "
                "black: it comes to rest."
            )
        case Finish(()):
            return "No white node is left in this piece, and every black node is balanced."
        case Finish(changes) if len(changes) > 1 and all(c.after is Color.RED for c in changes):
            return "No damper holds the rest of this piece back, so it can all move: color it red."
        case Finish():
            return (
                "The white nodes left form trees. Alternating red and blue along them balances "
                "every black node."
            )
        case Verdict(True):
            return (
                "Every node must be black, so the network settles whatever its masses and "
                "springs are: PI-GAS."
            )
        case _:
            return (
                "Every black node is balanced, so with the wrong masses and springs red swings "
                "against blue for ever: not PI-GAS."
            )


def title(step: Step | None, names: Names) -> str:
    """A few words for the list of steps."""
    match step:
        case None:
            return "start"
        case Force(node, color, source):
            return f"{names[source]} → {names[node]} {color}"
        case RemoveEdges(edges):
            return f"drop {counted(len(edges), 'edge')}" if edges else "forcing stalls"
        case Chords(_, chords, _):
            return f"piece, {counted(len(chords), 'chord')}"
        case Choice(node, color):
            return f"try {names[node]} {color}"
        case Conflict(node, _):
            return "all black" if node is None else f"conflict at {names[node]}"
        case Backtrack(node, _):
            return f"back to {names[node]}"
        case Exhausted():
            return "no guess left"
        case Finish():
            return "finish the piece"
        case Verdict(pigas):
            return "PI-GAS" if pigas else "not PI-GAS"


def actors(step: Step | None) -> Sequence[Node]:
    """The nodes that a step is about, the cause first."""
    match step:
        case Force(node, _, source):
            return source, node
        case Choice(node) | Backtrack(node) | Conflict(node) if node is not None:
            return (node,)
    return ()


def scene_of(step: Step | None) -> Sequence[Node]:
    """Where to look in a graph that does not fit; nowhere if any place will do."""
    match step:
        case Chords(nodes, _, chord_nodes):
            return (chord_nodes or nodes)[:1]
        case Finish(changes) | Exhausted(changes):
            return [change.node for change in changes[:1]]
    return actors(step)
