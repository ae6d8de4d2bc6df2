"""Mending a whole graph: split it into pieces, give each a first set, and search for better."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing, suppress
from typing import NamedTuple

from nx_pigas.core.closure import closure
from nx_pigas.core.deadline import Deadline
from nx_pigas.core.pieces import cut_piece, find_regions, unset
from nx_pigas.core.problem import Problem
from nx_pigas.exceptions import OutOfTime
from nx_pigas.placement.exact.exhaustive import exhaust, is_tiny
from nx_pigas.placement.sets.greedy import SMALL, Cover
from nx_pigas.placement.task import Cost, Standing, Task, TooFewSites
from nx_pigas.solvers.engine import Engine

_FEW = 9  # undamped nodes, for which looking for shortcuts takes longer than the answer


class _Part(NamedTuple):
    task: Task
    nodes: list[int]  # the graph's number for each node of the piece


def repairs(
    problem: Problem, costs: list[Cost], zero_forcing: bool, deadline: Deadline, grace: Deadline
) -> Generator[Standing, None, None]:
    """Yield how things stand, now and then. Only the last may be proven to be the best."""
    require_enough(problem, costs, zero_forcing, grace)
    settled, parts = _split(problem, costs, zero_forcing, grace)
    tasks = [part.task for part in parts]
    sunk = sum(costs[v] or 0 for v in settled)

    def standing() -> Standing:
        return Standing(
            dampers=[*settled, *(nodes[v] for task, nodes in parts for v in task.best)],
            lower=sunk + sum(task.lower for task in tasks),
            upper=sunk + sum(task.upper for task in tasks),
            is_minimal=all(task.is_minimal for task in tasks),
        )

    unsolved = [task for task in tasks if not task.solved]
    if unsolved:
        yield standing()
    if unsolved and not deadline.expired:
        from nx_pigas.placement.schedule import improve

        reporting = 3 * len(costs) + 20 * len(tasks)  # is work too, so it is not done each turn
        since_report = 0
        for work in improve(unsolved, deadline):
            since_report += work
            if since_report > reporting and not all(task.solved for task in unsolved):
                yield standing()
                since_report = 0
    for task in tasks:
        _prune(task)
    yield standing()


def _split(
    problem: Problem, costs: list[Cost], zero_forcing: bool, deadline: Deadline
) -> tuple[list[int], list[_Part]]:
    """The dampers that are settled at once, and the pieces that are left."""
    given = bytearray(problem.damped)
    settled = _needed_twins(problem, costs) if given.count(0) > _FEW else []
    for v in settled:
        given[v] = 1
    parts = []
    for region in find_regions(problem.neighbors, closure(problem.neighbors, given)):
        piece, nodes = cut_piece(problem.neighbors, region.whites, region.blacks)
        task = Task(piece, [costs[v] for v in region.whites], zero_forcing, deadline)
        _start(task)
        if task.solved and task.is_minimal:
            settled += [nodes[v] for v in task.best]
        else:
            parts.append(_Part(task, nodes))
    return settled, parts


def _needed_twins(problem: Problem, costs: list[Cost]) -> list[int]:
    """Two nodes with the same neighbors swing against each other, so damp all but the dearest."""
    classes: dict[tuple[int, ...], list[int]] = {}
    for v in sorted(unset(problem.damped), key=lambda v: (costs[v] is None, costs[v])):
        row = problem.neighbors[v]
        if row:
            for key in (sorted(row), sorted((v, *row))):  # apart, or joined by an edge
                classes.setdefault(tuple(key), []).append(v)
    return [v for members in classes.values() for v in members[:-1]]


def _start(task: Task) -> None:
    """Give a task its first set and a first bound in about linear time, even past the deadline."""
    if is_tiny(task) and (len(task.costs) <= _FEW or not task.deadline.expired):
        exhaust(task)
        return
    cover = Cover(task)
    cover.fill()
    task.first = list(cover.dampers)
    task.offer(task.first)
    piece = task.piece
    with suppress(OutOfTime):
        if task.zero_forcing:
            # The first node to force is black, with all its neighbors but one.
            needed = max(1, min(map(len, piece.neighbors)) - len(piece.damped))
            task.raise_bound(sum(sorted(task.sites.values())[:needed]))
        elif not piece.damped or task.loose_nodes(task.flags(())):
            task.raise_bound(min(task.sites.values()))
        else:
            task.settle([])
    if len(task.costs) <= SMALL:
        _prune(task, cover)


def _prune(task: Task, cover: Cover | None = None) -> None:
    if not (task.is_minimal or task.deadline.expired):
        with suppress(OutOfTime), closing((cover or Cover(task, task.best)).prune()) as steps:
            for _ in steps:
                task.deadline.check()


def require_enough(
    problem: Problem, costs: list[Cost], zero_forcing: bool, deadline: Deadline
) -> None:
    """Raise `TooFewSites` unless a damper on every allowed site would do."""
    if None not in costs:
        return
    everywhere = bytes(d or c is not None for d, c in zip(problem.damped, costs, strict=True))
    regions = find_regions(problem.neighbors, closure(problem.neighbors, everywhere))
    if zero_forcing:
        loose = [v for region in regions for v in region.whites]
    else:
        loose = list(Engine(problem.neighbors, deadline).first_coloring(regions))
    if loose:
        raise TooFewSites(loose)
