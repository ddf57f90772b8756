"""A structure result in words."""

from typing import TYPE_CHECKING

import numpy as np

from netevalues._utils.wording import count_of
from netevalues.results.account import Account

from .statistics import STATISTICS, Statistic

if TYPE_CHECKING:
    from .result import StructureEvidence


def kept(null: str, given: int) -> str:
    """What the null holds fixed."""
    return ("degrees" if null == "degree" else "abundances") + (
        " and known groups" if given else ""
    )


def hypotheses(null: str, statistic: Statistic, given: bool) -> tuple[str, str]:
    """The null and the alternative."""
    alternative = f"Networks with a higher or a lower value are favoured ({statistic.title})."
    blocks = "between each pair of known groups"
    if null == "abundance":
        also = f", and the total {blocks}" if given else ""
        totals = f"keeping the total of each row and column{also}"
        return f"Counts fall on the cells independently and at random, {totals}.", alternative
    kind = "simple graph with these degrees"
    kind = "matrix with these row and column sums" if statistic.layers else kind
    also = f", and as many links {blocks}," if given else ""
    return f"Every {kind}{also} is equally likely.", alternative


def account(result: "StructureEvidence", alpha: float, layer: str, given: int) -> Account:
    """`given` is the number of known groups."""
    fixed = kept(result.null_name, given)
    figure = {
        f"The observed value, among those of random networks with these {fixed}.": result.plot
    }
    tables = {"The statistic beside its null": result.to_frame}
    known = [f"The nodes were in {count_of(given, 'known group')}."] if given else []
    return Account(_finding(result, alpha, layer, fixed), [], figure, tables, known)


def _finding(result: "StructureEvidence", alpha: float, layer: str, fixed: str) -> str:
    statistic = STATISTICS[result.statistic]
    figures = f"{statistic.title} {_words(result.observed)}"
    if not len(result.null_values):
        unique = "No other network has these degrees, so they already say it all"
        return f"{unique}, and e = 1 ({figures})."
    if not result.null_sd and not result.z:
        return f"Every network drawn with these {fixed} has {figures}, so no departure can show."
    figures += f" against {_words(result.null_mean)}"
    figures += f", z = {result.z:.1f}" if np.isfinite(result.z) else ""
    if not result.reject(alpha):
        return f"No departure from what the {fixed} imply is shown: {figures}."
    departure = (statistic.more if result.z > 0 else statistic.less).format(layer=layer)
    return f"The network {departure} than its {fixed} imply: {figures}."


def _words(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
