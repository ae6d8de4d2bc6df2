"""What can be asked about the open graph. Each starts a job, and shows its result."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from nx_pigas.frontend import DamperSource, counted, listed
from pigas_tui.jobs import motions, tasks
from pigas_tui.screens.dialogs import Pick
from pigas_tui.screens.motion import MotionScreen
from pigas_tui.screens.workbench import Workbench
from pigas_tui.state.document import Document
from pigas_tui.state.findings import LOSSES, Goal, Suggestion
from pigas_tui.state.network import Node


def suggest(bench: Workbench, document: Document, goal: Goal) -> None:
    """Look for the fewest dampers to add, showing the best so far."""

    def show(suggestion: Suggestion) -> None:
        nodes, is_first = suggestion.placement.nodes, document.suggestion is None
        if nodes:
            document.suggestion, bench.holds_keys = suggestion, False
            bench.verdict.show(document, is_searching=True)
            bench.player.update_picture()
            if is_first:
                bench.player.view.look_at([next(v for v in document.network.graph if v in nodes)])

    async def search() -> None:
        if not (await bench.ask(tasks.suggest, goal, progress=show)).placement.nodes:
            document.suggestion = None
            bench.notify("No damper is needed.")

    drop_marks(bench, document)
    bench.start("Looking for dampers", search)


def choose_loss(bench: Workbench, document: Document) -> None:
    """Ask which loss the suggested dampers are to survive."""
    goals = [Goal(zero_forcing, loss) for zero_forcing in (False, True) for loss in LOSSES]
    rows = list(map(str, goals))
    _pick(bench, "Suggest dampers for", rows, lambda row: suggest(bench, document, goals[row]))


def mark_critical(bench: Workbench, document: Document) -> None:
    """Mark the dampers and lines whose loss ends PI-GAS."""

    async def screen() -> None:
        if not (await bench.findings()).analysis.pigas:
            bench.notify("It is not PI-GAS, so there is nothing to lose. p suggests dampers.")
            return
        critical = document.critical = await bench.ask(tasks.critical)
        bench.player.update_picture()
        if site := critical.dampers[:1] or [v for edge in critical.edges[:1] for v in edge]:
            bench.player.view.look_at(site)

    drop_marks(bench, document)
    bench.start("Losing each damper and line", screen)


def drop_marks(bench: Workbench, document: Document) -> None:
    """Take the suggested and the critical off the picture."""
    document.suggestion = document.critical = None
    bench.player.update_picture()


def plot(bench: Workbench, document: Document) -> None:
    """Simulate, and show the velocities."""

    async def simulate() -> None:
        analysis = (await bench.findings()).analysis
        found = await bench.remote.run(motions.motions, document.network.pickled, analysis)
        bench.app.push_screen(MotionScreen(found))

    if document.damped:
        bench.start("Simulating", simulate)
    else:
        bench.notify("Give it a damper first.")


def go_to_group(bench: Workbench, document: Document, change: int | None) -> None:
    """Move among the groups that can oscillate; without a `change`, by a list."""
    names, player = document.network.names, bench.player

    async def go() -> None:
        groups = (await bench.findings()).groups
        if not groups:
            bench.notify("No node can oscillate." if groups == [] else "Time ran out first.")
        elif change is None:
            rows = [
                f"{number:{len(str(len(groups)))}}. {counted(len(group), 'node')}: "
                + listed([names[v] for v in group], 4)
                for number, group in enumerate(groups, 1)
            ]
            _pick(bench, "Groups that can oscillate", rows, player.show_group)
        else:
            is_at_one = player.shows_result and player.group is not None
            number = (player.group or 0) + change if is_at_one else min(0, change)
            player.show_group(number % len(groups))

    bench.start("Finding all that can oscillate", go)


def list_all(bench: Workbench, document: Document) -> None:
    """List in full what the verdict's line and the caption cut short."""
    names, suggestion, critical = document.network.names, document.suggestion, document.critical
    rows: list[tuple[str, Node]] = []
    if suggestion:
        rows += [(f"{names[v]}  suggested", v) for v in names if v in suggestion.placement.nodes]
    if critical:
        rows += [(f"{names[v]}  critical damper", v) for v in critical.dampers]
        rows += [(f"{names[u]} -- {names[v]}  critical line", u) for u, v in critical.edges]
    rows += [(f"{names[v]}  {why}", v) for v, why in bench.player.named.items()]
    if not rows:
        bench.notify("The text names no nodes to list. f lists them all.")
        return

    def select(number: int) -> None:
        bench.player.view.select(rows[number][1])
        bench.update_titles()

    _pick(bench, f"All {len(rows):,}", [text for text, _ in rows], select)


def choose_dampers(bench: Workbench, document: Document) -> None:
    """Take the dampers from another attribute."""

    async def offer() -> None:
        sets = [*await bench.ask(tasks.damper_sets), ([], DamperSource())]
        rows = [f"{source.attribute or 'none'}: {counted(len(v), 'node')}" for v, source in sets]

        def take(number: int) -> None:
            document.change(damped=frozenset(sets[number][0]), source=sets[number][1])
            bench.show(document)

        _pick(bench, "Dampers from an attribute", rows, take)

    bench.start("Reading the attributes", offer)


def _pick(bench: Workbench, title: str, rows: Sequence[str], then: Callable[[int], None]) -> None:
    bench.app.push_screen(Pick(title, rows), lambda row: None if row is None else then(row))
