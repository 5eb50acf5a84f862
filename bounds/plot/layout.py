"""Panels, and how they become a figure: on a caller's axes, or alone. Lengths are in points."""

import io
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import wraps
from inspect import Signature, getdoc, signature
from string import ascii_lowercase
from typing import Any, NamedTuple, TypeAlias

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.patheffects import Normal
from matplotlib.text import Text
from matplotlib.ticker import ScalarFormatter

from bounds.numerics.errors import InputError
from bounds.plot.labelling import beside_curves, extent, legend, legend_below, wrap
from bounds.plot.scales import PlainTicks, scale_of
from bounds.plot.style import GREY, SMALL, literal, styled
from bounds.values.exact import Number, choice, job_count

PANEL_WIDTH = 3.17 * 72
"""The width of a panel: one column of a two-column paper."""
_ROOM = PANEL_WIDTH - 8
"""The width of the longest line of text."""
_LAYOUT = ConstrainedLayoutEngine(w_pad=3 / 72, h_pad=3 / 72, wspace=0.02, hspace=0.02)
_OUTPUT_SETTINGS = ("savefig.", "pdf.", "ps.", "svg.", "pgf.")
_UNDATED: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
    "eps": {},
}


class Panel(NamedTuple):
    """One plot. `draw` puts the labelled curves on given axes, and names the axes.

    `subject` holds the parameters. `notes`, such as whose analysis is shown, stay when the title is
    left out. `annotate` names the curves on the plot. Without it, or room, they get a legend.
    """

    title: str
    draw: Callable[[Axes], None]
    subject: str = ""
    notes: Sequence[str] = ()
    annotate: Callable[[Axes], bool] | None = beside_curves
    height: float = 150


Panels: TypeAlias = Mapping[str, Callable[[], Panel]]
"""The panels of a figure by name. Each is computed only if it is drawn."""


class StyledFigure(Figure):
    """A figure that keeps its style when saved, and shows in a notebook without pyplot."""

    def savefig(self, fname: Any, **options: Any) -> None:
        """Save as Matplotlib does. Output settings that the caller has changed are respected."""
        settings: Any = matplotlib.rcParams
        output = (key for key in settings if key.startswith(_OUTPUT_SETTINGS))
        defaults: Any = matplotlib.rcParamsDefault
        theirs = {key: settings[key] for key in output if settings[key] != defaults[key]}
        with ExitStack() as undo:
            if isinstance(fname, PdfPages) and settings["pdf.fonttype"] == 3:
                # PdfPages embeds the fonts of all pages when it is closed, as the caller's type,
                # and would garble text written for another. Outlines need no font.
                theirs["pdf.fonttype"] = 3
                for text in self.findobj(Text):
                    undo.callback(text.set_path_effects, text.get_path_effects())
                    text.set_path_effects([Normal()])
            with styled(theirs):
                super().savefig(fname, **options)

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=130)


def render(figure: Figure, kind: str, **options: Any) -> bytes:
    """The figure as a file of this kind. All but EPS hold no date, and so are reproducible."""
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, metadata=_UNDATED[kind], **options)
    return stream.getvalue()


class _Ruler(FigureCanvasAgg):
    """Measures the texts of all figures with one renderer, so that each formula is parsed once."""

    ONE = RendererAgg(1, 1, 100)  # type: ignore[no-untyped-call]

    def get_renderer(self) -> RendererAgg:
        return self.ONE


class PanelMark(Artist):
    """An invisible sign that a panel is drawn on a caller's axes. Clearing them removes it."""


def _need_one_scale(panel: Panel, axes: Axes) -> None:
    """Under a second panel's tick labels, an earlier panel on another scale would read falsely."""
    sharing = axes.get_shared_y_axes().get_siblings(axes)
    if any(isinstance(artist, PanelMark) for other in sharing for artist in other.artists):
        trial = Figure().add_subplot()
        panel.draw(trial)
        if scale_of(trial) != scale_of(axes):
            raise InputError(
                "these axes hold a panel on another scale; use new axes, or give lists of d, k "
                "and analysis in one call"
            )


def _draw_on(panel: Panel, axes: Axes) -> Figure:
    """Draw on a caller's axes, in the caller's style. Their size is unknown, so use a legend."""
    _need_one_scale(panel, axes)
    panel.draw(axes)
    axes.add_artist(PanelMark())
    if not any(axes.get_title(place) for place in ("left", "center", "right")):
        axes.set_title("\n".join(filter(None, (panel.title, panel.subject))))
    figure = axes.figure.figure
    earlier = axes.get_legend()
    notes = earlier.get_title().get_text().splitlines() if earlier else []
    heading = "\n".join(dict.fromkeys([*notes, *map(literal, panel.notes)]))
    if axes.get_legend_handles_labels()[0]:
        below = 36 if figure.get_constrained_layout() else None  # no other layout makes room
        legend(axes, below, title=heading, fontsize="small", title_fontsize="small")
    return figure


