"""A stationarity result in words."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from netevalues._utils.wording import count_of, first_names
from netevalues.results.account import Account
from netevalues.results.discoveries import discovered
from netevalues.spikes.data.raster import span_words

from .outcome import Outcome
from .windows import TimeAxis

if TYPE_CHECKING:
    from .result import StationarityEvidence

_SHOWN = {
    "pooled": "The activity is not that of independent spikes at one constant rate",
    "units": "Some unit does not fire independent spikes at a constant rate",
    "exchangeable": "The firing rate changes over the recording, beyond bursts and synchrony",
    "shift": "The firing rate changes within the trials, beyond bursts and drift across them",
}
_ALLOWING = {
    "exchangeable": "bursts, synchrony and slow states are",
    "shift": "bursts and differences between trials are",
}


def account(
    result: "StationarityEvidence",
    alpha: float,
    outcome: Outcome,
    axis: TimeAxis,
    units: pd.Index,
    subject: str,
) -> Account:
    """What survives each null, when the rate of `subject` departs, and which units change."""
    rows = [("When", _when(outcome, axis, subject))] if result.reject(alpha) else []
    if len(outcome.units) > 1:
        names = units[discovered([unit.log_evalue for unit in outcome.units], alpha)]
        found = f"e-BH at level {alpha:g} names {len(names):,} of {count_of(len(units), 'unit')}"
        rows.append(("Units", f"{found}: {first_names(names)}" if len(names) else f"{found}."))
    rows += [("Time scale", outcome.time_scale)] if outcome.time_scale else []

    def table() -> pd.DataFrame:
        if not outcome.units:
            return result.to_frame().set_index("start")[["stop", "ones", "rate"]]
        return result.units(alpha).dropna(axis=1, how="all").drop(columns="strongest")

    results = result.nulls or {result.null_name: result}
    return Account(
        _finding(result.null_name, {name: x.reject(alpha) for name, x in results.items()}),
        rows,
        {"The spikes, over the rate at the time scale with the most evidence.": result.plot},
        {"Units, with those that change marked by e-BH" if outcome.units else "Windows": table},
    )


def _finding(null: str, rejected: Mapping[str, bool]) -> str:
    """What is shown against `null`, and what becomes of the narrower nulls among `rejected`."""
    narrower = " and ".join(name for name, reject in rejected.items() if reject and name != null)
    if rejected[null]:
        return _SHOWN[null] + (": the evidence survives the widest null." if narrower else ".")
    if narrower:
        return (
            f"No change of rate is shown: the evidence against {narrower} does not survive once "
            f"{_ALLOWING[null]} allowed for."
        )
    return "No change of rate is shown, which is no proof that there is none."


def _when(outcome: Outcome, axis: TimeAxis, subject: str) -> str:
    """The direction, time and size of the strongest change, which is in `subject`."""
    histogram = outcome.change or outcome.histogram
    step, unit = axis.bin_size or 1, "Hz" if axis.bin_size else "per bin"
    if outcome.gradual:
        first, last = histogram.rates[[0, -1]] / step
        return (
            f"The rate of {subject} {'rises' if last > first else 'falls'} through the "
            f"recording, from {first:.3g} {unit} at its start to {last:.3g} at its end."
        )
    stretch = outcome.stretch or histogram.stretch()
    others = histogram.sizes.sum() - stretch.sizes.sum()
    elsewhere = (histogram.spikes.sum() - stretch.spikes.sum()) / others if others else np.nan
    digits = 1 - math.floor(math.log10(step))  # enough for a tenth of a bin
    start, stop = axis.times(stretch.edges).round(max(digits, 0))
    return (
        f"The rate of {subject} is {'higher' if stretch.rate > elsewhere else 'lower'} "
        f"from {span_words(start, stop, axis.bin_size)}: {stretch.rate / step:.3g} {unit} "
        f"against {elsewhere / step:.3g} elsewhere."
    )
