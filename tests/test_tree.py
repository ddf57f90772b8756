"""The source stays easy to find one's way in."""

from collections import Counter
from pathlib import Path

SOURCE = Path(__file__).parents[1] / "netevalues"


def test_no_folder_is_crowded():
    files = Counter(path.parent for path in SOURCE.rglob("*.py"))
    assert files[SOURCE] <= 4
    assert {str(folder) for folder, count in files.items() if count > 18} == set()
