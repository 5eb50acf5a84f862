"""Saving a figure: with fonts that publishers accept, and with the caller's own output settings."""

import io
from collections.abc import Iterator, Mapping, Sequence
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
        texts: list[Text] = []
        for axes in self.axes if "pgf" not in type(self.canvas).__module__ else ():
            legend = axes.get_legend()
            texts += [axes.title, axes.xaxis.label, axes.yaxis.label, *axes.texts]
            texts += legend.get_texts() if legend else []
        texts = [x for x in texts if x.get_fontfamily() == [FONT] and not x.get_usetex()]
        plain = [without_mathtext(text.get_text()) for text in texts]
        with _changed(texts, "text", plain):
            super().draw(renderer)

    def _repr_png_(self) -> bytes:
        return render(self, "png", dpi=130)


def render(figure: Figure, kind: str, **options: Any) -> bytes:
    """The figure as a file of this kind. All but EPS hold no date, and so are reproducible."""
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, metadata=_UNDATED[kind], **options)
    return stream.getvalue()


def cut_out(svg: bytes, boxes: Mapping[str, Bbox]) -> dict[str, bytes]:
    """Each panel of a figure as an SVG of its own. The boxes are in points from the lower left."""
    if len(boxes) == 1:
        return dict.fromkeys(boxes, svg)
    ElementTree.register_namespace("", _SVG)
    ElementTree.register_namespace("xlink", _XLINK)
    whole = ElementTree.fromstring(svg)
    by_id = {element.get("id"): element for element in whole.iter()}

    def part(axes: ElementTree.Element, box: Bbox) -> bytes:
        top = float(whole.attrib["viewBox"].split()[3]) - box.y1
        size = {"width": f"{box.width:g}pt", "height": f"{box.height:g}pt"}
        view = f"{box.x0:g} {top:g} {box.width:g} {box.height:g}"
        root = ElementTree.Element(whole.tag, size, viewBox=view)
        # Glyphs and markers are defined where they first occur, which may be in another panel.
        used = {use.attrib[f"{{{_XLINK}}}href"][1:] for use in axes.iter(f"{{{_SVG}}}use")}
        missing = sorted(used.difference(element.get("id") for element in axes.iter()))
        ElementTree.SubElement(root, f"{{{_SVG}}}defs").extend(by_id[name] for name in missing)
        root.extend([*whole.findall(f"{{{_SVG}}}defs"), by_id["patch_1"], axes])  # the background
        return bytes(ElementTree.tostring(root, encoding="utf-8"))

    return {name: part(by_id[f"panel-{name}"], box) for name, box in boxes.items()}
