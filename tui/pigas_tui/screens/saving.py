"""Saving the open graph, with the questions that go with it."""

from __future__ import annotations

import asyncio
import os
from pathlib import Path

from textual.app import App

import nx_pigas
from nx_pigas.frontend import printable
from pigas_tui.screens.dialogs import AskPath, Confirm
from pigas_tui.state.document import Document


async def save(app: App[None], document: Document) -> Path | None:
    """Ask where, and write the graph there. Returns the path, unless nothing was written."""
    typed = await app.push_screen_wait(AskPath(str(document.saved_to or _proposal(document))))
    if not typed:
        return None
    if not typed.lower().removesuffix(".gz").endswith(".graphml"):
        typed += ".graphml"
    path, damped = Path(os.path.expanduser(typed)), document.damped
    replace = Confirm(f"{path} exists. Replace it, and all that it holds?", "Replace")
    if os.path.lexists(path) and not await app.push_screen_wait(replace):
        return None
    try:
        # Unlike other work, quitting waits for this.
        await asyncio.to_thread(nx_pigas.write_graphml, document.loaded.graph, path, damped)
    except nx_pigas.InputError as error:
        app.notify(printable(error), title="Not saved", severity="error", markup=False)
        return None
    document.saved, document.saved_to = damped, path
    app.notify(printable(path), title="Saved", markup=False)
    return path


async def may_drop(app: App[None], document: Document | None) -> bool:
    """Whether there are no unsaved changes, or the user lets them go."""
    if document is None or not document.is_changed:
        return True
    question = f"The dampers of {document.path.name} have changed. Drop the unsaved changes?"
    return bool(await app.push_screen_wait(Confirm(question, "Drop")))


def _proposal(document: Document) -> Path:
    stem = printable(Path(document.path.name.removesuffix(".gz")).stem)
    number = f"-{document.position + 1}" * document.is_one_of_many
    folder = Path() if document.path.parent == nx_pigas.EXAMPLES else document.path.parent
    return folder / f"{stem.removesuffix('-damped')}{number}-damped.graphml"
