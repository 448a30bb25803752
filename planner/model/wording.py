"""Counts in sentences."""


def count_text(count: int, noun: str, *, grouped: bool = False) -> str:
    """Write "1 target" or "2000 fixes"; if `grouped`, "2,000 fixes"."""
    ending = "" if count == 1 else "es" if noun.endswith("x") else "s"
    return f"{count:{',' if grouped else ''}} {noun}{ending}"
