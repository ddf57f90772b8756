"""A paragraph for the methods section of a paper."""

from collections.abc import Sequence

from netevalues import __version__

from .report import evalue_words

_SOFTWARE = (
    f"The analysis used netevalues {__version__}, which builds on Giuffrida, Garlaschelli and "
    "Grünwald, “Testing maximum entropy models with e-values”, arXiv:2509.01064."
)


def clause(sentence: str) -> str:
    """A sentence that is to follow "that"."""
    return sentence[:1].lower() + sentence[1:]


def outcome(log_evalue: float, rejected: bool, method: str = "") -> str:
    """Such as "35 (ln e = 3.56), so it was rejected", of a null that was just stated."""
    aside = "; ".join(filter(None, (f"ln e = {log_evalue:.2f}", method)))
    return f"{evalue_words(log_evalue)} ({aside}), so it was {'' if rejected else 'not '}rejected"


def paragraph(sentences: Sequence[str], alpha: float, seeds: Sequence[int]) -> str:
    """What an e-value is, then the `sentences` about this analysis, the seeds and the citation."""
    opening = (
        "Evidence was measured by e-values, whose mean under the null hypothesis is at most 1, so "
        f"that e ≥ {1 / alpha:g} rejects it at level {alpha:g}."
    )
    seeded = [f"The random seed was {seeds[0]}."] if len(seeds) == 1 else []
    if len(seeds) > 1:
        seeded = ["The random seed of each batch is stored with it in the ledger."]
    return " ".join([opening, *sentences, *seeded, _SOFTWARE])
