"""A comparison of networks in words."""

from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from netevalues._utils.wording import count_of, first_names, label_words
from netevalues.engine import log_threshold
from netevalues.results.account import Account

if TYPE_CHECKING:
    from .result import ComparisonEvidence


def account(result: "ComparisonEvidence", alpha: float) -> Account:
    """Whether the networks differ, at which links and nodes, and in overall strength."""
    links, nodes = (
        table(alpha).sort_values("log_evalue", ascending=False, kind="stable")
        for table in (result.links, result.nodes)
    )
    cohort, rows = result._cohort, [result._conditions_row()]
    kind = f"{'directed ' * cohort.directed}{'weighted' if cohort.weighted else 'binary'}"
    rows.append(("Networks", f"{len(nodes):,} nodes and {count_of(len(links), kind + ' link')}"))
    for heading, table in (("Links", links), ("Nodes", nodes)):
        if table["reject"].any():
            named = first_names(map(label_words, table.index[table["reject"]]))
            rows.append((heading, f"At false discovery rate {alpha:g}: {named}"))
    return Account(
        result._too_few(alpha) or _finding(result, links, nodes, alpha),
        rows,
        {"Where the networks differ, by link and by node.": partial(result.plot, alpha=alpha)},
        {
            "Links, with those that differ marked by e-BH": lambda: links.reset_index("target"),
            "Nodes, with those that differ marked by e-BH": lambda: nodes,
            "Subjects": result.to_frame,
        },
        title="Comparison of networks",
    )


def _extremes(result: "ComparisonEvidence", means: pd.Series) -> str:
    values, names = means.to_numpy(dtype=float), list(map(label_words, result.conditions))
    order = values.argsort(kind="stable")
    return " and ".join(f"{values[at]:.3g} for {names[at]}" for at in (order[-1], order[0]))


def _finding(
    result: "ComparisonEvidence", links: pd.DataFrame, nodes: pd.DataFrame, alpha: float
) -> str:
    subjects, weighted = count_of(len(result._cohort.subjects), "subject"), result._cohort.weighted
    named_links, named_nodes = int(links["reject"].sum()), int(nodes["reject"].sum())
    if not (result.reject(alpha) or named_links or named_nodes):
        return f"The networks are not shown to differ between the conditions, in {subjects}."
    where = (
        f"at {named_links:,} of {count_of(len(links), 'link')} and {named_nodes:,} of "
        f"{len(nodes):,} nodes"
        if named_links or named_nodes
        else "though no single link or node can be named"
    )
    sentences = [f"The networks of {subjects} differ between the conditions, {where}."]
    means = links.iloc[:, -len(result.conditions) :]
    if named_links:
        what = "mean weight" if weighted else "share of subjects"
        clearest = f"The clearest link is {label_words(links.index[0])}"
        sentences.append(f"{clearest}: its {what} is {_extremes(result, means.iloc[0])}.")
    if result._comparison.feature_log_evalues[-1] >= log_threshold(alpha):
        what = "total weight" if weighted else "number of links"
        sentences.append(f"The {what} differs too: {_extremes(result, means.sum())}.")
    return " ".join(sentences)
