"""Dropping the dampers that a valid set can spare."""

from __future__ import annotations

from collections.abc import Generator, Iterable
from contextlib import suppress

from nx_pigas.core.deadline import Deadline
from nx_pigas.exceptions import OutOfTime
from nx_pigas.placement.forcing.damper_set import DamperSet
from nx_pigas.placement.incumbent import Incumbent


def prune(
    dampers: DamperSet, order: Iterable[int], incumbent: Incumbent
) -> Generator[int, None, None]:
    """Try each damper in this order, and offer the rest, even if time runs out."""
    dampers.has_assumed = False
    try:
        for node in order:
            dampers.deadline.check()
            dampers.spare(node)
            yield dampers.spent()
        incumbent.offer(dampers.dampers, is_minimal=not dampers.has_assumed)
    finally:
        incumbent.offer(dampers.dampers)


def dearest_first(dampers: DamperSet) -> list[int]:
    return sorted(dampers.dampers, key=dampers.task.sites.__getitem__)[::-1]


def prune_until(incumbent: Incumbent, deadline: Deadline, order: Iterable[int] = ()) -> None:
    """Make the best set minimal. Of equally dear dampers, the last in `order` are tried first."""
    if incumbent.is_minimal or deadline.expired:
        return
    dampers = incumbent.damper_set(order or incumbent.dampers, deadline)
    with suppress(OutOfTime):
        sum(prune(dampers, dearest_first(dampers), incumbent))
