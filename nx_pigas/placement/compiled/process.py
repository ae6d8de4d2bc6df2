"""The process behind a `Helper`. It gets the job, and writes rounds or why it cannot."""

from __future__ import annotations

import os
import pickle
import sys
import threading
import time

from nx_pigas.core.deadline import Deadline
from nx_pigas.placement.compiled.jobs import ROUND


def serve() -> None:
    """Work until the time is up or the parent is gone, even amid compiling."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # nothing else may print into the pipe
    job, end = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    threading.Timer(min(end - time.time(), threading.TIMEOUT_MAX), os._exit, [0]).start()

    def send(reply: object) -> None:
        pickle.dump(reply, replies)
        replies.flush()

    sys.modules["scipy"] = None  # type: ignore[assignment]  # Numba starts faster without it
    try:
        from nx_pigas.placement.compiled.compiler import compiled  # which loads Numba

        deadline = Deadline(max(0, end - time.time()))
        for result in job(ROUND, deadline, compiled):
            send(result)
    except Exception as error:
        send(f"{type(error).__name__}: {error}")
    finally:
        os._exit(0)


def _end_with_parent() -> None:
    """The pipe closes when the parent dies, on any system."""
    os.read(0, 1)
    os._exit(0)
