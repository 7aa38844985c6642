"""The package as its users get it, in a fresh environment outside the checkout."""

import os
import subprocess
import sys
from pathlib import Path

import pytest


def run(*words, **options):
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_gives_the_commands_report(root, source, monkeypatch):
    monkeypatch.delenv("PYTHONPATH")
    # pip's clone of the last commit then finds its libraries compiled.
    target = root / os.environ.get("CARGO_TARGET_DIR", "target")
    monkeypatch.setenv("CARGO_TARGET_DIR", str(target))
    run("cargo", "build", "--release", "-p", "capacity-lab", "-p", "capacity-lab-python", "--bin", "caplab", cwd=root)
    run(sys.executable, "-m", "venv", "fresh")
    if source == "wheel":
        run(sys.executable, "-m", "maturin", "build", "--release", "--locked", "--out", Path("out").resolve(), cwd=root)
        (package,) = Path("out").glob("*-abi3-*.whl")
    else:
        package = f"git+{root.as_uri()}"
    run("fresh/bin/pip", "install", "--no-cache-dir", package)
    assert "same report" in run("fresh/bin/python", root / "tests/python/installed.py", target / "release/caplab")
