"""Running many cases on any `concurrent.futures` executor: in order, in bounded memory."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, wait
from typing import TypeVar

_Case = TypeVar("_Case")
_Result = TypeVar("_Result")


def map_batches(
    work: Callable[[list[_Case]], list[_Result]],
    batches: Iterable[list[_Case]],
    executor: Executor | None,
    lost: Callable[[list[_Case], BaseException], list[_Result]],
    window: int = 32,
) -> Iterator[_Result]:
    """Yield the results of `work` on each batch, with at most `window` batches under way.

    A batch that fails is run again in halves, alone, so that a case that kills its worker
    costs no other result. `lost` answers for such a case, and for an executor that is broken.
    """
    if executor is None:
        for batch in batches:
            yield from work(batch)
        return
    pending: deque[tuple[list[_Case], Future[list[_Result]] | Exception]] = deque()

    def submit(batch: list[_Case]) -> Future[list[_Result]] | Exception:
        try:
            return executor.submit(work, batch)
        except Exception as error:
            return error

    def collect(
        batch: list[_Case], future: Future[list[_Result]] | Exception, alone: bool = False
    ) -> list[_Result]:
        if isinstance(future, Exception):
            return lost(batch, future)
        try:
            return future.result()
        except Exception as error:
            if alone and len(batch) == 1:
                return lost(batch, error)
        wait([other for _, other in pending if isinstance(other, Future) and not other.done()])
        halves = filter(None, (batch[: len(batch) // 2], batch[len(batch) // 2 :]))
        return [result for half in halves for result in collect(half, submit(half), alone=True)]

    try:
        for batch in batches:
            pending.append((batch, submit(batch)))
            while pending and (len(pending) >= window or _is_done(pending[0][1])):
                yield from collect(*pending.popleft())
        while pending:
            yield from collect(*pending.popleft())
    finally:
        for _, future in pending:
            if isinstance(future, Future):
                future.cancel()


def _is_done(future: Future[_Result] | Exception) -> bool:
    return isinstance(future, Exception) or future.done()
