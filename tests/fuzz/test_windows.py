"""What can be simulated of Windows. None of it has run there."""

import errno
import ntpath
import os
from types import SimpleNamespace

import pytest

from aloc_trace.fuzz import findings, programs
from aloc_trace.fuzz.shells import Cmd
from tests.support import posix_only


def raising_einval(*_, **__):
    raise OSError(errno.EINVAL, "Invalid argument")


def test_a_missing_drive_is_refused(monkeypatch):
    monkeypatch.setattr(findings, "os", SimpleNamespace(path=ntpath))
    assert not findings.can_save_in(r"Q:\runs\findings")


@pytest.mark.parametrize(
    ("kept_in", "back"), [(r"C:\100%\findings", "%~dp0.."), (r"D:\findings", r"C:\100%%")]
)
def test_the_script_finds_its_way_back_from_any_drive(kept_in, back):
    script = Cmd().script(["aloc-trace", "--gap", "1%"], kept_in, r"C:\100%")
    assert script.splitlines()[-2:] == [f'pushd "{back}" || exit /b 2', 'aloc-trace --gap "1%%"']


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        (r"findings\a-1.toml", r"findings\a-1.toml"),
        ("it's a & b", '"it\'s a & b"'),
        (r'"C:\My Files\walk.exe" | more', r'"""C:\My Files\walk.exe"" | more"'),
        ("a b\\", '"a b\\\\"'),
        ("%PATH%", '""^%"PATH"^%""'),
    ],
)
def test_a_command_is_quoted_for_cmd(word, quoted):
    assert Cmd().join([word]) == quoted


def test_the_statuses_are_those_of_cmd(folder):
    (folder / "my walk.exe").touch()
    there, absent = '"my walk.exe" -v', "no-such.exe -v"
    tried = [(there, 127), (there, 1), ("exit 1", 1), (absent, 1), (there, 9009)]
    refused = [Cmd().could_not_start(command, status, None) for command, status in tried]
    assert refused == [False, False, False, True, True]
    assert Cmd().ending(139) == "exited with status 139"
    assert Cmd().ending(3221225477) == "was ended by exception 0xC0000005"


@posix_only
def test_a_finding_is_saved_with_a_batch_file(cli, folder, monkeypatch):
    monkeypatch.setattr(findings, "shell", Cmd)
    assert cli("fuzz", "--command", "exit 1", "--seed", 0, "--max-points", 1).status == 1
    (script,) = folder.glob("findings/*.cmd")
    assert b'--command "exit 1"\r\n' in script.read_bytes()


@posix_only
def test_a_program_that_has_closed_its_input_is_a_finding(cli, folder, monkeypatch):
    (folder / "a.toml").write_text("points = [[0, 0]]")
    closed = vars(os) | {"write": raising_einval, "set_blocking": raising_einval}
    monkeypatch.setattr(programs, "os", SimpleNamespace(**closed))
    status, out, _ = cli("fuzz", "--command", "exit 3", "--persistent", "--case", "a.toml")
    assert (status, "exited with status 3" in out) == (1, True)


def test_a_closed_standard_output_ends_quietly(cli, monkeypatch):
    monkeypatch.setattr("aloc_trace.cli._dispatch", raising_einval)
    assert cli().status == 2
    monkeypatch.setattr("sys.platform", "win32")
    assert cli() == (141, "", "")
