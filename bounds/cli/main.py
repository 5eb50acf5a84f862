"""The commands: where each is defined, and the exit status for each way in which one can end."""

import re
import sys
import traceback
from collections.abc import Sequence
from importlib import import_module
from inspect import getdoc, signature
from typing import Annotated, Any

from typer import BadParameter, Exit, Option, Typer, TyperException, echo

from bounds import __version__
from bounds.cli.console import complain
from bounds.cli.wrappers import as_command
from bounds.numerics.errors import InputError, PrecisionError, WorkerError
from bounds.numerics.interrupts import interrupted

UNDECIDED, BAD_INPUT, FAULT, INTERRUPTED, CLOSED_PIPE = 1, 2, 70, 130, 141

COMMANDS = {
    "report": ["report"],
    "quantities": ["cut", "table", "exponent", "epsilon", "ideal"],
    "check": ["check"],
    "verify": ["verify"],
    "prove": ["prove", "integrate"],
    "solver": ["plant", "solve", "success", "crosscheck", "simulate"],
}
"""Each module of this package, with the functions in it that are commands."""
PLOTS = [
    *("exponent", "landscape", "cut", "epsilon", "savings"),
    *("ideal", "convergence", "success", "simulate"),
]
ALIASES = {"D": "strength", "c": "eligibility"}

HELP = """Certified bounds for Li and Scheder's "Impatient PPSZ - a Faster Algorithm for CSP".

Example: ppsz-bounds table --d 2..6 --k 2..4
"""
PLOT_HELP = """Draw a figure as PNG, SVG, PDF or EPS.

Example: ppsz-bounds plot exponent --d 3 --k 2 --out exponent.png
"""


def _version(asked: bool) -> None:
    if asked:
        echo(f"ppsz-bounds {__version__}")
        raise Exit


def _options(
    version: Annotated[
        bool, Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def _register(group: Typer, module: str, name: str) -> None:
    function = getattr(import_module(f"bounds.cli.{module}"), name)
    settings: dict[str, Any] = {"token_normalize_func": lambda word: ALIASES.get(word, word)}
    if module == "prove":  # a formula may start with a minus sign, and -h would match in "-theta"
        settings |= {"ignore_unknown_options": True, "help_option_names": ["--help"]}
    summary = (getdoc(function) or "").partition("\n\n")[0]
    options = signature(function).parameters
    aliases = " ".join(f"--{x} is short for --{y}." for x, y in ALIASES.items() if y in options)
    declare = group.command(name, short_help=summary, epilog=aliases, context_settings=settings)
    declare(as_command(function))


def application(asked: str | None = None) -> Typer:
    """The command line. If a command is `asked` for, only that is loaded, for a quick start."""
    settings = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
    app = Typer(help=HELP, add_completion=False, rich_markup_mode=None, context_settings=settings)
    app.callback()(_options)
    homes = {name: module for module, names in COMMANDS.items() for name in names}
    if asked in homes:
        _register(app, homes[asked], asked)
        return app
    if asked != "plot":
        for name, module in homes.items():
            _register(app, module, name)
    plot = Typer(help=PLOT_HELP, rich_markup_mode=None)
    for name in PLOTS:
        _register(plot, "plots", name)
    app.add_typer(plot, name="plot")
    return app


def _explained(error: Exception) -> tuple[str, int]:
    """What to tell the user about an error, and the exit status."""
    if isinstance(error, BadParameter) and error.ctx and not error.message:  # a missing option
        example = re.findall("Example: .*", error.ctx.command.help or "")[0]
        return f"{error.format_message()} {example}", BAD_INPUT
    if isinstance(error, TyperException):
        return error.format_message(), BAD_INPUT
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}", BAD_INPUT
    if isinstance(error, InputError | OSError):
        return str(error), BAD_INPUT
    if isinstance(error, PrecisionError):
        return f"undecided: {error}", UNDECIDED
    if isinstance(error, MemoryError):
        return "out of memory; try fewer --jobs, or a smaller problem", FAULT
    if isinstance(error, WorkerError):
        return str(error), FAULT
    traceback.print_exception(error)
    return "this is a fault of the program, not of your input; please report it", FAULT


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command line, by default the program's, and give its exit status."""
    given = sys.argv[1:] if arguments is None else arguments
    words = ["--help" if word == "-h" else word for word in given]
    if words in ([], ["plot"]):
        words.append("--help")
    try:
        return application(words[0])(words, prog_name="ppsz-bounds", standalone_mode=False) or 0
    except SystemExit as stop:
        if isinstance(stop.__context__, BrokenPipeError):  # Typer gives it 1, our "not proved"
            return CLOSED_PIPE
        raise
    except Exception as error:
        if interrupted():
            return INTERRUPTED
        message, status = _explained(error)
        complain("error", message)
        return status
