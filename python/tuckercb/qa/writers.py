# SPDX-License-Identifier: GPL-3.0-or-later
"""Saves arrays as other programs do, without the module's own writers."""

import json
import tarfile

import h5py
import numpy as np
from gnuradio import blocks, gr
from scipy.io import netcdf_file, savemat

from support import source


def compound(values):
    pairs = np.empty(values.shape, [("real", "f4"), ("imag", "f4")])
    pairs["real"], pairs["imag"] = values.real, values.imag
    return pairs


def hdf5(path, values, **settings):
    with h5py.File(path, "w", **settings) as file:
        file["h"] = values


def mat73(path, values):
    """A list is saved as cells."""
    with h5py.File(path, "w", userblock_size=512) as file:
        if isinstance(values, list):
            cells = [
                file.create_dataset(f"#refs#/{n}", data=compound(one).T)
                for n, one in enumerate(values)
            ]
            file["H"] = np.array([[cell.ref] for cell in cells], h5py.ref_dtype)
        else:
            file["H"] = compound(values).T
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


def cells(members):
    found = np.empty((1, len(members)), object)
    for place, member in enumerate(members):
        found[0, place] = member
    return found


def netcdf(path, values, names=None):
    names = names or [f"d{place}" for place in range(values.ndim)]
    with netcdf_file(path, "w") as file:
        for name, size in zip(names, values.shape):
            file.createDimension(name, size)
        for name, part in (("csi_real", values.real), ("csi_imag", values.imag)):
            file.createVariable(name, "f", names)[:] = part


def sigmf(path, values, captures=(), **facts):
    """`path` ends in .sigmf-data. An item is flat."""
    values.tofile(path)
    facts = {"core:datatype": "cf32_le", "core:num_channels": values[0].size, **facts}
    meta = {"global": facts, "captures": list(captures)}
    path.with_suffix(".sigmf-meta").write_text(json.dumps(meta))


def archive(path, values):
    sigmf(path.with_name("packed.sigmf-data"), values)
    with tarfile.open(path, "w") as file:
        for name in ("packed.sigmf-meta", "packed.sigmf-data"):
            file.add(path.with_name(name), f"packed/{name}")


def collection(path, members):
    names = [f"member{len(members) - place}" for place in range(len(members))]
    for name, member in zip(names, members):
        sigmf(path.with_name(f"{name}.sigmf-data"), member)
    path.write_text(json.dumps({"collection": {"core:streams": [{"name": n} for n in names]}}))


def meta_sink(path, values, detached=False, segment=0):
    rows, graph = values.reshape(len(values), -1), gr.top_block()
    sink = blocks.file_meta_sink(
        rows[0].nbytes,
        str(path),
        1e3,
        1,
        blocks.GR_FILE_FLOAT,
        True,
        segment or len(rows) // 3 + 1,
        detached_header=detached,
    )
    graph.connect(source(rows), sink)
    graph.run()
    sink.close()


def table(path, values):
    np.savetxt(path, values.reshape(len(values), -1), "%.9g%+.9gj," * values[0].size)


#: Each file's name, its writer, and how many of an array's axes it keeps apart.
FORMATS = {
    "c.npy": (np.save, None),
    "fortran.npy": (lambda path, values: np.save(path, np.asfortranarray(values)), None),
    "a.npz": (lambda path, values: np.savez_compressed(path, h=values), None),
    "v5.mat": (lambda path, values: savemat(path, {"h": values}), None),
    "v7.mat": (lambda path, values: savemat(path, {"h": values}, do_compression=True), None),
    "cells.mat": (lambda path, values: savemat(path, {"h": cells(values)}), None),
    "v73.mat": (mat73, None),
    "cells73.mat": (lambda path, values: mat73(path, list(values)), None),
    "a.h5": (lambda path, values: hdf5(path, values, userblock_size=2048), None),
    "a.nc": (netcdf, None),
    "a.sigmf-data": (sigmf, 2),
    "a.sigmf": (archive, 2),
    "a.sigmf-collection": (collection, 3),
    "inline.dat": (meta_sink, 2),
    "detached.dat": (lambda path, values: meta_sink(path, values, True), 2),
    "a.csv": (table, 2),
    "raw.dat": (lambda path, values: values.tofile(path), 1),
}
