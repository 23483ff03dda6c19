"""The list of commands, and what becomes of their errors."""

from __future__ import annotations

import copy
import errno
import io
import logging
import os
import sys
from collections.abc import Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from tcad.cli.commands.card import card
from tcad.cli.commands.check import check
from tcad.cli.commands.datasheet import datasheet
from tcad.cli.commands.examples import examples
from tcad.cli.commands.explain import explain
from tcad.cli.commands.explore import explore
from tcad.cli.commands.export import export
from tcad.cli.commands.extract import extract
from tcad.cli.commands.fit import fit, sensitivity
from tcad.cli.commands.pictures import plot, report
from tcad.cli.commands.run import run
from tcad.cli.commands.schema import schema
from tcad.cli.commands.sweep import merge, sweep
from tcad.cli.commands.validate import validate
from tcad.cli.console import BAD_INPUT, BROKEN_PIPE, INTERRUPTED, fail, note, show_passing
from tcad.errors import InstallationError
from tcad.version import __version__


class _Commands(TyperGroup):
    """Turns what a user can cause into a message and an exit status. Anything else is a bug, and keeps its trace."""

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
    """Keep Python from failing once more, on the way out, over what it could not write."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


app = typer.Typer(
    cls=_Commands,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Start with: tcad examples npn, then: tcad run npn.yaml\n\n"
    "Exit status: 0 done; 2 bad input, nothing written; 3 a point, case or limit failed, the rest stored.",
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"tcad {__version__}")
        raise typer.Exit


@app.callback(invoke_without_command=True)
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


app.command()(run)
app.command()(datasheet)
app.command()(check)
app.command()(extract)
app.command()(plot)
app.command()(report)
app.command()(explain)
app.command()(explore)
app.command()(export)
app.command()(card)
app.command()(sweep)
app.command()(merge)
app.command()(fit)
app.command()(sensitivity)
app.command()(validate)
app.command()(examples)
app.command()(schema)


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno > logging.DEBUG:
            note(f"tcad: {record.getMessage()}")
        else:
            show_passing(record.getMessage())


def _show_notices() -> None:
    """What the library only logs, such as that it is compiling, a command says. A terminal also shows each step."""
    logger = logging.getLogger("tcad")
    logger.setLevel(logging.DEBUG if sys.stderr.isatty() else logging.INFO)
    if not logger.handlers:
        logger.addHandler(_Notices())


def _narrowed_to(words: Sequence[str]) -> typer.Typer:
    """The app with only the command that is named, if one is: Typer builds the options of all that it has."""
    named = [each for each in app.registered_commands if each.callback and each.callback.__name__ in words[:1]]
    narrowed = copy.copy(app)
    narrowed.registered_commands = named or app.registered_commands
    return narrowed


def main(arguments: Sequence[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a title may hold what the terminal's encoding cannot
    _show_notices()
    _narrowed_to(sys.argv[1:] if arguments is None else arguments)(arguments, prog_name="tcad")
