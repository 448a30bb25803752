"""Counts, names and round numbers for an import's notes."""

import math
from collections.abc import Sequence
from functools import partial

from planner.model.wording import count_text

_NAMES_SHOWN = 5

counted = partial(count_text, grouped=True)


def listed(names: Sequence[str]) -> str:
    """Write the first few names, and how many more there are."""
    more = len(names) - _NAMES_SHOWN
    return ", ".join(map(repr, names[:_NAMES_SHOWN])) + (f" and {more:,} more" if more > 0 else "")


def round_down(value: float) -> float:
    """Return the largest of 1, 2 or 5 times a power of ten that is at most `value`."""
    power = math.floor(math.log10(value))
    return max(each for digit in (0.5, 1, 2, 5) if (each := float(f"{digit}e{power}")) <= value)


def round_up(value: float, digits: int = 2) -> float:
    """Return `value` rounded up to a few significant digits."""
    power = math.floor(math.log10(value)) - digits + 1
    return float(f"{math.ceil(value / 10.0**power)}e{power}")
