"""The units of time, for flags, headings, `time_unit=` and messages. Imports nothing heavy."""

import re
from decimal import Decimal
from typing import Literal

from netevalues._utils.errors import Option

TimeUnit = Literal["s", "ms", "us", "ns", "min", "h"]

# The seconds in each unit, and a pattern for its spellings in lower case.
_UNITS: dict[TimeUnit, tuple[str, str]] = {
    "s": ("1", "s|secs?|seconds"),
    "ms": ("1e-3", "ms|msecs?|milliseconds"),
    "us": ("1e-6", "[uµμ]s|[uµμ]secs?|microseconds"),
    "ns": ("1e-9", "ns|nanoseconds"),
    "min": ("60", "mins?|minutes"),
    "h": ("3600", "h|hrs?|hours"),
}
SECONDS_IN = {unit: Decimal(seconds) for unit, (seconds, _) in _UNITS.items()}
ANY_UNIT = "|".join(spellings for _, spellings in _UNITS.values())

# The settings about time, as errors and notes name them.
SAMPLE_RATE, TIME_UNIT = Option("sample_rate"), Option("time_unit")
BIN_SIZE = Option("bin_size", flag="--bin")
T_START, T_STOP = Option("t_start", flag="--start"), Option("t_stop", flag="--stop")


def unit_spelled(word: str) -> TimeUnit | None:
    """The unit that a word in lower case, such as "msec", stands for."""
    return next((unit for unit, (_, names) in _UNITS.items() if re.fullmatch(names, word)), None)


def duration_words(seconds: float) -> str:
    """A length of time in s or ms."""
    unit: TimeUnit = "s" if seconds >= 1 else "ms"
    return f"{seconds * float(1 / SECONDS_IN[unit]):.6g} {unit}"
