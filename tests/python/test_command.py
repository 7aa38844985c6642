"""Each function gives what the command gives."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from capacity_lab import CapacityWarning, InputError, analyze, read, score, simulate, sweep

pytestmark = pytest.mark.filterwarnings("ignore::capacity_lab.CapacityWarning")


@pytest.fixture
def run(caplab):
    Path("run.csv").write_text(caplab("simulate esn --nodes 4 --steps 2000 --readout-noise 0.01 --seed 3"))
    return Path("run.csv")


def test_a_path_gives_the_commands_report(caplab, run):
    theirs = caplab("analyze run.csv --json --search 1:9,3:2 --states x1,x3 --rank-cut 1e-05 --shift -1 --detrend")
    keywords = {"search": {1: 9, 3: 2}, "states": ["x1", "x3"], "rank_cut": 1e-5, "shift": np.int8(-1)}
    assert analyze(run, detrend=True, temporal=False, hold=None, **keywords).to_dict() == theirs
    assert analyze(read("run.csv"), detrend=np.True_, **keywords).to_dict() == theirs


def test_a_simulation_is_the_commands(run):
    data = simulate("esn", nodes=4, steps=2e3, readout_noise=0.01, seed=3)
    pd.testing.assert_frame_equal(data.to_pandas(), pd.read_csv(run, dtype=object).astype(float), check_exact=True)
    assert analyze(data, search="1:3").source.simulation.parameters["nodes"] == 4


def test_scores_are_the_commands(caplab, run):
    theirs = caplab("score run.csv --json --task narma2 --task delay:3 --similar run.csv")
    frame = pd.read_csv(run, dtype=object).astype(float)
    scores = score(frame, task=["narma2", "delay:3"], similar=frame)
    assert scores.to_dict() == theirs and scores.metrics.generalisation_rank > 0
    assert list(scores.to_pandas()["nmse"]) == [task["nmse"] for task in theirs["tasks"]]


def test_a_sweep_is_the_commands(caplab):
    theirs = caplab("sweep esn --json --vary spectral-radius --values 0.3,0.6 --nodes 3 --search 1:20 --export a")
    ours = sweep("esn", vary="spectral_radius", values=np.array([0.3, 0.6]), nodes=3, search="1:20")
    assert ours.to_dict() == theirs
    assert list(ours.to_pandas()["total"]) == [point.reports[0].total for point in ours.points]
    assert ours.chart("sweep-degrees").svg == Path("a/sweep-degrees.svg").read_text()


def test_a_second_parameter_gives_a_map_and_pdf():
    grid = {"vary": "gain", "values": "0.1,0.2", "across": "spectral_radius", "across_values": [0.2, 0.4, 0.6]}
    swept = sweep("esn", **grid, nodes=2, search="1:9", export="out", format="pdf", width=86)
    assert len(swept.to_pandas()) == 6 and swept.points[-1].values == ["0.2", "0.6"]
    assert 'alt="map-total"' in swept._repr_html_() and Path("out/map-total.pdf").read_bytes().startswith(b"%PDF")


def test_labels_give_parameters_and_repeats(device):
    u, states = device
    noise = np.random.default_rng(6).normal(size=(2, *states.shape)) * states.std(0)
    runs = {f"noise_{size}_rep{n + 1}": (u, states + size * noise[n]) for size in (0.5, 2) for n in (0, 1)}
    table = sweep(runs, group=True, search="1:4,2:2").to_pandas()
    assert list(table["ceiling"]) == pytest.approx(list(3 / (1 + table["noise"] ** 2)), abs=0.1)


def test_recordings_are_swept(caplab, run, device):
    assert sweep([run], search="1:5").to_dict() == caplab("sweep files run.csv --json --search 1:5")
    u, states = device
    # A folder that happens to have a label's name plays no part.
    Path("dead").mkdir()
    for gain in (1, 2):
        Path(f"dead/gain_{gain}.csv").write_bytes(run.read_bytes())
    with pytest.warns(CapacityWarning, match=r"\[no-result\] dead: No column") as said:
        swept = sweep({"1/3 input": (u, states[:, 0]), 0.5: (u, states), "dead": (u, 0 * states)}, search="1:4,2:2")
    assert [[round(report.total, 1) for report in point.reports] for point in swept.points] == [[1], [3], []]
    assert said[-1].filename == __file__


def test_charts_tables_and_files_are_those_of_an_export(caplab, run):
    caplab("analyze run.csv --search 1:9,2:2 --export theirs")
    report = analyze(run, search="1:9,2:2", export=Path("ours"))
    files = [{path.name: path.read_bytes() for path in Path(name).iterdir()} for name in ("ours", "theirs")]
    assert files[0] == files[1]
    charts = {f"{name}.svg": report.chart(name).svg.encode() for name in report.charts()}
    assert charts == {name: content for name, content in files[1].items() if name.endswith(".svg")}
    report.save("saved.json")
    assert Path("saved.json").read_bytes() == files[1]["report.json"]
    assert list(report.to_pandas()["capacity"]) == [term.capacity for term in report.terms]
    assert tuple(report.to_pandas("by_degree").loc[0, ["low", "high"]]) == report.by_degree[0].interval


def test_the_package_runs_the_command(caplab, run):
    command = [sys.executable, "-m", "capacity_lab", "analyze"]
    done = subprocess.run([*command, run, "--json", "--search=1:4"], capture_output=True, check=True)
    assert json.loads(done.stdout) == caplab("analyze run.csv --json --search=1:4")
    failed = subprocess.run([*command, "absent.csv"], capture_output=True, text=True, check=False)
    assert failed.returncode == 2 and failed.stderr.startswith("error: Cannot read absent.csv")


REFUSED = {
    r"no keyword “serach”\. Choose among .*rank_cut": lambda d: analyze(*d, serach="1:3"),
    r"no keyword “help”": lambda d: analyze(*d, help=True),
    r"“-1” does not fit washout": lambda d: analyze(*d, washout=-1),
    r"“2.5” does not fit hold\. Give a whole number": lambda d: analyze(*d, hold=2.5),
    r"“best” does not fit method.*`fit` or `paper`": lambda d: analyze(*d, method="best"),
    r"does not fit temporal\. Give True or False": lambda d: analyze(*d, temporal="no"),
    r"“true” does not fit hold": lambda d: analyze(*d, hold=True),
    r"list for states is empty": lambda d: analyze(*d, states=[]),
    r"a number in states": lambda d: analyze(*d, states=range(1, 3)),
    r"a number in input": lambda d: analyze(pd.DataFrame(np.column_stack(d)), input=1),
    r"no chart is written.*\(export=": lambda d: analyze(*d, format="pdf"),
    r"no chart is written": lambda d: analyze(*d, width=86),
    r"Arrays need no": lambda d: analyze(*d, layout="rows"),
    r"cannot be cut": lambda d: analyze(read(*d), stride=2),
    r"make no recording": lambda d: analyze(input=d[0], states=d[1]),
    r"Cannot read -absent\.csv": lambda d: read("-absent.csv"),
    r"no simulator called “esm”": lambda d: simulate("esm"),
    r"Set nodes to a whole number": lambda d: simulate("esn", nodes=0),
    r"keyword is needed.*vary": lambda d: sweep("esn"),
    r"nothing to sweep": lambda d: sweep([d]),
    r"No run .* a: The array of states is empty": lambda d: sweep({"a": (d[0], [])}),
    r"“averaging” is empty\. This takes repeats": lambda d: analyze(*d).chart("averaging"),
    r"no table “term”\. Choose one of terms, totals": lambda d: analyze(*d).to_pandas("term"),
    r"ends in \.json": lambda d: analyze(*d).save("run.csv"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_bad_keywords_are_refused_in_pythons_terms(device, message):
    with pytest.raises(InputError, match=message) as refusal:
        REFUSED[message](device)
    assert "--" not in str(refusal.value)


def test_a_real_recording(root):
    path = root.parent / "shared/data/nanowire.txt"
    if not path.exists():
        pytest.skip("../shared is absent")
    report = analyze(pd.read_csv(path, sep=r"\s+"), washout=100, search="1:30,2:15,3:10")
    assert (report.inputs, report.rank) == (["8_V[V]"], 14) and report.total == pytest.approx(3.95, abs=0.1)
