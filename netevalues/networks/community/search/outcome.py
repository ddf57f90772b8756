"""What a search adds to a result: the parts of its e-value, and how sure the groups are."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import softmax

from netevalues._utils.arrays import Floats
from netevalues._utils.notes import Note
from netevalues._utils.wording import count_of
from netevalues.engine import log_threshold
from netevalues.engine.merging import log_mean
from netevalues.engine.monte_carlo import cap_note, rank_log_evalue
from netevalues.results import report

ONE_GROUP, BEST, SUM, REWIRING = "one group", "best partition", "sum over partitions", "rewiring"

_SURE = 0.9
_PLAUSIBLE = 3.0  # nats below the best number of groups


@dataclass(frozen=True)
class Parts:
    """The e-values whose weighted mean is the evidence of a search. Those left out count as 0.

    `pvalue` is the rank among at most so many `draws` of rewired graphs.
    """

    weights: Mapping[str, float]
    logs: Mapping[str, float]
    draws: int
    pvalue: float = math.nan

    def log_evalue(self, without: str = "") -> float:
        """ln of the mean, also `without` one part."""
        logs = [self.logs.get(x, -math.inf) if x != without else -math.inf for x in self.weights]
        return log_mean(logs, list(self.weights.values()))

    @property
    def largest(self) -> str:
        """The part that adds the most."""
        return max(self.logs, key=lambda x: self.logs[x] + math.log(self.weights[x]))

    @property
    def method(self) -> str:
        """The further parts that were computed, to follow the method of the best partition."""
        return "".join(f", {name}" for name in (SUM, REWIRING) if name in self.logs)

    def rests_on_rewiring(self, alpha: float) -> bool:
        """Whether the null is rejected, and would not be without the rewired graphs."""
        return self.log_evalue(REWIRING) < log_threshold(alpha) <= self.log_evalue()

    def notes(self) -> list[Note]:
        """That the rewired graphs can show no more, if that limits the evidence."""
        if self.largest != REWIRING:
            return []
        share = math.log(self.weights[REWIRING])
        most = rank_log_evalue(0, self.draws) + share
        return cap_note(self.logs[REWIRING] + share, self.draws, math.exp(most))


@dataclass(frozen=True)
class Searched:
    """The `parts`, with each node's `certainty` and the evidence `by_number` of groups."""

    parts: Parts
    certainty: Floats
    by_number: Mapping[int, float]

    def numbers(self) -> pd.DataFrame:
        """The table of `CommunityEvidence.numbers_of_groups`."""
        frame = (
            pd.Series(self.by_number).sort_index().rename_axis("groups").to_frame("log_evidence")
        )
        return frame.assign(share=softmax(frame["log_evidence"].to_numpy()))

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON types. The certainties line up with the nodes of the partition."""
        parts = [
            {"name": name, "log_evalue": report.plain(self.parts.logs.get(name)), "weight": weight}
            for name, weight in self.parts.weights.items()
        ]
        return {
            "parts": parts,
            "certainty": report.plain(self.certainty.tolist()),
            "numbers_of_groups": report.plain_records(self.numbers(), "number")["numbers"],
        }

    def finding(self, beyond: str) -> str:
        """The sentence for a rejection that rests on rewiring. `beyond` is what that keeps."""
        return (
            f"The links cluster more than in rewired graphs that keep {beyond} "
            f"(p = {self.parts.pvalue:.2g}). Groups would do that, but so would triangles or "
            "geometry, and the groups shown are only a best guess."
        )

    def how(self, penalty: float, alpha: float) -> str:
        """How the evidence allows for the search, to follow "found on this graph"."""
        if self.parts.rests_on_rewiring(alpha):
            cap = ", and is at its cap" if self.parts.notes() else ""
            return f"the evidence is the graph's rank among rewired ones{cap}"
        if self.parts.largest in (SUM, REWIRING):
            return "the evidence is that of all partitions together, not of this one alone"
        paid = penalty - math.log(2 * self.parts.weights[BEST])
        return f"ln e includes a penalty of {paid:.2f} for that"

    def rows(self) -> list[report.Row]:
        """For the summary of a search that found groups."""
        best = max(self.by_number, key=self.by_number.__getitem__)
        near = [x for x, y in self.by_number.items() if y > self.by_number[best] - _PLAUSIBLE]
        words = f"The evidence is greatest for {count_of(best, 'group')}"
        words += f", and allows {min(near)} to {max(near)}. " if len(near) > 1 else ". "
        if not np.isnan(self.certainty).any():
            sure = np.count_nonzero(self.certainty >= _SURE)
            verb = (
                "is at least 90 % sure of its own"
                if sure == 1
                else "are at least 90 % sure of theirs"
            )
            words += f"{sure:,} of {len(self.certainty):,} nodes {verb}. "
        return [("How sure", words + "These figures describe, and are no test.")]
