"""Views as booktabs tables, for pdfLaTeX with no other package.

They are laid out for one column of a two-column paper, and so fit any wider line too.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise, zip_longest
from math import ceil

from bounds.output.folding import Block, Column, Ruler, columns_of, fold
from bounds.output.notation import NUMERIC, tex_number, typeset
from bounds.output.table import Table, View, cut_down, grids
from bounds.results.prose import FORMULA, pieces

COLUMN_POINTS, PAGE_POINTS = 229, 469
"""One column of a two-column article, and both."""
_NEEDS = r"% Needs \usepackage{booktabs}."
_PAGE_LINES = 36
_CELL_PART = re.compile(r".{1,500}$|.{1,500}[.;] |.{1,999}$|.{1,999} |.{1,999}", re.MULTILINE)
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


@lru_cache(maxsize=4096)  # a layout measures each cell many times
def _points(entry: str) -> float:
    if number := NUMERIC.fullmatch(entry):
        value = number["value"]
        powers = "".join(re.findall(r"e([+-]?[0-9]+)", value))
        rest = re.sub(r"e[+-]?[0-9]+", "", value)
        digits = sum({".": 2.8, "-": 7.8}.get(symbol, 5) for symbol in rest)
        power = 22.8 * value.count("e") + sum(6.3 if symbol == "-" else 4 for symbol in powers)
        return digits + power + 4.5 * len(number["marks"].replace(" ", ""))
    spelled = (symbol if "U+" not in typeset(symbol) else "U+0000" for symbol in entry)
    return sum(_CHARACTER_POINTS.get(symbol, 8) for symbol in "".join(spelled))


def _ruler(table: Table, *, small: bool) -> Ruler:
    """The measures of LaTeX. Small type is 9 pt, with 8 pt between columns in place of 12."""
    scale, gap = (0.93, 8) if small else (1, 12)
    room = table.points or COLUMN_POINTS
    return Ruler(lambda entry: scale * _points(entry), gap, room, narrowest=100)


def _breakable(text: str) -> str:
    """The text as LaTeX, in which a line may break inside a long word."""
    cuts = [0]
    for word in re.finditer(rf"\S{{{_LONGEST_WORD + 1},}}", str(text)):
        cuts += range(word.start() + 5, word.end(), 5)
    outside = [i for i in cuts if i == 0 or pieces(text[i])[0][0] != FORMULA]
    return r"\allowbreak{}".join(typeset(text[i:j]) for i, j in pairwise([*outside, len(text)]))


def _cell(entry: str, *, wraps: bool, fixed: bool) -> str:
    if number := NUMERIC.fullmatch(entry):
        value = tex_number(number["value"])
        if wraps:
            value = re.sub(r"([0-9]{5}|,)(?=[ 0-9])", r"\1\\allowbreak ", value)
        marks = number["marks"].replace(" ", "").replace("†", r"\dagger")
        raised = f"$^{{{marks}}}$" if marks else ""
        return f"${value}$" + (rf"\rlap{{{raised}}}" if fixed and marks else raised)
    return _breakable(entry) if wraps else typeset(entry)


def _parts(row: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """A row cut up at its line breaks, and between sentences if it could be higher than a page."""
    cells = ([text[slice(*part.span())] for part in _CELL_PART.finditer(text)] for text in row)
    return zip_longest(*(parts or [""] for parts in cells), fillvalue="")


def _layout(block: Block, ruler: Ruler, wraps: list[bool]) -> str:
    """The tabular's column specification. Columns that wrap share the rest of the line."""
    shared = sum(width for width, wrap in zip(block.widths, wraps, strict=True) if wrap)
    left = rf"\dimexpr\linewidth-{ceil(ruler.total(block.widths) - shared)}pt\relax"

    def kind(column: Column, width: float, wrap: bool) -> str:
        if wrap:
            return f"p{{{int(100 * width / shared) / 100}{left}}}"
        return "r" if column.fixed else "l"

    return "@{}" + "".join(map(kind, block.columns, block.widths, wraps)) + "@{}"


