"""NumPy and MATLAB files as named arrays. Shapes are checked first, and no pickle is loaded."""

import io
import math
from contextlib import suppress
from typing import IO

import numpy as np

from fapsc_jax.files import limits
from fapsc_jax.files.messages import parsing
from fapsc_jax.io.tables.workbooks import open_archive
from fapsc_jax.problem.errors import InputError

SUFFIXES = (".npy", ".npz", ".mat")

_NOT_NUMERIC = {"cell", "struct", "object", "char", "function", "opaque", "unknown"}


def read_arrays(suffix: str, data: bytes) -> dict[str, np.ndarray]:
    """The file's arrays by name."""
    with parsing(f"a {suffix} file"):
        if suffix == ".mat":
            return _read_matlab(data)
        if suffix == ".npy":
            return {"interference": _read_npy(io.BytesIO(data))}
        archive = open_archive(data)
        return {
            name.removesuffix(".npy"): _read_npy(archive.open(name)) for name in archive.namelist()
        }


def _read_npy(file: IO[bytes]) -> np.ndarray:
    npy = np.lib.format
    is_first = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0)(file)
    if dtype.hasobject:
        raise InputError("holds pickled objects, which are never loaded; save plain numbers")
    limits.check_count("entries", math.prod(shape), limits.MAX_CELLS)
    limits.check_count("bytes", math.prod(shape) * dtype.itemsize, limits.MAX_MATRIX_BYTES)
    file.seek(0)
    return npy.read_array(file, allow_pickle=False)


def _read_matlab(data: bytes) -> dict[str, np.ndarray]:
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("is in MATLAB's HDF5 format; save it again with save(..., '-v7')")
    if b"\0" not in data[:256]:
        raise ValueError("it is text; save it with save(..., '-v7'), or name it .txt")
    from scipy.io import loadmat

    listed = _matlab_variables(data)
    shapes = {name: shape for name, shape, kind in listed if kind not in _NOT_NUMERIC}
    limits.check_count("entries", sum(map(math.prod, shapes.values())), 2 * limits.MAX_CELLS)
    found = loadmat(io.BytesIO(data), variable_names=list(shapes))
    return {
        name: found[name].toarray() if hasattr(found[name], "toarray") else found[name]
        for name in shapes
    }


def _matlab_variables(data: bytes) -> list[tuple[str, tuple[int, ...], str]]:
    """SciPy fails to list a file that holds an object, such as a string, so each is tried alone."""
    from scipy.io import matlab, whosmat

    if matlab.matfile_version(io.BytesIO(data))[0] == 0:
        return list(whosmat(io.BytesIO(data)))
    listed = []
    for _, variable in matlab.varmats_from_mat(io.BytesIO(data)):
        with suppress(TypeError):
            listed += whosmat(variable)
    return [entry for entry in listed if not entry[0].startswith("__")]
