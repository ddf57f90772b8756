"""Text tables as columns of strings, read a block at a time."""

import io
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import chain, islice
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from netevalues._utils.errors import InputError, Option
from netevalues._utils.notes import Note, caution
from netevalues._utils.threads import mapped
from netevalues._utils.wording import count_of, listed, quoted
from netevalues.io.columns import cells
from netevalues.io.columns.cells import Cells
from netevalues.io.columns.preview import SAMPLE_ROWS, sample_size
from netevalues.io.columns.profile import Profile, profiles
from netevalues.io.skipping import without_rows
from netevalues.io.source import MAX_LINE, Source

from . import sniffing
from .plain_blocks import WIDE, count_lines, has_padded_number, may_be_padded, read_plain, read_wide
from .sniffing import LINK_DATA, MARKED_LINE, NO_SEPARATOR, SEPARATORS, SPACES, HeaderTest

MAX_BLOCK_CELLS = 2**26  # short rows are padded, so a small file could otherwise fill the memory

_MARKED_DATA = Note(
    "marked-lines",
    "Lines that start with # or % and fit the table were read as data; "
    "a space after the mark makes a comment.",
)
_SURPLUS = caution(
    "surplus-fields",
    "Some rows have more fields than the others, which were dropped. If a name holds the "
    "separator, its row was misread: put quotes round it.",
)


class UnevenRows(InputError):
    """A row has more or fewer fields than the others."""


class Sheet(ABC):
    """A table in a file, before anyone has decided whether its first row is a header.

    Attributes
    ----------
    kind
        The format, in words.
    first
        The cells of the first row.
    comments
        The comment lines above it.
    headed
        Whether the format itself says that the first row is a header.
    always_headed
        Whether that holds whatever the user says, since the headings are no row of the file.
    """

    source: Source
    kind: str
    first: list[str]
    comments: Sequence[str] = ()
    headed = False
    always_headed = False

    @abstractmethod
    def blocks(
        self, header: bool, columns: Sequence[int] | None = None, *, packed: bool = False
    ) -> Iterator[pd.DataFrame]:
        """The rows, without the first if it is a `header`, in frames of bounded size.

        A frame's index holds line numbers, and its column labels are positions from 0. A column
        holds trimmed strings, "" where empty, or numbers where that loses nothing: take its
        values with `cells.as_text` or `cells.as_numbers`. With `packed`, a column of text
        without an empty cell or a line break may stay in pyarrow's memory.
        """

    def frame(
        self, header: bool, columns: Sequence[int] | None = None, *, packed: bool = False
    ) -> pd.DataFrame:
        """All the `blocks` as one frame."""
        blocks = list(self.blocks(header, columns, packed=packed))
        if not blocks:
            raise InputError(f"there is nothing below the header {listed(self.first)}")
        return joined(blocks)

    @cached_property
    def sample(self) -> Cells:
        """Up to SAMPLE_ROWS rows after the first, as a two-dimensional array of strings."""
        size = sample_size(len(self.first))
        parts = [np.empty((0, len(self.first)), dtype=object)]
        for block in self.blocks(header=True, packed=True):
            parts.append(as_cells(block.iloc[:size]))
            if (size := size - len(parts[-1])) == 0:
                break
        return np.concatenate(parts)

    @cached_property
    def columns(self) -> list[Profile]:
        """The profile of each column of the `sample`, with the first row as its heading."""
        return profiles(self.sample, self.first)

    @property
    def sample_is_whole(self) -> bool:
        """Whether the table has no rows beyond the sample."""
        return len(self.sample) < sample_size(len(self.first))

    def commented_header(self, is_header: HeaderTest) -> list[str] | None:
        """The headings in the last comment, as in SNAP's "# FromNodeId ToNodeId", if any."""
        for comment in self.comments[-1:]:
            for separator in SEPARATORS.values():
                texts = sniffing.split(comment.strip().lstrip("#% "), separator)
                if len(texts) == len(self.first) and is_header(texts):
                    return texts
        return None

    def has_text_over_numbers(self) -> bool:
        """Whether the first row has text in a column of numbers, the usual sign of a header."""
        return any(
            cells.value_of(each.heading) is None and each.is_numeric and not each.words
            for each in self.columns
        )


