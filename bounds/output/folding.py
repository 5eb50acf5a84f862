"""Fitting a view into a line, in characters or in points, without cutting a number.

Columns of words wrap first. A view that is still too wide folds into blocks, each of which
repeats the columns that tell the rows apart. Where that fails, it is turned on its side.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from bounds.output.notation import NUMERIC
from bounds.output.table import Marked, View, cell
from bounds.results.enclosure import Enclosure


class Column(NamedTuple):
    """A heading, of one line or more, and its cells. `fixed` numbers have the same decimals."""

    cells: list[str]
    fixed: bool = False


class Block(NamedTuple):
    """Columns that stand side by side, and their widths. A cell that is wider wraps."""

    columns: list[Column]
    widths: list[float]
    headed: bool = True


class Ruler(NamedTuple):
    """The measures of a format: a cell's width, the gap between columns, the `room` in a line, and
    the `narrowest` that a column of words may become.
    """

    measure: Callable[[str], float]
    gap: float
    room: float
    narrowest: float

    def natural(self, column: Column) -> float:
        return max(self.measure(line) for text in column.cells for line in text.split("\n"))

    def least(self, column: Column) -> float:
        """The width below which the column is not wrapped."""
        words = (
            word
            for text in column.cells
            for word in ([text] if NUMERIC.fullmatch(text) else text.split())
        )
        longest = max(map(self.measure, words), default=0)
        return min(self.natural(column), max(longest, self.narrowest))

    def total(self, widths: Sequence[float]) -> float:
        return sum(widths) + self.gap * (len(widths) - 1)

    def widened(self, columns: Sequence[Column], least: Sequence[float]) -> list[float]:
        """The final widths. Spare room goes to the columns that wrap, by how much they lack."""
        lacks = [self.natural(column) - width for column, width in zip(columns, least, strict=True)]
        share = min(max(self.room - self.total(least), 0) / (sum(lacks) or 1), 1)
        return [width + share * lack for width, lack in zip(least, lacks, strict=True)]


def columns_of(view: View, decimals: int | None) -> list[Column]:
    found = []
    for heading, *values in zip(view.header, *view.body, strict=True):
        bare = (value.value if isinstance(value, Marked) else value for value in values)
        fixed = decimals is not None and any(isinstance(value, Enclosure) for value in bare)
        found.append(Column([cell(value, decimals) for value in (heading, *values)], fixed))
    return found


def _key_count(columns: Sequence[Column]) -> int:
    """How many leading columns are needed to tell all rows apart."""
    lines = list(zip(*(column.cells[1:] for column in columns), strict=True))
    distinct = len(set(lines))
    return next(n for n in range(len(columns) + 1) if len({x[:n] for x in lines}) == distinct)


def _packed(
    columns: Sequence[Column], least: Sequence[float], ruler: Ruler
) -> list[list[int]] | None:
    """The indexes of the columns in each block, or None if no blocks fit the line.

    It takes the fewest blocks, and fills them as evenly as it can.
    """
    count = _key_count(columns)
    repeated = [i for i in range(count) if len(set(columns[i].cells[1:])) > 1]

    def greedy(room: float) -> list[list[int]] | None:
        blocks = [list(range(count))]
        for i in range(count, len(columns)):
            if i > count and ruler.total([least[j] for j in [*blocks[-1], i]]) > room:
                blocks.append(list(repeated))
            blocks[-1].append(i)
        fits = all(ruler.total([least[i] for i in block]) <= room for block in blocks)
        return blocks if fits else None

    best = greedy(ruler.room)
    for percent in range(98, 48, -2):
        tighter = greedy(ruler.room * percent / 100)
        if best is None or tighter is None or len(tighter) > len(best):
            break
        best = tighter
    return best


def _turned(columns: Sequence[Column], ruler: Ruler) -> Block:
    """The table on its side: a line for each heading and value, and an empty one between rows."""
    names: list[str] = []
    values: list[str] = []
    for i in range(1, len(columns[0].cells)):
        names += ["", *(column.cells[0] for column in columns)]
        values += ["", *(column.cells[i] for column in columns)]
    pair = [Column(names[1:]), Column(values[1:])]
    first = ruler._replace(narrowest=ruler.room / 3).least(pair[0])
    second = min(ruler.natural(pair[1]), max(ruler.room - ruler.gap - first, 1))
    return Block(pair, [first, second], headed=False)


def fold(columns: Sequence[Column], ruler: Ruler) -> list[Block]:
    least = [ruler.least(column) for column in columns]
    if ruler.total(least) <= ruler.room:
        return [Block(list(columns), ruler.widened(columns, least))]
    one_row = len(columns[0].cells) == 2
    wordy = any(ruler.natural(column) > ruler.room for column in columns)
    packed = None if one_row or wordy else _packed(columns, least, ruler)
    if packed is None:
        return [_turned(columns, ruler)]
    parts = [([columns[i] for i in block], [least[i] for i in block]) for block in packed]
    return [Block(chosen, ruler.widened(chosen, widths)) for chosen, widths in parts]
