"""Items of a list that are told apart by their context: candidates by j, and slopes by k."""

from collections.abc import Iterator

from aloc_trace.claims.fields import Field, Line, means

_OF_A_CANDIDATE = ("z", "distance", "sign", "rank")


def with_lists(lines: list[Line]) -> Iterator[Line]:
    """A bare `vertices:` or `candidates:` also names the bare pairs on the lines below it."""
    heading = ""
    for at, line in enumerate(lines):
        if line.words:
            heading = _heading(line)
            neighbours = lines[max(at - 1, 0) : at] + lines[at + 1 : at + 2]
            repeated = any(other.words == line.words for other in neighbours)
            line = line._replace(fields=_slopes(_candidates(line.fields), repeated))
        elif heading:
            line = line._replace(fields=[_named(field, heading) for field in line.fields])
        yield line


def _heading(line: Line) -> str:
    if line.fields:
        return "vertices" if line.fields[-1].key == "kind" else ""
    if "demand" in line.words:
        return "demand"
    return line.words[-1] if means(line.words[-1], "z", "vertices") else ""


def _named(field: Field, name: str) -> Field:
    return field._replace(key=name, label=name) if field.pairs and not field.key else field


def _number(field: Field) -> tuple[int, ...]:
    """The field's value as an index, if it can be one."""
    text = field.values[0] if len(field.values) == 1 else None
    return (int(text),) if text and text.isdecimal() and len(text) < 10 else ()


def _candidates(fields: list[Field]) -> list[Field]:
    """In `j=2 z=(63, 10) distance=87`, each value is about the j that was last named."""
    if not any(means(field.key, "z", "distance") for field in fields):
        return fields
    counts = [(f.label == "j" or f.key == "candidate") and bool(_number(f)) for f in fields]
    indices = _number(fields[counts.index(True)]) if any(counts) else ()
    result = []
    for at, field in enumerate(fields):
        if counts[at]:
            indices = _number(field)
            continue
        if at and counts[at - 1]:
            field = _named(field, "z")
        if means(field.key, "z") and field.indices:
            indices = field.indices[-1:]
        elif not field.indices and (means(field.key, *_OF_A_CANDIDATE) or field.key in ("d", "t")):
            field = field._replace(indices=indices)
        result.append(field)
    return result


def _slopes(fields: list[Field], repeated: bool) -> list[Field]:
    """Where `k=1 slope=0.17` comes several times in a row, k is no choice but an index."""
    ks = [field for field in fields if means(field.key, "k") and _number(field)]
    slopes = [field for field in fields if means(field.key, "slopes") and not field.indices]
    if len(ks) != len(slopes) or not (repeated or len(ks) > 1) or any(f.pairs for f in fields):
        return fields
    taken = {*ks, *slopes}
    rest = [field for field in fields if field not in taken]
    return rest + [f._replace(indices=_number(k)) for k, f in zip(ks, slopes, strict=True)]
