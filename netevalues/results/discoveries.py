"""Which of many groups, nodes or units stand out, at a false discovery rate."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from netevalues._utils.arrays import Ints
from netevalues.engine.merging import bh, e_bh


def discovery_table(
    kind: str, names: Iterable[Hashable], columns: Mapping[str, Any], alpha: float
) -> pd.DataFrame:
    """A row for each of `names`, with a verdict as `reject`.

    It is that of e-BH on the column `log_evalue`. If there is a column `pvalue`, which must be
    exact, it is that of Benjamini–Hochberg on those.
    """
    index = names if isinstance(names, pd.Index) else pd.Index(list(names), tupleize_cols=False)
    frame = pd.DataFrame(columns, index if index.nlevels > 1 else index.rename(kind))
    basis, rule = ("pvalue", bh) if "pvalue" in columns else ("log_evalue", e_bh)
    frame.insert(list(columns).index(basis) + 1, "reject", rule(frame[basis], alpha))
    return frame


def discovered(log_evalues: ArrayLike, alpha: float) -> Ints:
    """The positions that e-BH rejects, those with the most evidence first."""
    return np.argsort(-np.asarray(log_evalues), kind="stable")[: e_bh(log_evalues, alpha).sum()]
