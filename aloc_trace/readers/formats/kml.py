"""KML placemarks, with their extended data as columns."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement
from xml.parsers.expat import ErrorString

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.features import read_features
from aloc_trace.readers.gdal import chosen_layer, features_in, private_folder
from aloc_trace.readers.globe import LONLAT
from aloc_trace.readers.options import Contents, Options

_NUMBER = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,2})?"
_COORDINATES = re.compile(rf"\s*({_NUMBER})\s*,\s*({_NUMBER})(?:\s*,\s*{_NUMBER})?\s*")
_OTHER_SHAPES = ("LineString", "Polygon", "LinearRing", "Track", "Model")


def read_kml(text: str, options: Options) -> Contents:
    root = _parse(text)
    if root.tag not in ("kml", "Document", "Folder", "Placemark"):
        raise InputError(
            f"this is XML with the root {quoted(root.tag)}; the only XML that is read is KML"
        )
    if root.find(".//NetworkLink") is not None:
        notify("the file's NetworkLink is not followed; only its own placemarks are read")
    placemarks = _placemarks(root, options.layer)
    if not placemarks:
        raise InputError("there are no points: the file has no Placemark")
    with private_folder("KML file") as folder:
        _bare_copy(placemarks).write(folder / "a.kml", "utf-8", xml_declaration=True)
        shapes = features_in(folder / "a.kml")
    if len(shapes) != len(placemarks):
        raise InputError(f"GDAL reads {len(shapes):,} of the {len(placemarks):,} placemarks")
    # One of GDAL's two drivers for KML passes over extended data, so that is read here.
    features = [
        shape._replace(properties=_properties(placemark))
        for shape, placemark in zip(shapes, placemarks, strict=True)
    ]
    return read_features(features, LONLAT, options)


def _parse(text: str) -> Element:
    if re.match(r"\s*<(?:!DOCTYPE\s+)?html", text, re.IGNORECASE):
        raise InputError("this is a web page, not a table of points")
    if "<!ENTITY" in text:
        raise InputError("this XML defines entities, which are not expanded")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        above = text[: len(text) - len(text.lstrip())].count("\n")
        reason = f"this is not well-formed XML: {ErrorString(error.code)}"
        raise InputError(reason, line=above + error.position[0]) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _placemarks(root: Element, wanted: str | None) -> list[Element]:
    """Those of the folders so named, or else all."""
    folders = [
        (folder.findtext("name", "").strip(), folder)
        for folder in root.iter()
        if folder.tag in ("Folder", "Document")
    ]
    if wanted is not None:
        chosen_layer([name for name, _ in folders], wanted)
        found = (folder.iter("Placemark") for name, folder in folders if name == wanted)
        return list(dict.fromkeys(placemark for placemarks in found for placemark in placemarks))
    names = [name for name, folder in folders if folder.find("Placemark") is not None]
    if len(names) > 1:
        listing = ", ".join(map(quoted, names[:8]))
        notify(f"the placemarks of all folders are read ({listing}); --layer chooses one")
    return list(root.iter("Placemark"))


def _bare_copy(placemarks: list[Element]) -> "ElementTree.ElementTree[Element]":
    """Points and nothing else: no link, style or schema. GDAL would take a bad number for 0."""
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    for number, placemark in enumerate(placemarks, 1):
        name = placemark.findtext("name", "").strip()
        what = f"placemark {number}" + (f", {quoted(name)}," if name else "")
        for element in placemark.iter():
            if element.tag in _OTHER_SHAPES:
                raise InputError(
                    f"{what} is a {element.tag}, not a Point; remove it, or choose a folder "
                    "with --layer"
                )
        texts = [point.findtext("coordinates", "") for point in placemark.iter("Point")]
        if not texts:
            raise InputError(f"{what} has no Point")
        geometry = SubElement(SubElement(document, "Placemark"), "MultiGeometry")
        for text in texts:
            found = _COORDINATES.fullmatch(text)
            if not found or abs(float(found[1])) > 360 or abs(float(found[2])) > 90:
                reason = f"{what} has {quoted(text.strip())}, which is not longitude,latitude"
                raise InputError(reason)
            point = SubElement(geometry, "Point")
            SubElement(point, "coordinates").text = f"{float(found[1])},{float(found[2])}"
    return ElementTree.ElementTree(root)


def _properties(placemark: Element) -> dict[str, str]:
    data = {item.get("name", ""): item.findtext("value", "") for item in placemark.iter("Data")}
    data |= {item.get("name", ""): item.text or "" for item in placemark.iter("SimpleData")}
    if name := placemark.findtext("name", "").strip():
        return {"name": name} | data
    return data
