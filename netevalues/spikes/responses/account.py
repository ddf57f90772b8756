"""A response result in words."""

from functools import partial
from typing import TYPE_CHECKING

from netevalues._utils.notes import with_code
from netevalues._utils.wording import count_of, first_names
from netevalues.results.account import Account
from netevalues.results.discoveries import discovered

from .evidence import TrialOutcome

if TYPE_CHECKING:
    from .result import ResponseEvidence


def account(result: "ResponseEvidence", outcome: TrialOutcome, alpha: float) -> Account:
    """Which units respond, and how the clearest does."""
    named = discovered(outcome.log_evalues, alpha).tolist()
    shown = first_names(f"{outcome.units[x]} ({outcome.response(x).direction})" for x in named)
    rows = [("Units", f"At false discovery rate {alpha:g}: {shown}")] if len(named) > 1 else []
    return Account(
        _finding(outcome, result.reject(alpha), len(named)),
        [*rows, *(("Power", note) for note in with_code(result.notes, "few-trials"))],
        {"The trials of the unit with the most evidence, over its mean rate.": result.plot},
        {"Units, with those that respond marked by e-BH": partial(result.units, alpha)},
    )


def _finding(outcome: TrialOutcome, rejected: bool, named: int) -> str:
    if not outcome.discriminates:
        return "No spike falls within the trials, so e = 1."
    clearest, units = outcome.clearest, len(outcome.units)
    name, trials = outcome.units[clearest], count_of(outcome.observed_trials[clearest], "trial")
    if not rejected and not named:
        who = f"Unit {name} is not" if units == 1 else f"None of the {units:,} units is"
        return f"{who} shown to respond in {count_of(outcome.observed_trials.max(), 'trial')}."
    found = outcome.response(clearest)
    what = (
        f"its rate {found.direction}s from {found.baseline:.3g} to {found.rate:.3g} Hz between "
        f"{1000 * found.start:.6g} and {1000 * found.stop:.6g} ms from the event, in {trials}."
    )
    if (onset := outcome.onset(clearest)) < found.start:
        what += f" Its response begins at {1000 * onset:.6g} ms."
    if units == 1:
        return f"Unit {name} responds: {what}"
    if named:
        some = f"{named:,} of {units:,} units {'responds' if named == 1 else 'respond'}"
        return f"{some}. The clearest is unit {name}: {what}"
    return f"Some unit responds, but none can be named. The likeliest is unit {name}: {what}"
