"""What the cells of a table mean: headings, names and numbers."""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from itertools import filterfalse, islice
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.errors import InputError, Option, check_choice
from netevalues._utils.names import as_array
from netevalues._utils.notes import Note, caution
from netevalues._utils.packed_text import is_packed
from netevalues._utils.wording import listed, quoted

Column = str | int  # a heading, or a number from 1
Cells = NDArray[np.object_]  # trimmed strings
DecimalMark = Literal[".", ","]

MISSING = frozenset(("", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "-", ".", "?"))

WRITTEN_FOR_MISSING = (  # in these very letters, since Nan and Na are names
    *("NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N", "?", "-"),
)
_SPELLED_VALUES = MISSING | {"true", "false", "inf", "infinity"}
_NAMES_COMPARED = 200_000  # past this, a loop over the names costs more than reading them
_NUMBER = re.compile(r"[+−-]?(\d+([.,\u00a0\u202f'’]\d+)*\.?|[.,]\d+)([eE][+-]?\d+)?")
_WHOLE = re.compile(
    r"0|[1-9]\d{0,18}|(0|[1-9]\d{0,14})\.0+|[1-9](\.\d+)?[eE]\+(0\d|1[0-4])", re.ASCII
)
_ESCAPED = re.compile(r"'+[=+@\t\r-]")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{others} '’]\d{{3}})+([{mark}]\d*)?")
    for mark, others in ((".", ","), (",", "."))
}


def word(cell: str) -> str:
    """A heading without its letter case, spaces and punctuation: "Node_ID " gives "nodeid"."""
    return re.sub(r"[\W_]+", "", cell.casefold())


def words_of(name: str) -> list[str]:
    """The words of a heading: "sourceTaxon_ID" gives source, taxon and id."""
    return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def is_number(cell: str) -> bool:
    """Whether the cell is written as a number, with a decimal point or comma."""
    return _NUMBER.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or stands for no value where a number is expected."""
    return cell.casefold() in MISSING


def are_numbers(cells: Collection[str]) -> bool:
    """Whether there is a number among the cells, and the others are numbers or missing."""
    present = [cell for cell in set(cells) if not is_missing(cell)]
    return bool(present) and all(map(is_number, present))


def are_whole(cells: Collection[str]) -> bool:
    """Whether all cells are whole numbers, spelled as 12, as 12.0 or as R's 1e+05."""
    parts = (part for size in (1, None) for part in set(islice(cells, size)))  # one often tells
    return all(isinstance(_whole_or_text(cell), int) for cell in parts if cell)


def is_heading(column: Column | None) -> bool:
    """Whether the user asks for a column by its heading, so that the table must have them."""
    return isinstance(column, str) and not column.isdecimal()


def find_word(names: Sequence[str], words: Sequence[str]) -> int | None:
    """The position of the heading that matches the earliest of `words`."""
    keys = [word(name) for name in names]
    return next((keys.index(key) for key in words if key in keys), None)


def find_column(names: Sequence[str], wanted: Column, keyword: str) -> int:
    """The position of the column that the user's `keyword` gives by heading or by number."""
    text = str(wanted)
    spellings: tuple[Callable[[str], str], ...] = (str, word) if isinstance(wanted, str) else ()
    for spell in spellings:
        found = [at for at, name in enumerate(names) if spell(name) == spell(text) != ""]
        if len(found) > 1:
            raise InputError(
                f"several columns are headed {quoted(text)}; number the ", Option(keyword)
            )
        if found:
            return found[0]
    if re.fullmatch("[0-9]{1,9}", text) and 1 <= int(text) <= len(names):
        return int(text) - 1
    headings = f"one of {listed(filter(None, names))}, or " if any(names) else ""
    choices = f"{headings}a number from 1 to {len(names)}"
    raise InputError(
        f"there is no column {quoted(text)}; for ", Option(keyword), f" give {choices}"
    )


def find_several(
    names: Sequence[str], wanted: Column | Sequence[Column], keyword: str
) -> list[int]:
    """The positions of columns given as a list, with commas between them, or as "none".

    A range such as "5-9" counts from 1, and may end past the last column.
    """
    if isinstance(wanted, str):
        wanted = [wanted] if wanted in names else [] if wanted == "none" else wanted.split(",")
    found: list[int] = []
    for each in [wanted] if isinstance(wanted, int) else wanted:
        span = each not in names and re.fullmatch("([1-9][0-9]{0,8})-([0-9]{1,9})", str(each))
        places = range(int(span[1]) - 1, min(int(span[2]), len(names))) if span else ()
        found += places or [find_column(names, each, keyword)]
    return found


