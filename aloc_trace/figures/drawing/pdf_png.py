"""A sheet as PDF or PNG, by Matplotlib, with fonts embedded and no global state changed."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Circle, PathPatch
from matplotlib.textpath import TextPath, TextToPath

from aloc_trace.errors import notify, quoted
from aloc_trace.figures.drawing.scene import Dots, Sheet, Strokes, Words
from aloc_trace.figures.drawing.styles import RISE, SCRIPT, STYLES, has_halo
from aloc_trace.model.problem import Point

_DPI = 400
# Both come with Matplotlib.
_FACES = ["STIXGeneral", "DejaVu Sans"]
# Publishers refuse Type 3 fonts.
_SETTINGS: Any = {"pdf.fonttype": 42, "text.parse_math": False, "lines.scale_dashes": False}
# Matplotlib has one set of settings for all threads.
_LOCK = threading.RLock()


@contextmanager
def _our_settings() -> Iterator[None]:
    with _LOCK, mpl.rc_context():
        defaults: Any = {k: v for k, v in mpl.rcParamsDefault.items() if k != "backend"}
        mpl.rcParams.update(defaults | _SETTINGS)
        yield


def printed(sheet: Sheet, kind: str) -> bytes:
    """`kind` is pdf or png."""
    words = "".join(span.text for ink in sheet.ink if isinstance(ink, Words) for span in ink.text)
    faces, missing = _faces_for(set(words))
    if missing:
        lacking = "".join(dict.fromkeys(char for char in words if char in missing))
        notify(f"no installed font has {quoted(lacking)}; install one, or write SVG")
    output = io.BytesIO()
    stand_ins = dict.fromkeys(map(ord, missing), "□")
    left, bottom, right, top = sheet.bounds
    with _our_settings():
        figure = Figure(figsize=((right - left) / 72, (top - bottom) / 72))
        axes = figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
        axes.set_axis_off()
        for order, ink in enumerate(sheet.ink):
            if isinstance(ink, Words):
                _write(axes, ink, faces, stand_ins, order)
            else:
                _draw(axes, ink, order)
        undated = {"CreationDate": None} if kind == "pdf" else {}
        figure.savefig(output, format=kind, dpi=_DPI, metadata=undated)
    return output.getvalue()


def outlines(text: str) -> tuple[float, list[list[Point]]] | None:
    """The width of the text and the rings of its glyphs, in ems; None if no font has them."""
    faces, missing = _faces_for(set(text))
    if missing or not text.strip():
        return None
    size = 100
    with _our_settings():
        font = FontProperties(family=faces, size=size)
        rings = TextPath((0, 0), text, prop=font).to_polygons()
        width = _width(text, font)
    return width / size, [[(x, y) for x, y in (np.array(ring) / size).tolist()] for ring in rings]


def _width(text: str, font: FontProperties) -> float:
    return TextToPath().get_text_width_height_descent(text, font, ismath=False)[0]


def _faces_for(chars: set[str]) -> tuple[list[str], set[str]]:
    """Our own faces, then installed ones for what those lack; and the characters that none has."""
    faces = []
    installed = font_manager.fontManager.ttflist
    files = {f.name: f.fname for f in installed if (f.weight, f.style) == (400, "normal")}
    for face in [*_FACES, *sorted(name for name in files if "Last Resort" not in name)]:
        with suppress(OSError, RuntimeError, ValueError, KeyError):
            font = font_manager.get_font(files[face])
            if found := {char for char in chars if font.get_char_index(ord(char))}:
                faces.append(face)
                chars = chars - found
        if not chars:
            break
    return list(dict.fromkeys(_FACES + faces)), chars


def _draw(axes: Axes, ink: Strokes | Dots, order: int) -> None:
    style = STYLES[ink.style]
    dash = (0, style.dash) if style.dash else "solid"
    fill, stroke = style.fill or "none", style.stroke or "none"
    if isinstance(ink, Dots):
        shapes: mpl.collections.Collection = PatchCollection([Circle(*dot) for dot in ink.dots])
    elif ink.closed:
        shapes = PolyCollection(ink.paths)
        if ink.solid:
            fill, stroke = stroke, "none"
    else:
        shapes, fill = LineCollection(ink.paths), "none"
    shapes.set(facecolor=fill, edgecolor=stroke, linewidth=style.width, linestyle=dash)
    shapes.set(joinstyle="round", zorder=order, snap=False)
    axes.add_collection(shapes, autolim=False)


def _write(
    axes: Axes, words: Words, faces: list[str], stand_ins: dict[int, str], order: int
) -> None:
    style = STYLES[words.style]
    spans = []
    for kind, given in words.text:
        text, size = given.translate(stand_ins), style.size * (SCRIPT if RISE[kind] else 1)
        slant: Any = "italic" if kind == "math" else "normal"
        font = FontProperties(family=faces, style=slant, size=size)
        spans.append((kind, text, font, _width(text, font) + 0.3))
    whole = sum(width for *_, width in spans)
    x = words.at[0] - whole * {"left": 0, "centre": 0.5, "right": 1}[words.align]
    for kind, text, font, width in spans:
        y = words.at[1] + RISE[kind] * style.size
        if text.strip() and has_halo(words.style):
            # A halo drawn as a path effect would turn the words themselves into outlines.
            outline = TextPath((x, y), text.replace("$", r"\$"), prop=font)
            halo = PathPatch(outline, color="white", lw=1.4, joinstyle="round", zorder=order - 0.5)
            axes.add_artist(halo)
        axes.text(x, y, text, font=font, color=style.fill, zorder=order)
        x += width