def _tabulars(
    block: Block, ruler: Ruler, page_lines: float, stretch: int | None = None
) -> Iterator[str]:
    """The block, in as many parts as it needs pages. `stretch` spreads it over so many points."""
    wraps = [w < ruler.natural(c) - 0.01 for c, w in zip(block.columns, block.widths, strict=True)]

    def line(row: tuple[str, ...]) -> str:
        cells = [
            r"\raggedright " * wrap + _cell(entry, wraps=wrap, fixed=column.fixed)
            for entry, column, wrap in zip(row, block.columns, wraps, strict=True)
        ]
        return " & ".join(cells) + (r" \tabularnewline" if wraps[-1] else r" \\")

    rows = list(zip(*(column.cells for column in block.columns), strict=True))
    head = [*map(line, _parts(rows.pop(0))), r"\midrule"] if block.headed else []
    parts: list[list[str]] = [[]]
    used = 0
    for whole in rows:
        for row in _parts(whole):
            height = max(ceil(ruler.measure(x) / w) for x, w in zip(row, block.widths, strict=True))
            # An empty row divides two records, and is the best place for a new page.
            if parts[-1] and used + height > (page_lines if height else page_lines / 2):
                parts.append([])
                used = 0
            if height or parts[-1]:
                parts[-1].append(line(row) if height else r"\midrule")
            used += max(height, 1)
    layout = _layout(block, ruler, wraps)
    begin, end = rf"\begin{{tabular}}{{{layout}}}", r"\end{tabular}"
    if stretch and not any(wraps):
        layout = layout.replace("@{}", r"@{\extracolsep{\fill}}", 1)
        begin, end = rf"\begin{{tabular*}}{{{stretch}pt}}{{{layout}}}", r"\end{tabular*}"
    for part in parts:
        yield "\n".join([begin, r"\toprule", *head, *part, r"\bottomrule", end])


def _paragraph(text: str) -> str:
    return rf"{{\raggedright\noindent {_breakable(text)}\par}}"


def _view(view: View, table: Table) -> Iterator[str]:
    """A view as LaTeX, in the document's type if it fits whole, or else one size smaller."""
    columns, ruler, size = columns_of(view, table.decimals), _ruler(table, small=False), ""
    if ruler.total([ruler.natural(column) for column in columns]) > ruler.room:
        ruler, size = _ruler(table, small=True), r"\small\tabcolsep=4pt"
    title = rf"\medskip{{\raggedright\noindent {typeset(view.title)}\\*[3pt]" + "\n"
    for block in fold(columns, ruler):
        for part in _tabulars(block, ruler, _PAGE_LINES):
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


def stacking_warning(table: Table) -> str | None:
    """What to tell the user if `tabular` has to split a table that is too wide."""
    ruler = _ruler(table, small=False)
    views = [columns_of(view, table.decimals) for view in cut_down(table, table.main).views]
    split = [columns for columns in views if len(fold(columns, ruler)) > 1]
    if not split:
        return None
    needed = ceil(max(ruler.total(list(map(ruler.natural, columns))) for columns in split))
    return (
        f"the table is wider than {ruler.room} pt, so its columns are stacked in blocks; "
        f"for one block, ask for fewer digits or give `--width {needed}`"
    )


def tabular(table: Table) -> str:
    """One bare tabular, under its title and notes as comments. Several blocks are stacked in it."""
    warning, table = stacking_warning(table), cut_down(table, table.main)
    views, ruler, parts = table.views, _ruler(table, small=False), []
    for view in views:
        if len(views) > 1:
            width = min(ceil(_points(view.title)), ruler.room)
            parts.append(rf"\parbox{{{width}pt}}{{{_paragraph(view.title)}}}")
        blocks = fold(columns_of(view, table.decimals), ruler)
        widest = ceil(max(ruler.total(block.widths) for block in blocks))
        for block in blocks:
            parts += _tabulars(block, ruler, float("inf"), widest if len(blocks) > 1 else None)
    body = " \\\\ \\addlinespace\n".join(parts)
    if len(parts) > 1:
        body = f"\\begin{{tabular}}{{@{{}}l@{{}}}}\n{body}\n\\end{{tabular}}"
    texts = (table.answer, *(view.title for view in views), *table.notes)
    comments = [f"% {typeset(text)}" for text in texts if text]
    comments += [f"% Note: {warning}."] if warning else []
    return "\n".join([_NEEDS, *comments, body + "%"]) + "\n"
