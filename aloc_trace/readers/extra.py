"""The libraries of the `geo` extra, which are imported only when they are needed."""

from importlib import import_module
from typing import Any

from aloc_trace.errors import InputError


def geo_library(name: str, purpose: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise InputError(
            f"{purpose} needs {name}, of the geo extra; install it with "
            "pip install '.[geo]' in a checkout, or with pip install pyproj pyogrio"
        ) from None
