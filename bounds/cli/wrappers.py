"""What commands share. Each is a plain function, which the wrappers here give further options."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import update_wrapper
from inspect import Parameter, signature
from pathlib import Path
from types import UnionType
from typing import Annotated, Any, TypeAlias, get_args

from typer import Exit, Option

from bounds.cli.console import STDIN, deliver, progress, same_file, screen_columns, warn
from bounds.cli.options import Format, Out, workers
from bounds.numerics.errors import InputError
from bounds.numerics.parallel import workers_on_demand
from bounds.output.formats import ENDINGS, FORMATS
from bounds.output.table import Table, cut_down, with_decimals
from bounds.values.exact import choice, integer
from bounds.values.parameters import MAX_DIGITS, digit_count

NOT_TEXT = (".pdf", ".png", ".svg", ".html", ".xls", ".xlsx", ".ods", ".docx")
WHOLE_DIGITS = 4
"""No number in a table has more digits before the point: the largest is a base of 1000."""

_LISTS_ELSEWHERE = ("d", "k", "p", "theta", "eligibility", "analysis")
"""Whoever repeats one of these expects an answer for every value, and not for the last alone."""

Command: TypeAlias = Callable[..., Any]
TableMaker: TypeAlias = Callable[..., Table]
_IdleJobs = Annotated[str | None, Option(metavar="INT", help="This command needs one process.")]
Decimals = Annotated[
    str | None, Option(metavar="INT", help="Round to this many decimals, so that columns align.")
]
Grid = Annotated[
    str | None, Option(metavar="FIELD", help="Show only this field, with d down and k across.")
]
Width = Annotated[
    str | None,
    Option(metavar="POINTS", help="The line that LaTeX may fill; 229 is a column, 469 a page."),
]


def _options(function: Command) -> dict[str, Parameter]:
    """A function's named parameters."""
    every = signature(function).parameters.values()
    return {x.name: x.replace(kind=x.KEYWORD_ONLY) for x in every if x.kind != x.VAR_KEYWORD}


def _shown_as(wrapper: Any, command: Command, options: Mapping[str, Parameter]) -> Any:
    """Show Typer the wrapper as the command itself, with these options."""
    update_wrapper(wrapper, command, updated=())
    wrapper.__signature__ = signature(command).replace(parameters=list(options.values()))
    wrapper.__annotations__ = {name: option.annotation for name, option in options.items()}
    return wrapper


def extending(command: Command, wrapper: Command) -> Any:
    """The wrapper, with the options of the command before its own."""
    return _shown_as(wrapper, command, _options(command) | _options(wrapper))


def laid_out(*grids: str, most_digits: int = MAX_DIGITS) -> Callable[[TableMaker], TableMaker]:
    """Add --decimals, --grid and --width to a command that has --digits.

    `grids` are the fields that --grid may show.
    """

    def decorate(command: TableMaker) -> Any:
        def run(
            decimals: Decimals = None, grid: Grid = None, width: Width = None, **given: Any
        ) -> Table:
            field = None if grid is None else choice(grid, "grid", grids)
            places = points = None
            if width is not None:
                points = integer(width.removesuffix("pt"), "width", 150, 10_000)
            if decimals is not None:
                places = integer(decimals, "decimals", 0, most_digits - WHOLE_DIGITS)
                asked = digit_count(given["digits"], most_digits)
                given["digits"] = max(asked, places + WHOLE_DIGITS)
            table = cut_down(command(**given), field) if field else command(**given)
            table = replace(table, points=points or table.points)
            return table if places is None else with_decimals(table, places)

        return extending(command, run)

    return decorate


def _printed(command: TableMaker) -> Any:
    """Add --format and --out, and write the table. The status is 1 if it reports a failure."""

    def run(format: Format = None, out: Out = None, **given: Any) -> None:
        ending = out.suffix.lower() if out else ""
        if format is None and ending in NOT_TEXT:
            raise InputError(f"a table cannot be a {ending} file; use .txt, {', '.join(ENDINGS)}")
        name = ENDINGS.get(ending, "text") if format is None else choice(format, "format", FORMATS)
        with progress(command.__name__):
            table = command(**given)
        columns = screen_columns(to_screen=out is None or str(out) == "-")
        text = FORMATS[name](replace(table, columns=columns))
        deliver(out, text.encode(errors="backslashreplace"))
        if table.failed:
            raise Exit(1)

    return extending(command, run)


def _declaration(parameter: Parameter) -> Any:
    """The `Option(...)` or `Argument(...)` in a parameter's annotation, if there is one."""
    return get_args(parameter.annotation)[1] if get_args(parameter.annotation) else None


def _repeatable(parameter: Parameter) -> Parameter | None:
    """An option with one value, declared as a list so that Typer keeps all that are given."""
    if not isinstance(_declaration(parameter), type(Option())):
        return None
    kind, option = get_args(parameter.annotation)
    if isinstance(kind, UnionType):
        kind = get_args(kind)[0]
    if kind not in (str, Path):
        return None
    has_value = parameter.default not in (None, Parameter.empty)
    return parameter.replace(
        annotation=Annotated[list[kind], option],  # type: ignore[valid-type]
        default=[parameter.default] if has_value else parameter.default,
    )


def _one_value(option: Parameter, values: list[Any]) -> Any:
    """What an option means that is given once or more often. Lists are joined."""
    different = list(dict.fromkeys(values))
    if _declaration(option).metavar == "LIST":
        return ",".join(different)
    if len(different) > 1:
        repeat = f"--{option.name} is given {len(values)} times"
        if option.name in _LISTS_ELSEWHERE:
            raise InputError(f"{repeat}, but this command takes only one; run it once for each")
        warn(f"{repeat}, and only the last, {values[-1]}, counts")
    return values[-1]


def _files_read(parameter: Parameter, value: object) -> list[str]:
    """The files that a value names: a FILE argument, or an analysis in any option."""
    if parameter.name == "out" or not isinstance(value, str | list | tuple):
        return []
    words = [value] if isinstance(value, str) else list(value)
    if "FILE" in (_declaration(parameter).metavar or ""):
        return words
    names = [name.strip() for word in words for name in (word, *word.split(","))]
    return [name for name in names if name.lower().endswith(".toml")]


def _protect(inputs: list[str], out: Path | None) -> None:
    """Refuse an --out that is one of the inputs, under whatever name or link."""
    if out is None or str(out) == "-" or not os.path.isfile(out):
        return
    for name in inputs:
        if same_file(out, STDIN if name == "-" else name):
            shown = "on standard input" if name == "-" else name
            raise InputError(f"--out would overwrite the input file {shown}")


def as_command(function: Command) -> Any:
    """A function as Typer should see it. Every command passes through here.

    It gets --format and --out if it returns a table, and --jobs even if it has nothing to share
    out, so that a script can always say it. Its options may be repeated, and its inputs are safe
    from --out.
    """
    command = _printed(function) if signature(function).return_annotation is Table else function
    own = _options(command)
    jobs = Parameter("jobs", Parameter.KEYWORD_ONLY, default=None, annotation=_IdleJobs)
    options = own | {"jobs": own.get("jobs", jobs)}
    repeatable = {name: x for name in options if (x := _repeatable(options[name]))}

    def run(**given: Any) -> None:
        for name in repeatable:
            if given[name]:
                given[name] = _one_value(options[name], given[name])
        for name, option in options.items():
            _protect(_files_read(option, given[name]), given.get("out"))
        workers(given["jobs"])  # refuses a bad number
        with workers_on_demand(given["jobs"] is None):
            command(**{name: given[name] for name in own})

    return _shown_as(run, command, options | repeatable)
