"""A selectivity result in words."""

from typing import TYPE_CHECKING

import pandas as pd

from netevalues._utils.wording import count_of, first_names, label_words
from netevalues.results.account import Account

if TYPE_CHECKING:
    from .result import SelectivityEvidence


def account(result: "SelectivityEvidence", alpha: float) -> Account:
    """Which units are selective, and what the clearest prefers."""
    table = result.units(alpha)
    units = table.sort_values("log_evalue", ascending=False, kind="stable")
    named = units[units["reject"]]
    how = named["preferred"].where(named["by"] == "count", "timing")
    shown = first_names(f"{unit} ({label_words(x)})" for unit, x in how.items())
    listing = [("Units", f"At false discovery rate {alpha:g}: {shown}")] if len(named) > 1 else []
    return Account(
        result._too_few(alpha) or _finding(result, units, len(named), result.reject(alpha)),
        [result._conditions_row(), *listing],
        {"The unit with the most evidence: its rate by condition, and over time.": result.plot},
        {"Units, with the selective ones marked by e-BH": lambda: table},
    )


def _finding(result: "SelectivityEvidence", units: pd.DataFrame, named: int, rejected: bool) -> str:
    name, trials = units.index[0], count_of(units["trials"].iloc[0], "trial")
    if not rejected and not named:
        who = f"Unit {name} is not" if len(units) == 1 else f"None of the {len(units):,} units is"
        most = count_of(units["trials"].max(), "trial")
        return f"{who} shown to tell the conditions apart in {most}."
    rates = result.to_frame()[name].dropna().sort_values()
    high, low = (f"{rates.iloc[x]:.3g} Hz for {label_words(rates.index[x])}" for x in (-1, 0))
    what = f"it fires at {high} and {low}, in {trials}."
    if units["by"].iloc[0] == "timing":
        what = f"the timing of its spikes differs. Over the whole trial {what}"
    if len(units) == 1:
        return f"Unit {name} tells the conditions apart: {what}"
    if named:
        some = f"{named:,} of {len(units):,} units {'tells' if named == 1 else 'tell'}"
        return f"{some} the conditions apart. The clearest is unit {name}: {what}"
    return f"Some unit is selective, but none can be named. The likeliest is unit {name}: {what}"
