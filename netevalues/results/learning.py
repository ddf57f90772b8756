"""What was learned from some data must not be used unpaid on that same data."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cache

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues.engine import Prior, PriorLike, as_prior
from netevalues.engine.priors.learned import LearnedPrior
from netevalues.provenance.repeats import Provenance, Seen

from .evidence import E

_NOT_LEARNED = caution(
    "learned-on-this-data",
    "The learned prior was fitted on this very data, so the adaptive one took its place. A product "
    "needs new data.",
)
_TOO_ALIKE = caution(
    "too-alike",
    "These counts are closer to an earlier batch's than new data would be, so nothing was gained "
    "by learning. If the two overlap, or ties persist, take their mean (merge), not their product.",
)
_PERHAPS_SEEN = Note(
    "perhaps-seen",
    "This batch is much the same as one that the prior was fitted on, perhaps by chance, so the "
    "smaller of the learned and the adaptive prior's e-values stands.",
)


class FoundPartition(dict[Hashable, Hashable]):
    """The group of each node, with the `sources` on which a search found them."""

    def __init__(self, groups: Mapping[Hashable, Hashable], sources: Sequence[Provenance]) -> None:
        super().__init__(groups)
        self.sources = sources

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (dict(self), self.sources)

    def copy(self) -> "FoundPartition":
        """A copy that knows the same sources."""
        return FoundPartition(self, self.sources)

    def came_from(self, data: Provenance) -> bool:
        """Whether it was found on `data`, or may have been. Paying for it is always valid."""
        seen = Seen()
        for source in self.sources:
            seen.add(1, source)
        return seen.may_hold(data, 1)


class SequencePrior(LearnedPrior):
    """A learned prior that knows the data behind it: the first `batches` of those `seen`."""

    seen: Seen
    batches: int


def _marked(result: E, data: Provenance) -> E:
    if not (data.origin or data.fingerprint):
        return result
    nulls = {name: _marked(part, data) for name, part in result.nulls.items()}
    return replace(result, origin=data.origin, fingerprint=data.fingerprint, nulls=nulls)


def unless_learned_from(
    data: Provenance | Callable[[], Provenance], prior: Prior, test: Callable[[Prior], E]
) -> E:
    """`test(prior)`, marked with the file and fingerprint of `data`, if the prior has not seen it.

    Data that is merely very like an earlier batch may be new or not. The smaller of two e-values,
    one of which learned nothing, is valid in either case. A function that gives `data` is called as
    late as can be, since a pass that counts data can also sketch it.
    """
    source = cache(data) if callable(data) else lambda: data

    def run(chosen: Prior) -> E:
        return _marked(test(chosen), source())

    if not isinstance(prior, SequencePrior):
        return run(prior)
    if (found := prior.seen.find([source()], prior.batches)) and found.certain:
        result = run(as_prior("adaptive"))
        return replace(result, cautions=(*result.cautions, _NOT_LEARNED))
    result = run(prior)
    if result.log_evalue > 0 and prior.has_seen_the_like(result.learnable_tables()):
        note = _TOO_ALIKE
    elif prior.seen.may_hold(source(), prior.batches):
        note = _PERHAPS_SEEN
    else:
        return result
    result = min(result, run(as_prior("adaptive")), key=lambda x: x.log_evalue)
    return replace(result, notes=(*result.notes, note))


def unused_prior(prior: Prior) -> list[Note]:
    """A note if a prior was chosen, for a null hypothesis whose test takes none."""
    words = "The {prior} prior was not used: this test has its own."
    return [] if prior is as_prior("adaptive") else [Note("prior-unused", words, prior=prior.name)]


def adaptive_or_learned(prior: PriorLike, subject: str) -> Prior:
    """`prior`, for the tests of a `subject` that take no other kind."""
    chosen = as_prior(prior)
    if not isinstance(chosen, LearnedPrior) and chosen.name != "adaptive":
        raise InputError(f"{subject} have no choice of prior; leave out ", Option("prior"))
    return chosen
