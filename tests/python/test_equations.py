"""Each example of typed equations against SciPy, and where the nonlinearity of seeded devices is said to arise."""

from collections import Counter
from functools import reduce
from pathlib import Path

import numpy as np
import pytest
from capacity_lab import InputError, analyze, simulate, sweep
from scipy.integrate import solve_ivp
from scipy.signal import butter, lfilter

pytestmark = pytest.mark.filterwarnings("ignore::capacity_lab.CapacityWarning")


def example(root, name, more, steps=25):
    """Its columns, without the first row, which is the start. It also gives away its input and its weights."""
    text = (root / f"src/systems/equations/examples/{name}.txt").read_text()
    return simulate("equations", model=f"{text}observe {more}", steps=steps + 1).to_pandas()[1:]


def named(frame, name):
    return frame[[column for column in frame if column.rstrip("0123456789#_") == name]].to_numpy()


def solved(rates, start, drive, spacing, delay=None):
    """The state at the end of each held value. A delay is met by the method of steps."""
    pieces, ends, state = [], [], np.array(start, float)

    def past(time):
        return next((piece(time) for piece in reversed(pieces) if piece.t_min <= time), start)

    def slope(time, y, u):
        return rates(y, u, past(time - delay)) if delay else rates(y, u)

    for at, u in enumerate(drive.ravel()):
        span = (at * spacing, (at + 1) * spacing)
        run = solve_ivp(slope, span, state, "DOP853", dense_output=True, args=(u,), rtol=1e-10, atol=1e-12)
        pieces.append(run.sol)
        ends.append(state := run.y[:, -1])
    return np.array(ends).T


def assert_agree(ours, theirs, share=2e-5):
    assert np.abs(ours.ravel() - theirs.ravel()).max() < share * np.abs(theirs).max()
    assert theirs.std() > 0.01 * np.abs(theirs).max()


def test_duffing(root):
    ours = example(root, "duffing", "drive = u")
    x, v = solved(lambda y, u: [y[1], -y[1] - y[0] - 0.3 * y[0] ** 3 + u], [0, 0], named(ours, "drive"), 2 / 3)
    assert_agree(np.r_[named(ours, "x"), named(ours, "v")], np.r_[x, v])
    assert_agree(named(ours, "drive")[1:, 0], 0.4 + ours["input"].to_numpy()[:-1])


def test_mackey_glass(root):
    ours = example(root, "mackey-glass", "drive = u")
    x = solved(lambda x, u, old: -x + 0.8 * (old + u) / (1 + (old + u) ** 2), [0], named(ours, "drive"), 0.5, 5.5)
    assert_agree(named(ours, "x"), x)


def test_memristors(root):
    ours = example(root, "memristor", "drive = u")
    drive = named(ours, "drive")
    w = solved(lambda w, u: 0.2 * np.sinh(1.5 * u) * (1 - w) - w / 1.6 ** np.arange(4), np.zeros(4), drive, 1)
    assert_agree(named(ours, "current"), w.T * np.sinh(drive))


def test_spin_torque(root):
    ours = example(root, "spin-torque", "drive = u")
    p = solved(lambda p, u: 2 * p * (u * (1 - p) - 1 - 2 * p), [0.2], named(ours, "drive"), 0.1)
    assert_agree(named(ours, "voltage"), np.sqrt(p))


def test_laser(root):
    def rates(y, u, old):
        field = y[0] + 1j * y[1]
        change = (1 + 2j) * y[2] * field + 0.04 * (old[0] + 1j * old[1])
        return [change.real, change.imag, (u - y[2] - (1 + 2 * y[2]) * abs(field) ** 2) / 4]

    ours = example(root, "laser", "drive = u")
    a, b, _ = solved(rates, [0.7, 0, 0], named(ours, "drive"), 1, 6)
    assert_agree(named(ours, "power"), a * a + b * b)


def test_springs(root):
    ours = example(root, "springs", "drive = u, w")
    stiffness = 3 * np.eye(3) - np.eye(3, k=1) - np.eye(3, k=-1)
    w = named(ours, "w")[0]

    def rates(y, u):
        return np.r_[y[3:], -stiffness @ y[:3] - 0.3 * y[:3] ** 3 - 0.8 * y[3:] + w * u]

    assert_agree(np.c_[named(ours, "x"), named(ours, "v")], solved(rates, np.zeros(6), named(ours, "drive"), 1.5).T)


