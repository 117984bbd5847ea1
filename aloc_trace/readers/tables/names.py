"""What a column's name says about its role."""

import re
from collections.abc import Mapping, Sequence

from aloc_trace.readers.tables.grid import key


def _spellings(axis: str) -> set[str]:
    words = ("", "coord", "coordinate", "pos", "position", "point", "utm", "m", "km")
    return {name for word in words for name in (axis + word, word + axis)}


# Pairs of names for x and y, in order of preference.
PLANE = [
    (_spellings("x"), _spellings("y")),
    ({"easting", "eastings", "east"}, {"northing", "northings", "north"}),
]
GLOBE = ({"lon", "lng", "long", "longitude"}, {"lat", "latitude"})
AXES = [*PLANE, GLOBE]
AXIS_NAMES = {name for pair in AXES for spellings in pair for name in spellings}
WEIGHTS = [{"weight", "weights", "w", "wt"}, {"demand", "demands", "count", "pop", "population"}]
LABELS = [{"name", "names", "label", "labels"}, {"city", "place", "site", "title", "town"}]
IDS = {"id", "fid", "objectid", "i", "index", "no", "nr", "node", "row", "unnamed0"}

LONGITUDE = re.compile(r"[xy]?(?:longitud[a-z]*|long|lon|lng)")
LATITUDE = re.compile(r"[xy]?(?:latitud[a-z]*|lat)")
_X = re.compile(r"x|e|east(?:ing)?")
_Y = re.compile(r"y|n|north(?:ing)?")


def words(name: str) -> list[str]:
    """
    >>> words("GPSLatitude_2 (deg)")
    ['gps', 'latitude', '2', 'deg']
    """
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name[:200])
    return re.findall(r"\d+|[^\W\d_]+", parted.casefold())


def has_word(name: str, word: re.Pattern[str]) -> bool:
    return any(map(word.fullmatch, words(name)))


def _stems(name: str, word: re.Pattern[str]) -> set[tuple[str, str]]:
    """What stands before and after each place where the name holds the word."""
    text = " ".join(words(name))
    return {(text[: found.start()], text[found.end() :]) for found in word.finditer(text)}


def twins(names: Mapping[int, str]) -> list[tuple[int, int]]:
    """The pairs of names that differ only in lon and lat, as INTPTLON and INTPTLAT do. That they
    agree in all else is what tells them from "gallons" and "population"."""
    latitudes = {stem: at for at, name in names.items() for stem in _stems(name, LATITUDE)}
    pairs = {
        (at, latitudes[stem])
        for at, name in names.items()
        for stem in _stems(name, LONGITUDE)
        if stem in latitudes
    }
    return sorted(pairs)


def say_globe(x: str, y: str) -> bool:
    """Whether the names are of longitude and latitude, in this order."""
    return bool(
        twins({0: x, 1: y}) == [(0, 1)] or (has_word(x, LONGITUDE) and has_word(y, LATITUDE))
    )


def say_axes(x: str, y: str) -> bool:
    """Whether the names, such as store_x and store_y, put two coordinates in this order. That is
    too little to pick them from other columns, where they could be sizes or speeds."""
    return say_globe(x, y) or (has_word(x, _X) and has_word(y, _Y) and not has_word(x, _Y))


def hemispheres(x: str, y: str) -> tuple[str, str]:
    """W and S, where names such as "longitude (°W)" give them for a whole column."""
    of_x, of_y = set(words(x)) - set(words(y)), set(words(y)) - set(words(x))
    west = of_x & {"w", "west"} and not of_x & {"e", "east"}
    south = of_y & {"s", "south"} and not of_y & {"n", "north"}
    return "W" if west else "", "S" if south else ""


def length_unit(name: str) -> str:
    found = re.search(r"[(\[](mm|cm|m|km|in|ft|mi)[)\]]", name)
    return found[1] if found else ""


def say_plane(x: str, y: str) -> bool:
    return any(key(x) in xs and key(y) in ys for xs, ys in PLANE)


def name_axes(row: Sequence[str]) -> bool:
    keys = set(map(key, row))
    return any(keys & xs and keys & ys for xs, ys in AXES) or bool(twins(dict(enumerate(row))))
