"""A degree result in words."""

from functools import partial
from typing import TYPE_CHECKING

from netevalues._utils.arrays import Floats
from netevalues._utils.wording import count_of, first_names
from netevalues.results.account import Account
from netevalues.results.discoveries import discovered

if TYPE_CHECKING:
    from .result import DegreeEvidence


def account(
    result: "DegreeEvidence", alpha: float, node_logs: Floats, null_deviation: float
) -> Account:
    """The spread of the degrees beside the null's, and the nodes that stand out."""
    degrees, labels, parts = result.table.ones, result.table.labels, []
    named = discovered(node_logs, alpha)
    is_more = degrees[named] >= degrees.mean()
    for words, found in (("more", named[is_more]), ("fewer", named[~is_more])):
        if len(found):
            names = first_names(labels[int(at)] for at in found)
            parts.append(f"{len(found):,} with {words} links than the rest ({names})")
    lead = "differ by more than chance" if result.reject(alpha) else "are not shown to differ"
    hub = str(labels[int(degrees.argmax())])
    return Account(
        f"The degrees of the {count_of(len(degrees), 'node')} {lead}: from {degrees.min():,} to "
        f"{degrees.max():,} ({f'node {hub}' if hub.isdecimal() else hub}), with standard "
        f"deviation {degrees.std():,.2f} where the null expects {null_deviation:,.2f}.",
        [("Stand out", "; ".join(parts))] if parts else [],
        {"The degrees in falling order, beside their range under the null.": result.plot},
        {"Nodes, with those that stand out marked by e-BH": partial(result.nodes, alpha)},
        title="Degree heterogeneity test",
    )
