"""The odds ratio that the batches of a sequence share."""

from collections.abc import Sequence

from netevalues._utils.errors import InputError
from netevalues.engine import Table
from netevalues.engine.odds import common_odds_ratio
from netevalues.results.effect import Contrast, Effect

from .batch import Batch


def contrasts_of(batches: Sequence[Batch]) -> list[Contrast]:
    """Each batch's two groups, matched by label as text and put in the order of the first's."""
    if not batches:
        raise InputError("the sequence is empty, so it has no effect yet")
    contrasts: list[Contrast] = []
    for number, batch in enumerate(batches, start=1):
        if (contrast := batch.contrast) is None:
            raise InputError(
                f"batch {number} compares no two groups, so the batches share no odds ratio; that "
                "needs tables of two groups, or communities against Erdős–Rényi "
                "without known groups"
            )
        table = contrast.table
        names = [list(map(str, x.labels)) for x in (table, (contrasts or [contrast])[0].table)]
        if names[0] == names[1][::-1] != names[1]:
            table = Table(table.ones[::-1], table.sizes[::-1], table.labels[::-1])
        elif names[0] != names[1]:
            raise InputError(
                f"batch {number} compares {names[0]} but the first {names[1]}; label them alike"
            )
        contrasts.append(Contrast(table, contrast.penalty))
    return contrasts


def common_effect(contrasts: Sequence[Contrast], alpha: float) -> Effect:
    """The estimate, and the confidence sequence at this look."""
    tables, penalty = [x.table for x in contrasts], sum(x.penalty for x in contrasts)
    return Effect(f"common {contrasts[0].name}", *common_odds_ratio(tables, alpha, penalty))
