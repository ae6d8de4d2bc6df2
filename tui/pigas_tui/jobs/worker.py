"""The process behind a `Remote`."""

from __future__ import annotations

import os
import pickle
import threading
import time

import networkx as nx

from pigas_tui.jobs.remote import send


def serve() -> None:
    """Run jobs until the pipe closes."""
    requests, replies = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a solver prints must not reach the pipe
    while requests.peek(1):
        job, arguments = pickle.load(requests)
        try:
            for result in job(*arguments):
                send(replies, ("more", result))
        except nx.NetworkXException as error:
            send(replies, ("failed", str(error)))
        except Exception as error:
            send(replies, ("failed", f"{type(error).__name__}: {error}"))
        else:
            send(replies, ("done", None))


def _leave_with_parent() -> None:
    """The app stops us when it quits; this is for when it is killed."""
    parent = os.getppid()
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    serve()
