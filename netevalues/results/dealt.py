"""What the results of all tests of dealt conditions share."""

import hashlib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, TypeVar

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues._utils.notes import Note, without_code
from netevalues._utils.wording import count_of, first_names, label_words
from netevalues.engine import Prior, log_threshold
from netevalues.engine.dealing.comparison import DRAWS, Comparison
from netevalues.engine.dealing.learning import Family, continued, sums_to_keep
from netevalues.engine.priors.learned import LearnedPrior
from netevalues.provenance.repeats import Provenance

from .evidence import Evidence
from .learning import unless_learned_from
from .report import Row

D = TypeVar("D", bound="DealtEvidence")

_MARGIN = 3  # by which the largest possible e-value must exceed 1/α, since the stake is spread
_NOTHING_LEARNED = Note(
    "nothing-learned",
    "No earlier batch has these conditions and these nodes or units, so this one is the first to "
    "be learned from, and most of the stake is held back for later ones.",
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DealtEvidence(Evidence):
    """An `Evidence` against conditions' being exchangeable among trials or subjects."""

    _comparison: Comparison
    _kept: Mapping[str, Floats] = field(default_factory=dict)
    _learned: bool = False

    @property
    def conditions(self) -> dict[Any, int]:
        """The number of trials or subjects of each condition."""
        design = self._comparison.design
        return dict(zip(design.conditions, design.counts.sum(axis=0).tolist(), strict=True))

    def learnable_scores(self) -> dict[str, Floats]:
        """Each condition's summed scores, and what each learned bet has won."""
        return dict(self._kept)

    def _exact_pvalue(self, resamples: int, rng: np.random.Generator) -> float:
        return self._comparison.pvalue(resamples, rng)

    def _per_condition(self, heading: str, values: Floats) -> dict[str, Floats]:
        """Columns for a table, from `values` by condition and row."""
        names = (f"{heading} {label_words(condition)}" for condition in self.conditions)
        return dict(zip(names, values, strict=True))

    def _conditions_row(self) -> Row:
        noun = self._comparison.design.noun
        each = (f"{label_words(x)} ({count_of(n, noun)})" for x, n in self.conditions.items())
        return "Conditions", f"{len(self.conditions)}: {first_names(each)}"

    def _too_few(self, alpha: float) -> Note | None:
        return None if self._learned else too_few(self._comparison, alpha)


def too_few(comparison: Comparison, alpha: float) -> Note | None:
    """A note if no data could be expected to take this design to 1/α, with the size that can."""
    design, needed = comparison.design, log_threshold(alpha) + math.log(_MARGIN)
    kinds, paired = len(design.conditions), bool(design.counts.max() == 1 < len(design.counts))
    # Two conditions of equal size can swap names, which leaves the evidence as it is.
    mixed = design.counts[design.counts.all(axis=1)]
    mirrored = kinds == 2 and bool((mixed[:, 0] == mixed[:, 1]).all())
    ceiling = design.log_count - mirrored * math.log(2)
    if ceiling >= needed or comparison.log_evalue >= log_threshold(alpha):
        return None

    def ceiling_with(each: int) -> float:
        ways = math.lgamma(kinds * each + 1) - kinds * math.lgamma(each + 1)
        return (each * math.lgamma(kinds + 1) if paired else ways) - (kinds == 2) * math.log(2)

    return Note(
        "too-few-items",
        "There are too few {noun}s to tell: whatever the data, e cannot exceed {ceiling:,.0f}, and "
        "even a plain difference may give only a third of that.",
        "To reach {level:g}, take at least {each} of each condition{within}, or add batches in a "
        "ledger.",
        noun=design.noun,
        ceiling=math.exp(ceiling),
        level=1 / alpha,
        each=next(n for n in count(1) if ceiling_with(n) >= needed),
        within=", in as many given groups" if paired else " that can be exchanged",
    )


def digest_of(names: Iterable[object]) -> str:
    """A short key for features of these names, by which a ledger matches those of its batches."""
    text = "\n".join(map(str, names)).encode(errors="backslashreplace")
    return hashlib.sha256(text).hexdigest()[:12]


def shared_fields(comparison: Comparison) -> dict[str, Any]:
    """The fields of a result that its `comparison` settles."""
    design = comparison.design
    dealings = f"{DRAWS} random permutations"
    if design.log_count < math.log(DRAWS + 1.5):
        dealings = f"all {round(math.exp(design.log_count))} permutations"
    within = f" within {len(design.counts):,} given groups" if len(design.counts) > 1 else ""
    return {
        "log_evalue": comparison.log_evalue,
        "null_name": "exchangeable",
        "method": f"likelihood ratios of ranks, and {dealings} of the conditions{within}",
        "seed": comparison.seed,
        "_comparison": comparison,
    }


def design_notes(comparison: Comparison) -> list[Note]:
    """What to say of items that cannot be exchanged, and of too few."""
    design = comparison.design
    idle = len(design.codes) - sum(map(len, design.blocks))
    words = (
        "{count:,} of the {items:,} {noun}s add no evidence, since their given group holds one "
        "condition only."
    )
    items = len(design.codes)
    note = Note(
        "not-exchanged", words, caution=4 * idle > items, count=idle, items=items, noun=design.noun
    )
    return [*([note] if idle else []), *filter(None, [too_few(comparison, 0.05)])]


def with_learning(result: D, families: Mapping[str, Family], data: Provenance, prior: Prior) -> D:
    """`result`, which bets on these `families` of scores as well if the `prior` is learned."""
    design = result._comparison.design
    kept = sums_to_keep(families, design)

    def test(chosen: Prior) -> D:
        if not isinstance(chosen, LearnedPrior):
            return replace(result, _kept=kept)
        log_evalue, won = continued(result.log_evalue, families, design, chosen.scores)
        first = [_NOTHING_LEARNED] if chosen.scores.keys().isdisjoint(kept) else []
        bets = "stake held back for later batches" if first else "bets learned from earlier batches"
        return replace(
            result,
            log_evalue=log_evalue,
            method=f"{result.method}; {bets}",
            notes=(*without_code(result.notes, "too-few-items"), *first),
            _kept=kept | won,
            _learned=True,
        )

    return unless_learned_from(data, prior, test)
