"""The commands: how they are read, and the exit status for each way in which one can end."""

import re
import sys
import traceback
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from inspect import isfunction
from types import ModuleType
from typing import Annotated, Any

from typer import BadParameter, Exit, Option, Typer, TyperException, echo
from typer.core import TyperArgument, TyperCommand, TyperOption
from typer.main import get_command

from bounds import __version__
from bounds.cli import check, plots, prove, quantities, report, solver, verify
from bounds.cli.console import warn
from bounds.cli.tables import printed
from bounds.numerics.errors import InputError, PrecisionError, WorkerError
from bounds.numerics.interrupts import INTERRUPTED, interrupted
from bounds.output.table import Table

UNDECIDED, BAD_INPUT, FAULT, CLOSED_PIPE = 1, 2, 70, 141
ALIASES = {"--strength": "--D", "--eligibility": "--c"}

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


def _warn_of_repeats(option: TyperOption, values: list[str]) -> None:
    different, name = list(dict.fromkeys(values)), option.opts[0]
    if len(different) > 1 and not option.multiple:
        advice = f"; for all of them write {name} {','.join(different)}"
        advice = advice if option.metavar == "LIST" else ""
        warn(
            f"{name} is given {len(values)} times, and only the last, {values[-1]}, counts{advice}"
        )


class Command(TyperCommand):
    """The class of every command. An option takes a list if its metavar is LIST."""

    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        for option in self.params:
            names = [ALIASES[name] for name in option.opts if name in ALIASES]
            option.opts = list(dict.fromkeys([*option.opts, *names]))
        self.short_help = (self.help or "").partition("\n\n")[0]  # or Typer would cut it off

    def _arguments(self) -> list[tuple[str, str]]:
        """Each argument's metavar and help, as written. Typer would add brackets and its type."""
        arguments = (each for each in self.params if isinstance(each, TyperArgument))
        return [(argument.metavar or "", argument.help or "") for argument in arguments]

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(name for name, _ in self._arguments())]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        options = (each for each in self.get_params(ctx) if isinstance(each, TyperOption))
        records = [record for option in options if (record := option.get_help_record(ctx))]
        for heading, rows in (("Arguments", self._arguments()), ("Options", records)):
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        with_value = {
            name: option
            for option in self.params
            if isinstance(option, TyperOption) and not option.is_flag
            for name in option.opts
        }
        given: dict[TyperOption, list[str]] = defaultdict(list)
        words = enumerate(args)
        for place, word in words:
            name, equals, value = word.partition("=")
            if word == "--":
                break
            if word == "-h":  # as a short option, it would also match inside "-theta <= 0"
                args[place] = "--help"
            elif name in with_value:
                given[with_value[name]].append(value if equals else next(words, (0, ""))[1])
        try:
            rest = super().parse_args(ctx, args)
        except BadParameter as error:
            if error.message:  # only a missing option or argument has none
                raise
            example = re.findall("Example: .*", self.help or "")[0]
            raise InputError(f"{error.format_message()} {example}") from None
        for option, values in given.items():
            _warn_of_repeats(option, values)
        return rest


def _register(group: Typer, module: ModuleType, **settings: object) -> None:
    """Each public function that the module defines is a command. A table is printed."""
    for name, function in vars(module).items():
        if isfunction(function) and function.__module__ == module.__name__ and name[0] != "_":
            command = printed(function) if function.__annotations__["return"] is Table else function
            group.command(cls=Command, context_settings=settings)(command)


_register(app, report)
_register(app, quantities)
_register(app, check)
_register(app, verify)
# An inequality may start with a minus sign.
_register(app, prove, ignore_unknown_options=True, help_option_names=["--help"])
_register(app, solver)
_register(plot, plots)


def _version(asked: bool) -> None:
    if asked:
        echo(f"ppsz-bounds {__version__}")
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
