"""The former home of `formats.problem_file`."""

from aloc_trace.readers.formats.problem_file import problem_text

__all__ = ["problem_text"]
