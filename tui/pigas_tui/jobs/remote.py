"""Work that stays off the UI's thread, and can be dropped at any moment."""

from __future__ import annotations

import asyncio
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO, Any, TypeVar

_Result = TypeVar("_Result")
_GRACE = 0.03  # seconds; a job that is nearly done costs less than a new process


class JobFailed(Exception):
    """A job raised, or its process died. The message is for the user."""


async def in_thread(function: Callable[[], _Result]) -> _Result:
    """Like `asyncio.to_thread`, but quitting does not wait for the thread."""
    loop = asyncio.get_running_loop()
    future: asyncio.Future[_Result] = loop.create_future()

    def settle(setter: Callable[[Any], None], value: object) -> None:
        with suppress(RuntimeError):  # the loop has closed
            loop.call_soon_threadsafe(lambda: None if future.done() else setter(value))

    def work() -> None:
        try:
            settle(future.set_result, function())
        except Exception as error:
            settle(future.set_exception, error)

    threading.Thread(target=work, daemon=True).start()
    return await future


class Remote:
    """A process that runs one job at a time. A job is a generator function."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._turn = asyncio.Lock()

    def start(self) -> subprocess.Popen[bytes]:
        """Start the process, unless it is running."""
        if self._process is None:
            self._process = subprocess.Popen(
                # -P: never import a module from the folder that is being browsed.
                [sys.executable, "-P", "-m", "pigas_tui.jobs.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            )
        return self._process

    def stop(self) -> None:
        """Kill the process, whatever it is doing."""
        process = self._process
        if process:
            self._process = None
            process.kill()
            with suppress(OSError):
                process.__exit__(None, None, None)

    async def run(
        self,
        job: Callable[..., Iterator[_Result]],
        *arguments: object,
        progress: Callable[[_Result], None] = lambda result: None,
    ) -> _Result:
        """Return the job's last result. Cancelling this stops the job."""
        async with self._turn:
            process = self.start()
            over = threading.Event()
            assert process.stdin is not None
            assert process.stdout is not None
            pipe_in = process.stdin
            pipe_out = process.stdout

            def receive() -> tuple[str, Any]:
                kind, content = pickle.load(pipe_out)
                if kind != "more":
                    over.set()
                return kind, content

            try:
                await in_thread(lambda: send(pipe_in, pickle.dumps((job, arguments))))
                results: list[_Result] = []
                kind, content = await in_thread(receive)
                while kind == "more":
                    results[:] = [content]
                    progress(content)
                    kind, content = await in_thread(receive)
            except (EOFError, OSError, ValueError, pickle.UnpicklingError):
                raise JobFailed("the process that worked on this has died") from None
            finally:
                if not over.wait(_GRACE):
                    self.stop()
        if kind == "failed":
            raise JobFailed(content)
        return results[0]


def send(pipe: IO[bytes], message: object) -> None:
    """Write one message."""
    pipe.write(pickle.dumps(message))
    pipe.flush()