def _heading(panel: Panel, axes: Axes, middle: float, letter: str) -> float:
    """Write the title and the notes above the axes, and return about their height.

    `middle` is the middle of the panel, as a share of the figure's width.
    """
    notes = [note for note in (panel.subject, *map(literal, panel.notes)) if note]
    text = "; ".join(notes)
    if extent(axes, text)[0] > _ROOM:
        text = "\n".join(wrap(axes, note, _ROOM) for note in notes)
    look = {"color": GREY, "ha": "center", "va": "bottom", **SMALL}
    axes.annotate(text, (middle, 1), (0, 5), ("figure fraction", axes), "offset points", **look)
    pad = 7 + float(extent(axes, text)[1])
    axes.set_title(panel.title, y=1, pad=pad + 2)
    corner: Any = (axes.yaxis.label, axes.title.get_transform())
    axes.annotate(letter, (0, 1), xycoords=corner, annotation_clip=False)
    return pad + 11 * bool(panel.title or letter)


@styled()
def compose(panels: Sequence[Panel]) -> Figure:
    """A figure with two panels to a row. Several get letters, for a caption to refer to.

    The curves are named once the axes have their size, so the figure keeps no layout engine.
    """
    across = min(len(panels), 2)
    rows = [range(i, min(i + across, len(panels))) for i in range(0, len(panels), across)]
    heights = [max(panels[i].height for i in row) for row in rows]
    figure = StyledFigure(
        figsize=(across * PANEL_WIDTH / 72, sum(heights) / 72), dpi=_Ruler.ONE.dpi
    )
    _Ruler(figure)
    grid = figure.add_gridspec(len(rows), across, height_ratios=heights, left=0, right=1, wspace=0)

    def make_room(needed: Sequence[float]) -> None:
        """Add to each row the most height that one of its panels needs, and lay out."""
        more = sum(max(needed[i] for i in row) for row in rows)
        figure.set_figheight(figure.get_figheight() + more / 72)
        _LAYOUT.execute(figure)

    middles = [(i % across + 0.5) / across for i in range(len(panels))]
    all_axes = [figure.add_subplot(grid[i]) for i in range(len(panels))]
    for panel, axes in zip(panels, all_axes, strict=True):
        panel.draw(axes)
        for axis in (axes.xaxis, axes.yaxis):
            if type(axis.get_major_formatter()) is ScalarFormatter:
                axis.set_major_formatter(PlainTicks())
    letters = [f"({letter})" * (len(panels) > 1) for letter in ascii_lowercase]
    make_room([28 + above for above in map(_heading, panels, all_axes, middles, letters)])
    if any(legends := list(map(_name_curves, panels, all_axes))):
        make_room(legends)
    for axes, middle in zip(all_axes, middles, strict=True):
        box = axes.get_position()
        axes.title.set_x((middle - box.x0) / box.width)
    FigureCanvasAgg(figure)
    return figure


def _name_curves(panel: Panel, axes: Axes) -> float:
    """Name them in the panel's own way, or else in a legend below. Return the height it needs."""
    if not axes.get_legend_handles_labels()[0] or (panel.annotate and panel.annotate(axes)):
        return 0
    return legend_below(axes)


def _figure(
    panels: Panels,
    ax: Axes | None = None,
    *,
    panel: str | None = None,
    title: bool = True,
    plain: bool = False,
    jobs: Number = 1,
) -> Figure:
    """
    ax: axes of your own. One panel is then drawn on them in your style, with a legend.
    panel: the one panel to draw, as wide as a column. By default all, or on `ax` the first.
    title: False leaves out the title and the parameters, for a figure that gets a caption.
    plain: True leaves only curves, axes and short labels. jobs: the most worker processes.
    """
    if ax is not None and not isinstance(ax, Axes):
        raise TypeError(f"ax must be Matplotlib axes, not {type(ax).__name__}")
    names = list(panels) if panel is None else [choice(panel, "panel", panels)]
    drawn = [panels[name]() for name in (names if ax is None else names[:1])]
    if plain:
        drawn = [x._replace(title="", subject="", notes=()) for x in drawn]
    elif not title:  # several panels keep their names
        drawn = [x._replace(title=x.title if len(drawn) > 1 else "", subject="") for x in drawn]
    return compose(drawn) if ax is None else _draw_on(drawn[0], ax)


def plot_function(make: Callable[..., Panels]) -> Callable[..., Figure]:
    """Turn a function that gives panels into one that draws them, with the options of `_figure`.

    `make` gets those of the options that it names.
    """
    own, shared = signature(make).parameters, dict(signature(_figure).parameters)
    del shared["panels"]
    parameters = [*(own[name] for name in own if name not in shared), *shared.values()]
    public = Signature(sorted(parameters, key=lambda x: x.kind), return_annotation=Figure)

    @wraps(make)
    def plot(*arguments: Any, **keywords: Any) -> Figure:
        call = public.bind(*arguments, **keywords)
        call.apply_defaults()
        given = call.arguments
        given["jobs"] = job_count(given["jobs"])
        panels = make(**{name: given[name] for name in own})
        return _figure(panels, **{name: given[name] for name in shared})

    plot.__doc__ = (getdoc(make) or "").replace("\n>>>", f"{getdoc(_figure)}\n\n>>>", 1)
    vars(plot)["__signature__"] = public
    return plot
