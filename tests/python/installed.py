"""Holds the installed package and its `caplab` to a native command, whose path is the argument."""

import json
import math
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

import capacity_lab
import numpy as np


def alike(a, b):
    """Two builds may round differently."""
    if isinstance(a, dict):
        return a.keys() == b.keys() and all(alike(a[key], b[key]) for key in a)
    if isinstance(a, list):
        return len(a) == len(b) and all(map(alike, a, b))
    return math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-6) if isinstance(a, float) else a == b


drive = np.random.default_rng(1).uniform(-1, 1, 5001)
u, states = drive[1:], np.column_stack([drive[:-1], drive[1:] ** 2])
ours = capacity_lab.analyze(u, states, search="1:30,2:15").to_dict()
assert abs(ours["total"] - 2) < 0.01 and ours.pop("source") == {"files": []}
assert {"py.typed", "_engine.pyi"} <= {path.name for path in Path(capacity_lab.__file__).parent.iterdir()}

with tempfile.TemporaryDirectory() as folder:
    files = [Path(folder, "input.npy"), Path(folder, "states.csv")]
    np.save(files[0], u)
    np.savetxt(files[1], states, delimiter=",", header="x1,x2", comments="")
    for command in (Path(sys.argv[1]).resolve(), Path(sysconfig.get_path("scripts"), "caplab")):
        theirs = json.loads(subprocess.check_output([command, "analyze", *files, "--search=1:30,2:15", "--json"]))
        # The command also says which files it read, and that it joined them.
        del theirs["source"], theirs["notes"][0]
        assert alike({**ours, "notes": ours["notes"][1:]}, theirs), command
print("The package and both commands give the same report.")
