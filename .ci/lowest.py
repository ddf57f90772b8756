"""Print the lowest versions that pyproject.toml allows, as requirements for pip.

The other extras are left out, since their own requirements would lift these.
"""

import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
igraph = [each for each in extras["graphs"] if each.startswith("igraph")]
for each in project["dependencies"] + extras["plot"] + extras["fast"] + extras["files"] + igraph:
    print(each.replace(">=", "=="))
