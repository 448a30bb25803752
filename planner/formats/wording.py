"""Plain words for one place in a file, and for one thing that is wrong there."""

import json
from typing import Any

from pydantic_core import ErrorDetails

from planner.formats.json_text import Location
from planner.model.values import LARGEST_NUMBER

# The key that names each item of a list, and what such an item is called.
_OBJECTS = {
    "agents": ("id", "agent"),
    "targets": ("id", "target"),
    "obstacles": ("id", "obstacle"),
    "routes": ("agent", "route"),
    "visits": ("target", "visit"),
}
# For each level of a field's lists: what it should be, and what its items are called.
_POINT = ("[x, y]", "number")
_SPAN = ("[from, to]", "number")
_RING = (("a list of [x, y] corners", "corner"), _POINT)
_ROWS = (("a list of [t, x, y] rows", "row"), ("[t, x, y]", "number"))
_LEVELS: dict[str, tuple[tuple[str, str], ...]] = {
    "workspace": (("[xmin, ymin, xmax, ymax]", "number"),),
    "start": (_POINT,),
    "end": (("[x, y] or null", "number"),),
    "position": (_POINT,),
    "origin": (_POINT,),
    "active": (_SPAN,),
    "windows": (("a list of windows, such as [[10, 40]]", "window"), _SPAN),
    "polygon": _RING,
    "holes": (("a list of rings, each a list of [x, y] corners", "hole"), *_RING),
    "path": _ROWS,
    "trajectory": _ROWS,
    **{key: ((f"a list of {key}, each in {{ }}", noun),) for key, (_, noun) in _OBJECTS.items()},
}
_EXAMPLES = {
    "id": "a name of its own",
    "horizon": "the time by which all must be over",
    "max_speed": "the top speed",
    "finish_time": "the time when the last agent finishes, or null",
}
_HINTS = {
    **dict.fromkeys(("max_acceleration", "turn_radius"), ", or leave it out for no limit"),
    **dict.fromkeys(("heading", "end_heading"), ", in degrees anticlockwise from +x"),
}
_LIMITS = {
    "greater_than": "is too small; use more than {gt:g}",
    "greater_than_equal": "is too small; use {ge:g} or more",
    "less_than": "is too large; use less than {lt:g}",
    "less_than_equal": "is too large; use {le:g} or less",
}


def place_text(location: Location, data: Any = None) -> str:
    """Name a place, such as "target 'boat', path, row 2". Ids come from `data`, if given."""
    words: list[str] = []
    field, depth = "", 0
    for step in location:
        data = _inside(data, step)
        if isinstance(step, str):
            field, depth = step, 0
            words.append(step if step.isidentifier() else repr(step))
            continue
        if field in _OBJECTS and depth == 0:
            key, noun = _OBJECTS[field]
            name = _inside(data, key)
            named = isinstance(name, str | int | float) and not isinstance(name, bool)
            words[-1] = f"{noun} {str(name)!r}" if named else f"{noun} number {step + 1}"
        else:
            levels = _LEVELS.get(field, ())
            words.append(f"{levels[depth][1] if depth < len(levels) else 'item'} {step + 1}")
        depth += 1
    return ", ".join(words)


def _inside(data: Any, step: str | int) -> Any:
    try:
        return data[step] if isinstance(data, dict | list | tuple) else None  # type: ignore[index]
    except (LookupError, TypeError):
        return None


def field_end(location: Location) -> int:
    """Return the length of `location` without the list indices that end it."""
    return max((n for n, step in enumerate(location, 1) if isinstance(step, str)), default=0)


def _shape(location: Location) -> str | None:
    end = field_end(location)
    levels = _LEVELS.get(str(location[end - 1]), ()) if end else ()
    depth = len(location) - end
    return levels[depth][0] if depth < len(levels) else None


def _hint(location: Location) -> str:
    return _HINTS.get(str(location[-1]), "") if location else ""


def _shown(value: Any) -> str:
    try:
        text = json.dumps(value, ensure_ascii=False, default=str)
    except (ValueError, TypeError, RecursionError):
        return "this"
    text = text.encode("utf-8", "backslashreplace").decode()
    return text if len(text) <= 40 else text[:37] + "..."


def fault_text(error: ErrorDetails) -> str:
    """Say what is wrong with a value, and how to cure it."""
    kind, location, context = error["type"], error["loc"], error.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind == "missing":
        example = _shape(location) or _EXAMPLES.get(str(location[-1]))
        return f"it is missing; add {example or 'it'}"
    value = _shown(error["input"])
    if kind == "too_short" and not error["input"]:
        return f"it is empty; write {_shape(location) or 'a list'}, with at least one"
    if kind in ("tuple_type", "list_type", "too_short", "too_long"):
        return f"{value} does not fit here; write {_shape(location) or 'a list'}"
    if kind in _LIMITS:
        if any(abs(limit) == LARGEST_NUMBER for limit in context.values()):
            return f"{value} is out of range; use a number within ±{LARGEST_NUMBER:g}"
        return f"{value} {_LIMITS[kind].format(**context)}{_hint(location)}"
    if kind == "finite_number":
        return f"{value} is not a finite number; write an ordinary one"
    if kind.startswith("float_"):
        quoted = isinstance(error["input"], str)
        how = (", without quotes" if quoted else "") + _hint(location)
        return f"{value} is not a number; write one{how}"
    if kind.startswith("int_"):
        return f"{value} is not a whole number; write one"
    if kind.startswith("string_"):
        return f"{value} is not text; write some in double quotes"
    if kind == "literal_error":
        return f"{value} is not known; use {context['expected']}"
    if kind in ("model_type", "dict_type"):
        return f"{value} does not fit here; write keys and values in {{ }}"
    return f"{value} is refused; {error['msg'][:1].lower()}{error['msg'][1:]}"
