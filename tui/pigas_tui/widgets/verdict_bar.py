"""The verdict and its reason, or what is being worked on."""

from __future__ import annotations

import time

from textual.content import Content
from textual.widgets import Static

from nx_pigas import Analysis, Placement
from nx_pigas.frontend import NodeNames, counted, listed, printable

_SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏"


class VerdictBar(Static):
    """Its class, such as ``-yes``, gives it its color."""

    def on_mount(self) -> None:
        self._timer = self.set_interval(0.1, self._spin, pause=True)
        self._busy, self._started = "", 0.0

    def say(self, kind: str, heading: str, text: str) -> None:
        """Show a heading and plain text."""
        self._timer.pause()
        self._busy = ""
        self.set_classes(f"-{kind}")
        self.border_title = Content(heading)
        self.update(Content(printable(text)), layout=False)

    def busy(self, heading: str, text: str = "") -> None:
        """Show that work is under way, and for how long it has been."""
        started = self._started if self._busy == heading else time.monotonic()
        self.say("busy", f"{heading}…", text)
        self._busy, self._started = heading, started
        self._timer.resume()

    def _spin(self) -> None:
        if self._busy:
            elapsed = time.monotonic() - self._started
            self.border_title = f"{_SPINNER[int(elapsed * 10) % 10]} {self._busy}… {elapsed:.0f} s"

    def show_verdict(self, analysis: Analysis) -> None:
        """Show a verdict."""
        parts = f" The network has {analysis.components:,} components." * (analysis.components > 1)
        if analysis.pigas:
            self.say("yes", "✓ PI-GAS: it always settles", analysis.reason + parts)
        else:
            self.say("no", "✗ Not PI-GAS: it can oscillate for ever", analysis.reason + parts)

    def show_suggestion(self, placement: Placement, names: NodeNames, is_final: bool) -> None:
        """Show dampers to add."""
        sites = listed([name for node, name in names.items() if node in placement.nodes], 8)
        proof = "the fewest" if placement.optimal else f"at least {placement.lower_bound:,}"
        count = counted(len(placement.nodes), "damper")
        text = f"Add {count} ({proof}) at {sites}. Press a to accept, Esc to dismiss."
        if is_final:
            self.say("hint", "✚ Suggested dampers", text)
        else:
            self.busy("Looking for fewer", text)
