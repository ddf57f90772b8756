"""The two null hypotheses for trials, each with its bets on one unit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

from netevalues._utils.arrays import Floats, Ints
from netevalues.spikes import keys

from .bets.betting import ShiftBets
from .cells import Cells, TrialCounts
from .rotation.bets import RotationBets

ResponseNull = Literal["shift", "rotation"]

ALTERNATIVE = "Some unit fires more, or less, at some time within the trials."


class Bets(Protocol):
    """Fair bets with prior weights that sum to 1. The first are each on one of `spans` of cells."""

    @property
    def spans(self) -> Ints: ...

    @property
    def log_weights(self) -> Floats: ...

    def log_wealth(self, counts: TrialCounts, trials: int) -> Floats:
        """What each bet wins, at stakes that suit an experiment of `trials` in all."""


@dataclass(frozen=True)
class Null:
    """A null hypothesis in `words`, its `bets`, and the `key` of a score in a ledger."""

    words: str
    method: str
    bets: Callable[[Cells, int], Bets]  # from the cells, and the trials of all units
    key: Callable[[str], str]
    needs_whole_trials: bool


NULLS: dict[ResponseNull, Null] = {
    "shift": Null(
        "Whatever came before it, each trial could have been shifted in time: bursts, rhythms and "
        "rates that differ between trials are allowed.",
        "bets on spans of every length",
        ShiftBets,
        str,
        needs_whole_trials=False,
    ),
    "rotation": Null(
        "Each trial could have been shifted circularly: rates that differ between trials are "
        "allowed, and so are bursts much shorter than a trial.",
        "spans and learned shapes against their mean over rotations",
        lambda cells, _: RotationBets(cells),
        keys.rotated,
        needs_whole_trials=True,
    ),
}
