"""Zip archives: a workbook, a KMZ file, or a shapefile with its parts."""

import io
import posixpath
import zipfile
import zlib

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.formats import kml, shapefile, workbook
from aloc_trace.readers.gdal import chosen_layer
from aloc_trace.readers.options import Contents, Options
from aloc_trace.readers.text import check_bytes, decoded


def read_archive(data: bytes, options: Options) -> Contents:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(sum(member.file_size for member in archive.infolist()))
            names = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
            endings = (".shp", *shapefile.PARTS, ".kml")
            members = {name: archive.read(name) for name in names if name.lower().endswith(endings)}
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError) as error:
        reason = f"this is not a readable .xlsx workbook or zip archive ({quoted(error, 80)})"
        raise InputError(reason) from None
    if "xl/workbook.bin" in names or "content.xml" in names:
        kind = "an OpenDocument file" if "content.xml" in names else "a binary .xlsb workbook"
        raise InputError(f"this is {kind}; save it as .xlsx or CSV")
    if any(name.startswith("xl/") for name in names):
        return workbook.read_workbook(data, options)
    if shapes := {name[:-4]: name for name in members if name.lower().endswith(".shp")}:
        layers = {posixpath.basename(stem): stem for stem in shapes}
        if len(layers) < len(shapes):  # then it takes the folders to tell them apart
            layers = {stem: stem for stem in shapes}
        stem = layers[chosen_layer(list(layers), options.layer)]
        parts = {name[-4:].lower(): members[name] for name in members if name[:-4] == stem}
        return _shapefile(parts, options)
    # A KMZ file's document is the first of its KML files.
    if document := next((name for name in members if name.lower().endswith(".kml")), None):
        return kml.read_kml(decoded(members[document], options.encoding), options)
    listing = ", ".join(map(quoted, names[:4])) or "nothing"
    raise InputError(
        f"this zip archive has no workbook, shapefile or KML, but {listing}; unpack it first"
    )


def _shapefile(parts: dict[str, bytes], options: Options) -> Contents:
    if not parts[".shp"].startswith(shapefile.MARK):
        raise InputError("the .shp in this archive is not a shapefile")
    beside = {part: parts[part] for part in shapefile.PARTS if part in parts}
    return shapefile.read_shapefile(parts[".shp"], beside, options)
