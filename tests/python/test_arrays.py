import numpy as np
import pandas as pd
import pytest
from capacity_lab import CapacityWarning, InputError, analyze, read

SEARCH = {"search": "1:6,2:3", "washout": 10}


def strided(a):
    wide = np.zeros([3 * side for side in a.shape])
    view = wide[(slice(None, None, -3),) * a.ndim]
    view[:] = a
    return view


def unaligned(a):
    return np.frombuffer(b"\0" + a.tobytes(), offset=1).reshape(a.shape)


LAYOUTS = {
    "strided": strided,
    "fortran": np.asfortranarray,
    "unaligned and read-only": unaligned,
    "big-endian": lambda a: a.astype(">f8"),
    "long double": lambda a: a.astype(np.longdouble),
    "objects": lambda a: a.astype(object),
    "masked": np.ma.array,
    "lists": np.ndarray.tolist,
    "nameless frames": pd.DataFrame,
    "nullable frames": lambda a: pd.DataFrame(a, dtype="Float64"),
}


def test_two_arrays_give_the_planted_terms(device):
    report = analyze(*device)
    terms = {tuple((f.degree, f.delay) for f in term.factors): term.capacity for term in report.terms}
    assert terms == pytest.approx({((1, 1),): 1, ((1, 2),): 1, ((1, 0), (1, 1)): 1}, abs=0.01)
    assert (report.inputs, report.states, report.rank) == (["input"], ["x1", "x2", "x3"], 3)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_layout_makes_no_difference(device, layout):
    assert analyze(*map(LAYOUTS[layout], device), **SEARCH) == analyze(*device, **SEARCH)


@pytest.mark.parametrize("dtype", ["?", "i1", "u1", "i2", ">u2", "i4", "i8", "u8", "f2", "f4"])
def test_every_real_type_arrives_with_its_values(dtype):
    # Long enough to be copied in several pieces.
    states = np.random.default_rng(2).integers(0, 100, (30_000, 3)).astype(dtype)
    data = read(states[:, 0], states[:, 1:])
    assert np.array_equal(np.column_stack(list(data.values())), states)


def test_integers_are_analysed():
    bits = np.random.default_rng(3).integers(0, 2, 2002, dtype=np.uint8)
    report = analyze(bits[2:], np.column_stack([bits[1:-1], bits[1:-1] ^ bits[:-2]]))
    assert [share.capacity for share in report.by_degree[:2]] == pytest.approx([1, 1], abs=0.01)


@pytest.mark.parametrize("gap", [np.nan, np.inf, None, np.ma.masked, pd.NA])
def test_gaps_are_left_out_without_closing_up_time(device, gap):
    u, states = device
    states = np.ma.array(states) if gap is np.ma.masked else states.astype(object)
    states[50::100, 1] = gap
    with pytest.warns(CapacityWarning, match=r"^\[rows-dropped\] 30 rows"):
        report = analyze(u, pd.DataFrame(states) if gap is pd.NA else states, **SEARCH)
    assert report.total == pytest.approx(3, abs=0.01)
    assert report.samples == analyze(*device, **SEARCH).samples - 30


@pytest.mark.parametrize("apart", [False, True])
def test_rows_dropped_from_a_frame_are_gaps(device, apart):
    frame = pd.DataFrame(np.column_stack(device), columns=["u", "a", "b", "c"]).drop(range(50, 3000, 40))
    with pytest.warns(CapacityWarning):
        report = analyze(*[frame["u"].to_numpy(), frame[["a", "b", "c"]]] if apart else [frame], **SEARCH)
    assert report.total == pytest.approx(3, abs=0.01)


def test_a_frame_keeps_its_names_clock_and_trials(device):
    frame = pd.DataFrame(np.column_stack(device), columns=["drive", "a", "b", "c"])
    frame.index = pd.date_range("2024-03-01", periods=len(frame), freq="250ms", tz="Asia/Tokyo")
    frame["session"] = pd.Categorical(np.repeat(["morning", "noon"], 1500))
    report = analyze(frame, **SEARCH)
    assert (report.inputs, report.states, report.step, report.trials) == (["drive"], ["a", "b", "c"], 0.25, 2)
    assert report.total == pytest.approx(3, abs=0.01)


def test_a_named_index_and_a_column_of_dates_are_no_states(device):
    frame = pd.DataFrame(np.column_stack(device), columns=["u", "a", "b", "c"]).rename_axis("shot")
    random = np.random.default_rng(7)
    with pytest.warns(CapacityWarning, match="uneven-time|rows-dropped"):
        assert analyze(frame[random.random(3000) > 0.1], **SEARCH).total == pytest.approx(3, abs=0.01)
    frame["when"] = pd.Timestamp("2024-03-01") + pd.to_timedelta(np.cumsum(random.integers(90, 110, 3000)), "ms")
    assert analyze(frame, **SEARCH).states == ["a", "b", "c"]


