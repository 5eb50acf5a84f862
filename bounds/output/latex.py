"""Views as booktabs tables, for pdfLaTeX with no other package.

They are laid out for one column of a two-column paper, and so fit any wider line too.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from math import ceil

from bounds.output.table import (
    COLUMN_POINTS,
    Column,
    Table,
    View,
    columns_of,
    cut_down,
    fold,
    grids,
    records,
)
from bounds.values.prose import FORMULA, NUMERIC, pieces, tex_number, typeset

_NEEDS = r"% Needs \usepackage{booktabs}."
_PAGE_LINES = 36
_LONGEST_WORD = 22
_POWER = re.compile(r"(?<=[0-9])e([+-]?[0-9]+)")
_CHARACTER_POINTS = {
    symbol: points
    for symbols, points in {
        ".": 2.8, " ,:;'’il[]|!": 3.3, "()fjrst": 4, "0123456789/*acegoz†–θε": 5,
        "bdhknpquvxy₀₁₂₃₄₅₆₇₈₉": 5.7, "-": 7.8, "=+−<>≤≥≠≈×±→": 9, "mMW%": 10.5,
    }.items()
    for symbol in symbols
}  # fmt: skip
"""No less than the widths of Computer Modern at 10 pt."""


@cache
def _character_points(symbol: str) -> float:
    spelled = "U+0000" if "U+" in typeset(symbol) else symbol
    return sum(_CHARACTER_POINTS.get(each, 8) for each in spelled)


def _points(entry: str) -> float:
    """How wide a cell is at most. A power of ten is set as ×10 with a small exponent."""
    powers = sum(23 + 4 * len(power) + 2.3 * ("-" in power) for power in _POWER.findall(entry))
    return powers + sum(map(_character_points, _POWER.sub("", entry)))


def _width(block: list[Column], *, small: bool = False) -> float:
    """A block's width. Small type is 9 pt, with 8 pt between columns in place of 12."""
    scale, gap = (0.93, 8) if small else (1, 12)
    widths = (max(map(_points, {*column.heading, *column.cells})) for column in block)
    return scale * sum(widths) + gap * (len(block) - 1)


def _breakable(text: str) -> str:
    """The text as LaTeX, in which a line may break inside a long word."""
    cuts = [0]
    for word in re.finditer(rf"\S{{{_LONGEST_WORD + 1},}}", str(text)):
        cuts += range(word.start() + 5, word.end(), 5)
    outside = [i for i in cuts if i == 0 or pieces(text[i])[0][0] != FORMULA]
    return r"\allowbreak{}".join(typeset(text[i:j]) for i, j in pairwise([*outside, len(text)]))


def _paragraph(text: str) -> str:
    return rf"{{\raggedright\noindent {_breakable(text)}\par}}"


def _box(content: str, points: int) -> str:
    return rf"\parbox{{{points}pt}}{{{content}}}"


def _cell(entry: str, *, fixed: bool) -> str:
    if not (number := NUMERIC.fullmatch(entry)):
        return typeset(entry)
    marks = number["marks"].replace(" ", "").replace("†", r"\dagger")
    raised = f"$^{{{marks}}}$" if marks else ""
    raised = rf"\rlap{{{raised}}}" if fixed and marks else raised
    return f"${tex_number(number['value'])}${raised}"


def _tabular(block: list[Column], rows: slice = slice(None)) -> str:
    """These rows of a block, under its headings."""
    head = zip(*(map(typeset, column.heading) for column in block), strict=True)
    body = zip(*([_cell(y, fixed=x.fixed) for y in x.cells[rows]] for x in block), strict=True)
    top, bottom = ([" & ".join(row) + r" \\" for row in part] for part in (head, body))
    layout = "".join("r" if column.fixed else "l" for column in block)
    lines = [r"\toprule", *top, r"\midrule", *bottom, r"\bottomrule"]
    return "\n".join([rf"\begin{{tabular}}{{@{{}}{layout}@{{}}}}", *lines, r"\end{tabular}"])


def _records(columns: list[Column]) -> Iterator[str]:
    """A paragraph for each row, in which lines and pages may break."""
    for record in records(columns):
        lines = (rf"\textit{{{typeset(name)}}}: {_breakable(value)}" for name, value in record)
        yield r"\smallskip{\raggedright\noindent " + "\\\\\n".join(lines) + r"\par}"


def _view(view: View, table: Table) -> Iterator[str]:
    """A view as LaTeX, in the document's type if it fits whole, or else one size smaller."""
    columns = columns_of(view, table.decimals)
    size = r"\small\tabcolsep=4pt" if _width(columns) > table.points else ""
    blocks = fold(columns, lambda block: _width(block, small=True) <= table.points)
    if not blocks:
        yield from (rf"\medskip{_paragraph(view.title)}", *_records(columns))
    title = rf"\medskip{{\raggedright\noindent {_breakable(view.title)}\\*[3pt]" + "\n"
    for block in blocks:
        for start in range(0, len(view.body), _PAGE_LINES):
            part = _tabular(block, slice(start, start + _PAGE_LINES))
            yield (title or r"\smallskip{\noindent") + f"{size}%\n{part}\\par}}"
            title = ""


def latex(table: Table) -> str:
    """Titles, tables and notes, for the body of a document."""
    if "latex" in table.documents:
        return table.documents["latex"]
    views = [*(grids(table, table.main) if table.main else []), *table.views]
    blocks = [part for view in views for part in _view(view, table)]
    notes = [rf"\smallskip{_paragraph(note)}" for note in table.notes]
    answer = [_paragraph(table.answer)] if table.answer else []
    return "\n\n".join([_NEEDS, *answer, *blocks, *notes]) + "\n"


def tabular(table: Table) -> str:
    """One bare tabular, under its title and notes as comments. Several blocks are stacked in it."""
    views, points = cut_down(table, table.main).views, table.points
    texts = (table.answer, *(view.title for view in views), *table.notes)
    parts, comments = [], [typeset(text) for text in texts if text]
    for view in views:
        if len(views) > 1:
            parts.append(_box(_paragraph(view.title), min(ceil(_points(view.title)), points)))
        columns = columns_of(view, table.decimals)
        blocks = fold(columns, lambda block: _width(block) <= points)
        parts += map(_tabular, blocks) if blocks else [_box(x, points) for x in _records(columns)]
        if len(blocks) > 1:
            whole = ceil(_width(columns))
            comments.append(f"The columns are stacked in blocks; --width {whole} makes one.")
        if (widest := ceil(max(map(_width, blocks), default=0))) > COLUMN_POINTS:
            comments.append(f"This is about {widest} pt wide, so in two columns it needs table*.")
    body = " \\\\ \\addlinespace\n".join(parts)
    if len(parts) > 1 or not blocks:
        body = f"\\begin{{tabular}}{{@{{}}l@{{}}}}\n{body}\n\\end{{tabular}}"
    return "\n".join([_NEEDS, *(f"% {x}" for x in comments), body + "%"]) + "\n"
