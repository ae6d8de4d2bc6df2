"""What a *kernel* is made of: a search's inner loop, whose one source also runs compiled.

It keeps to integers, loops and buffers that are made beforehand. As it is, it runs on lists.
Compiled, it runs on arrays, and many times as fast.
"""

from __future__ import annotations

from typing import Any, TypeAlias

Numbers: TypeAlias = Any
"""A list of integers, or an array of them."""

_SEED = 0  # the place in a kernel's counters of the state of its random numbers
_MODULUS = 2**31 - 1
_MULTIPLIER = 48271


class Cells(list[int]):
    """`Numbers` that a kernel only indexes, from 0 up. Compiled, they are quicker to pass on."""


def new_counters(last: int, seed: int) -> list[int]:
    """The state of the random numbers, and then zeros up to the place `last`."""
    return [1 + seed % (_MODULUS - 1)] + [0] * last


def uniform(counters: Numbers) -> float:
    """A number above 0 and below 1, by the Lehmer generator that C++ calls ``minstd_rand``."""
    seed: int = counters[_SEED] * _MULTIPLIER % _MODULUS
    counters[_SEED] = seed
    return seed / _MODULUS
