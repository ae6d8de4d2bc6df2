"""Watching processes end."""

import time
from contextlib import suppress

import psutil


def survivors(processes, patience=30):
    """Those that still run after so many seconds, which are then killed."""
    end = time.monotonic() + patience
    while (alive := list(filter(_is_alive, processes))) and time.monotonic() < end:
        time.sleep(0.05)
    for process in alive:
        with suppress(psutil.NoSuchProcess):
            process.kill()
    return alive


def _is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
