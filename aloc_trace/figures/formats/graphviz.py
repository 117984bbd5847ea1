"""DOT, and what the Graphviz inside pygraphviz draws from it, so that none has to be installed.

Graphviz runs in a process of its own. It keeps global state, so threads cannot share it, and its
fontconfig writes complaints about the system's configuration straight to standard error.
"""

import os
import re
import struct
import subprocess
import sys
import zlib

from aloc_trace.errors import printable

_PROGRAM = """
import sys, pygraphviz
graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode())
graph.graph_attr.update(setting.split("=") for setting in sys.argv[2:])
sys.stdout.buffer.write(graph.draw(format=sys.argv[1], prog="dot"))
"""
# Graphviz sets its own scripts so far off the line that they touch the next.
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_SCREEN_DPI, _PRINT_DPI = 144, 400
# The length of a PNG file's signature and header.
_PNG_HEAD = 33


def quoted_text(text: str) -> str:
    """Graphviz reads backslashes and entities in labels."""
    return printable(text).replace("&", "&amp;").replace("\\", "\\\\")


def label(*lines: str) -> str:
    """Plain labels stay centred whatever font a viewer has, which HTML labels do not."""
    return "".join(f"{line}\\n" for line in lines if line)


def sub(index: object) -> str:
    return str(index).translate(_SUBSCRIPTS)


def sup(index: object) -> str:
    return str(index).translate(_SUPERSCRIPTS)


def drawn(source: str, kind: str, for_print: bool = False) -> bytes:
    """`kind` is svg, pdf or png."""
    dpi = _PRINT_DPI if for_print else _SCREEN_DPI
    settings = {"svg": [], "pdf": ["margin=0"], "png": [f"dpi={dpi}"]}[kind]
    done = subprocess.run(
        [sys.executable, "-P", "-c", _PROGRAM, kind, *settings],
        input=source.encode(),
        capture_output=True,
        env=os.environ | {"SOURCE_DATE_EPOCH": "0"},
    )
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise RuntimeError(f"Graphviz ended with status {done.returncode}: {last_words}")
    if kind == "pdf":  # spaces in the date's place keep the file's offsets true
        return re.sub(rb"/CreationDate \(D:[^)]*\)", lambda date: b" " * len(date[0]), done.stdout)
    return _with_resolution(done.stdout, dpi) if kind == "png" else done.stdout


def _with_resolution(png: bytes, dpi: int) -> bytes:
    """Without it, a document would include the picture at one point for each pixel."""
    if b"pHYs" in png[: png.index(b"IDAT")]:
        return png
    chunk = b"pHYs" + struct.pack(">IIB", round(dpi / 0.0254), round(dpi / 0.0254), 1)
    chunk = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    return png[:_PNG_HEAD] + chunk + png[_PNG_HEAD:]