def each_distinct(column: Any, convert: Callable[[Any], Any], dtype: Any = object) -> NDArray[Any]:
    """Convert a column with one call for each distinct value."""
    codes, values = pd.factorize(column, use_na_sentinel=False)
    return np.array([convert(value) for value in values.tolist()], dtype=dtype)[codes]


def as_text(column: pd.Series) -> Cells:
    """The cells as an object array of strings."""
    if column.dtype == object:
        return column.to_numpy()
    if is_packed(column):
        return column.to_numpy(dtype=object)
    return each_distinct(column, str if column.dtype.kind in "iu" else as_cell)


def as_cell(value: object) -> str:
    """A value as a file would spell it."""
    if pd.isna(value) is True:  # for a list it is an array
        return ""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def as_numbers(column: pd.Series, decimal: str | None = None) -> NDArray[np.float64]:
    """The cells as floats, NaN where missing. The index holds the line numbers, for errors.

    Without `decimal`, the mark is "," if some cell reads only that way. A column in which every
    comma could also separate thousands is refused.
    """
    if decimal is not None:
        check_choice("decimal", decimal, DecimalMark)
    if column.dtype != object or decimal != ",":
        try:
            return column.to_numpy().astype(np.float64)
        except ValueError:
            pass
    mark = decimal or _decimal_mark(column)
    return _converted(column, lambda cell: _number(cell, mark))


@lru_cache(maxsize=2**12)
def value_of(cell: str) -> float | None:
    """The cell as a number with either decimal mark, NaN if it is missing, None if it is a word."""
    if cell[:1].isalpha() and cell.isascii() and cell.casefold() not in _SPELLED_VALUES:
        return None
    value = _number(cell, ".")
    value = _number(cell, ",") if value is None else value
    return {"true": 1.0, "false": 0.0}.get(cell.casefold()) if value is None else value


def as_weights(column: pd.Series) -> NDArray[np.float64]:
    """Like `as_numbers`, where only signs and zeros matter, so either decimal mark will do."""
    try:
        return column.to_numpy().astype(np.float64)
    except ValueError:
        return _converted(column, value_of)


def _converted(column: pd.Series, convert: Callable[[str], float | None]) -> NDArray[np.float64]:
    def checked(cell: str) -> float:
        if (value := convert(cell)) is None:
            line = column.index[np.argmax(column.to_numpy() == cell)]
            cause = f"line {line} has {quoted(cell)} where a number is expected; correct it"
            raise InputError(cause, *or_skip(line))
        return value

    return each_distinct(column, checked, np.float64)


def or_skip(line: int) -> tuple[str, Option]:
    """The end of an error's advice about one line."""
    return ", or leave it out with ", Option("skip_rows", f"{line}-{line}")


def unclear_mark(cell: str) -> InputError:
    """The question to ask of a number such as 1,200 or 1.200."""
    cause = f"{quoted(cell)} may have decimals or thousands; give "
    return InputError(cause, Option("decimal", ","), " or ", Option("decimal", "."))


def _decimal_mark(column: pd.Series) -> str:
    unsettled = None
    for cell in column.unique():
        point, comma = _number(cell, "."), _number(cell, ",")
        if (point is None) != (comma is None):
            return "," if point is None else "."
        if "," in cell and point is not None:
            unsettled = unsettled or cell
    if unsettled:
        raise unclear_mark(unsettled)
    return "."


def _number(cell: str, mark: str) -> float | None:
    """The cell's value with `mark` before the decimals; None if it cannot be read that way."""
    if is_missing(cell):
        return np.nan
    cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    if _GROUPED[mark].fullmatch(cell):
        cell = re.sub(rf"[^\d{mark}-]", "", cell)
    if mark == "," and "." in cell:
        return None
    try:
        return float(cell.replace(mark, "."))
    except ValueError:
        return None


