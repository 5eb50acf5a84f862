"""The entry point. Exit status: 0 done, 1 failed or undecided, 2 bad input, 130 interrupted."""

import sys
from collections.abc import Sequence
from inspect import isfunction
from types import ModuleType
from typing import Annotated

from typer import Exit, Option, Typer, TyperException, echo

from bounds.cli import plots, prove, quantities, report, solver, verify
from bounds.cli.parsing import Command
from bounds.numerics.precision import PrecisionError
from bounds.runtime.errors import InputError

HELP = """Certified bounds for Li and Scheder's "Impatient PPSZ - a Faster Algorithm for CSP".

Example: ppsz-bounds table --d 2..6 --k 2..4
"""
PLOT_HELP = """Draw a figure as PNG, SVG or PDF.

Example: ppsz-bounds plot exponent --d 3 --k 2 --out exponent.png
"""

app = Typer(
    help=HELP,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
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


def main(arguments: Sequence[str] | None = None) -> int:
    given = list(sys.argv[1:] if arguments is None else arguments)
    if given in ([], ["plot"]):
        given.append("--help")
    try:
        return int(app(given, prog_name="ppsz-bounds", standalone_mode=False) or 0)
    except TyperException as error:
        return _fail(error.format_message(), 2)
    except InputError as error:
        return _fail(str(error), 2)
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), 2)
    except PrecisionError as error:
        return _fail(f"undecided: {error}", 1)
