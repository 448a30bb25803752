"""Counts and lists in sentences."""

_MOST_NAMES = 8


def count_text(count: int, noun: str, *, grouped: bool = False) -> str:
    """Write "1 target" or "2000 fixes"; if `grouped`, "2,000 fixes"."""
    ending = "" if count == 1 else "es" if noun.endswith("x") else "s"
    return f"{count:{',' if grouped else ''}} {noun}{ending}"


def listed(names: list[str]) -> str:
    """Write "a, b and c"."""
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 2], f"{len(names) - _MOST_NAMES + 2} others"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]
