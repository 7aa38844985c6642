"""A line that shows how far long work has come."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Show = Callable[[str, float], object]

QUIET = 0.5
"""Seconds before the line appears."""
PAUSE = 0.2


def _kernel() -> Any:
    """IPython, if it is running as a notebook's kernel."""
    ipython = sys.modules.get("IPython")
    return ipython if hasattr(ipython and ipython.get_ipython(), "kernel") else None


class _Line:
    def __init__(self) -> None:
        self.due = time.monotonic() + QUIET
        self.width = 0
        self.output: Any = None

    def show(self, stage: str, share: float) -> None:
        if time.monotonic() >= self.due:
            self.due = time.monotonic() + PAUSE
            self.write(f"{share:4.0%}  {stage}")

    def write(self, text: str) -> None:
        self.width = max(self.width, len(text))
        if ipython := _kernel():
            content = {"text/plain": text} if text else {"text/plain": "", "text/html": ""}
            if self.output is None:
                self.output = ipython.display.display(content, raw=True, display_id=True)
            else:
                self.output.update(content, raw=True)
        else:
            print(f"\r{text:{self.width}}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def showing(progress: bool | Show | None) -> Iterator[Show]:
    """By default there is a line in a notebook and on a terminal. It is wiped at the end."""
    if progress is None:
        progress = bool(_kernel() or sys.stderr and sys.stderr.isatty())
    if callable(progress) or not progress:
        yield progress or (lambda stage, share: None)
        return
    line = _Line()
    try:
        yield line.show
    finally:
        if line.width:
            line.write("")
