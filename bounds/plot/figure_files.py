"""Saving a figure: with fonts that publishers accept, and with the caller's own output settings."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from xml.etree import ElementTree

import matplotlib
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patheffects import Normal
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from bounds.plot.lettering import without_mathtext
from bounds.plot.style import FONT, styled

_OUTPUT_SETTINGS = ("savefig.", "pdf.", "ps.", "svg.", "pgf.")
_UNDATED: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
    "eps": {},
}
_SVG, _XLINK = "http://www.w3.org/2000/svg", "http://www.w3.org/1999/xlink"


@contextmanager
def _changed(texts: Sequence[Text], name: str, values: Sequence[Any]) -> Iterator[None]:
    """Give each text another value of one property, for the time being."""
    before = [getattr(text, f"get_{name}")() for text in texts]
    try:
        for text, value in zip(texts, values, strict=True):
            getattr(text, f"set_{name}")(value)
        yield
    finally:
        for text, value in zip(texts, before, strict=True):
            getattr(text, f"set_{name}")(value)


class StyledFigure(Figure):
    """A figure that keeps its style when saved, and shows in a notebook without pyplot."""

    def savefig(self, fname: Any, **options: Any) -> None:
        """Save as Matplotlib does. Output settings that the caller has changed are respected."""
        settings: Any = matplotlib.rcParams
        output = (key for key in settings if key.startswith(_OUTPUT_SETTINGS))
        defaults: Any = matplotlib.rcParamsDefault
        theirs = {key: settings[key] for key in output if settings[key] != defaults[key]}
        outlined = []
        if isinstance(fname, PdfPages) and settings["pdf.fonttype"] == 3:
            # PdfPages embeds the fonts of all pages when it is closed, as the caller's type, and
            # would garble text written for another. Outlines need no font.
            theirs["pdf.fonttype"], outlined = 3, self.findobj(Text)
        with styled(theirs), _changed(outlined, "path_effects", [[Normal()]] * len(outlined)):
            super().savefig(fname, **options)

    def draw(self, renderer: RendererBase) -> None:
        """Draw with as little mathtext as possible, unless TeX sets the text."""
        texts = [
            text
            for text in self.findobj(Text)
            if "$" in text.get_text() and text.get_fontfamily() == [FONT] and not text.get_usetex()
        ]
        if "pgf" in type(self.canvas).__module__:
            texts = []
        with _changed(texts, "text", [without_mathtext(text.get_text()) for text in texts]):
            super().draw(renderer)

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=130)


def render(figure: Figure, kind: str, **options: Any) -> bytes:
    """The figure as a file of this kind. All but EPS hold no date, and so are reproducible."""
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, metadata=_UNDATED[kind], **options)
    return stream.getvalue()


def cut_out(svg: bytes, name: str, box: Bbox) -> bytes:
    """An SVG with only the panel of this name, whose box is in points from the lower left."""
    ElementTree.register_namespace("", _SVG)
    ElementTree.register_namespace("xlink", _XLINK)
    whole = ElementTree.fromstring(svg)
    top = float(whole.attrib["viewBox"].split()[3]) - box.y1
    size = {"width": f"{box.width:g}pt", "height": f"{box.height:g}pt"}
    view = f"{box.x0:g} {top:g} {box.width:g} {box.height:g}"
    part = ElementTree.Element(whole.tag, size, viewBox=view)
    groups = {group.get("id"): group for group in whole.iter(f"{{{_SVG}}}g")}
    background, axes = groups["patch_1"], groups[f"panel-{name}"]
    # Glyphs and markers are defined where they first occur, which may be in another panel.
    used = {use.get(f"{{{_XLINK}}}href") for use in axes.iter(f"{{{_SVG}}}use")}
    used -= {f"#{element.get('id')}" for element in axes.iter()}
    shared = ElementTree.SubElement(part, f"{{{_SVG}}}defs")
    shared.extend(element for element in whole.iter() if f"#{element.get('id')}" in used)
    part.extend([*whole.findall(f"{{{_SVG}}}defs"), background, axes])
    return bytes(ElementTree.tostring(part, encoding="utf-8"))
