"""What Ctrl-C does to a command.

Python looks for it only between its own instructions, which a compiled kernel or a library can put
off for minutes. So a command lets the system end it, except while it has something to tidy up.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any


@contextmanager
def _handling(usual: Any, instead: Any) -> Iterator[None]:
    """Any other handler is the caller's own choice, and stays."""
    on_main = threading.current_thread() is threading.main_thread()
    if not on_main or signal.getsignal(signal.SIGINT) != usual:
        yield
        return
    signal.signal(signal.SIGINT, instead)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def ending_at_once() -> AbstractContextManager[None]:
    """Within this block, Ctrl-C ends the process, whatever it is doing."""
    return _handling(signal.default_int_handler, signal.SIG_DFL)


def tidying_up() -> AbstractContextManager[None]:
    """Within this block, Ctrl-C raises KeyboardInterrupt again, so that `finally` runs."""
    return _handling(signal.SIG_DFL, signal.default_int_handler)
