"""Read a file again in each way that an error or a caution advises."""

import netevalues as ne
from netevalues._utils.errors import Option


def offered(message):
    """The keywords of each way out that has a value. Options with a space between go together."""
    if isinstance(message, ne.InputError):
        parts = message.parts
    else:
        parts = [part for value in message.values.values() for part in (",", value)]
    ways = []
    for before, part in zip((",", *parts), parts, strict=False):
        if isinstance(part, Option) and part.value is not ...:
            ways += [] if before == " " else [{}]
            ways[-1][part.keyword] = part.value
    return ways


def follow(read, path, **options):
    """What `read` returns for each way out of its error, or else of its first caution."""
    try:
        message = read(path, **options).cautions[0]
    except ne.InputError as error:
        message = error
    return [read(path, **options | way) for way in offered(message)]
