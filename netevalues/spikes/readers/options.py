"""The arguments of `read_spikes`, and which of them apply to what."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, fields
from typing import Literal

from netevalues._utils.errors import InputError, Option
from netevalues.io.columns.cells import Column, DecimalMark, find_several
from netevalues.io.skipping import SkipRows
from netevalues.spikes.data.time_units import TimeUnit

SpikeLayout = Literal["long", "wide", "rows", "raster", "trials"]
ColumnChoice = Column | Sequence[Column] | None

TIMING = ("sample_rate", "time_unit")
ROLES = ("time_column", "unit_column", "trial_column")
BINS = ("transpose", "first_bin", "threshold")
SHAPE = (*TIMING, "layout", *ROLES, *BINS)


@dataclass(frozen=True, kw_only=True)
class SpikeOptions:
    """The arguments of `read_spikes`."""

    sample_rate: float | None = None
    time_unit: TimeUnit | None = None
    layout: SpikeLayout | None = None
    time_column: Column | None = None
    unit_column: ColumnChoice = None
    trial_column: ColumnChoice = None
    skip_columns: ColumnChoice = None
    variable: str | None = None
    transpose: bool = False
    axes: str | Sequence[str] | None = None
    first_bin: float | None = None
    threshold: float | None = None
    good_only: bool = False
    header: bool | None = None
    skip_rows: SkipRows | None = None
    separator: str | None = None
    decimal: DecimalMark | None = None
    sheet: str | int | None = None
    allowed: list[str] = field(default_factory=list)  # filled by `allow`, for `inspect`

    def given(self, *keywords: str) -> list[str]:
        """Those of the options that the user has set. To give 0 is to set one."""
        return [
            x for x in keywords if getattr(self, x) is not None and getattr(self, x) is not False
        ]

    def refuse(self, kind: str, *keywords: str) -> None:
        """An option that would have no effect on this `kind` of data is an error."""
        for name in self.given(*keywords):
            raise InputError(Option(name), f" does not apply to {kind}; leave it out")

    def allow(self, kind: str, *keywords: str) -> None:
        """Refuse all the options but these."""
        self.allowed[:] = keywords
        others = (each.name for each in fields(self) if each.name not in (*keywords, "allowed"))
        self.refuse(kind, *others)

    def columns(self, keyword: str, names: Sequence[Hashable]) -> tuple[Hashable, ...] | None:
        """Those of `names` that an option asks for, if it was given."""
        if (wanted := getattr(self, keyword)) is None:
            return None
        headings = [name if isinstance(name, str) else "" for name in names]
        wanted = [wanted] if keyword == "time_column" else wanted
        return tuple(names[at] for at in find_several(headings, wanted, keyword))

    @property
    def stated_layout(self) -> SpikeLayout | None:
        """The layout, which other options may imply."""
        if self.given(*ROLES):
            return "long"
        return self.layout or ("raster" if self.given("first_bin", "threshold") else None)
