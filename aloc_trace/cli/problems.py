"""Finding and loading the problem that a command names."""

from argparse import Namespace
from pathlib import Path

import attrs

from aloc_trace.cli.console import note
from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.loading import Loaded, load_file
from aloc_trace.readers.options import Options
from aloc_trace.streams import name_of


def problem_path(arguments: Namespace) -> str:
    name = getattr(arguments, "example", None)
    if name is None:
        return str(arguments.problem)
    package = Path(__file__).parent.parent
    # A wheel carries specs/ inside the package; a checkout has it beside.
    folder = package / "specs" if (package / "specs").is_dir() else package.parent / "specs"
    examples = {path.stem: str(path) for path in sorted(folder.glob("*.toml"))}
    if name not in examples:
        raise InputError(f"there is no example {quoted(name)}; there are {', '.join(examples)}")
    return examples[name]


def load_problem(arguments: Namespace) -> Loaded:
    path = problem_path(arguments)
    options = Options(**{name: getattr(arguments, name) for name in attrs.fields_dict(Options)})
    loaded = load_file(path, options)
    if loaded.used:
        note(f"{name_of(path)}: {loaded.used}")
    return loaded
