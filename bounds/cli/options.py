"""Options that several commands share, and the syntax of lists and ranges.

Numbers arrive as text, so that they are read exactly and get the library's own messages.
"""

import os
import re
from collections.abc import Sequence, Sized
from fractions import Fraction
from itertools import product
from math import prod
from pathlib import Path
from typing import Annotated

from typer import BadParameter, Option

from bounds.cli.console import warn
from bounds.numerics.errors import InputError
from bounds.numerics.parallel import MAX_DEFAULT_JOBS
from bounds.output.writing import check_writable
from bounds.savings.ideal_tree import DEPTH_NAME, MAX_DEPTH
from bounds.values.exact import (
    MAX_LIST,
    integer,
    job_count,
    listed,
    quoted,
    unit,
    with_decimal_points,
    with_hint,
    with_separators,
    without_groups,
)
from bounds.values.parameters import MAX_D, MAX_K


def destination(text: str) -> Path:
    """The file of --out, checked before any work."""
    if text.endswith(("/", os.sep)):
        raise BadParameter(f"{text!r} names a folder")
    try:
        if text != "-":
            check_writable(Path(text))
    except InputError as error:
        raise BadParameter(str(error)) from None
    return Path(text)


Ds = Annotated[str, Option("--d", metavar="LIST", help="Colours: 3, 2..10 or 3,5,7.")]
Ks = Annotated[str, Option("--k", metavar="LIST", help="Clause widths: 3, 2..7 or 2,4.")]
D = Annotated[str, Option("--d", metavar="INT", help="The number of colours.")]
K = Annotated[str, Option("--k", metavar="INT", help="The clause width.")]
Digits = Annotated[str, Option(metavar="INT", help="Significant digits.")]
Seed = Annotated[str, Option(metavar="INT", help="The seed of all randomness.")]
Strength = Annotated[str, Option(metavar="D", help="The strength of D-implication.")]
Family = Annotated[str, Option(metavar="NAME", help="hard, random or star.")]
Format = Annotated[
    str | None,
    Option(
        metavar="NAME",
        help="text, json, csv, markdown, latex, or tabular (one bare tabular, to \\input). "
        "By default the ending of --out decides, or text.",
    ),
]
Out = Annotated[
    Path | None,
    Option(parser=destination, metavar="FILE", help="Write here, not to standard output."),
]
Jobs = Annotated[
    str | None,
    Option(
        metavar="INT", help="Worker processes; for a long job by default one per core, up to 8."
    ),
]
LIST_HELP = "Decimals or fractions: 0.1,1/3, or 0..1/2:50 for 50 even steps (51 values)."


def spelled(values: Sequence[int]) -> str:
    """A default in the syntax of the command line."""
    if isinstance(values, range):
        return f"{values[0]}..{values[-1]}"
    return ",".join(map(str, values))


def workers(jobs: str | None) -> int:
    """The most workers to use. Without --jobs, `workers_on_demand` may settle for fewer."""
    return MAX_DEFAULT_JOBS if jobs is None else job_count(jobs)


def _ordered(low: Fraction | int, high: Fraction | int, part: str, name: str) -> None:
    if low > high:
        raise InputError(f"the range {quoted(part)} of {name} is empty")


def _ends(text: str, name: str) -> tuple[str, str]:
    first, dots, last = text.partition("..")
    if last.startswith("."):
        raise InputError(f"a range of {name} has two dots, and {quoted(text)} has more")
    return first, last if dots else first


def _integers(text: str, name: str, lowest: int, highest: int) -> list[int]:
    found: list[int] = []
    for part in text.split(","):
        low, high = (integer(end, name, lowest, highest) for end in _ends(part, name))
        _ordered(low, high, part, name)
        found += range(low, min(high, low + MAX_LIST) + 1)
        listed(found, name)
    return list(dict.fromkeys(found))


def _span(text: str, name: str) -> tuple[Fraction, Fraction]:
    low, high = (unit(end, name) for end in _ends(text, name))
    _ordered(low, high, text, name)
    return low, high


