"""The commands, and the exit status for each way in which one can end."""

import sys
import traceback
from collections.abc import Sequence
from functools import cache
from inspect import isfunction
from types import ModuleType
from typing import Annotated, Any

from typer import Exit, Option, Typer, TyperException, echo
from typer.main import get_command

from bounds.cli import check_command, plots, prove, quantities, report, solver, verify
from bounds.cli.parsing import Command
from bounds.runtime.errors import InputError, PrecisionError, WorkerError
from bounds.runtime.interrupts import INTERRUPTED, interrupted

UNDECIDED, BAD_INPUT, FAULT, CLOSED_PIPE = 1, 2, 70, 141

HELP = """Certified bounds for Li and Scheder's "Impatient PPSZ - a Faster Algorithm for CSP".

Example: ppsz-bounds table --d 2..6 --k 2..4
"""
PLOT_HELP = """Draw a figure as PNG, SVG, PDF or EPS.

Example: ppsz-bounds plot exponent --d 3 --k 2 --out exponent.png
"""

app = Typer(
    help=HELP,
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
plot = Typer(help=PLOT_HELP, rich_markup_mode=None)
app.add_typer(plot, name="plot")


def _register(group: Typer, module: ModuleType, **settings: object) -> None:
    """Each public function that the module defines is a command."""
    for name, function in vars(module).items():
        if isfunction(function) and function.__module__ == module.__name__ and name[0] != "_":
            group.command(cls=Command, context_settings=settings)(function)


_register(app, report)
_register(app, quantities)
_register(app, check_command)
_register(app, verify)
# An inequality may start with a minus sign.
_register(app, prove, ignore_unknown_options=True, help_option_names=["--help"])
_register(app, solver)
_register(plot, plots)


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        echo(f"ppsz-bounds {version('ppsz-bounds')}")
        raise Exit


@app.callback()
def _options(
    version: Annotated[
        bool, Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def _fail(message: str, status: int) -> int:
    echo(f"error: {' '.join(message.split())}", err=True)
    return status


def _explain(error: Exception) -> int:
    if isinstance(error, TyperException):
        return _fail(error.format_message(), BAD_INPUT)
    if isinstance(error, OSError) and error.filename:
        return _fail(f"{error.filename}: {error.strerror}", BAD_INPUT)
    if isinstance(error, InputError | OSError):
        return _fail(str(error), BAD_INPUT)
    if isinstance(error, PrecisionError):
        return _fail(f"undecided: {error}", UNDECIDED)
    if isinstance(error, MemoryError):
        return _fail("out of memory; try fewer --jobs, or a smaller problem", FAULT)
    if isinstance(error, WorkerError):
        return _fail(str(error), FAULT)
    traceback.print_exception(error)
    return _fail("this is a fault of the program, not of your input; please report it", FAULT)


@cache
def _command_line() -> Any:
    return get_command(app)


def _run(arguments: list[str]) -> int:
    """Not `app(arguments)`, which would answer a closed pipe with status 1."""
    command = _command_line()
    try:
        with command.make_context("ppsz-bounds", arguments) as context:
            command.invoke(context)
    except Exit as done:
        return done.exit_code
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command line, by default the program's, and give its exit status."""
    given = list(sys.argv[1:] if arguments is None else arguments)
    if given in ([], ["plot"]):
        given.append("--help")
    try:
        return _run(given)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        return CLOSED_PIPE
    except Exception as error:
        return INTERRUPTED if interrupted() else _explain(error)
