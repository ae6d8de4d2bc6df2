"""Whole commands, from the start of the process to its end."""

import subprocess
import sys
import tempfile
from functools import partial

from measure import best, case, in_turns, ratio, seconds

import nx_pigas


def commands():
    yield "grid", "pigas check", "pigas draw, SVG", "pigas draw, PNG"
    with tempfile.TemporaryDirectory() as folder:
        tasks = [["check"], ["draw", "-o", "a.svg"], ["draw", "-o", "a.png"]]
        for name in ("300_ieee", "9241_pegase", "78484_epigrids"):
            lines = [[sys.executable, "-m", "nx_pigas", *task, case(name)] for task in tasks]
            yield name, *(seconds(best(_run, line, folder)) for line in lines)


def start():
    yield "file", "import networkx", "pigas check", "ratio (1.5×)"
    for name in ("figure_3", "figure_6", "ieee_39"):
        check = ["-m", "nx_pigas", "check", nx_pigas.EXAMPLES / f"{name}.graphml"]
        lines = [[sys.executable, *arguments] for arguments in (["-c", "import networkx"], check)]
        unit, ours = in_turns(*(partial(_run, line, None) for line in lines))
        yield name, seconds(unit), seconds(ours), ratio(ours / unit, 1.5)


def _run(line, folder):
    finished = subprocess.run(line, cwd=folder, capture_output=True)
    assert finished.returncode in (0, 1), finished.stderr


TABLES = [commands, start]
