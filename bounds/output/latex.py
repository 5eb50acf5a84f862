"""Views as booktabs tables, for pdfLaTeX with no other package."""

import re

from bounds.output.notation import NUMBER, scripts, tex_number
from bounds.output.table import Table, View

_MATH = {
    **{symbol: f"${symbol}$" for symbol in "<>|"},
    **{
        symbol: f"${command}$"
        for symbol, command in {
            "θ": r"\theta", "ϑ": r"\vartheta", "ε": r"\varepsilon", "δ": r"\delta", "Δ": r"\Delta",
            "π": r"\pi", "γ": r"\gamma", "κ": r"\kappa", "β": r"\beta", "Σ": r"\sum", "∏": r"\prod",
            "∫": r"\int", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "→": r"\to",
            "∞": r"\infty", "·": r"\cdot", "⋅": r"\cdot", "×": r"\times", "÷": r"\div", "−": "-",
            "′": "'", "±": r"\pm", "⁻": "^-", "\\": r"\backslash",
        }.items()
    },
    **{symbol: f"$^{digit}$" for digit, symbol in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{symbol: f"$_{digit}$" for digit, symbol in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}  # fmt: skip
_TEXT = {
    **{symbol: "\\" + symbol for symbol in "#$%&_{}"},
    **{symbol: f"{{{symbol}}}" for symbol in "[]*"},  # a line break would take these as options
    "^": r"\^{}", "~": r"\~{}", "ö": r"\"o", "–": "--", "—": "---", "…": r"\dots{}", "“": "``",
    "”": "''", "†": r"\dag{}",
}  # fmt: skip
_SYMBOLS = _MATH | _TEXT

_SIZES = [
    (68, ""),
    (90, r"\footnotesize\tabcolsep=3pt"),
    (100, r"\scriptsize\tabcolsep=2pt"),
    (125, r"\tiny\tabcolsep=2pt"),
]
"""Roughly how many characters fit on a line of an article, at each size."""
_PAGE_LINES = 40


def escape(text: str) -> str:
    """Any text as literal LaTeX. A character that pdfLaTeX may lack is spelled by its number."""
    return "".join(
        _SYMBOLS.get(symbol, symbol if " " <= symbol <= "~" else f"U+{ord(symbol):04X}")
        for symbol in re.sub(r"\s+", " ", text)
    )


def _typeset(text: str) -> str:
    return scripts(text, escape, r"\textsuperscript{%s}", r"\textsubscript{%s}")


def _cell(text: str) -> str:
    return f"${tex_number(text)}$" if NUMBER.fullmatch(text) else escape(text)


def _tabular(view: View) -> str:
    """A wide table gets smaller type. A long one is cut into page-sized parts."""
    columns = list(zip(view.header, *view.body, strict=True))
    widths = [max(len(t) + 3 * ("e-" in t) for t in column) + 2 for column in columns]
    wraps = [widths[i] > 50 and any(" " in text for text in c) for i, c in enumerate(columns)]
    fixed = sum(width for width, wrap in zip(widths, wraps, strict=True) if not wrap)
    needed = fixed + 50 * sum(wraps)
    room, size = next((entry for entry in _SIZES if entry[0] >= needed), _SIZES[-1])
    share = max((room - fixed) // max(sum(wraps), 1), 20)
    layout = "".join(rf"p{{{share / room:.2f}\linewidth}}" if wrap else "l" for wrap in wraps)
    parts: list[list[str]] = []
    lines = _PAGE_LINES
    for row in view.body:
        height = 1 + max((len(t) // share for t, w in zip(row, wraps, strict=True) if w), default=0)
        if lines + height > _PAGE_LINES:
            parts.append([])
            lines = 0
        lines += height
        parts[-1].append(" & ".join(map(_typeset if view.typeset else _cell, row)) + r" \\")
    header = " & ".join(map(_typeset, view.header)) + r" \\"
    top = [rf"\noindent{{{size}\begin{{tabular}}{{{layout}}}", r"\toprule", header, r"\midrule"]
    bottom = [r"\bottomrule", r"\end{tabular}}"]
    return "\n\n".join("\n".join([*top, *part, *bottom]) for part in parts)


def latex(table: Table) -> str:
    blocks = [r"% Needs \usepackage{booktabs}."]
    for view in table.views:
        blocks += [rf"\medskip\noindent {_typeset(view.title)}\par\nopagebreak\smallskip"]
        blocks += [_tabular(view)]
    blocks += [rf"\smallskip\noindent {_typeset(note)}" for note in table.notes]
    return "\n\n".join(blocks) + "\n"
