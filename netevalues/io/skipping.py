"""The rows of a table that the user leaves out."""

import re
from collections.abc import Iterable, Iterator, Sequence
from numbers import Integral

from netevalues._utils.errors import InputError, Option

SkipRows = int | str | Sequence[int]

_OPENS_QUOTE = re.compile(r'(^|[,;\t|])"([^"]|"")*$')


def as_ranges(rows: SkipRows) -> list[range]:
    """The lines, numbered from 1, that `skip_rows` stands for.

    Examples
    --------
    >>> as_ranges(2), as_ranges([2]), as_ranges("2-2"), as_ranges("1,4-6")
    ([range(1, 3)], [range(2, 3)], [range(2, 3)], [range(1, 2), range(4, 7)])
    """
    if isinstance(rows, Integral | str) and re.fullmatch("[0-9]{1,9}", str(rows)):
        return [range(1, int(str(rows)) + 1)]
    parts = rows.split(",") if isinstance(rows, str) else rows
    spans = [
        re.fullmatch(r" *([1-9][0-9]{0,8})(?:-([0-9]{1,9}))? *", str(part))
        for part in (parts if isinstance(parts, Iterable) else [None])
    ]
    ranges = [range(int(span[1]), int(span[2] or span[1]) + 1) for span in spans if span]
    if len(ranges) < len(spans) or not all(ranges):
        raise InputError(
            Option("skip_rows"),
            " must be how many lines to skip at the top, or which lines, as in 2-2 or 1,4",
        )
    return ranges


def opens_quote(line: str) -> bool:
    """Whether a quoted cell starts in this line and runs on into the next."""
    return line.count('"') % 2 == 1 and bool(_OPENS_QUOTE.search(line))


def without_rows(blocks: Iterable[str], skipped: Sequence[range]) -> Iterator[str]:
    """The text with those lines emptied, so that the others keep their numbers.

    A row whose quoted cell spans lines goes whole.
    """
    number, inside = 0, False
    last = max((lines.stop for lines in skipped), default=0)
    for block in blocks:
        if number >= last and not inside:
            yield block
            continue
        lines = block.removesuffix("\n").split("\n")
        for at, line in enumerate(lines):
            number += 1
            if inside or any(number in each for each in skipped):
                lines[at] = ""
                inside = line.count('"') % 2 == 0 if inside else opens_quote(line)
        yield "\n".join(lines) + "\n" * block.endswith("\n")
