"""The installed ``pigas-tui`` in a pseudo-terminal. CI runs this on every Python."""

import shutil
import sys
import sysconfig
import time
from contextlib import contextmanager, suppress

import pexpect
import pyte
import pytest

import nx_pigas

pytestmark = [
    pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal"),
    pytest.mark.filterwarnings("ignore:.*forkpty"),  # the child calls exec at once
]

ROWS, COLUMNS = 36, 120
PATIENCE = 60  # seconds
DOWN, RIGHT = "\x1b[B", "\x1b[C"


class Terminal:
    def __init__(self, process):
        self.process = process
        self.screen = pyte.Screen(COLUMNS, ROWS)
        self.stream = pyte.ByteStream(self.screen)

    def press(self, keys, see):
        self.process.send(keys)
        end = time.monotonic() + PATIENCE
        with suppress(pexpect.EOF):
            while time.monotonic() < end:
                with suppress(pexpect.TIMEOUT):
                    self.stream.feed(self.process.read_nonblocking(2**16, timeout=0.1))
                if any(see in row for row in self.screen.display):
                    return
        pytest.fail("\n".join([f"{see!r} never came, on", *self.screen.display]))

    def quit(self, keys):
        """Returns the exit code."""
        self.process.send(keys)
        self.process.expect(pexpect.EOF, timeout=PATIENCE)
        return self.process.wait()


@contextmanager
def started(*arguments, folder):
    program = shutil.which("pigas-tui", path=sysconfig.get_path("scripts"))
    with pexpect.spawn(program, list(arguments), cwd=folder, dimensions=(ROWS, COLUMNS)) as process:
        yield Terminal(process)


def test_step_suggest_and_quit(tmp_path):
    with started("--demo", folder=tmp_path) as terminal:
        terminal.press("", see="it always settles")
        terminal.press(DOWN * 2, see="21 nodes")
        terminal.press(RIGHT * 4, see="16 must be blue")
        terminal.press("p", see="Add 1 damper (the fewest)")
        assert terminal.quit("q") == 0


def test_it_quits_amid_a_burst(tmp_path):
    with started(str(nx_pigas.EXAMPLES / "figure_3.graphml"), folder=tmp_path) as terminal:
        terminal.press("", see="Step 0")
        assert terminal.quit("nnqnnnn") == 0
