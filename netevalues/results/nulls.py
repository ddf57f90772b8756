"""Several nulls on the same data, from the narrowest to the widest."""

from collections.abc import Sequence
from dataclasses import replace

from .evidence import E


def nested(results: Sequence[E]) -> E:
    """The last of `results`, holding all of them as its `nulls`.

    Each null must lie within the next, so that the last e-value is valid against them all.
    """
    return replace(results[-1], nulls={result.null_name: result for result in results})
