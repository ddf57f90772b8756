"""The flags that say how to read a network's file."""

from click import option

from netevalues.networks.readers.registry import FORMATS

from . import options
from .values import Choice

network_files = options.together(
    option("--format", type=Choice(*FORMATS.names), help="By default it is found from the file."),
    options.column("source", "an edge list's sources, or rows"),
    options.column("target", "its targets, or columns"),
    options.column("weight", "its weights, where 0 is no link; `none` ignores weights"),
    option(
        "--skip-columns", metavar="A,B", help="Numbers that are no part of a matrix, or `none`."
    ),
    options.skip_rows,
    option("--skip-missing", is_flag=True, help="Leave out links with an empty or NA end."),
    option("--relation", metavar="NAME", help="The one kind of link to read."),
    options.column("relation", "the kinds of link; `none` merges them without a caution"),
    option("--variable", metavar="NAME", help="The matrix in a .mat, .npz or R file."),
    options.text_files,
    options.sheet,
)
