"""What a sequence says of its batches."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, starmap

import numpy as np

from netevalues._utils.notes import Note, as_note, caution
from netevalues._utils.wording import count_of
from netevalues.engine import Table, log_threshold
from netevalues.results import methods
from netevalues.results.report import Row

from .batch import Batch
from .limits import overlap_caution
from .tally import Tally

_FIRST_LISTED, _LAST_LISTED, _MOST_WARNINGS, _MOST_READINGS = 3, 7, 3, 20
_DIFFERS = (
    "{label!r} tests a different null ({null}) than the first batch ({first}): the product is "
    "evidence only against both holding together."
)
_EQUAL = (
    "The file of {label!r} has the same {same} as that of {to!r}: the product is valid only if it "
    "is new data all the same."
)
_GROWN = (
    "The file of {label!r} was read {times} times, and its counts only grew. If they include the "
    "earlier ones, the product is void: give only the new data."
)
_ALLOWED = "The data looks like that of {earlier!r}. The product holds only if it is new."


def _batches(count: int) -> str:
    return f"{count:,} {'batch' if count == 1 else 'batches'}"


def differs(batch: Batch, first: Batch) -> bool:
    """Whether `batch` tests another null than the `first` of its sequence."""
    return (batch.test, batch.null_name) != (first.test, first.null_name)


def notes_on(batches: Sequence[Batch]) -> tuple[Note, ...]:
    """Warnings about batches that test another null, or whose file repeats an earlier one."""
    notes = list(_grown(batches))
    files: dict[tuple[object, ...], str] = {}
    for number, batch in enumerate(batches, start=1):
        label = batch.name(number)
        if differs(batch, batches[0]):
            own, first = (f"{x.test}, {x.null_name}" for x in (batch, batches[0]))
            notes.append(Note("different-null", _DIFFERS, label=label, null=own, first=first))
        for same, content in _contents(batch):
            if content in files:
                notes.append(Note("equal-file", _EQUAL, label=label, same=same, to=files[content]))
                break
            files[content] = label
    return tuple(notes)


def _grown(batches: Sequence[Batch]) -> Iterator[Note]:
    """Table files that were read again with no count lower, every time, as running totals are."""
    files: dict[tuple[str, str], list[tuple[str, Table]]] = {}
    for number, batch in enumerate(batches, start=1):
        origin, table = batch.sources[0].origin, batch.tables.get(batch.main)
        if origin and table and batch.sources[0].of_counts:
            files.setdefault((origin.place, origin.section), []).append((batch.name(number), table))
    for (label, *_), tables in (zip(*each, strict=True) for each in files.values()):
        if len(tables) > 1 and all(starmap(_is_within, pairwise(tables))):
            yield Note("grown-file", _GROWN, label=label, times=len(tables))


def _is_within(old: Table, new: Table) -> bool:
    before, after = (
        dict(zip(map(str, x.labels), np.column_stack([x.ones, x.sizes - x.ones]), strict=True))
        for x in (old, new)
    )
    return old.size < new.size and all((x <= after.get(key, 0)).all() for key, x in before.items())


def _contents(batch: Batch) -> Iterator[tuple[str, tuple[object, ...]]]:
    """The bytes of the batch's file, and for a table also its counts, which packing keeps."""
    source, table = batch.sources[0], batch.tables.get(batch.main)
    if origin := source.origin:
        used = source.fingerprint.spans if source.fingerprint else None
        yield "bytes", (origin.sha256, origin.section, origin.part, used)
        if table and source.of_counts:
            yield "counts", (table.ones.tobytes(), table.sizes.tobytes())


