"""Views as booktabs tables, for pdfLaTeX with no other package.

They are laid out for one column of a two-column paper, and so fit any wider line too.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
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
_CHARACTER_POINTS = {
    symbol: points
    for symbols, points in {
        " .,:;'’il[]|!": 3.3, "()fjrst": 4, "0123456789/*acegoz†–θε": 5, "bdhknpquvxy": 5.7,
        "-₀₁₂₃₄₅₆₇₈₉": 5.7, "mMW%": 10.5, "=+−<>≤≥≠≈×±→": 9,
    }.items()
    for symbol in symbols
}  # fmt: skip
"""No less than the widths of Computer Modern at 10 pt."""


@lru_cache(maxsize=100_000)
def _points(entry: str) -> float:
    """How wide a cell is at most."""
    if number := NUMERIC.fullmatch(entry):
        value = number["value"]
        powers = "".join(re.findall(r"e([+-]?[0-9]+)", value))
        rest = re.sub(r"e[+-]?[0-9]+", "", value)
        digits = sum({".": 2.8, "-": 7.8}.get(symbol, 5) for symbol in rest)
        power = 22.8 * value.count("e") + sum(6.3 if symbol == "-" else 4 for symbol in powers)
        return digits + power + 4.5 * len(number["marks"].replace(" ", ""))
    spelled = (symbol if "U+" not in typeset(symbol) else "U+0000" for symbol in entry)
    return sum(_CHARACTER_POINTS.get(symbol, 8) for symbol in "".join(spelled))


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


def _warning(views: list[list[Column]], points: int) -> str | None:
    split = [columns for columns in views if len(_blocks(columns, points)) > 1]
    if not split:
        return None
    return (
        f"the table is wider than {points} pt, so its columns are stacked in blocks; "
        f"for one block, ask for fewer digits or give `--width {ceil(max(map(_width, split)))}`"
    )


def _blocks(columns: list[Column], points: int) -> list[list[Column]]:
    return fold(columns, lambda block: _width(block) <= points)


def stacking_warning(table: Table) -> str | None:
    """What to tell the user if `tabular` has to split a table that is too wide."""
    views = cut_down(table, table.main).views
    return _warning([columns_of(view, table.decimals) for view in views], table.points)


def tabular(table: Table) -> str:
    """One bare tabular, under its title and notes as comments. Several blocks are stacked in it."""
    views, points = cut_down(table, table.main).views, table.points
    all_columns = [columns_of(view, table.decimals) for view in views]
    parts, widest = [], 0.0
    for view, columns in zip(views, all_columns, strict=True):
        if len(views) > 1:
            parts.append(_box(_paragraph(view.title), min(ceil(_points(view.title)), points)))
        blocks = _blocks(columns, points)
        parts += map(_tabular, blocks) if blocks else [_box(x, points) for x in _records(columns)]
        widest = max([widest, *map(_width, blocks)])
    body = " \\\\ \\addlinespace\n".join(parts)
    if len(parts) > 1 or not blocks:
        body = f"\\begin{{tabular}}{{@{{}}l@{{}}}}\n{body}\n\\end{{tabular}}"
    texts = (table.answer, *(view.title for view in views), *table.notes)
    comments = [typeset(text) for text in texts if text]
    if warning := _warning(all_columns, points):
        comments.append(f"Note: {warning}.")
    if widest > COLUMN_POINTS:
        comments.append(
            f"In a two-column paper this needs table*, or else --width {COLUMN_POINTS}."
        )
    return "\n".join([_NEEDS, *(f"% {comment}" for comment in comments), body + "%"]) + "\n"
