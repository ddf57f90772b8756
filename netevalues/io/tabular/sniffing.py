"""Work out from its first lines how a text table is laid out."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from netevalues._utils.errors import InputError, Option
from netevalues.io.columns.cells import are_numbers, is_number, value_of
from netevalues.io.skipping import opens_quote

HeaderTest = Callable[[Sequence[str]], bool]

SPACES, NO_SEPARATOR = " ", "\x1f"
SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": SPACES}
MAX_TITLE_ROWS = 30

_LINES_COMPARED = 200  # enough to outvote the titles, and quick to split in every way
_LONG_LINE = 2000  # characters, as in a wide matrix, of which fewer lines tell enough
_FEWEST_CUT = 1 / 3  # of the lines; a mark that cuts fewer is part of some names
_SPACES_WEIGHT = 0.6  # titles and names hold spaces far more often than other separators

# A mark with a word attached, as in "#python", may start a name: see `Dialect.is_comment`.
_COMMENT = re.compile(r"[ \t]*([#%]([\s#%]|$)|```)")
# A line that may be a comment. A spreadsheet's errors, such as #DIV/0!, are cells.
MARKED_LINE = re.compile(
    r"^[ \t]*(?:#(?!N/A\b|NAME\?|(?:DIV/0|NULL|NUM|REF|VALUE)!)|%|```).*", re.MULTILINE
)
_PROSE = re.compile(r"[^\W\d]{2}:|\S\s+\S+\s+\S")  # a colon after a word, or three words
_SPACED_FIELD = re.compile(r'"((?:[^"]|"")*)"([^ \t]*)|([^ \t]+)')
_UP_TO_QUOTES = re.compile(r'(.*"[^ \t]*)?', re.DOTALL)
# The dictionary that networkx.write_edgelist puts after each link.
LINK_DATA = re.compile(r"[ \t,;]\{(?:'.*)?\}[ \t]*$", re.MULTILINE)


@dataclass(frozen=True)
class Row:
    """A line that holds something: its number from 1, its text and its trimmed fields."""

    line: int
    text: str
    cells: list[str]


@dataclass(frozen=True)
class Dialect:
    """Where a table starts and how its lines divide.

    Attributes
    ----------
    first
        The first row of the table, which may be a header.
    titles
        The rows above it, comments aside.
    corner
        Whether the first row lacks a cell above the row names, as R writes it.
    integers
        The columns that start with whole numbers only, and are quicker to parse as such.
    """

    separator: str
    width: int
    first: Row
    titles: list[Row]
    corner: bool
    integers: list[int]

    def is_comment(self, line: str) -> bool:
        """Whether a line that starts with # or % is a comment, and not a row about "#python"."""
        return (
            0 in self.integers
            or bool(_COMMENT.match(line))
            or len(split(line, self.separator)) < self.width
            or (self.separator == SPACES and len(split(line, SPACES)) > self.width)
        )


def without_footer(text: str, separator: str, width: int) -> tuple[str, list[str]]:
    """The end of a table without the lines of prose that stand apart below it, and those lines."""
    lines = text.rstrip().rsplit("\n", MAX_TITLE_ROWS)
    start, footer = None, list[str]()
    for at in range(len(lines) - 1, 0, -1):
        filled = [cell for cell in split(lines[at], separator) if cell]
        if not filled or _COMMENT.match(lines[at]):
            start = at if footer and not filled else start
        elif (
            len(filled) <= width / 2 and _PROSE.search(filled[0]) and lines[at].count('"') % 2 == 0
        ):
            footer.append(lines[at])
        else:
            break
    if start is None:
        return text, []
    skipped = [line for line in lines[start:] if line in footer]
    return "\n".join([*lines[:start], ""]), skipped


def split(line: str, separator: str) -> list[str]:
    """The trimmed fields of one line. Spaces and tabs in any number count as one SPACES."""
    if separator == SPACES:
        cut = len(line)  # plain text after the last quoted field divides far more quickly
        if line.isascii() and line.count('"') % 2 == 0:
            cut = _UP_TO_QUOTES.match(line).end()  # type: ignore[union-attr]
        found = _SPACED_FIELD.findall(line, 0, cut)
        quoted = [
            (bare or inside.replace('""', '"') + after).strip() for inside, after, bare in found
        ]
        return quoted + line[cut:].split()
    cells = line.split(separator)
    if '"' in line:
        with suppress(csv.Error):  # a line break outside quotes: this is not the separator
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return list(map(str.strip, cells))


