"""Matrices and arrays of links in NumPy and MATLAB files."""

from typing import Any

import numpy as np
from scipy import sparse

from netevalues._utils.errors import InputError, Option
from netevalues._utils.wording import listed, quoted
from netevalues.io.columns.readings import choose, passed_over, which_of
from netevalues.io.packing import ZIP_MAGIC
from netevalues.io.source import Source
from netevalues.io.variables import is_npy, load_npy, load_variables
from netevalues.networks.adapters.inputs.containers import read_container
from netevalues.networks.detect.matrix_margins import gaps_note
from netevalues.networks.readers.records import Grid, NetworkOptions, declared_count


def read_arrays(source: Source, options: NetworkOptions) -> Grid:
    """A .npy array, or one variable of a .npz or MATLAB file."""
    if is_npy(source):
        return _as_grid(source, load_npy(source), options, "a NumPy array")
    kind = "NumPy" if source.start.startswith(ZIP_MAGIC) else "MATLAB"
    variables = load_variables(source)
    tables = {
        name: value
        for name, value in variables.items()
        if len(getattr(value, "shape", ())) >= 2 and min(value.shape) > 1 and value.dtype != object
    }
    if not tables:
        raise InputError(
            f"it holds no matrix of numbers{f', only {listed(variables)}' if variables else ''}"
        )
    name = options.variable
    if name is None:
        best = max(_score(value, options) for value in tables.values())
        name, *rivals = fitting = [key for key in tables if _score(tables[key], options) == best]
        if rivals:
            choices = {
                f"{quoted(x)} ({_size(tables[x])})": [Option("variable", x)] for x in fitting
            }
            raise which_of("the network", choices)
        doubt = any(_could_be_links(value) for key, value in tables.items() if key != name)
        source.note(*passed_over([name], tables, Option("variable"), doubt=doubt))
    name = list(tables)[choose(list(tables), name, "matrix", Option("variable"))]
    source.section = name
    return _as_grid(source, tables[name], options, f"the {kind} variable {quoted(name)}")


def _size(value: Any) -> str:
    return " × ".join(map(str, value.shape))


def _could_be_links(value: Any) -> bool:
    """Unlike coordinates or distances, a network has pairs without a link, or lists whole ids."""
    if sparse.issparse(value):
        return True
    if value.ndim == 2 and value.shape[1] in (2, 3) and not (value[:, :2] % 1).any():
        return True
    is_square = value.shape[0] == value.shape[1]
    return bool(np.count_nonzero(np.nan_to_num(value) == 0) > (len(value) if is_square else 0))


def _score(value: Any, options: NetworkOptions) -> int:
    is_square = value.shape[0] == value.shape[1]
    signs = [_could_be_links(value), is_square and not options.bipartite]
    return signs.count(True)


def _as_grid(source: Source, value: Any, options: NetworkOptions, kind: str) -> Grid:
    if value.ndim != 2 and not value.dtype.names:
        raise InputError(f"{kind} of shape {value.shape} is no network; save one matrix to a file")
    declared_count(str(max(value.shape)))
    is_wide = isinstance(value, np.ndarray) and value.dtype.kind == "f" and value.shape[1] > 3
    if is_wide and (gaps := np.isnan(value)).any():
        source.note(*gaps_note(int(gaps.sum()), value.shape, writes_zeros=not value.all()))
        value = np.where(gaps, 0, value)
    two_layers = value.ndim == 2 and value.shape[0] != value.shape[1] > 3
    found = read_container(value, bipartite=bool(options.bipartite) or two_layers)
    return Grid(f"{kind} ({_size(value)})", found, two_layers=two_layers)