def odd_names(names: Collection[Any], what: str, *, caution: bool = False) -> list[Note]:
    """A caution on "Ann" beside "ann", and a note or a `caution` on a word among numbers."""
    if len(names) > _NAMES_COMPARED:
        words = "With over {most:,} {what}, their names were not checked for slips of spelling."
        return [Note("unchecked-names", words, most=_NAMES_COMPARED, what=what)]
    notes, texts = [], list(map(str, as_array(names).tolist()))
    if twins := _twins(texts):
        words = "Names such as {names:listed} were kept as different {what}."
        advice = "If they are one, spell them alike."
        notes.append(Note("twin-names", words, advice, caution=True, names=twins, what=what))
    odd = list(islice(filterfalse(str.isdecimal, texts), 3))
    if 0 < len(odd) <= min(2, len(names) / 3):
        words = "All {what} are whole numbers but {names:listed}."
        notes.append(Note("stray-names", words, caution=caution, names=odd, what=what))
    return notes


def _twins(names: list[str]) -> tuple[str, str] | None:
    """The first two names that differ only in case, in form or by final points, but not A and a."""

    def folded(text: str) -> str:
        return unicodedata.normalize("NFKC", text).casefold()

    joined = "\n".join([*names, ""])
    keys = folded(joined)
    keys = re.sub(r"\.+\n", "\n", keys) if ".\n" in keys else keys
    if keys == joined or len(set(keys.split("\n"))) == len(names) + 1 == joined.count("\n") + 1:
        return None
    seen = dict[str, str]()
    pairs = ((seen.setdefault(folded(name).rstrip("."), name), name) for name in names)
    twins = ((a, b) for a, b in pairs if a != b and (len(b) > 1 or a.lower() != b.lower()))
    return next(twins, None)


def odd_groups(labels: Collection[Any], drop: Option | None = None) -> list[Note]:
    """Cautions on distinct labels that may be no groups: slips, missing values, or lists.

    `drop` is the option that leaves out what has a missing label.
    """
    notes, texts = odd_names(labels, "groups", caution=True), dict.fromkeys(map(str, labels))
    if missing := [text for text in WRITTEN_FOR_MISSING if text in texts and text != "None"]:
        words = "The label {names:listed} counts as a group."
        advice = "If it means a missing value, " + ("give {how}." if drop else "delete its rows.")
        notes.append(caution("missing-as-group", words, advice, names=missing, how=drop))
    lists = {text: set(re.split(r" *[ ,;|] *", text)) for text in islice(texts, _NAMES_COMPARED)}
    if found := [text for text, parts in lists.items() if len(parts) > 1 and parts <= texts.keys()]:
        words = "The label {names:listed} lists other groups, but counts as a group of its own."
        notes.append(Note("several-groups", words, "Keep one of them.", caution=True, names=found))
    return notes


def missing_nodes(nodes: pd.Index) -> tuple[Note, ...]:
    """A caution on nodes that are spelled as programs write a missing value."""
    if nodes.dtype.kind not in "OU" or not len(found := nodes[nodes.isin(WRITTEN_FOR_MISSING)]):
        return ()
    words = "{names:listed} was read as a node. If it means a missing value, it makes a false hub."
    advice, how = "Then read the file with {how}.", Option("skip_missing", True)
    return (caution("missing-as-name", words, advice, names=found, how=how),)


def unescaped(cell: str) -> str:
    """Take off the apostrophe that keeps a spreadsheet from running text such as =A1."""
    return cell[1:] if cell.startswith("'") and _ESCAPED.match(cell) else cell


def as_names(column: pd.Series, whole: bool) -> NDArray[Any]:
    """The cells as names: strings as typed, or with `whole` an int for each whole number."""
    if whole and column.dtype.kind == "i" and column.min() >= 0:
        return column.to_numpy(dtype=np.int64)
    text = as_text(column)
    if not whole:
        return text
    codes, cells = pd.factorize(text)
    return as_array(map(_whole_or_text, cells))[codes]


def text_as_names(cells: Cells) -> NDArray[Any]:
    """The cells as ints if all are whole numbers, and otherwise as typed."""
    return as_names(pd.Series(cells, dtype=object), are_whole(cells))


def _whole_or_text(cell: str) -> int | str:
    if not _WHOLE.fullmatch(cell):
        return cell
    if cell.isdecimal():
        return int(cell)
    return int(float(cell)) if float(cell).is_integer() else cell
