"""The growth-optimal e-value Ω₀(c₀) W₁(c₁) / (Ω₁(c₁) W₀*(c₀))."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from typing import Any, Literal

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError
from netevalues._utils.notes import Note
from netevalues._utils.progress import progress_bar
from netevalues.engine.merging import log_sum

from .counts import Pair, Statistic, checked, enumerated, is_amount, values_of
from .result import ModelEvidence

ValuePrior = Literal["uniform"] | Mapping[Any, float] | Callable[[Any], float]

_ONE_VALUE = Note(
    "one-value",
    "The data cannot discriminate between the hypotheses: given the null's statistic, "
    "the alternative's has only one possible value, so e = 1.",
)
_NO_BET = Note(
    "no-bet", "The prior gives no weight to this value of the null's statistic, so e = 1."
)


@progress_bar("Testing")
def microcanonical_test(
    data: Any,
    null: Statistic,
    alternative: Statistic,
    *,
    space: Iterable[Any] | None = None,
    counts: Mapping[Any, float] | None = None,
    log_counts: Mapping[Any, float] | None = None,
    prior: ValuePrior = "uniform",
) -> ModelEvidence:
    """Test one maximum entropy model against another, each given by its sufficient statistic.

    The null is that all configurations with the same value of `null` are equally likely. It
    covers the microcanonical and the canonical model with that statistic. The alternative's
    statistic need not determine the null's.

    Parameters
    ----------
    data
        The observed configuration, of any type.
    null, alternative
        Functions from a configuration to a number, a string, or a tuple or array of them. Values
        are compared exactly, so prefer whole numbers. The functions' names label the result, and
        `SequentialTest` tells nulls apart by the name of `null`.
    space
        Every possible configuration, once each: at most 2**22 of them.
    counts, log_counts
        In place of `space`: the number of configurations with each pair (null value, alternative
        value), or its natural log. They must be complete for the observed null value. If the
        alternative's statistic determines the null's, no other pairs are needed.
    prior
        W₁, the weight of each value of the alternative's statistic, up to a constant: a mapping,
        a function, or "uniform", which is also the microcanonical NML. Choose it without
        looking at the data.

    Returns
    -------
    ModelEvidence
        With the law of the alternative's statistic under both models. It has no table.

    Raises
    ------
    InputError
        If the space is too large, repeats a configuration or lacks the data's values.

    Notes
    -----
    With Ω the number of configurations that have a statistic's value, and W₀* the law of the null's
    statistic under the alternative, e = Ω₀(c₀) W₁(c₁) / (Ω₁(c₁) W₀*(c₀)).

    References
    ----------
    Giuffrida, Garlaschelli and Grünwald. Testing maximum entropy models with e-values.
    arXiv 2509.01064.

    Examples
    --------
    Does a sequence of 12 tosses switch sides as often as its number of heads implies?

    >>> import itertools
    >>> import netevalues as ne
    >>> def heads_and_switches(x):
    ...     return sum(x), sum(a != b for a, b in itertools.pairwise(x))
    >>> tosses = (0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1)
    >>> space = itertools.product((0, 1), repeat=12)
    >>> round(ne.microcanonical_test(tosses, sum, heads_and_switches, space=space).evalue, 6)
    42.0
    """
    names = _name(null, "null"), _name(alternative, "alternative")
    _check_prior(prior)
    observed = values_of(data, null, alternative)
    given = [x for x in (space, counts, log_counts) if x is not None]
    if len(given) != 1:
        raise InputError("give exactly one of space=, counts= and log_counts=")
    if space is None:
        logs = checked(given[0], logs=counts is None)
    else:
        logs = enumerated(space, null, alternative)
    if observed not in logs:
        raise InputError(
            f"no configuration has the data's values {observed!r}; "
            "the space or counts must include the data, keyed (null value, alternative value)"
        )
    values = [c1 for c0, c1 in logs if c0 == observed[0]]
    with suppress(TypeError):  # values that have no order stay in the order they came
        values = sorted(values)  # type: ignore[type-var]
    log_joint = np.array([logs[observed[0], value] for value in values])
    log_bets = log_joint + _log_weights(prior, values) - _log_totals(logs, values)
    notes = [_ONE_VALUE] if len(values) == 1 else []
    if log_bets.max() == -math.inf:
        log_bets, notes = log_joint, [_NO_BET]
    log_null, log_alternative = log_joint - log_sum(log_joint), log_bets - log_sum(log_bets)
    index = values.index(observed[1])
    return ModelEvidence(
        log_evalue=float(log_alternative[index] - log_null[index]),
        test="microcanonical",
        null_name=names[0],
        null=f"All configurations with the same {names[0]} are equally likely.",
        alternative=f"The probability of a configuration depends on its {names[1]}.",
        method=f"microcanonical, {'uniform' if isinstance(prior, str) else 'given'} prior, "
        + ("given counts" if space is None else "by enumeration"),
        notes=tuple(notes),
        names=names,
        observed=observed,
        values=tuple(values),
        log_null=log_null,
        log_alternative=log_alternative,
    )


def _name(statistic: Statistic, role: str) -> str:
    if not callable(statistic):
        raise InputError(f"{role}={statistic!r} must be a function of a configuration")
    name = getattr(statistic, "__name__", "")
    return name if name.isidentifier() else f"{role} statistic"


def _check_prior(prior: ValuePrior) -> None:
    named = isinstance(prior, str) and prior == "uniform"
    if not (named or callable(prior) or hasattr(prior, "items")):
        raise InputError(
            f"prior={prior!r} is not known; use 'uniform', or a mapping or function that gives "
            "the weight of each value of the alternative's statistic"
        )


def _log_totals(logs: dict[Pair, float], values: list[Hashable]) -> Floats:
    """ln Ω₁ of each value."""
    parts = defaultdict(list)
    for (_, value), log in logs.items():
        parts[value].append(log)
    return np.array([log_sum(parts[value]) for value in values])


def _log_weights(prior: ValuePrior, values: list[Hashable]) -> Floats:
    """ln W₁ of each value, up to a constant."""
    if isinstance(prior, str):
        return np.zeros(len(values))
    weight_of = prior if callable(prior) else dict(prior.items()).get
    logs = []
    for value in values:
        weight: Any = weight_of(value)
        if not is_amount(weight):
            raise InputError(
                f"the prior's weight for the value {value!r} is {weight!r}; "
                "give each value of the alternative's statistic a finite weight, 0 or more"
            )
        logs.append(math.log(weight) if weight else -math.inf)
    return np.array(logs)
