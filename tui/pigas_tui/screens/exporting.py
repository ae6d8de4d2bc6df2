"""Taking the results away."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from pigas_tui.jobs import exports
from pigas_tui.jobs.tasks import Question
from pigas_tui.screens import saving
from pigas_tui.screens.dialogs import Pick
from pigas_tui.screens.workbench import Workbench
from pigas_tui.state import svg


class Export(NamedTuple):
    """The picture is at hand, so it has no `job`."""

    title: str
    ending: str
    job: Callable[[Question], Iterator[bytes]] | None


EXPORTS = [
    Export("the picture as SVG", "-picture.svg", None),
    Export("the steps as text", "-steps.log", exports.steps),
    Export("the nodes that can oscillate as CSV", "-oscillating.csv", exports.oscillating_nodes),
    Export("a certificate as JSON", "-certificate.json", exports.certificate),
]


async def export(bench: Workbench, number: int | None) -> None:
    """Ask what, unless `number` says, and where; then write it."""
    app, document, view = bench.app, bench.document, bench.player.view
    if document is None or view.camera is None:
        return
    if number is None:
        number = await app.push_screen_wait(Pick("Export", [kind.title for kind in EXPORTS]))
    if number is None:
        return
    title, ending, job = EXPORTS[number]
    if not (path := await saving.ask_path(app, f"Export {title}", saving.beside(document, ending))):
        return
    if job is None:
        picture = svg.picture(view.camera.scene, view.frame, str(bench.player.caption.content))
        await saving.save_bytes(app, path, picture)
        return

    async def write() -> None:
        if await saving.save_bytes(app, path, await bench.ask(job)) and document.is_changed:
            app.notify("It describes the graph with your changes, which are not saved yet.")

    bench.start("Exporting", write)
