"""How a call behaves towards the rest of a Python session."""

import base64
import json
import multiprocessing
import os
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from xml.etree import ElementTree

import nbclient
import nbformat
import numpy as np
import pytest
from capacity_lab import CapacityWarning, InputError, Report, analyze, score, simulate, sweep

# It would take many minutes.
ENDLESS = {"vary": "gain", "values": np.linspace(0.5, 1, 100), "seeds": 10, "nodes": 50, "steps": 50_000}


def test_an_interrupt_ends_the_call_and_its_work(device):
    working = threading.Event()

    def interrupt():
        # This thread gets to run only if the call has released the GIL.
        working.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        sweep("esn", **ENDLESS, progress=lambda stage, share: share > 0 and working.set())

    def is_idle():
        start = time.process_time()
        time.sleep(0.3)
        return time.process_time() - start < 0.003

    assert any(is_idle() for _ in range(100))
    assert analyze(*device).total == pytest.approx(3, abs=0.01)


def test_an_interrupt_ends_the_command():
    os.mkfifo("run.csv")
    command = subprocess.Popen([sys.executable, "-m", "capacity_lab", "analyze", "run.csv"], stderr=subprocess.PIPE)
    # This opens once the command is reading, and it then waits for ever.
    with open("run.csv", "w"):
        command.send_signal(signal.SIGINT)
        assert command.communicate(timeout=60) == (None, b"") and command.returncode == -signal.SIGINT


def test_long_work_shows_its_progress_and_wipes_it(monkeypatch):
    class Terminal:
        written = ""

        def isatty(self):
            return True

        def write(self, text):
            Terminal.written += text

        def flush(self):
            if re.search(r"\(run (?!1\))", self.written) and self.written.split("\r")[-2].strip():
                raise KeyboardInterrupt

    monkeypatch.setattr(sys, "stderr", Terminal())
    with pytest.raises(KeyboardInterrupt):
        sweep("esn", **{**ENDLESS, "steps": 5000})
    *_, shown, _, wiped, _ = Terminal.written.split("\r")
    assert re.match(r" *\d+%  \w+", shown) and wiped == " " * len(shown)


def test_a_finding_is_a_warning_with_its_code_and_cure(device, capfd):
    u, states = (a.repeat(2, axis=0) for a in device)
    with pytest.warns(CapacityWarning) as said:
        report = analyze(u, states, hold=1, search="1:4")
    assert [one.message.code for one in said] == [one.code for one in report.warnings]
    held = pickle.loads(pickle.dumps(next(one.message for one in said if one.message.code == "input-held")))
    assert (held.cure, said[0].filename) == ({"hold": 2}, __file__)
    assert str(held).endswith("hold=2.") and capfd.readouterr() == ("", "")


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_pool_gives_back_whole_reports(device):
    report = analyze(*device)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        other = pool.apply_async(analyze, device).get(timeout=120)
    assert other == report and other.chart("degrees") == report.chart("degrees")


def test_a_damaged_report_is_bad_input(device):
    fields = analyze(*device).to_dict()
    fields["terms"][0]["suppliers"][0]["state"] = 99
    with pytest.raises(InputError, match=r"The report is damaged \(its suppliers"):
        Report(json.dumps(fields)).to_pandas()


def test_saving_replaces_only_earlier_output(device):
    report = analyze(*device)
    for name, saved in (("a.json", report), ("a.svg", report.chart("memory"))):
        saved.save(name)
        saved.save(name)
        Path(name).write_text("mine")
        with pytest.raises(InputError, match="not earlier output"):
            saved.save(name)
        assert Path(name).read_text() == "mine"


def test_attributes_follow_the_schema(device):
    report = analyze(*device)
    assert report.ceiling is None and isinstance(report.total_interval, tuple) and "by_degree" in dir(report)
    with pytest.raises(AttributeError, match="totl"):
        _ = report.totl


def test_a_type_checker_knows_the_attributes_and_keywords(root, tmp_path):
    lines = [
        "import capacity_lab as cl",
        "delay: int = cl.analyze([1.0], [2.0], search='1:3').terms[0].factors[0].delay",
        "cl.analyze('a.csv').totl  # type: ignore[attr-defined]",
        "cl.score('a.csv', serach='1:3')  # type: ignore[call-arg]",
    ]
    command = ["-m", "mypy", "--strict", "--cache-dir", root / "target/mypy", "-c", "\n".join(lines)]
    done = subprocess.run([sys.executable, *command], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout


@pytest.mark.filterwarnings("ignore::capacity_lab.CapacityWarning")
def test_names_stay_text_in_a_notebook():
    name, data = "<script>&", simulate("esn", nodes=2, steps=1000)
    table = {"input": data["input"], "x": data["x1"], name: data["x2"], f"{name}0": np.zeros(1000)}
    for result in (analyze(table), score(table, task=f"column:{name}"), sweep({name: table})):
        html = result._repr_html_()
        assert "<script" not in html and "&lt;script&gt;&amp;" in html
        images = [ElementTree.fromstring(base64.b64decode(svg)) for svg in re.findall(r'base64,([^"]*)', html)]
        assert images and not any(node.tag.endswith("script") for image in images for node in image.iter())


def test_the_manuals_examples_run(root):
    names = {}
    for example in re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL):
        # The others call other tools.
        if "capacity_lab." in example:
            exec(example, names)  # noqa: S102
    assert names["total"] == pytest.approx(2, abs=0.01) and len(names["table"]) == 2
    assert names["memory"] == pytest.approx(1, abs=0.1) and names["rank"] == 2


def test_the_example_notebook_runs(root):
    notebook = nbformat.read(root / "examples/reservoirpy.ipynb", as_version=4)
    # A state's share that repeats is known from its noise, which the notebook added itself.
    truth = "np.trace(np.linalg.solve(np.cov(X[100:].T) + NOISE**2 * np.eye(20), np.cov(X[100:].T)))"
    check = f"assert abs(report.total - 20) < 0.5 and abs(noisy.ceiling.total - {truth}) < 0.1"
    notebook.cells.append(nbformat.v4.new_code_cell(check))
    nbclient.execute(notebook, timeout=300)
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum(data.get("text/html", "").count("<img") for data in shown) == 7
    assert any("image/svg+xml" in data for data in shown) and os.path.exists("averaging.svg")
