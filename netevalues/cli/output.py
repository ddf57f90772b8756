"""Results as bytes and text, and the files that they go to."""

import csv
import io
import json
import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from netevalues._utils.errors import InputError
from netevalues._utils.optional import require
from netevalues._utils.wording import label_words
from netevalues._utils.writing import write_whole

if TYPE_CHECKING:
    import pandas as pd

_IMAGES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg", ".tif", ".tiff")
_FORMULA = re.compile(r"(?![+-]?\d+(\.\d+)?\Z)'*[=+\-@\t\r]")


def _same(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return os.path.realpath(first) == os.path.realpath(second)


def check_paths(inputs: Sequence[Path], outputs: Mapping[str, Path | None]) -> None:
    """Each output, by its flag, must be writable and be neither an input nor another output."""
    taken = dict.fromkeys(inputs, "an input")
    for flag, path in outputs.items():
        if path is None:
            continue
        for other, role in taken.items():
            if _same(path, other):
                raise InputError(f"{flag} {path} would overwrite {role}; give it another name")
        if not path.parent.is_dir():
            raise InputError(f"{flag} {path}: there is no folder {path.parent}; create it first")
        if not path.exists() and not os.access(path.parent, os.W_OK):
            raise InputError(f"{flag} {path}: its folder is not writable; choose another")
        taken[path] = f"the file of {flag}"
    if plot := outputs.get("--plot"):
        if plot.suffix.lower() not in _IMAGES:
            raise InputError(f"--plot {plot}: end the name in one of {', '.join(_IMAGES)}")
        require("matplotlib", "--plot")


def write(contents: Mapping[Path, bytes]) -> None:
    """Write each file whole, or none of them."""
    try:
        write_whole(contents)
    except OSError as error:
        raise InputError(f"cannot write {error.filename}: {error.strerror}") from error


def as_image(result: Any, path: Path) -> bytes:
    """The result's figure, in the format that the end of `path` names."""
    from netevalues.results.plotting.saving import image_bytes

    return image_bytes(result.plot, path.suffix[1:].lower())


def _cell(value: Any) -> Any:
    """An apostrophe stops a spreadsheet from running text; the readers take it off again."""
    if isinstance(value, int | float):
        return value if value == value else ""
    text = "" if value is None else label_words(value)
    return f"'{text}" if _FORMULA.match(text) else text


def as_csv(frame: "pd.DataFrame") -> bytes:
    """A table with its index. Text is quoted, so that it is never taken for a comment."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow([frame.index.name, *frame.columns])
    writer.writerows(map(_cell, row) for row in frame.itertuples(name=None))
    return text.getvalue().encode(errors="backslashreplace")


def as_json(data: Mapping[str, Any]) -> str:
    """Strict JSON in ASCII."""
    return json.dumps(data, allow_nan=False)


def as_columns(frame: "pd.DataFrame") -> str:
    """A table in aligned columns, for the terminal."""
    from netevalues.results.report import cell_words

    rows = [[str(name) for name in (frame.index.name, *frame.columns)]]
    rows += [list(map(cell_words, row)) for row in frame.itertuples(name=None)]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return "\n".join(
        "  ".join(["", name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows
    )
