# SPDX-License-Identifier: GPL-3.0-or-later
"""MATLAB's files, HDF5 and NetCDF, through SciPy and h5py."""

import collections
from dataclasses import replace
from typing import Any, Iterator, Mapping, Sequence

import numpy as np

from . import views
from .stored import Stored, in_memory

#: NetCDF's values for what was never written, where no _FillValue names another.
USUAL_FILLS = {
    **dict.fromkeys(("float32", "float64", "complex64", "complex128"), 9.969209968386869e36),
    **{"int16": -32767, "int32": -2147483647, "uint16": 65535, "uint32": 4294967295},
}
AXIS_NAMES = {"drop", "user", "slot", "rx", "subband", "antenna"}
#: The most levels of groups, cells and links.
DEPTH = 12


def cell_names(name: str, shape: Sequence[int]) -> list[str]:
    """In MATLAB's order. Cells of several rows and columns are numbered as in H/2/7."""
    sizes = [size for size in shape if size != 1] or [1]
    places = np.ndindex(*sizes[::-1])
    return ["/".join([name, *(str(index + 1) for index in place[::-1])]) for place in places]


def open_mat(path: str) -> dict[str, Stored]:
    """Up to version 7, a file can only be read whole."""
    from scipy.io import loadmat, matlab

    def walk(name: str, value: Any) -> Iterator[tuple[str, Stored]]:
        if not isinstance(value, np.ndarray):
            return
        if value.dtype.names:
            names = [name] if value.size == 1 else cell_names(name, value.shape)
            for own, struct in zip(names, value.ravel("F")):
                for field in value.dtype.names:
                    yield from walk(f"{own}/{field}", struct[field])
        elif value.dtype.hasobject:
            for own, cell in zip(cell_names(name, value.shape), value.ravel("F")):
                yield from walk(own, cell)
        else:
            yield name, replace(in_memory(value), is_from_matlab=True)

    try:
        variables = loadmat(path, appendmat=False)
    except (ValueError, matlab.MatReadError) as error:
        raise ValueError(f"it is truncated or damaged: {error}") from None
    return dict(
        pair
        for name, value in variables.items()
        if not name.startswith("__")
        for pair in walk(name, value)
    )


def as_netcdf(stored: Stored, attrs: Mapping[str, Any], dimensions: Sequence[str]) -> Stored:
    """Follows the conventions for gaps and packed values, and takes names of axes that are ours."""

    def numbers(key: str) -> list[float]:
        values = np.ravel(attrs.get(key, []))
        return values.tolist() if values.dtype.kind in "fiu" else []

    if dimensions and "antenna" in dimensions and set(dimensions) <= AXIS_NAMES:
        stored = replace(stored, axes=",".join(dimensions))
    if stored.dtype.kind not in "fiuc":
        return stored
    is_usual = stored.dtype.name in USUAL_FILLS and (stored.dtype.kind in "fc" or any(dimensions))
    fills = numbers("_FillValue") or ([USUAL_FILLS[stored.dtype.name]] if is_usual else [])
    if fills := [fill for fill in fills + numbers("missing_value") if fill != 0]:
        stored = views.without_fill(stored, fills)
    scale, shift = (numbers("scale_factor") or [1])[0], (numbers("add_offset") or [0])[0]
    if (scale, shift) != (1, 0):
        stored = views.changed(stored, lambda block: block * float(scale) + shift)
    return stored


def open_netcdf(path: str) -> dict[str, Stored]:
    """The classic format, which is read whole."""
    from scipy.io import netcdf_file

    try:
        with open(path, "rb") as stream, netcdf_file(stream, mmap=False) as file:
            return {
                name: as_netcdf(in_memory(one.data), one._attributes, one.dimensions)
                for name, one in file.variables.items()
            }
    except ValueError as error:
        raise ValueError(f"it is NetCDF, but truncated or damaged: {error}") from None


def hdf5_members(file: Any, from_matlab: bool) -> Iterator[tuple[str, Any, bool]]:
    """Each dataset, and whether it was met before. Links are followed last."""
    import h5py

    near, far = collections.deque[Any]([("", file, ())]), collections.deque[Any]()
    seen = set()
    while near or far:
        name, member, above = (near or far).popleft()
        if member is None or member.id in above or len(above) > DEPTH:
            continue
        above = (*above, member.id)
        if isinstance(member, h5py.Group):
            for key in (key for key in member if not key.startswith("#")):
                is_hard = isinstance(member.get(key, getlink=True), h5py.HardLink)
                (near if is_hard else far).append((f"{name}/{key}", member.get(key), above))
        elif isinstance(member, h5py.Dataset) and member.shape is not None:
            if from_matlab and h5py.check_ref_dtype(member.dtype):
                for own, cell in zip(cell_names(name, member.shape[::-1]), member[...].ravel()):
                    near.append((own, file[cell], above))
            else:
                yield name[1:], member, member.id in seen
                seen.add(member.id)


def open_hdf5(path: str, from_matlab: bool) -> dict[str, Stored]:
    """MATLAB stores its axes in reverse, and a cell array as references."""
    import h5py

    found = {}
    for name, data, is_repeated in hdf5_members(h5py.File(path, "r"), from_matlab):
        stored = Stored(data.shape, data.dtype, data.__getitem__, is_hidden=is_repeated)
        if from_matlab and "MATLAB_empty" in data.attrs:
            found[name] = in_memory(np.empty((0, 0)))
        elif from_matlab:
            found[name] = replace(reversed_axes(stored), is_from_matlab=True)
        else:
            names = [one[0].name.rpartition("/")[2] if len(one) else one.label for one in data.dims]
            has_own = data.dtype.kind == "f" and data.fillvalue
            fill = {"_FillValue": data.fillvalue} if has_own else {}
            found[name] = as_netcdf(stored, collections.ChainMap(data.attrs, fill), names)
    return found


def reversed_axes(stored: Stored) -> Stored:
    return replace(stored, shape=stored.shape[::-1], read=lambda index: stored.read(index[::-1]).T)
