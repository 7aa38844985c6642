"""`python shapes.py FOLDER` writes arrays of other shapes than a matrix, and HDF5 in its many layouts."""

import gzip
import os
import sys

import h5py
import numpy as np
import pandas as pd
import scipy.io

os.chdir(sys.argv[1])
random = np.random.default_rng(2)
STEPS = 600
u = random.uniform(-1, 1, STEPS)


def past(u, *delays):
    return np.stack([np.roll(u, delay, -1) for delay in delays], -1)


def matlab73(path, write):
    with h5py.File(path, "w", userblock_size=512) as file:
        write(file)
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def cells73(name, cells):
    def write(file):
        made = [file.create_dataset(f"#refs#/{k}", data=[cell]).ref for k, cell in enumerate(cells)]
        file.create_dataset(name, data=[made], dtype=h5py.ref_dtype)

    return write


# Each layout of HDF5 beside the same numbers in NumPy's format.
for number in range(80):
    shape = (int(random.integers(60, 2600)), *random.integers(2, 9, random.integers(0, 3)))
    values = random.integers(-99, 99, shape).astype(random.choice(["f8", ">f4", "i2"]))
    spare = [random.choice([0, 0, 3, 17, None]) for _ in shape]
    most = [None if more is None else side + more for side, more in zip(shape, spare)]
    packing = random.choice([None, None, "gzip", "lzf"])
    plan = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    if random.random() < 0.3:
        plan.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    with h5py.File(f"layout-{number}.h5", "w", libver="latest" if number % 4 else None) as file:
        made = file.create_dataset(
            "X",
            shape,
            values.dtype,
            maxshape=most,
            chunks=tuple(int(random.integers(1, min(side, 40) + 1)) for side in shape),
            compression=packing,
            shuffle=bool(packing and random.random() < 0.5),
            fletcher32=random.random() < 0.2,
            fillvalue=7,
            track_times=random.random() < 0.5,
            dcpl=plan,
        )
        written = shape[0] - 45 * (number % 3 == 0)
        made[:written], values[written:] = values[:written], 7
        made.attrs.update({f"note {k}": "x" * 90 for k in range(number % 7)})
    np.save(f"layout-{number}.npy", values)

# A converter's 12 bits, which lie in the upper part of 16.
values = random.integers(-2048, 2048, (STEPS, 2))
with h5py.File("layout-bits.h5", "w") as file:
    kind = h5py.h5t.STD_I16LE.copy()
    kind.set_precision(12)
    kind.set_offset(3)
    h5py.Dataset(h5py.h5d.create(file.id, b"X", kind, h5py.h5s.create_simple(values.shape)))[:] = values
np.save("layout-bits.npy", values)

# In each of these, the states are the input of one, two and three steps before.
X = past(u, 1, 2, 3)
records = np.zeros(STEPS, [("u", "f8"), ("I_µA", "f4"), ("probe", [("X", "f8", 2)]), ("note", "S4")])
records["u"], records["I_µA"], records["probe"]["X"] = u, X[:, 0], X[:, 1:]
np.save("records.npy", records)
with h5py.File("records.h5", "w") as file:
    file["log"] = records
with h5py.File("volts.h5", "w") as file:
    file["log"] = np.rec.fromarrays([u, X[:, 0]], names="v,i")
frame = pd.DataFrame({"Δa": X[:, 0].astype("f4"), "u": u, "note": "ok", "b": X[:, 1], "c": X[:, 2]})
frame.to_hdf("fixed.h5", key="run", complevel=1)
frame.to_hdf("table.h5", key="run", format="table", data_columns=["b"])
pd.Series(u).to_hdf("series.h5", key="u")
pd.DataFrame(X, pd.date_range("2024-01-01", periods=STEPS, freq="s")).to_hdf("series.h5", key="X")

levels = pd.MultiIndex.from_tuples([("left", "a"), ("set", "input"), ("right", "a"), ("right", "b")])
two = pd.DataFrame(np.c_[X[:, 0], u, X[:, 1:]], columns=levels)
two.to_hdf("levels.h5", key="run")
two.to_hdf("levels-table.h5", key="run", format="table")
two.to_excel("levels.xlsx")
stamps = pd.date_range("2024-01-01", periods=STEPS, freq="250ms") + pd.to_timedelta(random.integers(0, 30, STEPS), "ms")
dated = pd.DataFrame({"when": stamps, "u": u, "a": X[:, 0]})
dated.to_hdf("dates.h5", key="run")
dated.set_index("when").to_hdf("dates-index.h5", key="run")
uneven = random.choice([0.1, 0.2, 0.5, 1, 2], STEPS)
kinds = {"u": pd.Categorical(uneven), "a": np.roll(uneven, 1), "mood": pd.Categorical(np.where(u > 0, "up", "down"))}
dated.assign(**kinds).to_hdf("categories.h5", key="run", format="table")
with open("padded.csv.gz", "wb") as file:
    text = dated.to_csv(index=False).encode()
    file.write(gzip.compress(text[:999]) + gzip.compress(text[999:]) + bytes(700))

# Four repeats, in each of which a quarter of the variance is noise.
runs = X + random.normal(0, 1 / 3, (4, STEPS, 3))
np.savez("repeats.npz", u=u, X=runs)
np.savez("repeats-copied.npz", u=np.tile(u, (4, 1)), X=runs)
np.save("repeats-whole.npy", np.concatenate([np.tile(u[:, None], (4, 1, 1)), runs], 2))
scipy.io.savemat("repeats-last.mat", {"u": u, "X": runs.transpose(1, 2, 0)})
inputs = random.uniform(-1, 1, (5, STEPS))
np.savez("trials.npz", u=inputs[..., None], X=past(inputs, 1, 2, 3))

for name, side in [("frames", 6), ("frames-large", 60)]:
    across, down = np.meshgrid(*2 * [np.linspace(-1, 1, side)])
    frames = np.tensordot(X, [np.exp(-(across**2) - down**2), across, down * across], 1)
    np.savez(f"{name}.npz", u=u, camera=frames)
scipy.io.savemat("frames-last.mat", {"u": u, "camera": frames[:, ::10, ::12].transpose(1, 2, 0)})

# Its intensity is 1 + 2 u(t − 1)², whatever the phase.
field = (1 + 1j * np.sqrt(2) * X[:, :1]) * np.exp(1j * X[:, 1:2])
np.savez("complex.npz", u=u, E=field.astype("c8"))
scipy.io.savemat("complex.mat", {"u": u, "E": field})
with h5py.File("complex.h5", "w") as file:
    file["u"], file["E"] = u, field
with open("complex.txt", "w") as file:
    file.write(f"# name: u\n# type: matrix\n# rows: {STEPS}\n# columns: 1\n")
    file.writelines(f" {value}\n" for value in u)
    file.write(f"\n# name: E\n# type: complex matrix\n# rows: {STEPS}\n# columns: 1\n")
    file.writelines(f" ({value.real},{value.imag})\n" for value in field[:, 0])

# The first unit fires once after each positive stimulus, and the second twice after each negative one.
times = 0.05 * np.arange(STEPS)
units = np.empty(2, object)
units[:] = [times[u > 0] + 0.01, np.sort(np.r_[times[u < 0] + 0.01, times[u < 0] + 0.02])]
np.savetxt("stimuli.csv", np.c_[times, np.sign(u)], delimiter=",")
scipy.io.savemat("cells.mat", {"spikes": units})
matlab73("cells73.mat", cells73("spikes", units))