def joined(blocks: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The blocks as one frame. A column that holds text in any of them becomes text in all."""
    if len(blocks) == 1:
        return blocks[0]
    columns = {}
    for at in blocks[0]:
        parts = [block[at] for block in blocks]
        kinds = {part.dtype for part in parts}
        if len(kinds) > 1 and any(kind.kind in "OU" for kind in kinds):
            parts = [pd.Series(cells.as_text(part), part.index, dtype=object) for part in parts]
        columns[at] = pd.concat(parts)
    return pd.DataFrame(columns)


def as_cells(frame: pd.DataFrame) -> Cells:
    """All cells of a frame as strings."""
    if set(frame.dtypes) <= {np.dtype(object), np.dtype(np.int64)} and frame.shape[1] > WIDE:
        return cells.each_distinct(frame.to_numpy(dtype=object).ravel(), str).reshape(frame.shape)
    return np.column_stack([cells.as_text(column) for _, column in frame.items()])


class TextSheet(Sheet):
    """A table in delimited text, with its titles, comments and blank rows set aside.

    Parameters
    ----------
    separator
        One character or its name. By default it is found from the first lines.
    is_header
        Recognises a header by its words, so that any titles above it are skipped.
    ragged
        Allow rows of any length, and pad them with "".
    surplus
        Allow fields beyond the usual number, and drop them with a caution.
    text
        The table's text, if it is not that of the file.
    """

    def __init__(
        self,
        source: Source,
        separator: str | None = None,
        *,
        is_header: HeaderTest = lambda texts: False,
        ragged: bool = False,
        surplus: bool = False,
        text: str | None = None,
    ) -> None:
        self.source, self._text, self._ragged = source, text, ragged
        self._surplus = surplus
        lines = self._first_lines()
        self._has_link_data = bool(LINK_DATA.search(lines[-1]))
        if self._has_link_data:
            lines = [LINK_DATA.sub("", line) for line in lines]
            source.note(Note("link-data-unused", "The {{…}} data after each link was not used."))
        separator = None if separator is None else sniffing.as_separator(separator)
        self._dialect = dialect = sniffing.sniff(
            lines, separator, is_header, ragged, titled=source.skipped_rows is None
        )
        self.separator = dialect.separator
        names = {character: name for name, character in SEPARATORS.items()}
        self.kind = f"{names.get(self.separator, repr(self.separator))}-separated text"
        if self.separator == NO_SEPARATOR:
            self.kind = "text"
        self.comments = MARKED_LINE.findall("\n".join(lines[: dialect.first.line - 1]))
        self.headed = dialect.corner
        self._width = dialect.width
        if ragged:
            self._width = self._widest()
        texts = ["", *dialect.first.cells] if dialect.corner else dialect.first.cells
        self.first = (texts + [""] * self._width)[: self._width]
        if dialect.titles:
            titles = [row.text for row in dialect.titles]
            words = "Skipped {count:#line} above the table: {lines:listed}."
            source.note(Note("lines-above", words, count=len(titles), lines=titles))

    def blocks(
        self, header: bool, columns: Sequence[int] | None = None, *, packed: bool = False
    ) -> Iterator[pd.DataFrame]:
        start = self._dialect.first.line + self._dialect.first.text.count("\n") + 1 if header else 0
        pending, pending_line = "", 0
        wanted = list(range(self._width) if columns is None else dict.fromkeys(columns))
        texts = self._numbered(start or self._dialect.first.line)
        plain = partial(self._plain, wanted, packed)
        # Whole numbers are parsed as quickly as they are used, and a third thread only hinders.
        rest = mapped(plain, texts, 1 if len(self._dialect.integers) == self._width else 2)
        # Many callers want only the first block, so the threads start after it.
        for line, text, frame in chain(map(plain, islice(texts, 1)), rest):
            if pending or frame is None:
                line, text = (pending_line, pending + text) if pending else (line, text)
                frame = self._parse(self._without_comments(text), line)
            if frame is None:  # a quoted cell runs on into the next block
                pending, pending_line = text, line
                if len(pending) > MAX_LINE:
                    break
                continue
            pending = ""
            if len(frame):
                yield frame if wanted == list(frame) else frame[wanted]
        if pending:
            line = pending_line + pending.count("\n", 0, pending.rindex('"'))
            raise InputError(f"a quote at or before line {line} is never closed")

    def _texts(self) -> Iterator[str]:
        texts = self.source.text_blocks() if self._text is None else [self._text]
        return without_rows(texts, self.source.skipped_rows or ())

    def _table_texts(self) -> Iterator[str]:
        """The blocks of text, of which the last loses its footer."""
        held: list[str] = []  # two, since the last line may come on its own
        for text in self._texts():
            held.append(text)
            if len(held) > 2:
                yield held.pop(0)
        last = "".join(held)
        if self.separator not in (SPACES, NO_SEPARATOR):
            last, footer = sniffing.without_footer(last, self.separator, self._width)
            if footer:
                words = "Skipped {count:#line} below the table: {lines:listed}."
                self.source.note(Note("lines-below", words, count=len(footer), lines=footer))
        yield last

    def _first_lines(self) -> list[str]:
        text = ""
        for block in self._texts():
            text += block
            if len(text) > 2**20:
                break
        end = text.find("\n", 2**20)
        lines = text[: end if end > 0 else None].rstrip().split("\n", SAMPLE_ROWS)[:SAMPLE_ROWS]
        opening = text.lstrip()[:20].lower()
        if opening.startswith(("<!doctype", "<html", "<?xml", '{"', "[{", "{\n", "[\n", "[[")):
            raise InputError("this looks like a web page, XML or JSON, not like a table")
        if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:1000])) > 2:
            raise InputError("this is a binary file of a kind that is not supported")
        return lines

    def _widest(self) -> int:
        blocks = self._numbered(self._dialect.first.line)
        lines = (line for _, text in blocks for line in self._without_comments(text).split("\n"))
        return max(len(sniffing.split(line, self.separator)) for line in lines)

    def _numbered(self, start: int) -> Iterator[tuple[int, str]]:
        """Blocks of text from line `start` on, each with the number of its first line."""
        line = 1
        for text in self._table_texts():
            count = count_lines(text.encode())
            if line + count >= start:
                skip = max(start - line, 0)
                yield line + skip, text.split("\n", skip)[-1]
            line += count

    def _without_comments(self, text: str) -> str:
        def blank(match: re.Match[str]) -> str:
            if self._dialect.is_comment(match[0]):
                return ""
            self.source.note(_MARKED_DATA)
            return match[0]

        if self._has_link_data:
            text = LINK_DATA.sub("", text)
        return MARKED_LINE.sub(blank, text) if any(mark in text for mark in "#%`") else text

    def _plain(
        self, columns: list[int], packed: bool, block: tuple[int, str]
    ) -> tuple[int, str, pd.DataFrame | None]:
        """The block, with its rows if they are plain. It changes nothing, so threads can run it."""
        line, text = block
        if self._has_link_data or self._width > WIDE or self._width != self._dialect.width:
            return line, text, None
        return line, text, read_plain(text, self._dialect, columns, line, packed)

    def _parse(self, text: str, line: int) -> pd.DataFrame | None:
        """The rows of a block that starts at `line`, or None if it ends inside quotes."""
        data = text.encode()
        count = count_lines(data) + (not data.endswith(b"\n"))
        if count * self._width > max(MAX_BLOCK_CELLS, 2 * len(data)):
            raise InputError(f"most rows are far shorter than the widest, of {self._width} cells")
        if self._width > WIDE:
            frame = read_wide(text, self.separator, self._width, self._dialect.integers, line)
            if frame is not None:
                return frame
        integers = () if has_padded_number(data, self.separator) else self._dialect.integers
        try:
            frame = self._read(data, integers)
            if any(frame[at].dtype != np.int64 for at in integers):
                frame = self._read(data, ())
        except pd.errors.ParserError as error:
            if "EOF inside string" in str(error):
                return None
            found = re.search(r"in line (\d+)", str(error))
            raise self._uneven(line + (int(found[1]) - 2 if found else 0), "more") from None
        return self._checked(frame, text, line, count)

    def _read(self, data: bytes, integers: Sequence[int]) -> pd.DataFrame:
        """Parse into one column more than the table has, so that a surplus field shows."""
        # pandas lets the first row be of any length, so it is given one of the right length.
        lead = self.separator.join("0" * (self._width + 1)).encode() + b"\n"
        texts = dict.fromkeys(set(range(self._width + 1)) - set(integers), object)
        return pd.read_csv(
            io.BytesIO(lead + data),
            sep=r"\s+" if self.separator == SPACES else self.separator,
            header=None,
            usecols=range(self._width + 1) if self._surplus else None,
            dtype=texts if integers else object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        ).iloc[1:]

    def _checked(self, frame: pd.DataFrame, text: str, line: int, count: int) -> pd.DataFrame:
        """Trim the cells, number the rows, drop blank ones and refuse uneven ones."""
        numbers, strings = frame.select_dtypes(np.int64), frame.select_dtypes(exclude=np.int64)
        texts, lines = strings.to_numpy(dtype=object), np.arange(line, line + len(frame))
        if len(texts) < count and '"' in text:
            breaks = cells.each_distinct(texts.ravel(), lambda cell: cell.count("\n"), int)
            lines[1:] += breaks.reshape(texts.shape).sum(axis=1).cumsum()[:-1]
        if may_be_padded(text, self.separator):
            texts = cells.each_distinct(texts.ravel(), str.strip).reshape(texts.shape)
        filled = texts.astype(bool)
        if filled[:, -1].any() and self._surplus:
            self.source.note(_SURPLUS)
        elif filled[:, -1].any():
            raise self._uneven(lines[filled[:, -1].argmax()], "more")
        used = filled.any(axis=1) | bool(numbers.shape[1])
        if not self._ragged and self._width - 1 in strings:
            self._refuse_short(text, lines[used & ~filled[:, -2]] - line, line, count)
        strings = pd.DataFrame(texts[used, :-1], lines[used], strings.columns[:-1], dtype=object)
        if not numbers.shape[1]:
            return strings
        return pd.concat([numbers.set_axis(lines), strings], axis=1).sort_index(axis=1)

    def _refuse_short(self, text: str, offsets: NDArray[Any], line: int, count: int) -> None:
        """Rows may leave off empty cells, unless spaces divide them or the file stops there."""
        if self.separator != SPACES:
            offsets = offsets[(offsets == count - 1) & (not text.endswith("\n"))]
        lines = text.split("\n") if len(offsets) else []
        for offset in offsets:
            if len(sniffing.split(lines[offset], self.separator)) < self._width:
                raise self._uneven(line + offset, "fewer", f" ({quoted(lines[offset])})")

    def _uneven(self, line: int, than: Literal["more", "fewer"], text: str = "") -> UnevenRows:
        cause = "put quotes round a name with the separator in it"
        if than == "fewer":
            cause = "the file may be cut short or lack a value"
        return UnevenRows(
            f"line {line}{text} has {than} than the {count_of(self._width, 'field')} of the other "
            f"rows, read as {self.kind}; {cause}, or give ",
            Option(self.source.prefix + "separator"),
        )
