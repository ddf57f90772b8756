"""Which of many groups, nodes or units stand out, at a false discovery rate."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from netevalues._utils.arrays import Ints
from netevalues.engine import e_bh


def discovery_table(
    kind: str, names: Iterable[Hashable], columns: Mapping[str, Any], alpha: float
) -> pd.DataFrame:
    """A row for each of `names`, with the verdict of e-BH as `reject` after its `log_evalue`."""
    index = names if isinstance(names, pd.Index) else pd.Index(list(names), tupleize_cols=False)
    frame = pd.DataFrame(columns, index if index.nlevels > 1 else index.rename(kind))
    frame.insert(list(columns).index("log_evalue") + 1, "reject", e_bh(frame["log_evalue"], alpha))
    return frame


def discovered(log_evalues: ArrayLike, alpha: float) -> Ints:
    """The positions that e-BH rejects, those with the most evidence first."""
    return np.argsort(-np.asarray(log_evalues), kind="stable")[: e_bh(log_evalues, alpha).sum()]
