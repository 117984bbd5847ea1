"""Running the generator on a seed, as the search does."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import cycle
from random import Random

from aloc_trace.errors import InputError
from aloc_trace.fuzz.inputs.bounds import Bounds, Case
from aloc_trace.fuzz.inputs.choices import Choices
from aloc_trace.fuzz.inputs.generation import draw_case
from aloc_trace.fuzz.inputs.orientations import draw_orientations
from aloc_trace.model.orientations import OrientationSet

# The exact constants of a new set of orientations cost as much as ten examples, so the
# examples of one seed take so many sets in turn.
_SETS = 12
_MOST_TRIES = 2_000


def seeded_cases(seed: str, bounds: Bounds, sets_seed: str = "") -> Iterator[tuple[Case, bytes]]:
    """Without end. Each comes with the choices from which `whole_case` makes it.

    Runs with one `sets_seed` share their orientations.
    """
    random = Random(seed)
    for allowed, opening in cycle(_sets(sets_seed or seed, bounds)):
        for _ in range(_MOST_TRIES):
            choices = Choices.at_random(random)
            if bounds.admits(*(case := draw_case(choices, bounds, allowed))):
                break
        else:
            raise InputError(f"none of {_MOST_TRIES:,} problems was within the bounds; widen them")
        yield case, bytes(opening + choices.made)


@lru_cache(maxsize=8)
def _sets(seed: str, bounds: Bounds) -> list[tuple[OrientationSet, bytearray]]:
    random = Random(f"{seed}/orientations")
    drawn = [Choices.at_random(random) for _ in range(_SETS)]
    return [(draw_orientations(choices, bounds), choices.made) for choices in drawn]


def whole_case(choices: Choices, bounds: Bounds) -> Case:
    return draw_case(choices, bounds, draw_orientations(choices, bounds))