def test_two_clocks_are_lined_up(device):
    clock = pd.date_range("2024-03-01", periods=3000, freq="us")
    with pytest.warns(CapacityWarning, match="100 rows with missing values"):
        report = analyze(pd.Series(device[0], clock), pd.DataFrame(device[1], clock)[100:], **SEARCH)
    assert report.total == pytest.approx(3, abs=0.01)


def test_dicts_and_records_are_tables(device):
    columns = {"u": device[0], "v": device[1]}
    records = np.rec.fromarrays(np.column_stack(device).T, names="u,v_1,v_2,v_3")
    report = analyze(columns, **SEARCH)
    assert report.states == ["v_1", "v_2", "v_3"] and report == analyze(records, **SEARCH)


def test_repeats_are_a_leading_axis(device):
    u, states = device
    # Noise as strong as the signal leaves half of each state.
    runs = states + states.std(0) * np.random.default_rng(4).normal(size=(4, *states.shape))
    report = analyze(u, runs, **SEARCH)
    assert report.ceiling.repeats == 4 and report.ceiling.total == pytest.approx(1.5, abs=0.05)
    for drive in (np.tile(u, (4, 1)), [u] * 4, np.tile(u[:, None], (4, 1, 1))):
        assert analyze(drive, list(runs), **SEARCH) == report
    assert analyze(u, runs, average=True, **SEARCH).total == pytest.approx(3 * 4 / 5, abs=0.05)


def test_trials_may_differ_in_length(device):
    report = analyze(*(np.split(a, [1000]) for a in device), **SEARCH)
    assert report.trials == 2 and report.ceiling is None and report.total == pytest.approx(3, abs=0.01)


def test_several_inputs_are_columns():
    drive = np.random.default_rng(5).uniform(-1, 1, (2000, 2))
    report = analyze(drive, drive.prod(1), **SEARCH)
    assert {tuple(share.inputs): round(share.capacity, 1) for share in report.by_input}[0, 1] == 1


def test_reading_keywords_apply_to_arrays(device):
    u, states = device
    late = analyze(u, np.vstack([np.zeros((7, 3)), states]), join="end", **SEARCH)
    assert late.total == pytest.approx(3, abs=0.01)
    trace = analyze(u, states.repeat(4, axis=1).ravel(), nodes=3, period=12, offset=0, **SEARCH)
    assert trace.rank == 3 and trace.total == pytest.approx(3, abs=0.01)


REFUSED = {
    r"The input is empty": lambda u, x: (u[:0], x[:0]),
    r"The table is empty": lambda u, x: ([],),
    r"The array of states is empty": lambda u, x: (u, x[:, :0]),
    r"no run in the states": lambda u, x: (u, x[None][:0]),
    r"2,999 rows and the input has 3,000.*\(join=\.\.\.\).*\(nodes=\.\.\.\)\.$": lambda u, x: (u, x[1:]),
    r"states has 3 rows and 3,000 columns.*Transpose": lambda u, x: (u, x.T),
    r"input has 2 rows and 3,000 columns": lambda u, x: ([u, u], x),
    r"input has 2 runs, and the states have 3": lambda u, x: ([u[:, None]] * 2, [x] * 3),
    r"run 2 has 3 columns": lambda u, x: (u, [x, x[:, :2]]),
    r"“u” has 3000 values, but “x” has 5": lambda u, x: ({"u": u, "x": u[:5]},),
    r"rows of the states differ": lambda u, x: ([1, 2], [[1, 2], [3]]),
    r"The input is empty\. Choose the column": lambda u, x: (u * np.nan, x),
    r"input “drive” is constant": lambda u, x: (pd.Series(u * 0, name="drive"), x),
    r"No column is left to be a state": lambda u, x: (u, x * np.nan),
    r"both have a column “a”": lambda u, x: ({"a": u}, {"a": u, "b": x}),
    r"“v” is not a number.*OVLD": lambda u, x: (u, {"v": [*u[1:], "OVLD"]}),
    r"complex numbers in the states": lambda u, x: (u, x * 1j),
    r"different indices": lambda u, x: (pd.Series(u), pd.DataFrame(x)[::-1]),
    r"steps seem to come first": lambda u, x: (u, np.dstack([x, x])),
    r"4 sides": lambda u, x: (u, x[None, None]),
    r"states cannot be a single NoneType": lambda u, x: (u, None),
    r"limit of 200,000,000 cells": lambda u, x: (u, np.broadcast_to(0.0, (10**7, 1000))),
    r"make no recording": lambda u, x: (u, "states.npy"),
    r"\(capacity_lab\.score\)": lambda u, x: (np.sin(np.arange(3000) / 5), x),
}


@pytest.mark.parametrize("message", REFUSED)
def test_bad_arrays_are_refused_with_the_cause(device, message):
    with pytest.raises(ValueError, match=message) as refusal:
        analyze(*REFUSED[message](*device))
    assert refusal.type is InputError
