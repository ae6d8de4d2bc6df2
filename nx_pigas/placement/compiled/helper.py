"""A compiled search on another core, with the extra ``fast``.

It runs in a process of its own, so that the searches never wait for the compiler, it can be ended
at any moment, and the user's process never loads Numba. Until it delivers, and if it never does,
the searches go on as they would without it.
"""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable
from contextlib import suppress
from importlib.util import find_spec
from queue import Empty, Queue
from typing import TypeAlias

from nx_pigas.core.deadline import Deadline
from nx_pigas.placement.compiled.jobs import ROUND, JobMaker, Result, deliver
from nx_pigas.placement.incumbent import Incumbent

# We take up the helper's rounds by our own counted work, not as they come, so that a run repeats
# itself. In microseconds:
_START = 200_000  # many pieces are settled by then
_FIRST_ROUND = 700_000  # by then it has loaded Numba
_LONGEST_WAIT = 1.0  # seconds; if a round takes longer it is still compiling, and we go on
_MOST_ROUNDS_AHEAD = 5000  # it rests there, as when nobody asks for the next placement

_Round: TypeAlias = tuple[Result, ...]
# It gets our module path as arguments. In PYTHONPATH, a sitecustomize.py on it would be run.
_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from nx_pigas.placement.compiled.process import serve; serve()"
)


def is_installed() -> bool:
    """Whether Numba is there, and Python can be started."""
    return bool(sys.executable and not hasattr(sys, "frozen") and find_spec("numba"))


class Helper:
    """Runs a job for each piece until it is closed, and calls `on_delivery` after each round.

    The process ends by itself at the deadline, since a caller may never resume the search.
    """

    def __init__(
        self,
        make_job: JobMaker,
        incumbents: list[Incumbent],
        deadline: Deadline,
        on_delivery: Callable[[], None] = lambda: None,
    ) -> None:
        self.has_delivered = False
        self._make_job = make_job
        self._incumbents = incumbents
        self._deadline = deadline
        self._on_delivery = on_delivery
        self._process: subprocess.Popen[bytes] | None = None
        self._listener: threading.Thread | None = None
        self._rounds: Queue[_Round] = Queue(_MOST_ROUNDS_AHEAD)
        self._work = 0
        self._due = _FIRST_ROUND
        self._is_keeping_up = True
        self._failure = ""

    def keep_pace(self, work: int) -> None:
        """Start, or deliver the rounds that are due, now that we have done so much more work."""
        if self._work < _START <= self._work + work:
            self._start()
        self._work += work
        if self._failure:
            self.close()
        while self._process and self._work >= self._due:
            self._due += ROUND
            wait = min(_LONGEST_WAIT, self._deadline.remaining) if self._is_keeping_up else 0
            try:
                self._deliver(self._rounds.get(timeout=wait))
                self._is_keeping_up = True
                self.has_delivered = True
            except Empty:
                self._is_keeping_up = False

    def _start(self) -> None:
        unsolved = (incumbent for incumbent in self._incumbents if not incumbent.solved)
        jobs = {incumbent: job for incumbent in unsolved if (job := self._make_job(incumbent))}
        if not (jobs and is_installed()):
            return
        try:
            self._process = _start_python()
        except OSError as error:
            _warn(str(error))
            return
        self._incumbents = list(jobs)
        sizes = [incumbent.task.size for incumbent in jobs]
        request = pickle.dumps((list(jobs.values()), sizes, time.time() + self._deadline.remaining))
        self._listener = threading.Thread(
            target=self._listen, args=(self._process, request), daemon=True
        )
        self._listener.start()

    def close(self) -> None:
        """End the process, and deliver its latest results."""
        if self._process is None or self._listener is None:
            return
        process, self._process = self._process, None
        process.kill()
        latest: list[Result] = [None] * len(self._incumbents)
        for _ in range(self._rounds.qsize()):
            latest = [new or old for new, old in zip(self._rounds.get(), latest, strict=True)]
        self._deliver(tuple(latest))
        self._listener.join(_LONGEST_WAIT)
        if self._failure:
            _warn(self._failure)

    def _deliver(self, results: _Round) -> None:
        for incumbent, result in zip(self._incumbents, results, strict=True):
            deliver(result, incumbent)
        self._on_delivery()

    def _listen(self, process: subprocess.Popen[bytes], request: bytes) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError), process:
            assert process.stdin is not None
            assert process.stdout is not None
            process.stdin.write(request)
            process.stdin.flush()
            while self._process:
                reply = pickle.load(process.stdout)
                if isinstance(reply, str):
                    self._failure = reply
                    return
                self._rounds.put(reply)
        if self._process and process.wait() not in (0, -signal.SIGINT):
            self._failure = f"its process ended with the code {process.returncode}"


def _start_python() -> subprocess.Popen[bytes]:
    """A process that imports what ours would, and runs nothing at its start that ours did not."""
    flags = {"-E": sys.flags.ignore_environment, "-s": sys.flags.no_user_site, "-P": True}
    options = [flag for flag, is_set in flags.items() if is_set]
    return subprocess.Popen(
        [sys.executable, *options, "-c", _PROGRAM, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={name: value for name, value in os.environ.items() if name != "PYTHONPATH"},
    )


def _warn(cause: str) -> None:
    message = f"Numba is installed but does not work, so the search goes without it: {cause}"
    warnings.warn(message, stacklevel=2)
