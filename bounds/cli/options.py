"""Options that several commands share, and the syntax of lists and ranges.

Numbers arrive as text, so that they are read exactly and get the library's own messages.
"""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from itertools import product
from math import prod
from pathlib import Path
from typing import Annotated, Any, TypeVar

from typer import BadParameter, Option

from bounds.cli.console import warn
from bounds.numerics.errors import InputError
from bounds.numerics.parallel import MAX_DEFAULT_JOBS
from bounds.output.writing import check_writable
from bounds.savings.ideal_tree import DEPTH_NAME, MAX_DEPTH
from bounds.values.exact import MAX_LIST, integer, job_count, listed, quoted, unit
from bounds.values.parameters import MAX_D, MAX_K

N = TypeVar("N", int, Fraction)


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
Definitions = Annotated[
    list[str] | None,
    Option(
        "--let",
        metavar="NAME=EXPRESSION",
        help="Give a name of your formulas its value. Repeat the option for more names.",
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


@contextmanager
def _written_like(form: str, text: str) -> Iterator[None]:
    """Add the right form to the block's complaint, unless the text is just one number."""
    try:
        yield
    except InputError as error:
        if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text):
            raise
        raise InputError(f"{error}; {form}") from None


def _ends(text: str, name: str, number: Callable[[str, str], N]) -> tuple[N, N]:
    """The ends of LOW..HIGH. One value is both."""
    if "..." in text:
        raise InputError(f"a range of {name} has two dots, and {quoted(text)} has more")
    first, dots, last = text.partition("..")
    low, high = number(first, name), number(last if dots else first, name)
    if low > high:
        raise InputError(f"the range {quoted(text)} of {name} is empty")
    return low, high


def _list(
    text: str, name: str, read: Callable[[str], Iterable[Any]], like: str, words: Sequence[str]
) -> list[Any]:
    """The values between the commas. Each part is one of the `words`, or else it is `read`."""
    found: list[Any] = []
    with _written_like(f"a list is written like {','.join([like, *words])}", text):
        for part in text.split(","):
            word = part.strip().casefold()
            found += [word] if word in words else read(part)
            listed(found, name)
    return found


def integers(
    text: str, name: str, highest: int, *, lowest: int = 2, words: Sequence[str] = ()
) -> list[Any]:
    """A list like 2..5,7, each value once."""

    def read(part: str) -> range:
        low, high = _ends(part, name, partial(integer, low=lowest, high=highest))
        return range(low, min(high, low + MAX_LIST) + 1)

    return list(dict.fromkeys(_list(text, name, read, "2..5,7", words)))


def depth_list(text: str) -> list[str | int]:
    """A list like 1..3,full."""
    return integers(text, DEPTH_NAME, MAX_DEPTH, lowest=0, words=["full"])


def span(text: str, name: str) -> tuple[Fraction, Fraction]:
    """LOW..HIGH within [0, 1], or one value."""
    with _written_like("a range is written like 0.1..1/2", text):
        return _ends(text, name, unit)


def fractions(text: str, name: str, words: Sequence[str] = ()) -> list[Any]:
    """A list like 0.1,1/3,0..1/2:50 within [0, 1]."""

    def read(part: str) -> list[Fraction]:
        ends, colon, count = part.partition(":")
        if (".." in ends) != bool(colon):
            raise InputError(f"{name} needs a range with its number of steps, not {quoted(part)}")
        low, high = _ends(ends, name, unit)
        steps = integer(count, "the number of steps", 1, MAX_LIST - 1) if colon else 0
        return [low, *(low + (high - low) * i / steps for i in range(1, steps + 1))]

    if re.search(r"(^|,|\.\.)[ +]*[0-9]+,0[0-9]", text):  # nobody lists 0 and 1 as 0,001
        raise InputError(f"{name} has a decimal comma in {quoted(text)}; use a decimal point")
    if re.fullmatch("1,[1-9][0-9]*[eE]-[0-9]+", text):
        warn(f"{name} {text} is a list of two; for one number write {text.replace(',', '.')}")
    return _list(text, name, read, "0.1,1/3,0..0.4:20", words)


def sides(d: str, k: str, *others: Sized, most: int = MAX_LIST) -> tuple[list[int], list[int]]:
    """The values of d and of k. Together with the other lists they may make `most` rows."""
    ds, ks = integers(d, "d", MAX_D), integers(k, "k", MAX_K)
    if (rows := len(ds) * len(ks) * prod(map(len, others))) > most:
        raise InputError(f"these lists make {rows} combinations, and the limit is {most}")
    return ds, ks


def pairs(d: str, k: str, *others: Sized, most: int = MAX_LIST) -> list[tuple[int, int]]:
    return list(product(*sides(d, k, *others, most=most)))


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