def cautions_of(tally: Tally) -> tuple[Note, ...]:
    """Allowed repeats, the batches' distinct cautions with who raised each, then overlaps."""
    batches, raised = tally.batches, dict[Note, list[str]]()
    for number, earlier in tally.waived:
        allowed = caution("repeat-allowed", _ALLOWED, earlier=batches[earlier - 1].name(earlier))
        raised.setdefault(allowed, []).append(batches[number - 1].name(number))
    for number, batch in enumerate(batches, start=1):
        for text in batch.cautions:
            raised.setdefault(as_note(text), []).append(batch.name(number))
    words = "In {batch!r}: {said}", "In {batch!r} and {others:,} more: {said}"
    own = tuple(
        caution(said.code, words[bool(others)], batch=first, others=len(others), said=said)
        for said, (first, *others) in raised.items()
    )
    return own + tuple(
        overlap_caution(batches[n - 1].name(n), batches[x.number - 1].name(x.number), x)
        for n, x in tally.suspected
    )


def batch_rows(batches: Sequence[Batch], running: Sequence[float]) -> list[Row]:
    """A row for each batch; of a long sequence, for the first and the last few."""

    def row(number: int) -> Row:
        batch = batches[number - 1]
        figures = f"ln e = {batch.log_evalue:.2f}, running {running[number]:.2f}"
        return f"{number}.", f"{batch.name(number)}: {figures}"

    numbers = range(1, len(batches) + 1)
    if (hidden := len(batches) - _FIRST_LISTED - _LAST_LISTED) < 3:
        return list(map(row, numbers))
    gap = "…", f"{hidden:,} more batches: see to_frame() (netevalues ledger --csv)"
    return [*map(row, numbers[:_FIRST_LISTED]), gap, *map(row, numbers[-_LAST_LISTED:])]


def first_few(texts: Sequence[str], noun: str) -> list[str]:
    """The first few of `texts`, and how many more there are."""
    hidden = len(texts[_MOST_WARNINGS:])
    more = [f"{count_of(hidden, f'more {noun}')}: see to_dict() (--json)."] if hidden else []
    return [*texts[:_MOST_WARNINGS], *more]


def finding(running: Sequence[float], alpha: float) -> str:
    """When the product first rejected, if it did."""
    threshold, count = log_threshold(alpha), len(running) - 1
    if crossing := next((number for number, x in enumerate(running) if x >= threshold), 0):
        return f"The evidence rejected the null after batch {crossing:,} of {count:,}."
    return f"After {_batches(count)}, the null is not rejected."


def readings(batches: Sequence[Batch]) -> list[str]:
    """The notes of the first batches."""
    notes = [
        f"{batch.name(number)}: {' '.join(batch.notes)}"
        for number, batch in enumerate(batches, start=1)
        if batch.notes
    ]
    hidden = len(notes[_MOST_READINGS:])
    return notes[:_MOST_READINGS] + (
        [f"The ledger has those of {hidden:,} more."] if hidden else []
    )


def methods_of(tally: Tally, alpha: float) -> str:
    """The methods paragraph of a sequence."""
    batches, peak = tally.batches, tally.peak
    waived = f", {len(tally.waived):,} of which looked like earlier data," if tally.waived else ""
    sentences = [
        f"The e-values of {_batches(len(batches))}{waived} were multiplied. For new data, Ville's "
        "inequality makes that level hold at every look, whenever collection stopped."
    ]
    for null in list(dict.fromkeys(batch.null for batch in batches))[:_MOST_WARNINGS]:
        sentences.append(f"The null hypothesis was that {methods.clause(null)}")
    ways = list(dict.fromkeys(batch.method for batch in batches))
    sentences += (
        [f"The batches' e-values were made thus: {'; '.join(ways[:_MOST_WARNINGS])}."]
        if ways
        else []
    )
    reached = methods.outcome(peak, peak >= log_threshold(alpha))
    sentences.append(f"Against the null the product reached {reached}.")
    sentences += [f"It ended at ln e = {last:.2f}."] if (last := tally.running[-1]) < peak else []
    seeds = list({batch.seed for batch in batches if batch.seed is not None})
    return methods.paragraph(sentences, alpha, seeds)
