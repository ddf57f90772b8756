"""BIOM tables of observations × samples: version 1 in JSON, and 2 in HDF5."""

import json
from typing import Any

import numpy as np
from scipy import sparse

from netevalues._utils.errors import InputError
from netevalues._utils.optional import require
from netevalues.io.source import Source, parsing
from netevalues.io.variables import HDF5_MAGIC, load_dataset
from netevalues.networks.readers.grids import named_grid
from netevalues.networks.readers.records import Grid, NetworkOptions

_KIND = "a BIOM table of observations × samples"
_PARTS = (
    "observation/ids",
    "sample/ids",
    *(f"observation/matrix/{part}" for part in ("data", "indices", "indptr")),
)


def read_biom(source: Source, options: NetworkOptions) -> Grid:
    """The table, with a row for each observation. Its metadata are not read."""
    with parsing("BIOM"):
        if not source.start.startswith(HDF5_MAGIC):
            return from_biom_json(source, json.loads(source.text()), options)
        h5py = require("h5py", "Reading a BIOM file in HDF5")
        with h5py.File(source.binary(), "r") as file:
            if not all(part in file for part in _PARTS):
                raise InputError("this HDF5 file is no BIOM table; save the network as a table")
            rows, columns, *parts = (load_dataset(file[part], source) for part in _PARTS)
        entries = sparse.csr_matrix(tuple(parts), shape=(len(rows), len(columns)))
        entries.check_format(full_check=True)
        rows, columns = ([name.decode() for name in side] for side in (rows, columns))
    return named_grid(source, _KIND, entries, rows, columns, options, two_layers=True)


def from_biom_json(source: Source, table: dict[str, Any], options: NetworkOptions) -> Grid:
    """The table in parsed JSON."""
    with parsing("BIOM"):
        rows, columns = ([each["id"] for each in table[side]] for side in ("rows", "columns"))
        shape, values = (len(rows), len(columns)), np.array(table["data"], dtype=float)
        if table["matrix_type"].lower() == "sparse":
            i, j, values = values.reshape(len(values), 3).T
            if (i % 1).any() or (j % 1).any():
                raise ValueError("a position is no whole number")
            values = sparse.csr_matrix((values, (i.astype(int), j.astype(int))), shape)
        if not shape == values.shape == tuple(table["shape"]):
            raise ValueError("its shape, its ids and its data differ in size")
    return named_grid(source, _KIND, values, rows, columns, options, two_layers=True)
