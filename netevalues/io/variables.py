"""The arrays in NumPy, MATLAB and HDF5 files, whatever they hold. Nothing is ever unpickled."""

import math
import warnings
import zipfile
from collections.abc import Iterator
from itertools import chain
from typing import Any, Literal

import numpy as np
from scipy import sparse

from netevalues._utils.errors import InputError
from netevalues._utils.optional import require
from netevalues._utils.wording import quoted

from .packing import ZIP_MAGIC
from .source import Source, parsing

NUMPY_MAGIC, HDF5_MAGIC = b"\x93NUMPY", b"\x89HDF\r\n\x1a\n"

_DEEPEST = 32  # levels of structs and cells


def is_npy(source: Source) -> bool:
    """Whether the file is, or is named as, a single array and not a set of variables."""
    is_named = source.suffix == ".npy" and not source.start.startswith((ZIP_MAGIC, b"MATLAB"))
    return is_named or source.start.startswith(NUMPY_MAGIC)


def load_npy(source: Source) -> np.ndarray:
    """The array of a .npy file."""
    if not source.start.startswith(NUMPY_MAGIC):
        raise InputError("this is not a NumPy array file")
    if b"'|O'" in source.start.partition(b"\n")[0]:
        raise InputError(
            "it holds pickled Python objects, which could run code; save plain arrays, such as "
            "np.savez(path, times=times, units=units)"
        )
    file = source.binary()
    with parsing("NumPy"):
        # Mapping a file checks its length against its header before any memory is taken.
        mode: Literal["r"] | None = None if hasattr(file, "read") else "r"
        return np.array(np.load(file, mmap_mode=mode, allow_pickle=False))


def load_variables(source: Source) -> dict[str, Any]:
    """The arrays of a .npz or MATLAB file, with the fields of structs as "name.field"."""
    return _load_npz(source) if source.start.startswith(ZIP_MAGIC) else _load_mat(source)


def _load_npz(source: Source) -> dict[str, Any]:
    with parsing("NumPy"):
        with zipfile.ZipFile(source.binary()) as archive:
            source.check_expansion(sum(member.file_size for member in archive.infolist()))
        with np.load(source.binary(), allow_pickle=False) as arrays:
            variables = {name: np.asarray(arrays[name]) for name in arrays.files}
        if {"format", "shape", "data"} <= set(variables):
            variables = {"matrix": _checked(sparse.load_npz(source.binary()))}
    return variables


def _load_mat(source: Source) -> dict[str, Any]:
    with parsing("MATLAB"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if source.start[512:].startswith(HDF5_MAGIC):  # v7.3, behind MATLAB's own header
            with require("h5py", "Reading a MATLAB v7.3 file").File(source.binary(), "r") as file:
                contents = _from_hdf5(file, source, _DEEPEST, iter(range(_size(file))))
        else:
            from scipy.io import loadmat, whosmat

            found = whosmat(source.binary(), appendmat=False)
            dense = [shape for _, shape, kind in found if kind not in ("sparse", "logical")]
            source.check_expansion(sum(map(math.prod, dense)) // 8)  # rasters pack very well
            contents = loadmat(source.binary(), appendmat=False, simplify_cells=True)
        return dict(_flattened(contents, ""))


def _checked(matrix: Any) -> Any:
    """A sparse matrix from a file may point outside its own arrays."""
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def load_dataset(dataset: Any, source: Source) -> Any:
    """The contents of an HDF5 dataset, which must lie in the file itself."""
    if dataset.external or dataset.is_virtual:
        raise InputError(f"{quoted(dataset.name)} is stored in another file; copy it in")
    source.check_expansion(dataset.size)
    return dataset[()]


def _size(file: Any) -> int:
    """More than a file has parts, since each takes several bytes."""
    return int(file.id.get_filesize()) // 8


def _from_hdf5(node: Any, source: Source, depth: int, visits: Iterator[int]) -> Any:
    """A v7.3 value as `loadmat` would give it. MATLAB stores the transpose."""
    if not depth or next(visits, None) is None:
        raise InputError(
            f"its structs and cells refer to themselves, or nest past {_DEEPEST} levels"
        )
    if node.attrs.get("MATLAB_class") == b"char":
        return ""
    if "MATLAB_sparse" in node.attrs:
        parts = [load_dataset(node[x], source) if x in node else [] for x in ("data", "ir", "jc")]
        shape = (int(node.attrs["MATLAB_sparse"]), len(parts[2]) - 1)
        return _checked(sparse.csc_matrix(tuple(parts), shape=shape))
    if hasattr(node, "keys"):
        return {
            name: _from_hdf5(node[name], source, depth - 1, visits)
            for name in node
            if name[0] != "#"
        }
    if node.attrs.get("MATLAB_empty"):
        return np.empty(0)
    array = np.squeeze(np.transpose(load_dataset(node, source)))
    if array.dtype.kind == "O":
        items = [_from_hdf5(node.file[link], source, depth - 1, visits) for link in array.ravel()]
        return _cells(items, array.shape)
    return array


def _cells(items: list[Any], shape: tuple[int, ...]) -> np.ndarray:
    cells = np.empty(len(items), dtype=object)
    for at, item in enumerate(items):
        cells[at] = item
    return cells.reshape(shape)


def is_cells(value: Any) -> bool:
    """Whether a variable is a cell array, or a list of arrays."""
    return isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype.kind == "O")


def _are_numbers(items: Any) -> bool:
    """An empty array counts, whatever its type."""
    return all(
        not is_cells(x) and (np.asarray(x).dtype.kind in "iuf" or not np.size(x)) for x in items
    )


def _flattened(value: Any, name: str) -> Iterator[tuple[str, Any]]:
    """The arrays of numbers within `value`, and the lists and tables of such arrays."""
    if isinstance(value, dict):
        for field, item in value.items():
            if not field.startswith("__"):
                yield from _flattened(item, f"{name}.{field}" if name else field)
    elif isinstance(value, list):
        yield from _from_list(value, name)
    elif is_cells(value):
        yield from _from_cells(value, name)
    elif sparse.issparse(value):
        yield name, _checked(value)
    elif np.asarray(value).dtype.kind in "biuf":
        yield name, np.asarray(value)


def _from_cells(cells: np.ndarray, name: str) -> Iterator[tuple[str, Any]]:
    if cells.ndim > 1 and min(cells.shape) > 1 and _are_numbers(cells.flat):
        yield name, cells
    elif cells.ndim > 1 and cells.size and all(hasattr(x, "_fieldnames") for x in cells.flat):
        for field in cells.flat[0]._fieldnames:  # `loadmat` simplifies only a row of structs
            items = [getattr(item, field, None) for item in cells.flat]
            yield from _from_cells(_cells(items, cells.shape), f"{name}.{field}")
    else:
        yield from _from_list(list(cells.flat), name)


def _from_list(items: list[Any], name: str) -> Iterator[tuple[str, Any]]:
    rows = [list(getattr(item, "flat", item)) for item in items if is_cells(item)]
    if len(rows) == len(items) > 1 and len(set(map(len, rows))) == 1:
        yield from _from_cells(_cells(list(chain(*rows)), (len(rows), len(rows[0]))), name)
    elif all(isinstance(item, dict) for item in items):
        fields = items[0] if items else ()
        yield from _flattened({field: [x.get(field) for x in items] for field in fields}, name)
    elif _are_numbers(items):
        yield name, [np.asarray(item) if np.size(item) else np.empty(0) for item in items]
    elif rows or any(isinstance(item, dict) for item in items):
        for at, item in enumerate(items, 1):
            yield from _flattened(item, f"{name}.{at}")
