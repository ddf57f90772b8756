"""Optional libraries: imported late, and recognised without importing them."""

import sys
from importlib import import_module
from typing import Any

from .errors import MissingDependencyError

_EXTRAS = {
    "matplotlib": "plot",
    "numba": "fast",
    "pyarrow": "files",
    "openpyxl": "files",
    "xlrd": "files",
    "rdata": "files",
    "h5py": "files",
    "dask": "dask",
}


def require(module: str, purpose: str) -> Any:
    """Import `module`, or say what to install for `purpose`."""
    try:
        return import_module(module)
    except ImportError as error:
        library = module.partition(".")[0]
        remedy = (
            "install Debian's python3-graph-tool or conda-forge's graph-tool"
            if library == "graph_tool"
            else f"run `pip install {library}`, or install netevalues with its "
            f"[{_EXTRAS.get(library, 'all')}] extra"
        )
        raise MissingDependencyError(f"{purpose} needs {library}: {remedy}") from error


def is_instance(value: object, module: str, name: str) -> bool:
    """Whether `value` is a `module.name`. A library not yet imported cannot have made it."""
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)
