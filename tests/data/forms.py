"""Writes a recording in the binary forms that labs save, with the libraries that labs use.

    python forms.py TABLE FOLDER    TABLE has a header, the input and then the states
    python forms.py FOLDER          small files with rare or bad contents
"""

import datetime
import gzip
import io
import os
import sys
import zipfile

import h5py
import numpy as np
import openpyxl
import scipy.io
import scipy.sparse


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if isinstance(cell, float) and np.isnan(cell) else cell for cell in row])
    book.save(path)


def matlab73(path, **arrays):
    """Version 7.3 is HDF5 behind a text header, with each array's sides reversed."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, array in arrays.items():
            text = isinstance(array, str)
            array = np.array([[ord(c) for c in array]], "u2") if text else array
            made = file.create_dataset(name, data=np.atleast_2d(array.T), compression="gzip")
            made.attrs["MATLAB_class"] = np.bytes_("char" if text else "double")
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def packed(path):
    with open(path, "rb") as file, gzip.open(path + ".gz", "wb", 1) as out:
        out.write(file.read())


def recording(names, table):
    """Files that hold the same recording have the same name up to a plus sign."""
    u, X = table[:, 0], table[:, 1:]
    steps, nodes = X.shape
    weights = {"W": np.ones((nodes, nodes)), "W_in": np.arange(nodes), "rho": 0.9, "note": "run 7"}

    np.save("table.npy", table)
    np.save("fortran.npy", np.asfortranarray(table))
    np.save("rows.npy", table.T.copy())
    np.save("big-endian.npy", table.astype(">f8"))
    np.save("records.npy", np.rec.fromarrays([*table.T, ["a"] * steps], names=[*names, "label"]))
    np.save("npy+input.npy", u)
    np.save("npy+states.npy", X.T)
    np.savez("arrays.npz", X=X, u=u, **weights)
    np.savez_compressed("rows.npz", u=u[None], X=X.T, t=0.1 * np.arange(steps), y=u**2)
    np.savez("unnamed.npz", X, u)
    np.savez("vectors.npz", **dict(zip(names, table.T)))

    scipy.io.savemat("v5.mat", {"u": u, "X": X, **weights})
    scipy.io.savemat("v7.mat", {"X": X.T, "u": u[:, None], **weights}, do_compression=True)
    scipy.io.savemat("struct.mat", {"run": {"input": u, "states": X, "set": weights}})
    scipy.io.savemat("table.mat", {"data": table}, do_compression=True)
    matlab73("v73.mat", u=u, X=X, note="a remark that is long" * 200)

    with h5py.File("groups.h5", "w") as file:
        file["run/input"] = u
        file.create_dataset("run/states", data=X, chunks=True, compression="gzip", shuffle=True)
        file["run/again"] = file["run"]
        file["note"] = "run 7"
    with h5py.File("records.h5", "w", libver="latest") as file:
        file["table"] = np.rec.fromarrays(table.T, names=names)

    # openpyxl writes 16 digits.
    start = datetime.datetime(2024, 2, 28, 23, 50)
    dated = [[None, start + datetime.timedelta(seconds=t), *row] for t, row in enumerate(table)]
    top = [["Run 7"], [], [None, "time", *names], [None, None, *["V"] * len(names)]]
    workbook(
        "untidy.xlsx",
        Notes=[["Measured on a Friday"]],
        Settings=[["gain", 3], ["bias", 0.1]],
        Data=[*top, *dated, [], [None, None, "End of run"]],
        Empty=[],
    )
    workbook("sheets.xlsx", States=[names[1:], *X], Input=[[x] for x in u])
    workbook("rows.xlsx", Data=[[name, *row] for name, row in zip(names, table.T)])

    np.savetxt("numpy.txt.gz", table, header=" ".join(names))
    np.savetxt("text.csv", table, delimiter=",", header=",".join(names), comments="")
    with zipfile.ZipFile("text.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.write("text.csv")
        archive.writestr("README.txt", "Measured on a Friday.\n")
    for path in ["table.npy", "v5.mat", "arrays.npz"]:
        packed(path)


def rarities():
    """In each file that is sound, the one state is the input of two steps before."""
    random = np.random.default_rng(1)
    u = random.integers(-100, 100, 300)
    x = np.roll(u, 2)
    X = np.column_stack([x, np.roll(u, 3)])
    for kind in ["i1", "i2", ">i4", "i8", "f2", "f4", "u1", ">u2", "u4", "u8"]:
        table = np.column_stack([u, x]) + (100 if "u" in kind else 0)
        np.save(f"type-{kind.strip('>')}.npy", table.astype(kind))
        if kind != "f2":
            scipy.io.savemat(f"type-{kind.strip('>')}.mat", {"data": table.astype(kind)})
    np.savez_compressed("type-bool.npz", u=u > 0, x=x > 0)
    workbook("type-text.xlsx", Data=[["u", "x"], *[[f"{a},5", f"{b},5"] for a, b in zip(u, x)]])
    with h5py.File("type-i2.h5", "w") as file:
        file.create_dataset("u", data=u.astype(">i2"), compression="gzip", fletcher32=True)
        file["x"] = x.astype("f4")
    scipy.io.savemat("type-struct.mat", {"s": {"u": u, "x": x}}, do_compression=True)
    packed("type-i2.npy")

    cells = np.empty((2, 2), object)
    cells[0], cells[1] = [u, u[:200]], [X, X[:200]]
    scipy.io.savemat("trials.mat", {"u": cells[0], "X": cells[1]})
    table = np.column_stack([u, X]).tolist()
    workbook("trials.xlsx", A=[["u", "a", "b"], *table], B=[["u", "a", "b"], *table[:200]])
    workbook("gap.xlsx", Data=[["u", "a", "b"], *table[:150], [], *table[151:]])
    workbook("error.xlsx", Data=[["u", "a", "b"], *table[:150], [1, "#DIV/0!", 2], *table[151:]])
    np.savez("held.npz", u=np.repeat(u, 4), X=X)
    np.savez("washed.npz", u=u, X=X[40:])
    np.savez("choice.npz", u=u, X=X, X_noisy=X + random.normal(size=X.shape))
    np.savez("wide.npz", u=u, X=np.tile(X, 200))

    np.save("objects.npy", np.array([{"u": u}]))
    np.save("tesseract.npy", np.ones((3, 100, 4, 2)))
    v = u[::-1] // 2
    np.savez("halves.npz", u_train=u, X_train=X, u_test=v, X_test=np.c_[np.roll(v, 2), np.roll(v, 3)])
    np.savez("camel.npz", uTrain=u, XTrain=X, uTest=v, XTest=np.c_[np.roll(v, 2), np.roll(v, 3)])
    with h5py.File("virtual.h5", "w", libver="latest") as file:
        layout = h5py.VirtualLayout((300,), "i8")
        layout[:] = h5py.VirtualSource("other.h5", "u", (300,))
        file.create_virtual_dataset("u", layout)
    with h5py.File("blosc.h5", "w") as file:
        options = {"chunks": (300, 2), "compression": 32001, "allow_unknown_filter": True}
        made = file.create_dataset("X", (300, 2), "f8", **options)
        made.id.write_direct_chunk((0, 0), b"packed")
    with zipfile.ZipFile("noted.zip", "w") as archive:
        archive.writestr("run.csv", "u,a,b\n" + "".join(f"{a},{b},{c}\n" for a, b, c in table))
        archive.writestr("README.txt", "Run of 3 May\nSample 12 at 300 K\nBias 2 V\n")
    scipy.io.savemat("sparse.mat", {"u": u, "X": scipy.sparse.csc_matrix(X)})
    scipy.io.savemat("v4.mat", {"u": u, "X": X}, format="4")

    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        header, {"descr": "<f8", "fortran_order": False, "shape": (10**7, 10)}
    )
    with open("lying.npy", "wb") as file:
        file.write(header.getvalue() + bytes(100))
    with h5py.File("vast.h5", "w") as file:
        file.create_dataset("X", (10**6, 400), "f8", chunks=True)
    with gzip.open("bomb.csv.gz", "wb") as file:
        for _ in range(60):
            file.write(b"\n" * 2_000_000 if _ else b"u,x\n1,2\n")


if __name__ == "__main__":
    *source, folder = map(os.path.abspath, sys.argv[1:])
    os.chdir(folder)
    if source:
        with open(source[0], encoding="utf-8") as file:
            names = file.readline().strip().split(",")
            recording(names, np.loadtxt(file, delimiter=","))
    else:
        rarities()
