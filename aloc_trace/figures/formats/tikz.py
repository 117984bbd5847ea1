"""A sheet as TikZ. A style `aloc NAME` that the author defines is applied over each default."""

from aloc_trace.figures.drawing.sheet import Dots, Sheet, Strokes, Words
from aloc_trace.figures.drawing.styles import STYLES, has_halo
from aloc_trace.figures.drawing.text import Text
from aloc_trace.figures.formats.latex import (
    MADE_BY,
    code_points,
    cropped_document,
    escaped,
    fitted,
    with_fallback,
)
from aloc_trace.figures.formats.svg import short
from aloc_trace.model.problem import Point

_ANCHORS = {"left": "base west", "centre": "base", "right": "base east"}


def tikz(sheet: Sheet, standalone: bool, may_shrink: bool) -> str:
    names = list(dict.fromkeys(ink.style for ink in sheet.ink))
    lines = [r"\begin{tikzpicture}[x=1bp, y=1bp, line join=round,"]
    lines += [f"  aloc/{name}/.style={{{_defaults(name)}, aloc {name}/.try}}," for name in names]
    lines += ["]", rf"\useasboundingbox {_at(sheet.bounds[:2])} rectangle {_at(sheet.bounds[2:])};"]
    for ink in sheet.ink:
        if isinstance(ink, Words):
            options = f"aloc/{ink.style}, anchor={_ANCHORS[ink.align]}"
            lines.append(rf"\node[{options}] at {_at(ink.at)} {{{_text(ink.text)}}};")
        elif isinstance(ink, Dots):
            dots = [f"{_at(centre)} circle[radius={short(radius)}]" for centre, radius in ink.dots]
            lines += [rf"\path[aloc/{ink.style}] {dot};" for dot in dots]
        else:
            lines += _strokes(ink)
    picture = with_fallback("\n".join([*lines, r"\end{tikzpicture}"]))
    if not standalone:
        hint = r"Needs \usepackage{tikz}. To restyle: \tikzset{aloc walk/.style={color=red}}"
        return f"{MADE_BY} {hint}\n{fitted(picture) if may_shrink else picture}\n"
    return cropped_document("tikz", picture)


def _at(point: Point) -> str:
    return f"({round(point[0], 2) + 0.0:.2f},{round(point[1], 2) + 0.0:.2f})"


def _colour(code: str) -> str:
    red, green, blue = (int(code[at : at + 2], 16) for at in (1, 3, 5))
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _defaults(name: str) -> str:
    style = STYLES[name]
    if style.size:
        font = rf"\fontsize{{{style.size}}}{{{style.size}}}\selectfont"
        halo = ", fill=white, fill opacity=0.6, text opacity=1" if has_halo(name) else ""
        return f"color={_colour(style.fill or '')}, inner sep=0pt, font={font}{halo}"
    options = [f"fill={_colour(style.fill)}"] if style.fill else []
    if style.stroke:
        options = [f"color={_colour(style.stroke)}, draw, line width={style.width}bp", *options]
    if style.dash:
        pattern = (
            f"{'off' if at % 2 else 'on'} {length}bp" for at, length in enumerate(style.dash)
        )
        options.append(f"dash pattern={' '.join(pattern)}")
    return ", ".join(options)


def _strokes(ink: Strokes) -> list[str]:
    options = f"aloc/{ink.style}" + ", fill, draw=none" * ink.solid
    paths = ([*map(_at, path), *["cycle"] * ink.closed] for path in ink.paths)
    rows = ((" -- ".join(p[at : at + 6]) for at in range(0, len(p), 6)) for p in paths)
    return [f"\\path[{options}] " + "\n  -- ".join(row) + ";" for row in rows]


def _text(text: Text) -> str:
    forms = {"math": "${}$", "sup": "$^{{{}}}$", "sub": "$_{{{}}}$"}
    return "".join(
        escaped(words, _drawn)
        if kind == "plain"
        else forms[kind].format(words.replace("…", r"\ldots").replace("−", "-"))
        for kind, words in text
    )


def _drawn(run: str) -> str:
    """Characters as the outlines of an installed font, which every engine can draw."""
    from aloc_trace.figures.formats.pdf_png import outlines

    if not (found := outlines(run)):
        return code_points(run)
    width, rings = found
    points = ([f"({x:.3f},{y:.3f})" for x, y in ring] for ring in rings)
    rows = (("--".join(p[at : at + 6]) for at in range(0, len(p), 6)) for p in points)
    path = "\n  ".join("\n  --".join(row) + "--cycle" for row in rows)
    box = rf"\useasboundingbox (0,0) rectangle ({width:.3f},0.7);"
    return rf"\tikz[x=1em, y=1em, baseline=0pt]{{{box} \fill {path};}}"
