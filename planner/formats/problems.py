"""From pydantic's errors to a list that a person can work through."""

import difflib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from planner.formats.json_text import Location
from planner.formats.wording import fault_text, field_end, place_text
from planner.model.geo import Geo
from planner.model.scenario import Agent, Background, Obstacle, Target, Units
from planner.model.values import Value

_ALIKE_SHOWN = 3  # of one fault in one field, such as quoted numbers all along a path
_MOST_DESCRIBED = 10_000
_NESTED: dict[str | int, type[Value]] = {
    "agents": Agent,
    "targets": Target,
    "obstacles": Obstacle,
    "units": Units,
    "background": Background,
    "geo": Geo,
}
# Words that people reach for, which no spelling would lead to the right key.
_SYNONYMS = {
    "id": ("name", "label"),
    "name": ("title",),
    "max_speed": ("speed", "velocity", "vmax", "v_max"),
    "max_acceleration": ("accel", "amax", "a_max"),
    "turn_radius": ("turning_circle", "rho"),
    "min_speed": ("stall_speed", "vmin", "v_min"),
    "heading": ("start_heading", "initial_heading", "yaw", "course", "bearing", "orientation"),
    "end_heading": ("final_heading", "goal_heading"),
    "range": ("radius", "reach", "distance", "sensor_range", "standoff"),
    "start": ("depot", "origin", "position", "home"),
    "end": ("goal", "destination", "finish"),
    "path": ("waypoints", "trajectory", "track", "position"),
    "polygon": ("vertices", "corners", "points", "shape"),
    "workspace": ("bounds", "bbox", "area"),
    "horizon": ("duration", "max_time"),
    "agents": ("vehicles", "robots"),
}
# Keys of version 2 that other tools may write. They are no slips, and must not be ignored.
_NOT_YET: dict[str | int, tuple[str, ...]] = {
    "agents": ("name", "available", "endurance"),
    "targets": ("name", "reward", "agents"),
    "obstacles": ("name",),
}


def describe_problems(error: ValidationError, data: Any = None) -> list[str]:
    """Return "place: fault; cure" for each problem. With the refused `data`, places have ids."""
    return describe_errors(error.errors(include_url=False), error.title, data)


def describe_errors(errors: Sequence[ErrorDetails], model_name: str, data: Any) -> list[str]:
    """Like `describe_problems`, for some of the errors of the model called `model_name`."""
    errors = list(_root_causes(errors[:_MOST_DESCRIBED]))
    root_keys = _keys_of(model_name)
    known = {
        error["loc"]: _keys_beside(error["loc"], root_keys)
        for error in errors
        if error["type"] == "extra_forbidden"
    }
    meant = {place: _nearest(str(place[-1]), keys) for place, keys in known.items()}
    misspelt = {(*place[:-1], key) for place, key in meant.items()}
    missing = {error["loc"] for error in errors if error["type"] == "missing"}

    alike: dict[tuple[Location, str], list[ErrorDetails]] = defaultdict(list)
    for error in errors:
        place, kind = error["loc"], error["type"]
        if kind != "missing" or place not in misspelt:
            is_row = field_end(place) < len(place) and kind not in ("value_error", "model_type")
            alike[place[: field_end(place)] if is_row else place, kind].append(error)

    lines = []
    for (field, kind), group in alike.items():
        if kind == "extra_forbidden":
            fault = _unknown_key(str(field[-1]), meant[field], known[field])
            stands_in = (*field[:-1], meant[field]) in missing  # as a name may for an id
            if field[-1] in _NOT_YET.get(field[0], ()) and len(field) > 1 and not stands_in:
                fault = f"this release does not support the key {field[-1]!r} yet; remove it"
            lines.append(at(field[:-1], data, fault))
            continue
        lines += [at(error["loc"], data, fault_text(error)) for error in group[:_ALIKE_SHOWN]]
        if len(group) > _ALIKE_SHOWN:
            lines[-1] += f" (and {len(group) - _ALIKE_SHOWN} more like it in {field[-1]})"
    return lines


def describe_repeats(repeated_keys: Sequence[Location], data: Any) -> list[str]:
    """Return a problem for each key that one JSON object gives more than once."""
    return [
        at(place, data, "the key is given more than once; keep one")
        for place in repeated_keys[:_MOST_DESCRIBED]
    ]


def at(location: Location, data: Any, fault: str) -> str:
    """Put the name of a place before its fault."""
    return f"{place_text(location, data)}: {fault}" if location else fault


def _root_causes(errors: Sequence[ErrorDetails]) -> Iterator[ErrorDetails]:
    """Leave out the errors that only follow from others."""
    parents = {error["loc"][:n] for error in errors for n in range(len(error["loc"]))}
    short_rows = set()
    for error in errors:
        place = error["loc"]
        if error["type"] == "missing" and place and isinstance(place[-1], int):
            # Pydantic reports each absent number of a short row; the row is the problem.
            if place[:-1] not in short_rows:
                short_rows.add(place[:-1])
                yield {**error, "type": "tuple_type", "loc": place[:-1]}
        elif error["type"] != "too_short" or place not in parents:
            yield error


def _keys_of(model_name: str) -> tuple[str, ...]:
    models = [Value]
    for model in models:
        if model.__name__ == model_name:
            return tuple(model.model_fields)
        models.extend(model.__subclasses__())
    return ()


def _keys_beside(location: Location, root_keys: tuple[str, ...]) -> tuple[str, ...]:
    if len(location) == 1:
        return root_keys
    return tuple(_NESTED.get(location[0], Value).model_fields)


@lru_cache(maxsize=256)
def _nearest(key: str, known: tuple[str, ...]) -> str | None:
    spellings = {word: right for right in known for word in _SYNONYMS.get(right, ())}
    spellings.update((right, right) for right in known)
    close = difflib.get_close_matches(key.strip().lower(), spellings, n=1)
    return spellings[close[0]] if close else None


def _unknown_key(key: str, meant: str | None, known: tuple[str, ...]) -> str:
    if meant:
        return f"unknown key {key!r}; did you mean {meant!r}?"
    return f"unknown key {key!r}; remove it" + (f" (known: {', '.join(known)})" if known else "")