def as_separator(name: str) -> str:
    """The character that a user means by `name`."""
    character = {**SEPARATORS, "none": NO_SEPARATOR, "\\t": "\t"}.get(name, name)
    if not isinstance(character, str) or len(character.encode()) != 1 or character in '"\r\n\0':
        raise InputError(
            Option("separator"), f" must be one character, or one of {', '.join(SEPARATORS)}, none"
        )
    return character


def sniff(
    lines: Sequence[str], separator: str | None, is_header: HeaderTest, ragged: bool, titled: bool
) -> Dialect:
    """Find the separator and the first row of the table in a file's first `lines`.

    Titles above it are looked for only if it may be `titled`.
    """
    if lines and len(lines[-1]) > _LONG_LINE:
        lines = lines[: 2 * MAX_TITLE_ROWS + sum(len(line) < _LONG_LINE for line in lines)]
    separator, rows = _divided(lines, separator, ragged)
    plain = [row for row in rows if not MARKED_LINE.match(row.text)] or rows
    width = _usual([len(row.cells) for row in plain])
    start = _find_start(rows, width, is_header, ragged) if titled else rows.index(plain[0])
    first, below = rows[start], [row for row in plain if row.line > rows[start].line]
    width = _usual([len(row.cells) for row in below]) if below else len(first.cells)
    columns = zip(*(row.cells for row in below), strict=False)
    return Dialect(
        separator=separator,
        width=max(width, len(first.cells)),
        first=first,
        titles=rows[:start],
        corner=not ragged and _lacks_corner(first, below, width, is_header),
        integers=[at for at, column in enumerate(columns) if all(map(str.isdecimal, column))],
    )


def _divided(lines: Sequence[str], separator: str | None, ragged: bool) -> tuple[str, list[Row]]:
    """The separator, and the rows that hold something."""
    content = [(at, line) for at, line in _records(lines) if not _COMMENT.match(line)]
    if content and (told := re.fullmatch(r'"?sep=(.)"?', content[0][1], re.IGNORECASE)):
        separator, content = separator or as_separator(told[1]), content[1:]
    unmarked = [line for _, line in content if not MARKED_LINE.match(line)]
    separator = separator or _find_separator(unmarked or [line for _, line in content], ragged)
    rows = [Row(at, line, cells) for at, line in content if any(cells := split(line, separator))]
    if not rows:
        raise InputError("the file holds no data, only blank lines or comments")
    return separator, rows


def _records(lines: Sequence[str]) -> list[tuple[int, str]]:
    """The lines that are not blank, numbered, with those of a quoted cell joined."""
    records: list[tuple[int, str]] = []
    inside = False
    for at, line in enumerate(lines, 1):
        if inside:
            records[-1] = (records[-1][0], f"{records[-1][1]}\n{line}")
            inside = line.count('"') % 2 == 0
        elif line.strip():
            records.append((at, line))
            inside = opens_quote(line) and not _COMMENT.match(line)
    return records


def _usual(widths: Sequence[int]) -> int:
    """The commonest width; among equals the latest, since titles come first."""
    return Counter(reversed(widths)).most_common(1)[0][0]


def _find_separator(lines: Sequence[str], ragged: bool) -> str:
    """The separator that cuts the most lines into equally many fields."""
    lines = lines[:_LINES_COMPARED]
    if _are_decimal_commas(lines):
        return NO_SEPARATOR
    shares, widths = {NO_SEPARATOR: 0.0}, {}
    for separator in SEPARATORS.values():
        sizes = _sizes(lines, separator)
        if sizes and (ragged or len(sizes) >= _FEWEST_CUT * len(lines)):
            widths[separator] = _usual(sizes)
            fits = len(sizes) if ragged else sizes.count(widths[separator])
            shares[separator] = fits / len(lines) * (_SPACES_WEIGHT if separator == SPACES else 1)
    best = max(shares, key=shares.__getitem__)
    spaces_fit_all = shares.get(SPACES) == _SPACES_WEIGHT
    if spaces_fit_all and widths[SPACES] > widths[best] and _spaced(lines, best):
        return SPACES
    if best == SPACES and " " not in lines[-1].strip() and "\t" not in lines[-1].strip():
        # The last line is one word: this is one column, unless spaces fit half of the lines.
        return best if ragged or shares[best] >= _SPACES_WEIGHT / 2 else NO_SEPARATOR
    return best


