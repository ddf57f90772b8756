"""A sequence as JSON text, and back."""

import base64
import json
import math
from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any, get_args

import numpy as np

from netevalues._utils.arrays import Floats
from netevalues._utils.errors import InputError, check_probability
from netevalues._utils.notes import UNCODED, Note, as_note
from netevalues.engine import Table, make_table
from netevalues.provenance.origin import Origin
from netevalues.provenance.repeats import Fingerprint, Provenance
from netevalues.provenance.sketch import ALL, SIZE, Kind, Sketch
from netevalues.results import report
from netevalues.results.effect import Contrast

from .batch import Batch

FORMAT = "netevalues-ledger"
VERSION = 2

_NONE = type(None)
_ORIGIN_FIELDS = ("path", "sha256", "part")
# What the released formats left to be told from the name of the test.
_RELEASED_OF_COUNTS = ("contingency",)
_COMPARED = {("contingency", "equal"): "table", ("community", "er"): "planted"}
_PLAIN_FIELDS: dict[str, tuple[type, ...]] = {
    "label": (str, _NONE),
    "test": (str,),
    "null_name": (str,),
    "null": (str,),
    "method": (str,),
    "seed": (int, _NONE),
    "allow_repeat": (bool,),
    "key": (str,),
}


def _sketch_to_json(x: Sketch) -> dict[str, Any]:
    figures = {"bound": f"{x.bound:016x}", "count": x.count, "chance": x.chance}
    hashes = base64.b64encode(x.packed).decode()
    return {"kind": x.kind, **figures, "bin_size": x.bin_size, "hashes": hashes}


def _fingerprint_to_json(x: Fingerprint) -> dict[str, Any]:
    whole = {"digests": x.digests, "spans": x.spans, "pieces": x.pieces, "telling": x.identifying}
    return whole | {"sketches": list(map(_sketch_to_json, x.sketches))}


def _source_to_json(source: Provenance) -> dict[str, Any]:
    file, content = source.origin, source.fingerprint
    kept = ("sha256", "part", "span", "section", "place")
    origin = file and {"path": file.name, **{name: getattr(file, name) for name in kept}}
    known_by = {"origin": origin, "fingerprint": content and _fingerprint_to_json(content)}
    return {"result": source.result, "test": source.test, "of_counts": source.of_counts, **known_by}


def _batch_to_json(batch: Batch) -> dict[str, Any]:
    tables = {name: {"name": name, **report.plain_table(t)} for name, t in batch.tables.items()}
    found, pair = batch.partition, batch.contrast
    return {
        "label": batch.label,
        "log_evalue": batch.log_evalue if math.isfinite(batch.log_evalue) else "-inf",
        **{name: getattr(batch, name) for name in _PLAIN_FIELDS},
        "notes": batch.notes,
        **report.plain_cautions(batch.cautions),
        "sources": list(map(_source_to_json, batch.sources)),
        "table": tables.pop(batch.main, {"name": batch.main, **report.plain_table(None)}),
        "other_tables": list(tables.values()),
        "partition": None if found is None else report.plain_partition(found),
        "contrast": pair and {**report.plain_table(pair.table), "penalty": pair.penalty},
        "scores": {name: values.tolist() for name, values in batch.scores.items()},
    }


def dumps(identity: str, alpha: float, batches: Sequence[Batch]) -> str:
    """The text of a ledger, with one line for each field of a batch."""

    def fields(values: dict[str, Any], indent: str) -> str:
        return ",\n".join(
            f"{indent}{json.dumps(name)}: {json.dumps(value, allow_nan=False, ensure_ascii=False)}"
            for name, value in values.items()
        )

    head = fields({"format": FORMAT, "version": VERSION, "id": identity, "alpha": alpha}, "  ")
    body = ",".join(f"\n    {{\n{fields(_batch_to_json(b), ' ' * 6)}\n    }}" for b in batches)
    return f'{{\n{head},\n  "batches": [{body}\n  ]\n}}\n'


