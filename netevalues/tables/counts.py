"""The counts of k groups, with where they came from."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from netevalues._utils.arrays import Ints
from netevalues._utils.notes import Noted
from netevalues.provenance.origin import Origin
from netevalues.provenance.repeats import Fingerprint


@dataclass(frozen=True, eq=False)
class Counts(Noted):
    """A 2×k table, as `read_table` returns it.

    Attributes
    ----------
    ones, sizes, labels
        For each group, its number of ones, its number of observations and its name.
    notes
        What was read, dropped or assumed.
    origin
        The file.
    fingerprint
        Of its rows, if they are single observations.
    """

    ones: Ints
    sizes: Ints
    labels: Sequence[Hashable]
    notes: tuple[str, ...]
    origin: Origin
    fingerprint: Fingerprint | None = None
