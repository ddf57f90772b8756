"""The formats of networks. A new one is a file with its reader, and an entry here.

A reader takes the `Source` and the `NetworkOptions`, and returns a `Network`, a `Grid` or an
`EdgeFile`. The command imports this module for its help, so nothing heavy may be imported here.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

from netevalues.io.registry import Format, Registry
from netevalues.io.source import Source

if TYPE_CHECKING:
    from .parsing import Parsed
    from .records import NetworkOptions

GT_MAGIC = "⛾ gt".encode()

FORMATS: Registry[Callable[[Source, "NetworkOptions"], "Parsed"]] = Registry(
    "netevalues.networks.readers",
    Format("edges", "parsing:read_edges"),
    Format("matrix", "parsing:read_matrix"),
    Format("adjacency", "adjacency:read_adjacency", (".adjlist",)),
    Format(
        "mtx",
        "formats.matrix_market:read_matrix_market",
        (".mtx",),
        opening=r"\A\s*%+\s*MatrixMarket",
    ),
    Format(
        "graphml",
        "formats.xml_graphs:read_graphml",
        (".graphml",),
        opening=r"\A\s*<(?s:.*)<?graphml[\s>]",
    ),
    Format("gexf", "formats.xml_graphs:read_gexf", (".gexf",), opening=r"\A\s*<(?s:.*)<?gexf[\s>]"),
    Format(
        "pajek",
        "formats.pajek:read_pajek",
        (".paj",),
        opening=r"^[ \t]*\*(vertices[ \t]+\d|network\b|partition\b)",
    ),
    Format("gml", "formats.gml:read_gml", (".gml",), opening=r"(^|[\"\d] )[ \t]*graph\s*\["),
    Format("gt", "formats.gt:read_gt", (".gt",), magic=(GT_MAGIC,)),
    Format("sif", "formats.sif:read_sif", (".sif",)),
    Format(
        "dl",
        "formats.ucinet:read_dl",
        (".dl",),
        opening=r"\A\s*dl[\s,]+(n[rcm]?\s*=|format\b|n[rcm]?\s+\d+\s(?s:.*)data:)",
    ),
    Format("json", "formats.node_link:read_node_link", (".json",), opening=r'\A\s*\{\s*"'),
    Format("biom", "formats.biom:read_biom", magic=(b"\x89HDF",)),
    Format("numpy", "formats.arrays:read_arrays", (".npy", ".npz"), magic=(b"\x93NUMPY",)),
    Format("mat", "formats.arrays:read_arrays", magic=(b"MATLAB ",)),
)
