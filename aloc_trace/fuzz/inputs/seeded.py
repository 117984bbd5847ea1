"""Running the generator on a seed, as the search does."""

from collections.abc import Iterator
from itertools import cycle
from random import Random

from aloc_trace.errors import InputError
from aloc_trace.fuzz.inputs.bounds import Bounds, Case
from aloc_trace.fuzz.inputs.choices import Choices
from aloc_trace.fuzz.inputs.generation import draw_case
from aloc_trace.fuzz.inputs.orientations import draw_orientations

# The exact constants of a new set of orientations cost as much as several examples, so the
# examples of one seed take so many sets in turn.
_SETS = 12
_MOST_TRIES = 2_000


def seeded_cases(seed: str, bounds: Bounds) -> Iterator[tuple[Case, bytes]]:
    """Without end. Each comes with the choices from which `whole_case` makes it."""
    random = Random(seed)
    sets = []
    for _ in range(_SETS):
        choices = Choices.at_random(random)
        sets.append((draw_orientations(choices, bounds), choices.made))
    for allowed, opening in cycle(sets):
        for _ in range(_MOST_TRIES):
            choices = Choices.at_random(random)
            if bounds.admits(*(case := draw_case(choices, bounds, allowed))):
                break
        else:
            raise InputError(f"none of {_MOST_TRIES:,} problems was within the bounds; widen them")
        yield case, bytes(opening + choices.made)


def whole_case(choices: Choices, bounds: Bounds) -> Case:
    return draw_case(choices, bounds, draw_orientations(choices, bounds))
