"""Small questions to the user. Each shows its text as it is, never as markup."""

from __future__ import annotations

from typing import ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import Button, Input, OptionList, Static
from textual.widgets.option_list import Option

from nx_pigas.frontend import NodeNames, printable
from nx_pigas.solvers import SolverInfo
from pigas_tui.jobs.tasks import Node

_Answer = TypeVar("_Answer")
_MOST_MATCHES = 50


class Dialog(ModalScreen[_Answer | None]):
    """A box with a title, which Escape closes without an answer."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss", "Close")]

    def box(self, title: str, hint: str = "Esc closes") -> Vertical:
        box = Vertical(classes="box")
        box.border_title, box.border_subtitle = title, hint
        return box


class Confirm(Dialog[bool]):
    """Yes or no. The safe answer has the focus."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("y", "dismiss(True)", "Yes"),
        Binding("n", "dismiss(False)", "No"),
        Binding("left,right", "app.focus_next", show=False),
    ]
    AUTO_FOCUS = "#no"

    def __init__(self, question: str, yes: str) -> None:
        super().__init__()
        self._question, self._yes = question, yes

    def compose(self) -> ComposeResult:
        with self.box("Are you sure?", "y or n"):
            yield Static(Content(printable(self._question)))
            with Horizontal(classes="buttons"):
                yield Button(f"{self._yes} (y)", "error", id="yes", compact=True)
                yield Button("Cancel (n)", id="no", compact=True)

    def on_button_pressed(self, event: Button.Pressed) -> None:
        self.dismiss(event.button.id == "yes")


class AskPath(Dialog[str]):
    """Where to save."""

    def __init__(self, proposal: str) -> None:
        super().__init__()
        self._proposal = proposal

    def compose(self) -> ComposeResult:
        with self.box("Save as GraphML", "Enter saves, Esc closes"):
            yield Input(self._proposal, compact=True)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.dismiss(event.value.strip())


class FindNode(Dialog[Node]):
    """Pick a node by a part of its name."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
    ]

    def __init__(self, names: NodeNames) -> None:
        super().__init__()
        self._names, self._matches = names, list[Node]()

    def compose(self) -> ComposeResult:
        with self.box("Find a node", "Enter selects, Esc closes"):
            yield Input(placeholder="name", compact=True)
            yield OptionList(compact=True)

    def on_mount(self) -> None:
        self._search("")

    def on_input_changed(self, event: Input.Changed) -> None:
        self._search(event.value)

    def _search(self, typed: str) -> None:
        part = typed.strip().casefold()
        alike = [node for node, name in self._names.items() if part in name.casefold()]
        exact = self._names.matches(typed) if part else []
        self._matches = list(dict.fromkeys(exact + alike))[:_MOST_MATCHES]
        options = self.query_one(OptionList)
        options.set_options([Content(self._names[node]) for node in self._matches])
        options.highlighted = 0 if self._matches else None

    def action_move(self, rows: int) -> None:
        options = self.query_one(OptionList)
        options.highlighted = (options.highlighted or 0) + rows

    def on_input_submitted(self) -> None:
        self.query_one(OptionList).action_select()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(self._matches[event.option_index])


class ChooseSolver(Dialog[str]):
    """Pick among the installed solvers. Broken ones show their reason."""

    def __init__(self, solvers: list[SolverInfo], current: str | None) -> None:
        super().__init__()
        self._solvers = [
            SolverInfo("auto", "nx-pigas", "Picks the best way for each piece."),
            *solvers,
        ]
        self._current = current

    def compose(self) -> ComposeResult:
        options = [
            Option(
                Content.assemble(
                    (f"{printable(s.name):6} ", "bold"),
                    printable(f"broken ({s.package}): {s.error}" if s.error else s.summary),
                ),
                disabled=bool(s.error),
            )
            for s in self._solvers
        ]
        with self.box("Solver", "Enter chooses, Esc closes"):
            yield OptionList(*options, compact=True)

    def on_mount(self) -> None:
        rows = (i for i, s in enumerate(self._solvers) if s.name == self._current and not s.error)
        self.query_one(OptionList).highlighted = next(rows, 0)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(self._solvers[event.option_index].name)
