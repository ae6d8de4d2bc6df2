"""What a search needs so that one source runs both as it is and compiled.

Its *kernel* keeps to integers, loops and buffers that are made beforehand. As it is, it runs on
lists. With a `Compiler` it runs on arrays, some 50 to 100 times as fast.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from nx_pigas.core.deadline import Deadline
from nx_pigas.placement.incumbent import Incumbent

Numbers: TypeAlias = Any
"""A list of integers, or an array of them."""

Compiler: TypeAlias = Callable[[Callable[..., None], Any], tuple[Callable[..., None], Any]]
"""It takes a kernel and its state, a named tuple of lists, to their compiled forms."""

Result: TypeAlias = list[int] | int | None
"""A zero forcing set, a number of dampers that are needed, or nothing new."""

Job: TypeAlias = Callable[[int, Deadline, Compiler | None], Iterator[Result]]
"""It works in rounds of about so many microseconds, for ever. It can be sent to a process."""

JobMaker: TypeAlias = Callable[[Incumbent], Job | None]

SEED = 0
"""The place in a kernel's counters of the state of its random numbers, which starts as 1."""

_MODULUS = 2**31 - 1
_MULTIPLIER = 48271


class Cells(list[int]):
    """`Numbers` that a kernel only indexes, from 0 up. Compiled, they are quicker to pass on."""


def deliver(result: Result, incumbent: Incumbent) -> None:
    if isinstance(result, int):
        incumbent.require(result)
    elif result is not None and incumbent.forcing:
        incumbent.forcing.offer(result)


def coolings(rounds: int, growth: int, deadline: Deadline) -> Iterator[float]:
    """For each round of annealing, how far its cooling has come, from 0 to 1.

    The first takes so many `rounds`, and each is longer than the last, so no deadline is needed.
    One that would outlast the deadline goes by the clock instead.
    """
    rounds = max(2, rounds)
    while True:
        seconds = deadline.remaining
        for done in range(rounds):
            elapsed = 1 - deadline.remaining / seconds if 0 < seconds < float("inf") else 0
            yield max(done / (rounds - 1), elapsed)
        rounds *= growth


def uniform(counters: Numbers) -> float:
    """A number above 0 and below 1, by the Lehmer generator that C++ calls ``minstd_rand``."""
    seed: int = counters[SEED] * _MULTIPLIER % _MODULUS
    counters[SEED] = seed
    return seed / _MODULUS
