"""The contents of the files that can be taken away."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Iterator
from itertools import islice

import nx_pigas
from nx_pigas.frontend import NodeNames, narrate
from pigas_tui.jobs.tasks import Question, solve

_MOST_STEPS = 1_000_000


def steps(question: Question) -> Iterator[bytes]:
    """What ``pigas trace`` prints."""
    G = question.graph()
    told = narrate(G, question.damped, NodeNames(G))
    text = "".join(f"{line}\n" for _, line in islice(told, _MOST_STEPS))
    if next(told, None):
        raise nx_pigas.InputError(f"over {_MOST_STEPS:,} steps; 'pigas trace' prints any number")
    yield text.encode()


def oscillating_nodes(question: Question) -> Iterator[bytes]:
    """A row for each node that can oscillate, with a byte-order mark if Excel would need one."""
    *_, findings = solve(question)
    if findings.groups is None:
        raise nx_pigas.OutOfTime("no time was left to find all the nodes that can oscillate")
    names, table = NodeNames(question.graph()), io.StringIO()
    writer = csv.writer(table, lineterminator="\n")
    writer.writerow(["node", "group", "group_size"])
    for number, group in enumerate(findings.groups, 1):
        writer.writerows([_as_text(names[node]), number, len(group)] for node in group)
    yield table.getvalue().encode("utf-8" if table.getvalue().isascii() else "utf-8-sig")


def certificate(question: Question) -> Iterator[bytes]:
    """What ``pigas verify`` checks."""
    solver, timeout = question.settings.solver, question.settings.timeout
    made = nx_pigas.make_certificate(
        question.graph(), question.damped, solver=solver, timeout=timeout
    )
    yield json.dumps(made).encode() + b"\n"


def _as_text(name: str) -> str:
    """An apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{name}" if re.match(r"[=+@]|-(?!\d+$)", name) else name
