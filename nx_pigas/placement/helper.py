"""Compiled annealing on another core, with the extra ``fast``.

It runs in a process of its own, so that the searches never wait for the compiler, it can be ended
at any moment, and the user's process never loads Numba. If it fails, the searches go on without it.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from importlib.util import find_spec
from queue import Empty, Queue
from typing import TypeAlias

from nx_pigas.core.deadline import Deadline
from nx_pigas.placement.annealing import Start
from nx_pigas.placement.task import Task

# We take up the helper's rounds by our own counted work, not as they come, so that a run repeats
# itself. In microseconds: its head start, and the time that we allow for a round. Both are ample.
_HEAD_START = 1_500_000
_ROUND = 100_000
_LONGEST_WAIT = 1.0  # seconds; if a round takes longer it is still compiling, and we go on
_MOST_ROUNDS_AHEAD = 5000  # it rests there, as when nobody asks for the next placement

_Round: TypeAlias = tuple[list[int] | None, ...]
_PROGRAM = "from nx_pigas.placement.compiled import serve; serve()"


def is_installed() -> bool:
    """Whether Numba is there, and Python can be started."""
    return bool(sys.executable and not hasattr(sys, "frozen") and find_spec("numba"))


class Helper:
    """Anneals zero forcing tasks, from when it is started until it is closed."""

    def __init__(self) -> None:
        self._tasks: list[Task] = []
        self._process: subprocess.Popen[bytes] | None = None
        self._rounds: Queue[_Round] = Queue(_MOST_ROUNDS_AHEAD)
        self._work = -_HEAD_START
        self._is_keeping_up = True
        self._has_compiled = False
        self._is_closed = False

    def start(self, tasks: list[Task]) -> None:
        """Begin with their present sets, if the extra is installed."""
        if not is_installed():
            return
        with suppress(OSError):
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            )
            self._tasks = tasks
            starts = [Start.of(task) for task in tasks]
            threading.Thread(target=self._listen, args=(self._process, starts), daemon=True).start()

    def keep_pace(self, work: int, deadline: Deadline) -> None:
        """Offer the sets of the rounds that are due, now that we have done so much more work."""
        if self._process is None:
            return
        self._work += work
        while self._work >= _ROUND:
            self._work -= _ROUND
            wait = min(_LONGEST_WAIT, deadline.remaining) if self._is_keeping_up else 0
            try:
                self._offer(self._rounds.get(timeout=wait))
                self._is_keeping_up = True
            except Empty:
                self._is_keeping_up = False

    def close(self) -> None:
        """Offer the latest sets, and end the process. One that is compiling may fill the cache."""
        self._is_closed = True
        latest: list[list[int] | None] = [None] * len(self._tasks)
        for _ in range(self._rounds.qsize()):
            latest = [new or old for new, old in zip(self._rounds.get(), latest, strict=True)]
        self._offer(tuple(latest))
        if self._process and self._has_compiled:
            self._process.kill()
            self._process.wait()

    def _offer(self, sets: _Round) -> None:
        for task, dampers in zip(self._tasks, sets, strict=True):
            if dampers is not None:
                task.offer(dampers)

    def _listen(self, process: subprocess.Popen[bytes], starts: list[Start]) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError), process:
            assert process.stdin is not None
            assert process.stdout is not None
            pickle.dump(starts, process.stdin)
            process.stdin.close()
            while not self._is_closed:
                self._rounds.put(pickle.load(process.stdout))
                self._has_compiled = True
