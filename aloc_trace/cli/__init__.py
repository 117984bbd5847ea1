"""The `aloc-trace` command. Each subcommand is a module, imported only when it is called."""

import atexit
import errno
import gc
import os
import sys
import traceback
import warnings
from collections.abc import Sequence
from importlib import import_module

from aloc_trace.cli.arguments import parse
from aloc_trace.cli.console import Exit, complain, note
from aloc_trace.errors import InputError, Notice


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # a whole process: imports leave little to collect, and its end needs none
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    _prepare_streams()
    with warnings.catch_warnings():
        warnings.simplefilter("always", Notice)
        warnings.showwarning = lambda message, *_, **__: note(str(message))
        try:
            status = _dispatch(argv)
            sys.stdout.flush()
        except KeyboardInterrupt:
            return Exit.INTERRUPTED
        except MemoryError:
            complain("there is not enough memory for this input")
            return Exit.UNUSABLE
        except OSError as error:
            _drop_output()
            if _is_closed_pipe(error):
                return Exit.PIPE_CLOSED
            complain(f"{error.filename or 'the output'}: {error.strerror or error}")
            return Exit.UNUSABLE
        except Exception as error:
            if os.environ.get("ALOC_TRACE_DEBUG"):
                traceback.print_exc()
            complain(
                f"a fault in aloc-trace itself ({type(error).__name__}: {error}); "
                "please report it with the output under ALOC_TRACE_DEBUG=1"
            )
            return Exit.OUR_FAULT
    return status


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # it was closed, so what goes to it is not wanted
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        if hasattr(stream := getattr(sys, name), "reconfigure"):
            stream.reconfigure(errors="aloc-trace")


def _is_closed_pipe(error: OSError) -> bool:
    if sys.platform == "win32" and error.errno == errno.EINVAL:
        return error.filename is None
    return isinstance(error, BrokenPipeError)


def _dispatch(argv: Sequence[str] | None) -> int:
    try:
        arguments = parse(argv)
        return int(import_module(f"{__name__}.{arguments.command}").main(arguments))
    except SystemExit as stop:  # from argparse, after help or a usage error
        return int(stop.code or 0)
    except InputError as error:
        complain(str(error))
        return Exit.UNUSABLE


def _drop_output() -> None:
    """Python flushes standard output once more on exit, which would fail again, loudly."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
