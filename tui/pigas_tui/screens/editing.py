"""Changing the open graph, by keys and by mouse."""

from __future__ import annotations

from pigas_tui.screens.workbench import Workbench
from pigas_tui.state.document import Document
from pigas_tui.state.network import Node, Point
from pigas_tui.widgets.graph_view import GraphView

_MIDDLE_BUTTON, _RIGHT_BUTTON = 2, 3


def toggle_dampers(bench: Workbench, document: Document, nodes: set[Node]) -> None:
    """Add or remove dampers, as one change."""
    document.toggle(nodes)
    bench.show(document)


def add_node(
    bench: Workbench, document: Document, neighbor: Node | None, point: Point | None = None
) -> None:
    """Add a node, and select it."""
    document.change(network=document.network.with_node(neighbor, point))
    bench.player.view.selected = node = next(reversed(document.network.names))
    bench.show(document)
    bench.player.view.look_at([node])


def remove_node(bench: Workbench, document: Document, node: Node) -> None:
    """Remove a node with its edges and its damper."""
    if len(document.network.graph) == 1:
        bench.notify("A graph needs one node at least.")
        return
    document.change(network=document.network.without_node(node), damped=document.damped - {node})
    bench.show(document)


def mark_end(bench: Workbench, document: Document, node: Node) -> None:
    """Start an edge at a node; or end it there, which adds or removes it."""
    start, bench.edge_start = bench.edge_start, node if bench.edge_start is None else None
    if start is not None and start != node:
        document.change(network=document.network.with_edge_toggled(start, node))
        bench.show(document)
    bench.update_titles()


def click(bench: Workbench, document: Document, event: GraphView.Clicked) -> None:
    """Do what a click on the picture means."""
    view, node, mouse = bench.player.view, event.node, event.click
    earlier, view.selected = view.selected, node
    is_strong = mouse.button == _RIGHT_BUTTON or mouse.chain == 2
    if node is None:
        if is_strong or mouse.ctrl:
            add_node(bench, document, earlier if mouse.ctrl else None, event.point)
    elif mouse.button == _MIDDLE_BUTTON:
        remove_node(bench, document, node)
    elif bench.edge_start is not None or (mouse.ctrl and earlier is not None):
        if bench.edge_start is None:
            bench.edge_start = earlier
        mark_end(bench, document, node)
    elif is_strong:
        toggle_dampers(bench, document, {node})
    view.redraw()
    bench.update_titles()
