"""The executors behind --jobs and --scheduler."""

from __future__ import annotations

import argparse
import multiprocessing
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import ParamSpec, TypeVar

from nx_pigas.exceptions import InputError
from nx_pigas.frontend.options import amount

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def add_executor_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that `open_executor` reads."""
    group = parser.add_argument_group("many cases").add_mutually_exclusive_group()
    group.add_argument("--jobs", type=amount, default=1, metavar="N", help="use N processes")
    group.add_argument("--scheduler", metavar="ADDRESS", help="use this Dask cluster")


@contextmanager
def open_executor(args: argparse.Namespace) -> Iterator[tuple[Executor | None, int]]:
    """Yield the executor that was asked for, if any, and its number of workers."""
    if args.scheduler is not None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                '--scheduler needs Dask: in a checkout, pip install ".[cluster]"'
            ) from None
        try:
            client = Client(args.scheduler, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler at {args.scheduler}: {error}") from None
        with client:
            yield client.get_executor(pure=False), max(2, sum(client.nthreads().values()))
    elif args.jobs > 1:
        pool = _SelfHealingPool(args.jobs)
        try:
            yield pool, args.jobs
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.kill()
            raise
        finally:
            pool.shutdown()
    else:
        yield None, 1


class _SelfHealingPool(Executor):
    """A process pool that starts afresh once a worker has died."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._pool = self._start()

    def _start(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(
            self._jobs, multiprocessing.get_context("spawn"), _leave_ctrl_c_to_parent
        )

    def submit(
        self,
        fn: Callable[_Arguments, _Result],
        /,
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> Future[_Result]:
        try:
            return self._pool.submit(fn, *args, **kwargs)
        except BrokenExecutor:
            self._pool.shutdown()
            self._pool = self._start()
            return self._pool.submit(fn, *args, **kwargs)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._pool.shutdown(wait, cancel_futures=True)


def _leave_ctrl_c_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
