"""A figure as the bytes of an image file, drawn without pyplot and so without a window."""

import io
import warnings
from collections.abc import Callable
from typing import Any

from netevalues._utils.optional import require

Draw = Callable[[Any], object]  # a `plot` method, which takes an empty figure in place of axes

_DPI = 150


def image_bytes(draw: Draw, format: str) -> bytes:
    """What `draw` draws, in a format of matplotlib's such as "png"."""
    figure, image = require("matplotlib.figure", "plotting").Figure(), io.BytesIO()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        draw(figure)
        figure.savefig(image, format=format, dpi=_DPI)
    if any("Glyph" in str(warning.message) for warning in caught):
        warnings.warn("matplotlib's font lacks some characters of the labels.", stacklevel=2)
    return image.getvalue()
