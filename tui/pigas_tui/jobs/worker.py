"""The process behind a `Remote`."""

from __future__ import annotations

import os
import pickle
import threading
from queue import SimpleQueue
from typing import IO

import networkx as nx

from pigas_tui.jobs.remote import send


def serve() -> None:
    """Run jobs until the pipe closes."""
    pipe = os.fdopen(os.dup(0), "rb")
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # no solver may read the pipe,
    os.dup2(2, 1)  # or print into it
    requests: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, requests), daemon=True).start()
    while True:
        job, arguments = pickle.loads(requests.get())
        try:
            for result in job(*arguments):
                send(replies, ("more", result))
        except nx.NetworkXException as error:
            send(replies, ("failed", str(error)))
        except Exception as error:
            send(replies, ("failed", f"{type(error).__name__}: {error}"))
        else:
            send(replies, ("done", None))


def _listen(pipe: IO[bytes], requests: SimpleQueue[bytes]) -> None:
    """The pipe closes when the app dies, on any system, and that ends a job under way."""
    try:
        while True:
            requests.put(pickle.load(pipe))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()
