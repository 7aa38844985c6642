"""Lays the package out under target/, with the module that `cargo build -p capacity-lab-python` made."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
BUILT = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug"
STAGED = BUILT / "python"


def stage():
    shutil.rmtree(STAGED, ignore_errors=True)
    shutil.copytree(ROOT / "python/capacity_lab", STAGED / "capacity_lab")
    for built in ("lib_engine.so", "lib_engine.dylib"):
        if (BUILT / built).exists():
            shutil.copy(BUILT / built, STAGED / "capacity_lab/_engine.abi3.so")
    sys.path.insert(0, str(STAGED))
    os.environ["PYTHONPATH"] = str(STAGED)


stage()


def pytest_addoption(parser):
    parser.addoption("--write-types", action="store_true", help="generate the package's types anew")


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def caplab():
    """The native command's output, parsed if it is JSON."""

    def run(line):
        out = subprocess.run([BUILT / "caplab", *line.split()], check=True, capture_output=True, text=True).stdout
        return json.loads(out) if "--json" in line else out

    return run


@pytest.fixture
def device():
    """An input, and states that are u[t-1], u[t-2] and u[t]·u[t-1]. Each has a capacity of 1."""
    drive = np.random.default_rng(1).uniform(-1, 1, 3002)
    return drive[2:], np.column_stack([drive[1:-1], drive[:-2], drive[2:] * drive[1:-1]])