def _fractions(text: str, name: str) -> list[Fraction]:
    if re.search(r"(^|,|\.\.)[ +]*[0-9]+,0[0-9]", text):  # nobody lists 0 and 1 as 0,001
        raise InputError(f"{name} has a decimal comma in {quoted(text)}, but a comma makes a list")
    found: list[Fraction] = []
    for part in text.split(","):
        ends, colon, count = part.partition(":")
        if (".." in ends) != bool(colon):
            raise InputError(f"a range of {name} is written like 0..1/2:50, not {quoted(part)}")
        low, high = _span(ends, name)
        steps = integer(count, "the number of steps", 1, MAX_LIST - 1) if colon else 0
        found += [low, *(low + (high - low) * i / steps for i in range(1, steps + 1))]
        listed(found, name)
    return found


def _with_steps(text: str) -> str:
    parts = with_separators(text).split(",")
    return ",".join(part + ":10" if ".." in part and ":" not in part else part for part in parts)


def integers(text: str, name: str, highest: int, *, lowest: int = 2) -> list[int]:
    """A list like 2..5,7, each value once."""
    return with_hint(
        lambda given: _integers(given, name, lowest, highest),
        text,
        with_separators,
        lambda given: with_separators(without_groups(given).replace(":", "..")),
    )


def depth_list(text: str) -> list[str | int]:
    """A list like 1..3,full."""

    def read(given: str) -> list[str | int]:
        found: list[str | int] = []
        for part in given.split(","):
            full = part.strip().lower() == "full"
            found += ["full"] if full else _integers(part, DEPTH_NAME, 0, MAX_DEPTH)
        return list(dict.fromkeys(found))

    return with_hint(read, text, with_separators)


def span(text: str, name: str) -> tuple[Fraction, Fraction]:
    """LOW..HIGH within [0, 1], or one value."""
    return with_hint(
        lambda given: _span(given, name),
        text,
        lambda given: with_separators(with_decimal_points(given)),
        lambda given: re.sub(" ?[,:] ?", "..", with_separators(given)),
    )


def fractions(text: str, name: str) -> list[Fraction]:
    """A list like 0.1,1/3,0..1/2:50 within [0, 1]."""
    if re.fullmatch("1,[1-9][0-9]*[eE]-[0-9]+", text):
        warn(f"{name} {text} is a list of two; for one number write {with_decimal_points(text)}")
    return with_hint(
        lambda given: _fractions(given, name),
        text,
        _with_steps,
        lambda given: _with_steps(with_decimal_points(given)),
    )


def sides(d: str, k: str, *others: Sized, most: int = MAX_LIST) -> tuple[list[int], list[int]]:
    """The values of d and of k. Together with the other lists they may make `most` rows."""
    ds, ks = integers(d, "d", MAX_D), integers(k, "k", MAX_K)
    if (rows := len(ds) * len(ks) * prod(map(len, others))) > most:
        raise InputError(f"these lists make {rows} combinations, and the limit is {most}")
    return ds, ks


def pairs(d: str, k: str, *others: Sized, most: int = MAX_LIST) -> list[tuple[int, int]]:
    return list(product(*sides(d, k, *others, most=most)))


Definitions = Annotated[
    list[str] | None,
    Option(
        "--let",
        metavar="NAME=EXPRESSION",
        help="Give a name of your formulas its value. Repeat the option for more names.",
    ),
]


def definitions(given: list[str] | None) -> dict[str, str]:
    """The names of --let, with their formulas."""
    found: dict[str, str] = {}
    for text in given or []:
        name, equals, formula = text.replace(":=", "=", 1).partition("=")
        name = name.strip()
        if not equals:
            raise InputError(f"--let takes NAME=EXPRESSION, not {quoted(text)}")
        if name in found:
            raise InputError(f"{quoted(name)} is defined twice")
        found[name] = formula
    return found
