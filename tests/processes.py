"""Watching processes end."""

import os
import subprocess
import sys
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


def run_on_ieee_300(script, **environment):
    prelude = (
        "import sys, nx_pigas; G = nx_pigas.read_graph(nx_pigas.EXAMPLES / 'ieee_300.graphml')\n"
    )
    command = [sys.executable, "-c", prelude + script]
    return subprocess.check_output(command, text=True, env=os.environ | environment)