def test_qubits(root):
    def rotation(angle):
        return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])

    ours = example(root, "qubits", "drive = u, turn, P", steps=2000)
    first, second = (reduce(np.kron, map(rotation, layer[::-1])) for layer in named(ours, "turn")[0].reshape(2, 3))
    gate = np.diag([1, 1, 1, -1])
    circuit = second @ np.kron(gate, np.eye(2)) @ np.kron(np.eye(2), gate) @ first
    kept, chances = np.eye(4) / 4, []
    for u in named(ours, "drive").ravel():
        fresh = rotation(np.pi * (u + 1) / 4)[:, 0]
        whole = circuit @ np.kron(np.outer(fresh, fresh), kept) @ circuit.T
        kept = whole.reshape(4, 2, 4, 2).trace(axis1=1, axis2=3)
        chances.append(np.diag(whole))
    chances = np.array(chances)
    assert_agree(named(ours, "P"), chances, 1e-10)
    # The multinomial's variance, within four standard errors.
    scatter = (named(ours, "share") - chances) / np.sqrt(chances * (1 - chances) / 10_000)
    assert np.abs(scatter.var(axis=0) - 1).max() < 4 * np.sqrt(2 / 2000)


def test_a_model_may_be_a_path_and_a_search_finds_a_known_best():
    # The state is one blend of u and u², and follows u alone at a = 0.3.
    Path("model.txt").write_text("param a = 0 in -1 .. 1\nnext x = u + (a - 0.3)*u^2 + 0.05*noise")
    found = sweep("equations", model=Path("model.txt"), vary="a", values=[-1, -0.5, 0, 0.5, 1], task="delay:1", best=True)
    errors = {point["value"]: point["reports"][0]["task"]["nrmse"] for point in found.to_dict()["points"]}
    assert abs(min(errors, key=errors.get) - 0.3) < 0.07 and "fresh seed" in found.confirmation
    with pytest.raises(InputError, match="Line 1, column 6"):
        simulate("equations", model="x' = k*x")


def linear(random, drive, count):
    """Band-pass filters and short random responses."""
    low = random.uniform(0.08, 0.5, count)
    forms = [butter(1, [f, 1.7 * f], "band") if at % 2 else (random.normal(size=6), 1) for at, f in enumerate(low)]
    states = np.column_stack([lfilter(*form, drive) for form in forms])
    return (states - states.mean(axis=0)) / states.std(axis=0)


def stepped(drive, count, step):
    state = np.zeros(count)
    return np.array([state := step(state, u) for u in drive])


def ring(random, u, count):
    mask = random.uniform(0.5, 1.5, count) * random.choice([-1, 1], count)
    return stepped(u, count, lambda x, u: np.sin(0.8 * np.roll(x, 1) + mask * u + 0.5) ** 2)


def filaments(random, u, count):
    rate, leak = random.uniform(0.2, 0.5, count), random.uniform(0.05, 0.3, count)
    return stepped(u, count, lambda w, u: w + rate * (1 + u) / 2 * (1 - w) - leak * w)


def bilinear(random, u, count):
    kept, mixed = random.uniform(0.2, 0.6, count), random.uniform(0.2, 0.35, count)
    return stepped(u, count, lambda x, u: (kept + mixed * u) * x + u)


# The rule was set on other kinds than these.
KINDS = [
    ("encoder", lambda r, u, n: linear(r, np.exp(r.uniform(0.8, 2) * u), n)),
    ("encoder", lambda r, u, n: linear(r, np.abs(u + r.uniform(0.2, 0.6)), n)),
    ("encoder", lambda r, u, n: linear(r, np.sqrt(u + 1.02), n)),
    ("detector", lambda r, u, n: np.exp(r.uniform(0.3, 0.6) * linear(r, u, n))),
    ("detector", lambda r, u, n: np.clip(linear(r, u, n), -0.7, 1.2)),
    ("detector", lambda r, u, n: np.sin(0.5 * linear(r, u, n) + r.uniform(0.4, 1)) ** 2),
    ("dynamics", ring),
    ("dynamics", filaments),
    ("dynamics", bilinear),
]


def test_the_origin_of_the_nonlinearity_is_found():
    outcomes, misses = Counter(), []
    for kind, (truth, device) in enumerate(KINDS):
        for seed in range(12):
            random = np.random.default_rng([kind, seed])
            u = random.uniform(-1, 1, 3000)
            states = device(random, u, (2, 5, 10)[seed % 3])
            states += (0, 0.01, 0.03, 0.1)[seed % 4] * states.std(axis=0) * random.normal(size=states.shape)
            origin = analyze(u, states).nonlinearity.origin
            outcomes["right" if origin == truth else "unclear" if origin == "unclear" else "wrong"] += 1
            misses += [(kind, seed, origin)] * (origin != truth)
    print(outcomes, misses)
    assert outcomes["right"] >= 0.9 * outcomes.total() and outcomes["wrong"] <= 0.03 * outcomes.total(), misses
