"""The contents of the files that can be taken away."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterator, Sequence
from itertools import islice

import nx_pigas
from nx_pigas.frontend import NodeNames, narrate
from pigas_tui.jobs.remote import JobFailed
from pigas_tui.jobs.tasks import Question
from pigas_tui.state.findings import Critical, Findings, Suggestion

_MOST_STEPS = 1_000_000


def steps(question: Question) -> Iterator[bytes]:
    """What ``pigas trace`` prints."""
    G = question.graph()
    told = narrate(G, question.damped, NodeNames(G))
    text = "".join(f"{line}\n" for _, line in islice(told, _MOST_STEPS))
    if next(told, None):
        raise nx_pigas.InputError(f"over {_MOST_STEPS:,} steps; 'pigas trace' prints any number")
    yield text.encode()


def oscillating_nodes(findings: Findings, names: NodeNames) -> bytes:
    """A row for each node that can oscillate."""
    if findings.groups is None:
        raise JobFailed("no time was left to find all the nodes that can oscillate")
    rows = [
        [_as_text(names[node]), number, len(group)]
        for number, group in enumerate(findings.groups, 1)
        for node in group
    ]
    return _table(["node", "group", "group_size"], rows)


def suggested_dampers(suggestion: Suggestion, names: NodeNames) -> bytes:
    """A row for each damper to add."""
    added = [name for node, name in names.items() if node in suggestion.placement.nodes]
    return _table(["node", "suggested_for"], [[_as_text(name), suggestion.goal] for name in added])


def critical_parts(critical: Critical, names: NodeNames) -> bytes:
    """A row for each damper and each line that cannot be lost."""
    dampers = [["damper", _as_text(names[node]), ""] for node in critical.dampers]
    lines = [["line", _as_text(names[u]), _as_text(names[v])] for u, v in critical.edges]
    return _table(["critical", "node", "other_end"], dampers + lines)


def certificate(question: Question) -> Iterator[bytes]:
    """What ``pigas verify`` checks."""
    solver = question.settings.solver
    timeout = question.settings.timeout
    made = nx_pigas.make_certificate(
        question.graph(), question.damped, solver=solver, timeout=timeout
    )
    yield json.dumps(made).encode() + b"\n"


def _table(header: list[str], rows: Sequence[Sequence[object]]) -> bytes:
    """CSV, with a byte-order mark if Excel would need one. The header tells it from a graph."""
    table = io.StringIO()
    csv.writer(table, lineterminator="\n").writerows([header, *rows])
    return table.getvalue().encode("utf-8" if table.getvalue().isascii() else "utf-8-sig")


def _as_text(name: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{name}" if re.match(r"[=+@]|-(?!\d+$)", name) else name
