"""Users' text in LaTeX, and documents to hold a fragment."""

import unicodedata
from collections.abc import Callable
from itertools import groupby

from aloc_trace.errors import notify, printable, quoted

MADE_BY = "% Made by aloc-trace."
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
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_LETTERS = {
    "ß": "ss",
    "æ": "ae",
    "Æ": "AE",
    "ø": "o",
    "Ø": "O",
    "ł": "l",
    "Ł": "L",
    "œ": "oe",
    "ı": "i",
}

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
    parts = []
    chars = unicodedata.normalize("NFC", printable(text))
    for foreign, group in groupby(chars, key=lambda char: _spelt(char) is None):
        run = "".join(group)
        parts.append(
            rf"\aloctext{{{run}}}{{{stand_in(run)}}}"
            if foreign
            else "".join(filter(None, map(_spelt, run)))
        )
    return "".join(parts)


def with_fallback(body: str) -> str:
    return f"{_FALLBACK}%\n{body}" if r"\aloctext{" in body else body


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
