"""The statistics of `structure_test`. A further one is a file like these, and an entry here."""

from typing import Literal

from .base import Statistic
from .cooccurrence import COOCCURRENCE
from .nestedness import NESTEDNESS
from .triangles import TRIANGLES

StatisticName = Literal["nestedness", "cooccurrence", "triangles"]

STATISTICS: dict[StatisticName, Statistic] = {
    "nestedness": NESTEDNESS,
    "cooccurrence": COOCCURRENCE,
    "triangles": TRIANGLES,
}
