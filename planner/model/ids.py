"""Ids that no other part has."""

import re
from collections.abc import Container, Iterable, Iterator
from itertools import chain, count


def free_id(wanted: str, taken: Container[str], variants: Iterable[str] | None = None) -> str:
    """Return `wanted`, or else the first of `variants` that is not taken.

    By default they count on from it: "T1" gives "T2", and "boat" gives "boat 2".
    """
    candidates = chain([wanted], _counted_on(wanted) if variants is None else variants)
    return next(name for name in candidates if name not in taken)


class UniqueIds:
    """Hands out ids from a file. A repeat gets a number apart, as its own digits mean something."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._numbers: dict[str, Iterator[int]] = {}  # kept, or n repeats would take n^2 steps

    def claim(self, wanted: str) -> str:
        """Return `wanted`, or "wanted (2)" and so on."""
        numbers = self._numbers.setdefault(wanted, count(2))
        name = free_id(wanted, self._taken, (f"{wanted} ({number})" for number in numbers))
        self._taken.add(name)
        return name


def _counted_on(name: str) -> Iterator[str]:
    numbered = re.fullmatch(r"(.*?)(\d{1,9})", name)
    stem, first = (numbered[1], int(numbered[2])) if numbered else (f"{name} ", 2)
    return (f"{stem}{number}" for number in count(first))
