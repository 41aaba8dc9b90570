"""The terminal while the dashboard has it. This is the only module that needs `termios`."""

import contextlib
import os
import signal
import sys
import termios
from collections.abc import Iterable
from typing import Self

from rich.console import COLOR_SYSTEMS, Console
from rich.segment import Segment
from rich.style import Style

from reactor.dashboard.canvas import Canvas

# The alternate screen, no cursor, and no wrapping, so that the last cell does not scroll.
_ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l"
_LEAVE = "\x1b[?2026l\x1b[0m\x1b[?7h\x1b[?25h\x1b[?1049l"
# A terminal that knows these shows all that lies between them at once.
_BEGIN_UPDATE, _END_UPDATE = "\x1b[?2026h", "\x1b[?2026l"


class Terminal:
    """Never clears the screen and rewrites only the lines that changed, so nothing flickers."""

    def __init__(self, ascii_only: bool) -> None:
        self.input = sys.stdin.fileno()
        self._ascii_only = ascii_only
        self._modes = termios.tcgetattr(self.input)
        self._shown: list[list[Segment]] = []
        console = Console()
        self._colours = COLOR_SYSTEMS.get(console.color_system or "")
        self._no_colour = console.no_color

    def __enter__(self) -> Self:
        modes = termios.tcgetattr(self.input)
        # Ctrl-S would freeze the run. Ctrl-C and Ctrl-Z still send their signals.
        modes[0] &= ~termios.IXON
        modes[3] &= ~(termios.ECHO | termios.ICANON)
        modes[6][termios.VMIN], modes[6][termios.VTIME] = 1, 0
        termios.tcsetattr(self.input, termios.TCSANOW, modes)
        self._write(_ENTER)
        self.forget()
        return self

    def __exit__(self, *_: object) -> None:
        # A terminal that has hung up needs no restoring.
        with contextlib.suppress(OSError, termios.error):
            termios.tcsetattr(self.input, termios.TCSANOW, self._modes)
            termios.tcflush(self.input, termios.TCIFLUSH)
        self._write(_LEAVE)

    def suspend(self) -> None:
        """Hand the terminal back to the shell, and return when the job is continued."""
        self.__exit__()
        os.kill(os.getpid(), signal.SIGSTOP)
        self.__enter__()

    def read(self) -> bytes:
        """What has been typed, once `input` is readable. Nothing means a hang-up."""
        try:
            return os.read(self.input, 4096)
        except OSError:
            return b""

    def forget(self) -> None:
        """Have the next `show` write every line."""
        self._shown = []

    def new_canvas(self) -> Canvas:
        try:
            width, height = os.get_terminal_size(sys.stdout.fileno())
        except OSError:
            width = height = 0
        return Canvas.blank(width or 80, height or 24, self._ascii_only)

    def show(self, canvas: Canvas) -> None:
        lines = list(canvas.lines())
        changes = [
            f"\x1b[{number + 1};1H{self._render(line)}"
            for number, line in enumerate(lines)
            if number >= len(self._shown) or line != self._shown[number]
        ]
        self._shown = lines
        if changes:
            self._write("".join([_BEGIN_UPDATE, *changes, _END_UPDATE]))

    def _render(self, line: Iterable[Segment]) -> str:
        if self._no_colour:
            line = Segment.remove_color(line)
        colours = self._colours
        return "".join([(s or Style.null()).render(t, color_system=colours) for t, s, _ in line])

    def _write(self, text: str) -> None:
        data = text.encode()
        # After a hang-up, the end of the input ends the dashboard.
        with contextlib.suppress(OSError):
            while data:
                data = data[os.write(sys.stdout.fileno(), data) :]
