"""A sheet as SVG, with its words as text."""

from html import escape

from aloc_trace.errors import printable
from aloc_trace.figures.drawing.scene import Dots, Sheet, Strokes, Words
from aloc_trace.figures.drawing.styles import RISE, SCRIPT, STYLES, has_halo

_FONTS = "'STIX Two Text', 'Times New Roman', 'Liberation Serif', Times, serif"
_HALO = ' stroke="#ffffff" stroke-width="1.4" paint-order="stroke"'
_ANCHORS = {"left": "start", "centre": "middle", "right": "end"}


def short(value: float) -> str:
    """A length on a sheet; a hundredth of a point is finer than print."""
    return f"{round(value, 2) + 0.0:g}"


def svg(sheet: Sheet) -> str:
    width, height = short(sheet.bounds.width), short(sheet.bounds.height)
    left, top = short(sheet.bounds.left), short(-sheet.bounds.top)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" '
        f'viewBox="{left} {top} {width} {height}" font-family="{_FONTS}" '
        'stroke-linejoin="round" role="img">',
        f"<title>{escape(printable(sheet.title))}</title>",
        f'<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="#ffffff"/>',
    ]
    for ink in sheet.ink:
        if isinstance(ink, Words):
            parts.append(_words(ink))
        elif isinstance(ink, Dots):
            circles = (
                f'<circle cx="{short(x)}" cy="{short(-y)}" r="{short(r)}"/>'
                for (x, y), r in ink.dots
            )
            parts.append(f"<g {_paint(ink)}>{''.join(circles)}</g>")
        elif ink.paths:
            paths = ("L".join(f"{short(x)} {short(-y)}" for x, y in path) for path in ink.paths)
            end = "Z" if ink.closed else ""
            data = "".join(f"M{path}{end}" for path in paths)
            parts.append(f'<path {_paint(ink)} d="{data}"/>')
    return "\n".join([*parts, "</svg>\n"])


def _paint(ink: Strokes | Dots) -> str:
    style, name = STYLES[ink.style], ink.style.replace(" ", "-")
    if isinstance(ink, Strokes) and ink.solid:
        return f'class="{name}" fill="{style.stroke}"'
    paint = f'class="{name}" fill="{style.fill or "none"}"'
    if style.stroke:
        paint += f' stroke="{style.stroke}" stroke-width="{style.width}"'
    if style.dash:
        paint += f' stroke-dasharray="{" ".join(map(str, style.dash))}"'
    return paint


def _words(words: Words) -> str:
    style, spans, raised = STYLES[words.style], [], 0.0
    for kind, text in words.text:
        rise = RISE[kind] * style.size
        look = ' font-style="italic"' if kind == "math" else ""
        if rise:
            look += f' font-size="{short(SCRIPT * style.size)}"'
        if rise != raised:
            look += f' dy="{short(raised - rise)}"'
        spans.append(f"<tspan{look}>{escape(text)}</tspan>" if look else escape(text))
        raised = rise
    halo = _HALO if has_halo(words.style) else ""
    return (
        f'<text class="{words.style.replace(" ", "-")}" x="{short(words.at[0])}" '
        f'y="{short(-words.at[1])}" font-size="{style.size}" fill="{style.fill}" '
        f'text-anchor="{_ANCHORS[words.align]}" xml:space="preserve"{halo}>{"".join(spans)}</text>'
    )
