"""Speeds, lengths and times as people type them."""

import math
import re
from collections.abc import Mapping

from planner.errors import InputError
from planner.model.iso_time import parse_iso

KNOT = 1852 / 3600
_SPEEDS = {
    **dict.fromkeys(["", "m/s", "mps"], 1.0),
    **dict.fromkeys(["kn", "kt", "kts", "knot", "knots"], KNOT),
    **dict.fromkeys(["km/h", "kmh", "kph"], 1 / 3.6),
    "mph": 0.44704,
}
_LENGTHS = {"": 1.0, "m": 1.0, "km": 1000.0, "nmi": 1852.0, "nm": 1852.0, "ft": 0.3048}
_QUANTITY = re.compile(r"([\d.,]+(?:e[-+]?\d+)?)\s*([a-z/]*)")
_THOUSANDS_OR_DECIMAL = re.compile(r"[1-9]\d{0,2},\d{3}")


def parse_speed(text: str) -> float:
    """Read a speed such as "12 kn", "40 km/h" or "6.5", in metres a second."""
    speed = _quantity(text, _SPEEDS)
    if not speed:
        raise InputError(f"{text!r} is not a speed above 0; write it as 6.5, 12kn or 40km/h")
    return speed


def parse_length(text: str) -> float:
    """Read a length such as "50", "2 km" or "1 nmi", in metres."""
    length = _quantity(text, _LENGTHS)
    if length is None:
        raise InputError(f"{text!r} is not a length; write it as 50, 2km or 1nmi")
    return length


def parse_time(text: str) -> float:
    """Read a plain number, or an ISO 8601 time (UTC unless it says) as seconds since 1970."""
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    try:
        return parse_iso(text.strip()).moment.timestamp()
    except ValueError:
        raise InputError(
            f"{text!r} is not a time; write it as 2024-05-31T14:00, or as a number"
        ) from None


def _quantity(text: str, units: Mapping[str, float]) -> float | None:
    found = _QUANTITY.fullmatch(text.strip().lower())
    if not found or found[2] not in units or _THOUSANDS_OR_DECIMAL.fullmatch(found[1]):
        return None
    try:
        value = float(found[1].replace(",", ".")) * units[found[2]]
    except ValueError:
        return None
    return value if math.isfinite(value) else None
