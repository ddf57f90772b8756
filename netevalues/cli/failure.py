"""Every failure as one line on standard error, with exit status 2."""

import errno
import io
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from netevalues._utils.errors import InputError, MissingDependencyError
from netevalues._utils.interrupts import ending_at_once
from netevalues._utils.progress import clear_line

_DEBUG = "NETEVALUES_DEBUG"


class _Failure(click.ClickException):
    exit_code = 2

    def __init__(self, cause: str) -> None:
        line = " ".join(part.strip() for part in cause.splitlines())
        super().__init__(line if line.isprintable() else repr(line)[1:-1])


def _cause(error: Exception) -> str:
    if type(error) is click.BadParameter and error.param and hasattr(error.param.type, "func"):
        reason = str(error.__context__ or error.message)  # which click 8.1 drops
        error = click.BadParameter(reason, error.ctx, error.param)
    if isinstance(error, click.UsageError) and error.ctx:
        return f"{error.format_message()} (see `{error.ctx.command_path} --help`)"
    if isinstance(error, click.ClickException):
        return error.format_message()
    if isinstance(error, InputError):
        return error.for_command_line()
    if isinstance(error, MissingDependencyError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error)
    if isinstance(error, MemoryError):
        return "there is not enough memory for this input; test it in parts, or on a larger machine"
    return f"unexpected {type(error).__name__}: {error} (set {_DEBUG}=1 to see where)"


@contextmanager
def _in_one_line() -> Iterator[None]:
    try:
        yield
    except (click.exceptions.Exit, click.Abort):
        raise
    except Exception as error:
        if os.environ.get(_DEBUG) or getattr(error, "errno", None) == errno.EPIPE:
            raise  # click ends quietly when the reader of a pipe has gone
        raise _Failure(_cause(error)) from error


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    """At once and without Python's source line, since it may announce a wait."""
    clear_line()
    click.echo(f"Warning: {message}", err=True)


class OneLineErrors(click.Group):
    """A group of commands that prints neither tracebacks nor usage screens."""

    def make_context(self, *args: Any, **kwargs: Any) -> click.Context:
        with _in_one_line():
            return super().make_context(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")  # for consoles that lack UTF-8
        with ending_at_once(), _in_one_line(), warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return super().invoke(ctx)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)
