"""How a file of spikes would be read."""

from typing import Any

import numpy as np

from netevalues._utils.errors import Option
from netevalues._utils.wording import count_of
from netevalues.io.description import SHOWN_ROWS, Description
from netevalues.provenance.origin import PathLike
from netevalues.spikes.data.raster import Raster
from netevalues.spikes.data.trains import rows_words

from .options import SpikeOptions
from .reading import read_with


def describe_spikes(path: PathLike, encoding: str | None = None, **keywords: Any) -> Description:
    """Read the file as `read_spikes` does, and say how. Its notes name the columns."""
    data = read_with(path, encoding, options := SpikeOptions(**keywords))
    units = rows_words(len(data.units), data.trials)
    if isinstance(data, Raster):
        kind, shape = "a raster", f"{units} × {count_of(data.n_bins, 'bin')}"
        rows, places = np.divmod(data.active[:SHOWN_ROWS], data.n_bins)
        heading, values = "active bin", list(map(str, places))
    else:
        kind, shape = "spike times", f"{count_of(len(data), 'spike')} of {units}"
        rows, heading = data.rows[:SHOWN_ROWS], "time (s)"
        values = [f"{time:.9g}" for time in data.times[:SHOWN_ROWS]]
    names = map(str, data.units[rows // data.trials])
    table = [["unit", heading], *map(list, zip(names, values, strict=True))]
    return Description(kind, shape, {}, table, tuple(map(Option, options.allowed)), data.notes)
