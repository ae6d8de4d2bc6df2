"""The verdict and its reason, or what is being worked on."""

from __future__ import annotations

import time

from textual.content import Content
from textual.widgets import Static

from nx_pigas.frontend import NodeNames, counted, listed, printable
from pigas_tui.state.document import Document
from pigas_tui.state.findings import Suggestion

_SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏"
_INVITATION = (
    "Select a node with a click, n or f, and press d to give it one. Or press p for a suggestion."
)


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
        self.border_title, self.border_subtitle = Content(heading), ""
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
            self.border_title = (
                f"{_SPINNER[int(elapsed * 10) % 10]} {self._busy}… {elapsed:.0f} s · Esc stops"
            )

    def show(self, document: Document, is_searching: bool = False) -> None:
        """Show the suggestion or the critical parts, if they were asked for; else the verdict."""
        findings = document.findings
        if document.suggestion:
            self._show_suggestion(document.suggestion, document.network.names, is_searching)
        elif critical := document.critical:
            text = (
                f"Losing any one of {counted(len(critical.dampers), 'damper')} ▣ or "
                f"{counted(len(critical.edges), 'thick line')} ends PI-GAS. o lists them."
                if critical.marks
                else "No single loss of a damper or a line ends PI-GAS."
            )
            self.say("yes", "✓ PI-GAS: critical dampers and lines", text)
        elif not document.damped:
            self.say("hint", "○ No dampers yet", document.trouble or _INVITATION)
        elif findings is None:
            self.say("trouble", "■ Stopped", "There is no verdict. Press r to try again.")
        elif findings.analysis.pigas:
            self.say("yes", "✓ PI-GAS: it always settles", findings.explanation)
        else:
            self.say("no", "✗ Not PI-GAS: it can oscillate for ever", findings.explanation)

    def _show_suggestion(
        self, suggestion: Suggestion, names: NodeNames, is_searching: bool
    ) -> None:
        placement = suggestion.placement
        sites = listed([name for node, name in names.items() if node in placement.nodes], 6)
        proof = "the fewest" if placement.optimal else f"at least {placement.lower_bound:,}"
        text = f"Add {counted(len(placement.nodes), 'damper')} ({proof}) at {sites}. a accepts"
        if is_searching:
            self.busy("Looking for fewer", f"{text}, o lists them.")
        else:
            self.say(
                "hint", f"✚ Dampers for {suggestion.goal}", f"{text}, o lists them, Esc dismisses."
            )
