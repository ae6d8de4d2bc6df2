"""The application."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from textual import work
from textual.app import App, SystemCommand
from textual.screen import Screen

from pigas_tui.jobs.remote import Remote
from pigas_tui.jobs.tasks import Settings
from pigas_tui.keys import BINDINGS
from pigas_tui.screens import saving
from pigas_tui.screens.browser import Browser


class PigasApp(App[None]):
    """Browse graph files and watch the forcing."""

    TITLE = "pigas-tui"
    CSS_PATH = "app.tcss"
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (120, "-wide")]  # noqa: RUF012

    def __init__(self, path: Path, settings: Settings, remote: Remote | None = None) -> None:
        super().__init__()
        self.browser = Browser(path, settings, remote or Remote())

    def get_default_screen(self) -> Screen[None]:
        return self.browser

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        yield SystemCommand("Theme", "Change the colors", self.action_change_theme)
        for binding in BINDINGS if screen is self.browser else ():
            run = partial(self.run_action, binding.action, screen)
            yield SystemCommand(binding.description, binding.tooltip, run)

    async def action_quit(self) -> None:
        self._quit()

    @work(group="quit", exclusive=True)
    async def _quit(self) -> None:
        if await saving.may_drop(self, self.browser.bench.document):
            self.exit()
