"""The Typer application, and how errors become messages and exit statuses."""

from __future__ import annotations

import errno
import io
import logging
import os
import sys
from collections.abc import Iterable, Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from tcad.cli.commands import COMMANDS, module_of
from tcad.cli.console import BAD_INPUT, BROKEN_PIPE, INTERRUPTED, fail, note, show_status_line
from tcad.errors import InstallationError
from tcad.version import __version__


class _Commands(TyperGroup):
    """Turns an error that a user can cause into a message and an exit status. A bug keeps its traceback."""

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        word, *rest = args
        if word == "help" and not rest:
            print(ctx.get_help())
            raise typer.Exit
        if word == "help":
            args = [rest[0], "--help"]
        _print_version(word == "version")
        if word.lower().endswith((".yaml", ".yml", ".h5")):
            fail(f"a command comes first, as in: tcad {'extract' if word.endswith('.h5') else 'run'} {word}")
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except KeyboardInterrupt:
            note("interrupted")
            raise typer.Exit(INTERRUPTED) from None
        except BrokenPipeError:
            _discard_output()
            raise typer.Exit(BROKEN_PIPE) from None
        except OSError as error:
            _discard_output()
            is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
            place = error.filename or ("standard output" if is_full else None)  # every file's writer names it
            fail(": ".join(str(part) for part in (place, error.strerror or error) if part))
        except MemoryError:
            fail("out of memory: use fewer points or nodes, or 'profiles: none'")
        except (typer.Exit, typer.Abort):
            raise
        except Exception as error:
            from tcad import DeckError, ResultsError

            if not isinstance(error, DeckError | InstallationError | ResultsError):
                raise
            fail(str(error))


def _discard_output() -> None:
    """Drop output that cannot be written, or Python would fail on it again at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"tcad {__version__}")
        raise typer.Exit


def _tcad(
    context: typer.Context,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """A 1D drift-diffusion simulator for bipolar transistors and junction devices."""
    if context.invoked_subcommand is None:
        note(context.get_help())
        raise typer.Exit(BAD_INPUT)


def _app_with(commands: Iterable[str]) -> typer.Typer:
    app = typer.Typer(
        cls=_Commands,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        epilog="Start with: tcad examples npn, then: tcad run npn.yaml\n\n"
        "Exit status: 0 done; 2 bad input, nothing written; 3 a point, case or limit failed, the rest stored.",
    )
    app.callback(invoke_without_command=True)(_tcad)
    for name in commands:
        app.command()(getattr(module_of(name), name))
    return app


def __getattr__(name: str) -> typer.Typer:
    """`app` has all the commands, and is built when it is asked for."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _app_with(COMMANDS)


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno > logging.DEBUG:
            note(f"tcad: {record.getMessage()}")
        else:
            show_status_line(record.getMessage())


def _show_notices() -> None:
    """Print the library's log messages, such as that it is compiling. A terminal also shows the debug messages."""
    logger = logging.getLogger("tcad")
    logger.setLevel(logging.DEBUG if sys.stderr.isatty() else logging.INFO)
    if not logger.handlers:
        logger.addHandler(_Notices())


def main(arguments: Sequence[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a title may hold what the terminal's encoding cannot
    _show_notices()
    words = sys.argv[1:] if arguments is None else arguments
    named = [word for word in words[:1] if word in COMMANDS]  # then the others need not be imported or built
    _app_with(named or COMMANDS)(arguments, prog_name="tcad")
