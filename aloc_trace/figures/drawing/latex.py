"""LaTeX: a sheet as TikZ, a document to hold a fragment, and users' text made safe in either."""

import unicodedata
from collections.abc import Callable
from itertools import cycle, groupby

from aloc_trace.errors import notify, printable, quoted
from aloc_trace.figures.drawing.scene import Dots, Sheet, Words
from aloc_trace.figures.drawing.styles import STYLES, Text, has_halo
from aloc_trace.figures.drawing.svg import short
from aloc_trace.model.problem import Point

MADE_BY = "% Made by aloc-trace."
_ANCHORS = {"left": "base west", "centre": "base", "right": "base east"}


def tikz(sheet: Sheet, *, standalone: bool, may_shrink: bool) -> str:
    """A style `aloc NAME` that the author defines is applied over each default."""
    names = list(dict.fromkeys(ink.style for ink in sheet.ink))
    lines = [r"\begin{tikzpicture}[x=1bp, y=1bp, line join=round,"]
    lines += [f"  aloc/{name}/.style={{{_defaults(name)}, aloc {name}/.try}}," for name in names]
    lines += ["]", rf"\useasboundingbox {_at(sheet.bounds[:2])} rectangle {_at(sheet.bounds[2:])};"]
    for ink in sheet.ink:
        if isinstance(ink, Words):
            options = f"aloc/{ink.style}, anchor={_ANCHORS[ink.align]}"
            lines.append(rf"\node[{options}] at {_at(ink.at)} {{{typeset(ink.text, _drawn)}}};")
        elif isinstance(ink, Dots):
            dots = [f"{_at(centre)} circle[radius={short(radius)}]" for centre, radius in ink.dots]
            lines += [rf"\path[aloc/{ink.style}] {dot};" for dot in dots]
        else:
            options = f"aloc/{ink.style}, fill, draw=none" if ink.solid else f"aloc/{ink.style}"
            end = ["cycle"] if ink.closed else []
            paths = (_joined([*map(_at, path), *end], " -- ") for path in ink.paths)
            lines += [rf"\path[{options}] {path};" for path in paths]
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
        pattern = (f"{pen} {length}bp" for pen, length in zip(cycle(("on", "off")), style.dash))
        options.append(f"dash pattern={' '.join(pattern)}")
    return ", ".join(options)


def _joined(points: list[str], link: str) -> str:
    """Six to a line, since TeX limits the length of one."""
    rows = (link.join(points[at : at + 6]) for at in range(0, len(points), 6))
    return f"\n  {link.lstrip()}".join(rows)


def _drawn(run: str) -> str:
    """Characters as the outlines of an installed font, which every engine can draw."""
    from aloc_trace.figures.drawing.pdf_png import outlines

    if not (found := outlines(run)):
        return code_points(run)
    width, rings = found
    points = ([f"({x:.3f},{y:.3f})" for x, y in ring] for ring in rings)
    path = "\n  ".join(f"{_joined(ring, '--')}--cycle" for ring in points)
    box = rf"\useasboundingbox (0,0) rectangle ({width:.3f},0.7);"
    return rf"\tikz[x=1em, y=1em, baseline=0pt]{{{box} \fill {path};}}"


# Fragments and documents


def fitted(body: str) -> str:
    """Scaled down to the line if it is wider, where the document has graphicx."""
    shrunk = r"\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi"
    return f"{{\\sbox0{{%\n{body}}}%\n\\ifdefined\\resizebox{shrunk}\\fi\\noindent\\usebox0}}"


def cropped_document(package: str, body: str) -> str:
    """One page of just the body's size, which another document can include as a graphic."""
    lines = [
        MADE_BY,
        r"\documentclass{article}",
        rf"\usepackage{{{package}}}",
        r"\ifdefined\pdfpagewidth\else\let\pdfpagewidth\pagewidth\let\pdfpageheight\pageheight\fi",
        r"\begin{document}",
        r"\setbox0\hbox{%",
        body + "}",
        r"\pdfpagewidth\dimexpr\wd0+2bp\relax \pdfpageheight\dimexpr\ht0+\dp0+2bp\relax",
        r"\hoffset\dimexpr1bp-1in\relax \voffset\hoffset \shipout\box0",
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


# Users' text

_SPECIAL = {char: "\\" + char for char in "#%&_{}"} | {
    "$": r"$\$$",  # in text, it would come from a bitmap font
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "-": "-{}",
    "[": "{[}",
    "*": "{*}",
    "−": "$-$",
    "…": r"\ldots{}",
    "°": r"$^\circ$",
    "×": r"$\times$",
    "π": r"$\pi$",
}
_COMBINING = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_ACCENTS = dict(zip(_COMBINING, "`'^~=u.\"rHvc", strict=True))
_LETTERS = dict(zip("ßæÆøØłŁœı", ("ss", "ae", "AE", "o", "O", "l", "L", "oe", "i"), strict=True))

# TeX stops at a character that it has no font for, or drops it. So a stand-in is shown, unless the
# author has a font and defines this command.
_FALLBACK = r"\providecommand\aloctext[2]{#2}"


def _spelt(char: str) -> str | None:
    """The character in commands that every engine has, if there are such."""
    if char in _SPECIAL or char.isascii():
        return _SPECIAL.get(char, char)
    if char in _LETTERS:
        return f"\\{_LETTERS[char]}{{}}"
    base, *marks = list(unicodedata.normalize("NFD", char))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return None


def code_points(run: str) -> str:
    notify(
        f"LaTeX may have no font for {quoted(run)}, so its code points are printed; "
        r"define \aloctext to print it"
    )
    return rf"{{\tiny[{' '.join(f'U+{ord(char):04X}' for char in run)}]}}"


def escaped(text: str, stand_in: Callable[[str], str] = code_points) -> str:
    parts: list[str] = []
    chars = unicodedata.normalize("NFC", printable(text))
    for foreign, group in groupby(chars, key=lambda char: _spelt(char) is None):
        run = "".join(group)
        if foreign:
            parts.append(rf"\aloctext{{{run}}}{{{stand_in(run)}}}")
        else:
            parts += filter(None, map(_spelt, run))
    return "".join(parts)


def typeset(text: Text, stand_in: Callable[[str], str] = code_points) -> str:
    """`stand_in` gives what is shown for characters that TeX may have no font for."""
    forms = {"math": "${}$", "sup": "$^{{{}}}$", "sub": "$_{{{}}}$"}
    return "".join(
        escaped(words, stand_in)
        if kind == "plain"
        else forms[kind].format(words.replace("…", r"\ldots").replace("−", "-"))
        for kind, words in text
    )


def with_fallback(body: str) -> str:
    return f"{_FALLBACK}%\n{body}" if r"\aloctext{" in body else body
