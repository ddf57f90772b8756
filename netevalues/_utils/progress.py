"""The progress bar, which is all that the library ever prints."""

from typing import Any


def progress_bar(description: str, total: float | None, unit: str) -> Any:
    """A tqdm bar that shows only on a terminal, and only once the work has taken a second."""
    from tqdm import tqdm

    return tqdm(
        desc=description,
        total=total,
        unit=unit,
        unit_scale=True,
        delay=1,
        leave=False,
        disable=None,
    )
