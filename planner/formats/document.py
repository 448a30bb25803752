"""What scenario and plan files share: telling them apart, versions, and the refusal."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

from planner.errors import InputError
from planner.formats.atomic import write_atomically
from planner.formats.json_text import Location, read_json
from planner.formats.text import TOO_LARGE, FilePath, OnNote
from planner.model.limits import MOST_FILE_BYTES

Kind = Literal["scenario", "plan"]
_MOST_PROBLEMS = 200


@contextmanager
def in_bulk(path: FilePath) -> Iterator[None]:
    """Load or save without the cycle collector, which would walk millions of rows many times."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    except MemoryError:
        raise refusal(path, ["it needs more memory than is free; thin out its rows"]) from None
    finally:
        if collecting:
            gc.enable()


def write_document(path: FilePath, text: str) -> None:
    """Write a scenario or a plan, unless it would be too large to open again."""
    content = text.encode("utf-8", "backslashreplace")
    if len(content) > MOST_FILE_BYTES:
        raise refusal(path, [TOO_LARGE])
    write_atomically(path, content)


def read_document(
    path: FilePath, kind: Kind, on_note: OnNote
) -> tuple[dict[str, Any], list[Location]]:
    """Return the object in a file that should hold a `kind`, and where a key is repeated."""
    data, repeated_keys = read_json(path, on_note)
    if not isinstance(data, dict):
        raise refusal(path, [f"it is not a {kind}, which is one JSON object in {{ }}"])
    found = _kind_of(data)
    if found not in (kind, None):
        raise refusal(path, [f"it is a {found}, not a {kind}; give the {kind} file here"])
    if found is None and data.get("type") in ("Feature", "FeatureCollection"):
        raise refusal(path, [f"it is GeoJSON, not a {kind}; give the {kind} file here"])
    return data, repeated_keys


def file_kind(path: FilePath) -> Kind | None:
    """Tell whether a file holds a scenario or a plan. None if it is unreadable, or neither."""
    try:
        with in_bulk(path):
            data, _ = read_json(path, lambda _: None)
    except InputError:
        return None
    return _kind_of(data) if isinstance(data, dict) else None


def _kind_of(data: dict[str, Any]) -> Kind | None:
    if data.get("format") == "chronotour-scenario":
        return "scenario"
    if data.get("format") == "chronotour-plan":
        return "plan"
    if ("routes" in data) == ("workspace" in data):
        return None
    return "plan" if "routes" in data else "scenario"


def refuse_newer(path: FilePath, version: Any, newest: int) -> None:
    """Refuse a file from a later release outright, since its other problems may not be real."""
    if isinstance(version, int | float) and version > newest:
        problem = f"version {version} is newer than this Chronotour, which reads up to {newest}"
        raise refusal(path, [f"{problem}; update Chronotour to open it"])


def refusal(path: FilePath, problems: Iterable[str]) -> InputError:
    """Return the error that lists a file's problems, one a line."""
    lines = list(problems)
    if len(lines) > _MOST_PROBLEMS:
        lines[_MOST_PROBLEMS:] = ["there are more problems; mend these first"]
    return InputError("\n".join(f"{path}: {line}" for line in lines))
