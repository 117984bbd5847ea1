"""All that differs between sh and Windows's cmd. Only sh is tested on the real thing."""

import ntpath
import os
import posixpath
import re
import shlex
import shutil
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress


class Sh:
    script_ending = ".sh"

    def join(self, words: Sequence[str]) -> str:
        return shlex.join(words)

    def script(self, words: Sequence[str], kept_in: str, runs_in: str) -> str:
        """It works from any folder, since it first goes from its own to `runs_in`."""
        back = shlex.quote(posixpath.relpath(runs_in, kept_in))
        return f'#!/bin/sh\ncd -P "$(dirname "$0")"/{back} || exit 2\n{self.join(words)}\n'

    def could_not_start(self, command: str, status: int, folder: str | None) -> bool:
        return status in (126, 127)

    def ending(self, status: int) -> str:
        with suppress(ValueError):  # it reports its child's signal as 128 plus the number
            return f"was ended by {signal.Signals(-status if status < 0 else status - 128).name}"
        return f"exited with status {status}"


class Cmd:
    script_ending = ".cmd"
    _BUILT_IN = ("call", "cd", "echo", "exit", "for", "if", "pushd", "set", "start", "type")
    _NOT_FOUND = 9009

    def join(self, words: Sequence[str]) -> str:
        # Nothing escapes % between quotes at the prompt, so it steps outside them.
        return " ".join(self._quoted(word, percent='"^%"') for word in words)

    def script(self, words: Sequence[str], kept_in: str, runs_in: str) -> str:
        try:
            back = "%~dp0" + ntpath.relpath(runs_in, kept_in).replace("%", "%%")
        except ValueError:  # no relative path leads to another drive
            back = runs_in.replace("%", "%%")
        command = " ".join(self._quoted(word, percent="%%") for word in words)
        lines = [
            "@echo off",
            "chcp 65001 >nul",
            "setlocal",
            f'pushd "{back}" || exit /b 2',
            command,
        ]
        return "".join(f"{line}\r\n" for line in lines)

    def _quoted(self, word: str, percent: str) -> str:
        """A quote is doubled: after \\" cmd would take & and | for its own."""
        if re.fullmatch(r"[\w.:\\/+-]+", word):
            return word
        quoted = '"' + word.replace('"', '""').replace("%", percent)
        # Backslashes escape only where a quote follows them.
        return re.sub(r'(\\+)"', r'\1\1"', quoted + '"')

    def could_not_start(self, command: str, status: int, folder: str | None) -> bool:
        """cmd mostly says so with status 1, which a program may give as well."""
        first = re.match(r'\s*(?:"([^"]*)"|([^\s&|<>]*))', command)
        if status != 1 or not first:
            return status == self._NOT_FOUND
        name = first[1] or first[2]
        there = os.path.join(folder or os.curdir, name)
        found = shutil.which(name) or shutil.which(there) or os.path.isfile(there)
        return not found and name.lower() not in self._BUILT_IN

    def ending(self, status: int) -> str:
        if status >= 0xC000_0000:
            return f"was ended by exception 0x{status:08X}"
        return f"exited with status {status}"


def shell() -> Sh | Cmd:
    return Cmd() if sys.platform == "win32" else Sh()