def _are_decimal_commas(lines: Sequence[str]) -> bool:
    """Whether a heading has one column of numbers such as 0,25, and not pairs such as 3,4."""
    heading, *rest = lines or [""]
    numbers = re.fullmatch(r"\w+", heading) and all(re.fullmatch(r"-?\d+(,\d+)?", x) for x in rest)
    return bool(numbers) and any(re.search(r",0\d|^-?\d+$", line) for line in rest)


def _sizes(lines: Sequence[str], separator: str) -> list[int]:
    """The numbers of fields in the lines that `separator` cuts, though not within quotes."""
    rows = [
        (line, split(line, separator)) for line in lines if "\n" not in line or separator in line
    ]
    return [
        len(row)
        for line, row in rows
        if len(row) > 1 and ('"' not in line or sum(cell.count('"') % 2 for cell in row) < 2)
    ]


def _spaced(lines: Sequence[str], rival: str) -> bool:
    """Whether spaces divide the lines although `rival` fits too, as in "1 2 0,5"."""
    rows = [split(line, SPACES) for line in lines]
    if rival == ",":
        return len(rows[0]) > 2 and all(is_number(c) for row in rows for c in row if "," in c)
    return all(is_number(cell) for row in rows for cell in row)


def _find_start(rows: Sequence[Row], width: int, is_header: HeaderTest, ragged: bool) -> int:
    """How many rows are titles. A row of numbers is never one."""
    top = rows[:MAX_TITLE_ROWS]
    start = 0
    for row, following in pairwise(top):
        if are_numbers(row.cells) or not _is_title(row, following, rows, width, ragged):
            break
        start += 1
    for at, row in enumerate(top):
        if are_numbers(row.cells):
            break
        # Rows as wide as the table are titles only above a header, and only if set apart from it.
        apart = at <= start + 1 or row.line > top[at - 1].line + 1
        if apart and len(row.cells) >= width - 1 and is_header(row.cells):
            rest = {cell for other in rows[at + 1 :] for cell in other.cells}
            above = {cell for other in rows[:at] for cell in other.cells}
            if at <= start or not (above | set(row.cells)) & rest - {""}:
                return at
    return start


def _is_title(row: Row, following: Row, rows: Sequence[Row], width: int, ragged: bool) -> bool:
    size, apart = len(row.cells), following.line > row.line + 1
    if MARKED_LINE.match(row.text) and size != width:
        return True
    of_names = ragged and not any(
        are_numbers(x.cells[1:] or x.cells) for x in rows[-MAX_TITLE_ROWS:]
    )
    if of_names or (width == 1 and not ragged and not are_numbers(rows[-1].cells)):
        return apart and sum(other.cells == row.cells for other in rows) == 1
    if width == 1 or ragged:
        return not any(map(is_number, row.cells)) and not are_numbers(following.cells)
    return _is_title_of_table(row, following, rows[-1], width)


def _is_title_of_table(row: Row, following: Row, last: Row, width: int) -> bool:
    size, apart = len(row.cells), following.line > row.line + 1
    if not any(row.cells[1:]):  # unless it is an empty row of a matrix, or a node without a label
        return apart or size == 1 or not any(map(is_number, following.cells))
    if size == width:
        return _is_padded_title(row, following, last)
    if size == width - 1 and not apart and len(following.cells) == width:
        return False
    return apart or len(following.cells) != width or not any(map(is_number, row.cells))


def _is_padded_title(row: Row, following: Row, last: Row) -> bool:
    """A spreadsheet pads a title, or a heading that spans columns, with empty cells."""
    filled, words = sum(map(bool, row.cells)), not any(map(is_number, row.cells + following.cells))
    if row.cells[0] and filled <= len(row.cells) / 2:
        return words or following.line > row.line + 1
    numbers = [x for x, cell in zip(following.cells, last.cells, strict=False) if is_number(cell)]
    heads_numbers = bool(numbers) and all(value_of(cell) is None for cell in numbers)
    return (
        words and heads_numbers and not row.cells[-1] and filled < sum(map(bool, following.cells))
    )


def _lacks_corner(first: Row, below: Sequence[Row], width: int, is_header: HeaderTest) -> bool:
    if len(first.cells) != width - 1 or len({row.cells[0] for row in below}) < len(below):
        return False
    if not any(row.cells[-1] for row in below):
        return False
    if first.text.startswith('"'):
        return True
    if not is_header(first.cells):
        return not any(map(is_number, first.cells)) and are_numbers(below[0].cells[1:])
    if [row.cells[0] for row in below] == [str(at + 1) for at in range(len(below))]:
        raise InputError(
            f"the header in line {first.line} is one heading short, and the first column may be "
            "row numbers or data; add the missing heading"
        )
    return False
