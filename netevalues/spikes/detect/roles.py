"""What the headings of a table of spikes suggest: times, units or trials, and units of time."""

import re
from collections.abc import Hashable, Iterable
from typing import Literal

from netevalues.io.columns.cells import word
from netevalues.spikes.data.time_units import ANY_UNIT, TimeUnit, unit_spelled

Role = Literal["time", "unit", "trial"]

# Each role's headers, from the most specific to the least, without case, spaces or punctuation.
# "th" and "thr" are thresholds, not times in hours.
_TIME = rf"(?:spike)?(?:times?|timestamps?|t(?!hr?$))(?:in)?({ANY_UNIT}|samples)?"
_ROLES: dict[Role, tuple[str, ...]] = {
    "time": (_TIME, r"(?:spike)?samples?(?:index|number)?|spikes?|seconds|ms"),
    "unit": (
        r"(?:spike)?(?:unit|cluster|neuron|cell|sender)s?(?:id|name|label|number|index)?",
        r"(?:channel|chan|ch|electrode)s?(?:id|name|label|number|index)?",
        r"g?id|name|label",
    ),
    "trial": (r"(?:trial|sweep|repeat)s?(?:id|number|index)?",),
}


def columns_for(role: Role, headers: Iterable[Hashable]) -> list[Hashable]:
    """The headers that name a "time", "unit" or "trial" column, the most specific first."""
    words = [(header, word(str(header))) for header in headers]
    return [h for pattern in _ROLES[role] for h, plain in words if re.fullmatch(pattern, plain)]


def names_channels(header: Hashable) -> bool:
    """Whether a header is that of channels or electrodes."""
    return re.fullmatch(_ROLES["unit"][1], word(str(header))) is not None


def names_a_role(headers: Iterable[Hashable]) -> bool:
    """Whether any of the headers names a column of a long table."""
    return any(columns_for(role, [header]) for header in headers for role in _ROLES)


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
