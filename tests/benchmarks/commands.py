"""Whole commands, from the start of the process to its end."""

import subprocess
import sys
import tempfile

from measure import best, case, seconds


def commands():
    yield "grid", "pigas check", "pigas draw, SVG", "pigas draw, PNG"
    with tempfile.TemporaryDirectory() as folder:
        tasks = [["check"], ["draw", "-o", "a.svg"], ["draw", "-o", "a.png"]]
        for name in ("300_ieee", "9241_pegase", "78484_epigrids"):
            lines = [[sys.executable, "-m", "nx_pigas", *task, case(name)] for task in tasks]
            yield name, *(seconds(best(_run, line, folder)) for line in lines)


def _run(line, folder):
    finished = subprocess.run(line, cwd=folder, capture_output=True)
    assert finished.returncode in (0, 1), finished.stderr


TABLES = [commands]