def _field(record: Any, name: str, *kinds: type) -> Any:
    if not isinstance(record, dict) or name not in record:
        raise ValueError(f"{name!r} is missing")
    if type(record[name]) not in kinds:
        raise ValueError(f"{name!r} is {json.dumps(record[name])[:40]}")
    return record[name]


def _label(value: Any) -> Hashable:
    if isinstance(value, dict):
        raise ValueError("a label is a JSON object")
    return tuple(map(_label, value)) if isinstance(value, list) else value


def _table(record: Any) -> Table | None:
    ones, sizes, labels = (_field(record, name, list) for name in ("ones", "sizes", "labels"))
    return make_table(ones, sizes, map(_label, labels)) if ones or sizes or labels else None


def _numbers(values: Any, name: str) -> list[float]:
    if type(values) is not list or not all(type(x) is float and math.isfinite(x) for x in values):
        raise ValueError(f"{name!r} is not a list of numbers")
    return values


def _span(values: Any) -> tuple[float, float]:
    start, stop = _numbers(values, "span")
    return start, stop


def _texts(record: Any, name: str) -> tuple[str, ...]:
    return tuple(map(str, _field(record, name, list)))


def _origin(record: Any) -> Origin:
    path, sha256, part, section, place = (
        _field(record, name, str) for name in (*_ORIGIN_FIELDS, "section", "place")
    )
    span = _field(record, "span", list, _NONE)
    return Origin(path, sha256, part, None if span is None else _span(span), section, place)


def _origin_of_version_1(record: Any) -> Origin:
    """It has a whole path, and a span in words alone: "0 to 60 s", "bin 0 to 50" or two dates."""
    origin = Origin(*(_field(record, name, str) for name in _ORIGIN_FIELDS))
    start, _, stop = origin.part.removeprefix("bin ").removesuffix(" s").partition(" to ")
    for read in (float, _posix_seconds):
        with suppress(ValueError):
            return origin.during(read(start), read(stop), origin.part)
    return origin


def _posix_seconds(text: str) -> float:
    date = datetime.fromisoformat(text)
    return date.replace(tzinfo=date.tzinfo or UTC).timestamp()


def _sketch(record: Any) -> Sketch:
    sketch = Sketch(
        _field(record, "kind", str),
        base64.b64decode(_field(record, "hashes", str), validate=True),
        int(_field(record, "bound", str), 16),
        _field(record, "count", int),
        float(_field(record, "chance", float, int)),
        _field(record, "bin_size", float, int, _NONE),
    )
    hashes = sketch.hashes
    fits = 0 < len(hashes) <= min(SIZE, sketch.count) and int(hashes[-1]) <= sketch.bound <= ALL
    rising = (hashes[1:] > hashes[:-1]).all()
    if not (fits and rising and 0 <= sketch.chance <= 1 and sketch.kind in get_args(Kind)):
        raise ValueError("'sketches' holds one that no data could give")
    return sketch


def _sketches_of_release_2(pieces: Sequence[str]) -> tuple[Sketch, ...]:
    """Release 0.2.0 kept the lowest hashes of a raster's runs, but only of those beyond chance."""
    runs = sorted({int(x.removeprefix("piece:"), 16) for x in pieces if x.startswith("piece:")})
    hashes = np.array(runs, dtype=np.uint64)
    return (Sketch.of("spikes", hashes, runs[-1], len(runs), 0.0),) if runs else ()


def _fingerprint(record: Any) -> Fingerprint:
    spans, pieces = _field(record, "spans", list, _NONE), _texts(record, "pieces")
    return Fingerprint(
        _texts(record, "digests"),
        None if spans is None else tuple(map(_span, spans)),
        pieces,
        _field(record, "telling", bool),
        tuple(map(_sketch, _field(record, "sketches", list)))
        if "sketches" in record
        else _sketches_of_release_2(pieces),
    )


def _source(record: Any, version: int) -> Provenance:
    test, file = _field(record, "test", str), _field(record, "origin", dict, _NONE)
    origin = (_origin if version > 1 else _origin_of_version_1)(file) if file else None
    of_counts = bool(record.get("of_counts", test in _RELEASED_OF_COUNTS))
    content = _field(record, "fingerprint", dict, _NONE) if version > 1 else None
    fingerprint = _fingerprint(content) if content else None
    return Provenance(test, origin, fingerprint, _field(record, "result", str), of_counts)


