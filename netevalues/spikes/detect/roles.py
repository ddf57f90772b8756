"""What headings and the names of variables suggest: a role, and a unit of time."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Literal

from netevalues.io.columns.cells import word, words_of
from netevalues.spikes.data.time_units import ANY_UNIT, TimeUnit, unit_spelled

Role = Literal["time", "unit", "trial", "channel", "well"]

# Each role's headers, from the most specific to the least, without case, spaces or punctuation.
# "th" and "thr" are thresholds, not times in hours.
_TIME = rf"(?:spike|spk)?(?:times?|timestamps?|t(?!hr?$))(?:in)?({ANY_UNIT}|samples)?"
_ID = r"s?(?:(?:id|name|label|number|num)s?|no|nr|index|idx)?"
_CHANNEL = rf"(?:channel|chan|ch|electrode){_ID}"
_ROLES: dict[Role, tuple[str, ...]] = {
    "time": (_TIME, r"(?:spike)?samples?(?:index|number)?|spikes?|seconds|ms"),
    "unit": (rf"(?:spike)?(?:unit|cluster|neuron|cell|sender){_ID}", _CHANNEL, r"g?id|name|label"),
    "trial": (rf"(?:spike)?(?:trial|sweep|repeat|repetition){_ID}",),
    "channel": (_CHANNEL,),
    "well": (rf"well{_ID}",),
}
_MENTIONS = {  # anywhere among the words of a name
    "spikes": r"spk|spike|train|raster",
    "units": r"unit|neuron|cluster|\bcells?\b|chan|\bch\d*\b",
    "trials": r"trial|sweep|\b(?:repeat|repetition|rep)s?\d*\b",
    "events": r"event|stim|onset|trig|ttl|\b(?:ev|evts?|cues?|tones?|trials?)\b",
    "no events": r"spk|spike|raster|\b(?:units?|neurons?|clusters?|st)\b",  # stimuli have trains
    "ends": r"\b(?:off|offsets?|ends?|stops?|durations?)\b",
}


def columns_for(role: Role, headers: Iterable[Hashable]) -> list[Hashable]:
    """The headers that name a role, the most specific first."""
    words = [(header, word(str(header))) for header in headers]
    return [h for pattern in _ROLES[role] for h, plain in words if re.fullmatch(pattern, plain)]


def names_a_role(headers: Iterable[Hashable]) -> bool:
    """Whether any of the headers names a column of a long table."""
    names = list(headers)
    return any(columns_for(role, names) for role in ("time", "unit", "trial"))


def mentions(name: str, what: str) -> bool:
    """Whether a name speaks of "spikes", "units", "trials", "events", "no events" or "ends"."""
    return bool(re.search(_MENTIONS[what], " ".join(words_of(name))))


def series_of(headers: Sequence[Hashable]) -> tuple[str, list[bool]]:
    """The stem that most headers share, as "ch" in ch_1 and ch_2, and which stand outside it."""
    stems = [re.sub(r"\d.*", "", "".join(words_of(str(name))[:1])) for name in headers]
    sizes = Counter(stems)
    stem, most = sizes.most_common(1)[0]
    return stem, [sizes[each] == 1 < most >= len(stems) / 2 for each in stems]


def unit_of_header(header: Hashable) -> TimeUnit | None:
    """The unit of time that a header such as "Time (ms)" states."""
    if str(header).lower() == "ts":  # short for timestamps, in any unit
        return None
    match = re.fullmatch(_TIME, word(str(header)))
    words = re.findall(r"[^\W_]+", str(header).lower())
    return unit_spelled((match[1] or "") if match else words[-1] if words else "")


def unit_of_headers(headers: Iterable[Hashable]) -> TimeUnit | None:
    """The unit of time that all the headers of a wide table state."""
    units = set(map(unit_of_header, headers))
    return units.pop() if len(units) == 1 else None


def unit_of_variables(names: Iterable[str]) -> TimeUnit | None:
    """The same for names such as "stim.onsetMs". One word alone, such as "h", states none."""
    words = [words_of(name.rpartition(".")[2]) for name in names]
    return unit_of_headers(" ".join(each) if len(each) > 1 else "" for each in words)
