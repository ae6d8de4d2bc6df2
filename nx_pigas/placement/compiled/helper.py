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
from contextlib import suppress
from importlib.util import find_spec
from itertools import count
from queue import Empty, Queue

from nx_pigas.core.deadline import Deadline
from nx_pigas.placement.compiled.jobs import ROUND, Job, JobMaker, Result, deliver
from nx_pigas.placement.incumbent import Incumbent, Search, Wait

# We take up the helper's rounds by our own counted work, not as they come, so that a run repeats
# itself.
_LOADING = 500_000  # microseconds, after which it has loaded Numba
_NODES_CHECKED_IN_A_ROUND = 5000  # a larger piece takes a result only every few rounds
_LONGEST_WAIT = 1.0  # seconds; if a round takes longer it is still compiling, and we go on
_MOST_ROUNDS_AHEAD = 5000  # it rests there, as when nobody asks for the next placement

# It gets our module path as arguments. In PYTHONPATH, a sitecustomize.py on it would be run.
_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from nx_pigas.placement.compiled.process import serve; serve()"
)


def is_installed() -> bool:
    """Whether Numba is there, and Python can be started."""
    return bool(sys.executable and not hasattr(sys, "frozen") and find_spec("numba"))


def in_helper(make_job: JobMaker, incumbent: Incumbent) -> Search:
    """The search that runs a job in a helper, and counts each of its rounds as work."""
    job = make_job(incumbent)
    if job is None or not is_installed():
        return
    try:
        helper = Helper(job, incumbent.deadline)
    except OSError as error:
        _warn(str(error))
        return
    between_checks = 1 + len(incumbent.task.neighbors) // _NODES_CHECKED_IN_A_ROUND
    try:
        yield Wait(_LOADING)
        for number in count():
            if helper.failure:
                return
            has_round = helper.take_round()
            if not number % between_checks:
                deliver(helper.pop_result(), incumbent)
            yield ROUND if has_round else Wait(ROUND)
    finally:
        helper.close()
        deliver(helper.pop_result(), incumbent)
        if helper.failure:
            _warn(helper.failure)


class Helper:
    """A process that runs a job until it is closed.

    It ends by itself at the deadline, since a caller may never resume the search.
    """

    def __init__(self, job: Job, deadline: Deadline) -> None:
        self.failure = ""
        self._deadline = deadline
        self._rounds: Queue[Result] = Queue(_MOST_ROUNDS_AHEAD)
        self._latest: Result = None
        self._is_keeping_up = True
        self._is_closed = False
        request = pickle.dumps((job, time.time() + deadline.remaining))
        self._process = _start_python()
        self._listener = threading.Thread(target=self._listen, args=(request,), daemon=True)
        self._listener.start()

    def take_round(self) -> bool:
        """Whether the next round has come. We wait for it, unless the last one was late."""
        wait = min(_LONGEST_WAIT, self._deadline.remaining) if self._is_keeping_up else 0
        try:
            self._latest = self._rounds.get(timeout=wait) or self._latest
            self._is_keeping_up = True
        except Empty:
            self._is_keeping_up = False
        return self._is_keeping_up

    def pop_result(self) -> Result:
        """The best of the rounds that were taken since the last call."""
        result, self._latest = self._latest, None
        return result

    def close(self) -> None:
        """End the process, and take the rounds that it was ahead."""
        self._is_closed = True
        self._process.kill()
        for _ in range(self._rounds.qsize()):
            self._latest = self._rounds.get() or self._latest
        self._listener.join(_LONGEST_WAIT)

    def _listen(self, request: bytes) -> None:
        process = self._process
        with suppress(OSError, EOFError, pickle.UnpicklingError), process:
            assert process.stdin is not None
            assert process.stdout is not None
            process.stdin.write(request)
            process.stdin.flush()
            while not self._is_closed:
                reply = pickle.load(process.stdout)
                if isinstance(reply, str):
                    self.failure = reply
                    return
                self._rounds.put(reply)
        if not self._is_closed and process.wait() not in (0, -signal.SIGINT):
            self.failure = f"its process ended with the code {process.returncode}"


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
