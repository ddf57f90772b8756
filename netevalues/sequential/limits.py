"""What a sequence says where it suspects a repeat, or could not have noticed one."""

from collections import defaultdict
from collections.abc import Sequence

from netevalues._utils.notes import Note, caution
from netevalues.provenance.overlap import can_tell
from netevalues.provenance.repeats import Match
from netevalues.provenance.sketch import Sketch

from .batch import Batch

_UNNOTICED = "A partial repeat could go unnoticed in {batches:listed}."
_NO_SKETCH = "No sketch is kept of counts, of small, dense or regular data, or by earlier releases."
_TOO_COARSE = "The sketch of the largest batch is too coarse for so little data."
_OTHER_BINS = "Spikes that were cut by hand are compared only in bins of the same size."


def overlap_caution(later: str, earlier: str, match: Match) -> Note:
    """That two batches share more than chance explains, though both may be new."""
    return caution(
        "overlap-suspected",
        "Of the smaller of {earlier!r} and {later!r}, about {share:.0%} is in the other too, which "
        "is more than chance explains.",
        "If they overlap, or the same ties persist, take their mean (merge), not their product.",
        earlier=earlier,
        later=later,
        share=match.share,
    )


def _is_of_subjects(batch: Batch) -> bool:
    """Whether any part of it is some of its further sources, each of which is known whole."""
    further = batch.sources[1:]
    return bool(further) and all(
        not x.result and x.fingerprint and x.fingerprint.identifying for x in further
    )


def unchecked(batches: Sequence[Batch]) -> tuple[Note, ...]:
    """For each reason, the batches whose overlap with another would have gone unnoticed."""
    wholes = {source.whole() for batch in batches for source in batch.sources}
    if len(batches) < 2 or (len(wholes) == 1 and None not in wholes):
        return ()  # spans of one recording are compared exactly
    bare, kinds = [], defaultdict[str, list[tuple[str, Sketch]]](list)
    for number, batch in enumerate(batches, start=1):
        sketches = [sketch for source in batch.sources for sketch in source.sketches]
        bare += [] if sketches or _is_of_subjects(batch) else [batch.name(number)]
        for sketch in sketches:
            kinds[sketch.kind].append((batch.name(number), sketch))
    small: list[str] = []
    for named in kinds.values():
        largest = min((sketch for _, sketch in named), key=lambda sketch: sketch.bound)
        small += [name for name, sketch in named if not can_tell(sketch, largest)]
    sized = [(name, x.bin_size) for name, x in kinds["spikes"] if x.bin_size]
    rebinned = [name for name, size in sized if abs(size / sized[0][1] - 1) > 1e-9]
    notes = (
        Note("no-sketch", _UNNOTICED, _NO_SKETCH, batches=bare),
        Note("sketch-too-coarse", _UNNOTICED, _TOO_COARSE, batches=dict.fromkeys(small)),
        Note("other-bin-size", _UNNOTICED, _OTHER_BINS, batches=dict.fromkeys(rebinned)),
    )
    return tuple(note for note in notes if note.values["batches"])
