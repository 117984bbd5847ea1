"""What a column's name says about its role."""

import re
import unicodedata
from collections.abc import Mapping, Sequence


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
XS, YS = ({name for pair in AXES for name in pair[axis]} for axis in (0, 1))
HEIGHTS = _spellings("z") | {"alt", "altitude", "elev", "elevation"}
COORDINATES = XS | YS | HEIGHTS
WEIGHTS = [{"weight", "weights", "w", "wt"}, {"demand", "demands", "count", "pop", "population"}]
LABELS = [{"name", "names", "label", "labels"}, {"city", "place", "site", "title", "town"}]
IDS = {"id", "fid", "objectid", "i", "index", "no", "nr", "node", "row", "unnamed0"}

LONGITUDE = re.compile(r"[xy]?(?:longitud[a-z]*|long|lon|lng)")
LATITUDE = re.compile(r"[xy]?(?:latitud[a-z]*|lat)")
_X = re.compile(r"x|e|east(?:ing)?")
_Y = re.compile(r"y|n|north(?:ing)?")
_CODE = re.compile(
    r"(?:zip|post|postal|pin|geo)?(?:code|id)|zip|postal|post(?:leit|n)\w+|plz|cp|cap|cep|npa|psč"
    r"|zcta|fips|insee|(?:tele)?phone|tel|郵便番号|邮编|우편번호|индекс"
)
_SUBSCRIPT = re.compile(r"(?:[_ ]\{?[ijk]\}?|(?<=\b[xyzw])[ij]|[ᵢⱼₖ])(?=\$?\s*(?:$|[(\[]))", re.I)


def key(name: str) -> str:
    """A column's name without its case, its punctuation and a unit in brackets."""
    if name.isascii() and name.isalnum():
        return name[:200].lower()
    name = unicodedata.normalize("NFKC", name[:200]).casefold()
    return re.sub(r"[\W_]", "", re.sub(r"(?<=\w)\s*[(\[].*", "", name))


def stem(name: str) -> str:
    """The key without a subscript.

    >>> stem("$x_{i}$"), stem("wj"), stem("taxi")
    ('x', 'w', 'taxi')
    """
    return key(_SUBSCRIPT.sub("", name[:200]))


def words(name: str) -> list[str]:
    """
    >>> words("GPSLatitude_2 (deg)")
    ['gps', 'latitude', '2', 'deg']
    """
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name[:200])
    return re.findall(r"\d+|[^\W\d_]+", parted.casefold())


def has_word(name: str, word: re.Pattern[str]) -> bool:
    return any(map(word.fullmatch, words(name)))


def is_code(name: str) -> bool:
    """Whether the numbers under this name only identify, as postal codes do."""
    return has_word(name, _CODE)


def is_hemisphere(name: str) -> bool:
    """Such as lat_ref, NS or hemisphere."""
    for_axis = has_word(name, LATITUDE) or has_word(name, LONGITUDE)
    return for_axis or key(name) in ("ns", "ew", "we") or "hemi" in key(name)


def on_globe(name: str) -> bool:
    return bool(LATITUDE.search(name.casefold()) or LONGITUDE.search(name.casefold()))


def _around(name: str, word: re.Pattern[str]) -> set[tuple[str, str]]:
    """What stands before and after each place where the name holds the word."""
    text = " ".join(words(name))
    return {(text[: found.start()], text[found.end() :]) for found in word.finditer(text)}


def twins(names: Mapping[int, str]) -> list[tuple[int, int]]:
    """The pairs of names that differ only in lon and lat, as INTPTLON and INTPTLAT do. That they
    agree in all else is what tells them from "gallons" and "population"."""
    names = {at: name for at, name in names.items() if on_globe(name)}
    lats = {rest: at for at, name in names.items() for rest in _around(name, LATITUDE)}
    lons = [(rest, at) for at, name in names.items() for rest in _around(name, LONGITUDE)]
    return sorted({(at, lats[rest]) for rest, at in lons if rest in lats})


def say_globe(x: str, y: str) -> bool:
    """Whether the names are of longitude and latitude, in this order."""
    return twins({0: x, 1: y}) == [(0, 1)] or (has_word(x, LONGITUDE) and has_word(y, LATITUDE))


def say_plane(x: str, y: str) -> bool:
    return any(stem(x) in xs and stem(y) in ys for xs, ys in PLANE)


def say_axes(x: str, y: str) -> bool:
    """Whether the names, such as store_x and store_y, put two coordinates in this order. That is
    too little to pick them from other columns, where they could be sizes or speeds."""
    return say_globe(x, y) or (has_word(x, _X) and has_word(y, _Y) and not has_word(x, _Y))


def name_axes(row: Sequence[str]) -> bool:
    stems = set(map(stem, row))
    return any(stems & xs and stems & ys for xs, ys in AXES) or bool(twins(dict(enumerate(row))))
