"""MatrixMarket. scipy's reader refuses the headers of the Network Repository's files."""

import io
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note
from netevalues.io.source import Source, parsing
from netevalues.networks.adapters.inputs.matrices import from_values
from netevalues.networks.readers.records import Grid, NetworkOptions, declared_count

_BANNER = re.compile(
    r"\s*%+\s*MatrixMarket\s+matrix\s+(coordinate|array)\s+"
    r"(pattern|(?:unsigned-)?integer|real|double|complex)\s+"
    r"(general|symmetric|skew-symmetric|hermitian)",
    re.IGNORECASE,
)
_SIZES = re.compile(r"^[ \t]*([^%\s].*)", re.MULTILINE)


def read_matrix_market(source: Source, options: NetworkOptions) -> Grid:
    """The matrix, with rows and columns named from 1."""
    text = source.text()
    banner = _BANNER.match(text)
    if not banner:
        raise InputError("it does not start with the %%MatrixMarket line of a matrix")
    layout, kind, symmetry = (part.lower() for part in banner.groups())
    line = _SIZES.search(text, banner.end())
    sizes = line[1].split() if line else []
    if not line or len(sizes) != (3 if layout == "coordinate" else 2):
        raise InputError("the line with the matrix's size is missing or incomplete")
    rows, columns = shape = declared_count(sizes[0]), declared_count(sizes[1])
    mirrored = symmetry != "general"
    if not rows * columns or (mirrored and rows != columns):
        raise InputError(f"a {symmetry} matrix cannot be {rows} × {columns}")
    body = text[line.end() :]
    if layout == "coordinate":
        row, column, values = _coordinates(_entries(body, sizes[2], kind), shape, kind)
    else:
        row, column, values = _array(body, shape, symmetry, kind)
    if mirrored:
        off = row != column
        row, column = np.append(row, column[off]), np.append(column, row[off])
        values = np.append(values, values[off])
    if symmetry == "skew-symmetric":
        words = "The signs of a skew-symmetric matrix, which only give directions, were dropped."
        source.note(Note("skew-signs", words))
        values = np.abs(values)
    entries = sparse.coo_matrix((values, (row, column)), shape)
    matrix = from_values(entries, range(1, rows + 1), range(1, columns + 1))
    return Grid("MatrixMarket (numbered from 1)", matrix, mirrored)


def _entries(body: str, count: str, kind: str) -> NDArray[np.float64]:
    """A row for each entry. A complex value is replaced by its modulus."""
    entries = np.empty((0, 3))
    if _SIZES.search(body):
        with parsing("MatrixMarket"):
            entries = np.loadtxt(io.StringIO(body), comments="%", ndmin=2)
    if str(len(entries)) != count:
        raise InputError(
            f"it declares {count[:30]} entries but holds {len(entries)}; it is cut short or damaged"
        )
    if kind == "complex" and len(entries) and entries.shape[1] > 1:
        return np.column_stack([entries[:, :-2], np.hypot(entries[:, -2], entries[:, -1])])
    return entries


def _coordinates(entries: NDArray[Any], shape: tuple[int, int], kind: str) -> list[NDArray[Any]]:
    if entries.shape[1] not in ((2, 3) if kind == "pattern" else (3,)):
        raise InputError(f"a {kind} matrix cannot have {entries.shape[1]} numbers in an entry")
    places = entries[:, :2]
    good = ((places >= 1) & (places <= shape) & (places == np.floor(places))).all(axis=1)
    if not good.all():
        raise InputError(
            f"entry {good.argmin() + 1} lies outside the {shape[0]} × {shape[1]} matrix, "
            "whose rows and columns count from 1"
        )
    values = np.ones(len(entries)) if kind == "pattern" else entries[:, 2]
    return [*(places.astype(np.int64).T - 1), values]


def _array(body: str, shape: tuple[int, int], symmetry: str, kind: str) -> list[NDArray[Any]]:
    """Values come column by column; a symmetric matrix has only its lower triangle."""
    (rows, columns), skew = shape, int(symmetry == "skew-symmetric")
    if skew and len(_SIZES.findall(body)) == rows * (rows + 1) // 2:
        skew = 0  # older scipy writes the diagonal of a complex matrix too
    count = rows * columns if symmetry == "general" else (rows - skew) * (rows - skew + 1) // 2
    values = _entries(body, str(count), kind)[:, 0]
    if symmetry == "general":
        column, row = np.divmod(np.arange(count), rows)
    else:
        column, row = np.triu_indices(rows, skew)
    return [each[values != 0] for each in (row, column, values)]
