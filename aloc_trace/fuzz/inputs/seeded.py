# SHIM
from typing import Any

from aloc_trace.fuzz import generation


def seeded_cases(*arguments: Any) -> Any:
    return ((case, b"") for case in generation.seeded_cases(*arguments))
