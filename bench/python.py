"""Times the installed package beside the command, and counts its copies of the states. `python.js` reads the JSON.

The arguments are the `caplab` command and a folder for the files.
"""

import json
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import capacity_lab
import numpy as np
import pandas as pd

warnings.simplefilter("ignore", capacity_lab.CapacityWarning)
COMMAND, FOLDER = sys.argv[1], Path(sys.argv[2])
FILES = [FOLDER / "input.npy", FOLDER / "states.npy"]
SEARCHES = {None: 9, "1:30,2:15": 9}
"""Each with its rounds. The default is automatic."""
LAYOUTS: dict[str, Callable[[Any], Any]] = {
    "C order": np.ascontiguousarray,
    "Fortran order": np.asfortranarray,
    "Strided": lambda states: states.repeat(2, axis=1)[:, ::2],
    "float32": lambda states: states.astype(np.float32),
    "Data frame": pd.DataFrame,
}


def resident(field: str) -> int:
    return 1024 * int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0])


def call(work: Callable[[], Any]) -> list[float]:
    """Seconds on the clock and on the processor, and the most bytes that it added, in a process of its own."""
    reader, writer = os.pipe()
    if not os.fork():
        Path("/proc/self/clear_refs").write_text("5")
        wall, processor, before = time.perf_counter(), time.process_time(), resident("VmRSS")
        work()
        cost = [time.perf_counter() - wall, time.process_time() - processor, resident("VmHWM") - before]
        os.write(writer, json.dumps(cost).encode())
        os._exit(0)
    os.close(writer)
    os.wait()
    with open(reader) as pipe:
        return list(json.load(pipe))


def command(*flags: str, status: int = 0) -> list[float]:
    start, quiet = time.perf_counter(), subprocess.DEVNULL
    process = subprocess.Popen([COMMAND, "analyze", *FILES, "--json", *flags], stdout=quiet, stderr=quiet)
    _, ended, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(ended) != status:
        sys.exit("The command failed.")
    return [time.perf_counter() - start, usage.ru_utime + usage.ru_stime]


def write_files() -> None:
    columns = list(capacity_lab.simulate("esn", nodes=100, steps=100_000, gain=1, bias=0.3).values())
    np.save(FILES[0], columns[0])
    np.save(FILES[1], np.column_stack(columns[1:]))


def timed(search: str | None, rounds: int) -> dict[str, list[float]]:
    sides: dict[str, Callable[[], list[float]]] = {
        "whole": lambda: command(*["--search", search] if search else []),
        # It finds that the column is missing as soon as it has read the files.
        "reading": lambda: command("--input", "absent", status=2),
        "python": lambda: call(lambda: capacity_lab.analyze(u, states, search=search))[:2],
    }
    costs = [[side() for side in sides.values()] for _ in range(rounds)]
    return dict(zip(sides, np.min(costs, axis=0).tolist()))


call(write_files)
u, states = map(np.load, FILES)
times = {search or "automatic": timed(search, rounds) for search, rounds in SEARCHES.items()}
copies = {}
for name, layout in LAYOUTS.items():
    given = layout(states)
    seconds, _, added = call(lambda: capacity_lab.read(u, given))  # noqa: B023
    copies[name] = [seconds, added / states.nbytes]
print(json.dumps({"times": times, "copies": copies}))
