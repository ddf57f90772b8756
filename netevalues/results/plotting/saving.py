"""A figure as the bytes of an image file, drawn without pyplot and so without a window."""

import io
import warnings
from collections.abc import Callable
from typing import Any

from netevalues._utils.optional import require
from netevalues._utils.progress import progress_bar

from .fonts import MissingFontWarning

Draw = Callable[[Any], object]  # a `plot` method, which takes an empty figure in place of axes

_DPI = 150


def image_bytes(draw: Draw, format: str) -> bytes:
    """What `draw` draws, in a format of matplotlib's such as "png"."""
    figure, image = require("matplotlib.figure", "plotting").Figure(), io.BytesIO()
    with progress_bar("Drawing"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", MissingFontWarning)
        draw(figure)
        figure.savefig(image, format=format, dpi=_DPI)
    return image.getvalue()
