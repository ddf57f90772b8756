"""Several e-values into one, into p-values, or into discoveries."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from netevalues._utils.arrays import Floats, as_floats
from netevalues._utils.errors import InputError, check_choice
from netevalues._utils.notes import Note
from netevalues._utils.wording import ONE_LOOK
from netevalues.engine import merging
from netevalues.provenance.repeats import Seen
from netevalues.results.account import Account
from netevalues.results.effect import ExactPValue
from netevalues.results.evidence import Evidence

from .limits import overlap_caution

if TYPE_CHECKING:
    import pandas as pd

Merging = Literal["mean", "product"]
Results = Iterable[Evidence | float]

_HUGE_LOG = 1e12  # no data set holds so many nats
_STRONGEST = Note("strongest-table", "The table is that of the strongest result.")
_NOT_LOGS = (
    "figures are taken as natural logs, but these look like e-values: none is negative. "
    "Give the results themselves, or the log of each e-value."
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MergedEvidence(Evidence):
    """An `Evidence` that keeps the results merged into it as `parts`."""

    parts: tuple[Evidence, ...]

    def merged_parts(self) -> tuple[Evidence, ...]:
        return self.parts

    def _expected(self) -> Floats | None:
        return shown._expected() if (shown := _strongest(self.parts)) else None

    def _account(self, alpha: float) -> Account:
        figures = shown._account(alpha).figures if (shown := _strongest(self.parts)) else {}
        tables = {"Merged results": partial(_listing, self.parts)}
        return Account(figures=figures, tables=tables, title="Merged evidence")


def _listing(parts: Iterable[Evidence]) -> "pd.DataFrame":
    import pandas as pd

    rows = [(x.test, x.null_name, x.log_evalue, x.method) for x in parts]
    index = pd.RangeIndex(1, len(rows) + 1, name="result")
    return pd.DataFrame(rows, index, ["test", "null", "log_evalue", "method"])


def _strongest(parts: Iterable[Evidence]) -> Evidence | None:
    """The part with the most evidence among those that have a table."""
    return max((x for x in parts if x.table), key=lambda x: x.log_evalue, default=None)


def _look_like_evalues(figures: Floats) -> bool:
    """Under a null most logs are below 0, while e-values crowd between 0 and 1."""
    if len(figures) < 3 or (figures < 0).any():
        return False
    return bool(((figures > 0) & (figures < 1)).any() or (figures > _HUGE_LOG).any())


def _as_logs(results: Results) -> tuple[list[Evidence], Floats]:
    """The `Evidence` among `results`, and the ln e of all."""
    if not isinstance(results, Iterable) or isinstance(results, str | dict):
        raise InputError(
            f"give a list of results or of ln e figures, not a {type(results).__name__}"
        )
    items: list[Any] = list(results)
    logs = [item.log_evalue if isinstance(item, Evidence) else item for item in items]
    for index, log in enumerate(logs):
        if not isinstance(log, Real) or not float(log) < np.inf:
            raise InputError(f"entry {index} is {log!r}; give a test's result or its log_evalue")
        if isinstance(log, ExactPValue):
            raise InputError(f"entry {index} is an exact p-value, {ONE_LOOK}; give the result")
    figures = np.array([x for x in items if not isinstance(x, Evidence)], dtype=float)
    if _look_like_evalues(figures):
        warnings.warn(_NOT_LOGS, UserWarning, stacklevel=3)
    return [item for item in items if isinstance(item, Evidence)], np.array(logs, dtype=float)


def _as_weights(weights: ArrayLike, count: int) -> Floats:
    shares = as_floats(weights)
    if shares.shape != (count,) or not ((shares >= 0).all() and 0 < shares.sum() < np.inf):
        raise InputError(f"weights must be {count} finite numbers, none negative and not all 0")
    return shares


def _overlaps(parts: list[Evidence]) -> list[Note]:
    """A caution if two results may share data. If they do for certain, it raises."""
    seen, cautions = Seen(), []
    for number, part in enumerate(parts, start=1):
        if match := seen.find(part.sources()):
            if match.certain:
                raise InputError(
                    f"{match.shares} is given twice, and a product needs new data; use the mean"
                )
            cautions.append(overlap_caution(f"result {number}", f"result {match.number}", match))
        for source in part.sources():
            seen.add(number, source)
    return cautions[:1]


def merge(
    results: Results, method: Merging = "mean", *, weights: ArrayLike | None = None
) -> MergedEvidence:
    """Merge e-values into one: their weighted mean Σ wᵢeᵢ, or their product Π eᵢ.

    Parameters
    ----------
    results
        Results of tests, or their figures as natural logs.
    method
        "mean" is valid under any dependence. "product" is stronger, and needs each result to be
        null given the earlier ones.
    weights
        For a weighted mean, chosen before seeing the results. They are scaled to sum to 1.

    Returns
    -------
    MergedEvidence
        With the results as `parts`, their cautions, and the table of the strongest, if any has one.

    Raises
    ------
    InputError
        If there is nothing to merge, or a product would count the same data twice.

    References
    ----------
    Vovk and Wang (2021). E-values: calibration, combination and applications. Ann. Statist. 49.

    Examples
    --------
    >>> import math
    >>> import netevalues as ne
    >>> logs = [math.log(2), math.log(30)]
    >>> round(ne.merge(logs).evalue), round(ne.merge(logs, "product").evalue)
    (16, 60)
    """
    check_choice("method", method, Merging)
    parts, logs = _as_logs(results)
    if not len(logs):
        raise InputError("there is nothing to merge; give at least one result")
    cautions = [text for part in parts for text in part.cautions]
    if method == "mean":
        shares = None if weights is None else _as_weights(weights, len(logs))
        log_evalue = merging.log_mean(logs, shares)
    elif weights is None:
        cautions += _overlaps(parts)
        log_evalue = float(logs.sum())
    else:
        raise InputError("a product takes no weights; leave them out, or use method='mean'")
    nulls = {(part.test, part.null_key()) for part in parts}
    first = parts[0] if len(nulls) == 1 and len(parts) == len(logs) else None
    shown = _strongest(parts)
    return MergedEvidence(
        log_evalue=log_evalue,
        table=shown.table if shown else None,
        test=first.test if first else "merged",
        null_name=first.null_name if first else "all",
        null=first.null if first else "The nulls of all the merged results hold.",
        alternative=first.alternative if first else "At least one of them does not.",
        method=f"{'' if weights is None else 'weighted '}{method} of {len(logs)} e-values",
        notes=(_STRONGEST,) if shown and parts[1:] else (),
        cautions=tuple(cautions),
        parts=tuple(parts),
        _given_key=first._given_key if first else "",
    )


def e_bh(results: Results, alpha: float = 0.05) -> NDArray[np.bool_]:
    """Which of many nulls to reject, with a false discovery rate of at most `alpha`.

    The e-BH procedure rejects the r largest of m e-values, for the largest r at which all of them
    are at least m / (αr). It is valid under any dependence.

    Parameters
    ----------
    results
        Results of tests, or their figures as natural logs.
    alpha
        The false discovery rate.

    Returns
    -------
    numpy.ndarray
        True for each result whose null is rejected, in the order given.

    Raises
    ------
    InputError
        If an entry is neither a result nor a number, or `alpha` is not between 0 and 1.

    References
    ----------
    Wang and Ramdas (2022). False discovery rate control with e-values. JRSS B 84.

    Examples
    --------
    >>> import netevalues as ne
    >>> ne.e_bh([3.5, 0.0, 3.6]).tolist()
    [True, False, True]
    """
    return merging.e_bh(_as_logs(results)[1], alpha)


def pvalues(results: Results) -> Floats:
    """P-values from e-values: min(1, 1/e), which is valid by Markov's inequality.

    Parameters
    ----------
    results
        Results of tests, or their figures as natural logs.

    Returns
    -------
    numpy.ndarray
        A conservative p-value for each, in the order given.

    Raises
    ------
    InputError
        If an entry is neither a result nor a number.

    Examples
    --------
    >>> import netevalues as ne
    >>> ne.pvalues([-1.0, 3.0]).round(3).tolist()
    [1.0, 0.05]
    """
    return merging.to_pvalue(_as_logs(results)[1])