def _cautions(record: Any) -> tuple[Note, ...]:
    """Release 0.2.0 stored their words alone."""
    texts = _texts(record, "cautions")
    codes = _texts(record, "caution_codes") if "caution_codes" in record else [UNCODED] * len(texts)
    return tuple(as_note(*pair, caution=True) for pair in zip(texts, codes, strict=True))


def _contrast(record: Any) -> Contrast | None:
    if record is None:
        return None
    table, penalty = _table(record), float(_field(record, "penalty", float, int))
    if table is None or len(table) != 2 or not 0 <= penalty < math.inf:
        raise ValueError("'contrast' is not two groups and a penalty")
    return Contrast(table, penalty)


def _contrast_of_version_1(record: Any, tables: Mapping[str, Table]) -> Contrast | None:
    """It is among the tables, unless a penalty was paid, which was not stored."""
    kind = _field(record, "test", str), _field(record, "null_name", str)
    table = tables.get(_COMPARED.get(kind, ""))
    return Contrast(table) if table and len(table) == 2 and not record["partition"] else None


def _added_in_version_2(record: Any) -> dict[str, Any]:
    scores: dict[str, Floats] = {
        name: np.array(_numbers(values, name))
        for name, values in _field(record, "scores", dict).items()
    }
    contrast = _contrast(_field(record, "contrast", dict, _NONE))
    return {"cautions": _cautions(record), "contrast": contrast, "scores": scores}


def _batch(record: Any, version: int) -> Batch:
    log_evalue = _field(record, "log_evalue", float, int, str)
    if log_evalue != "-inf" and (isinstance(log_evalue, str) or not math.isfinite(log_evalue)):
        raise ValueError(f"'log_evalue' is {log_evalue!r}")
    tables = [_field(record, "table", dict), *_field(record, "other_tables", list)]
    partition = _field(record, "partition", dict, _NONE)
    if partition is not None:
        nodes, groups = (map(_label, _field(partition, name, list)) for name in ("nodes", "groups"))
        partition = dict(zip(nodes, groups, strict=True))
    kept = {_field(x, "name", str): table for x in tables if (table := _table(x))}
    if not (sources := tuple(_source(x, version) for x in _field(record, "sources", list))):
        raise ValueError("'sources' is empty")
    later: dict[str, Any] = (
        _added_in_version_2(record)
        if version > 1
        else {"cautions": (), "contrast": _contrast_of_version_1(record, kept)}
    )
    return Batch(
        log_evalue=float(log_evalue),
        notes=_texts(record, "notes"),
        main=_field(tables[0], "name", str),
        tables=kept,
        partition=partition,
        sources=sources,
        **later,
        **{name: _field(record, name, *kinds) for name, kinds in _PLAIN_FIELDS.items()},
    )


def loads(data: bytes, name: str) -> tuple[str, float, list[Batch]]:
    """The identity, level and batches of the ledger called `name`."""
    place = ""
    try:
        record = json.loads(data)
        if _field(record, "format", str) != FORMAT:
            raise ValueError(f"'format' is not {FORMAT!r}")
        if 1 <= (version := _field(record, "version", int)) <= VERSION:
            identity = _field(record, "id", str)
            alpha = check_probability("alpha", _field(record, "alpha", float))
            batches = []
            for number, entry in enumerate(_field(record, "batches", list), start=1):
                place = f"in batch {number}, "
                batches.append(_batch(entry, version))
            return identity, alpha, batches
    except (ValueError, OverflowError, RecursionError) as error:
        raise InputError(
            f"{name} is damaged or not a ledger ({place}{error}); it was left untouched: "
            "restore it from a copy, or name another file"
        ) from None
    raise InputError(
        f"{name} is a ledger of version {version}, but this netevalues reads 1 to {VERSION}; "
        "it was left untouched: upgrade netevalues"
    )
