"""Find the column that says whose fix a row is."""

from collections.abc import Mapping
from itertools import pairwise

from planner.importing.messages import Message, columns
from planner.importing.tables.layout import VALUE, Layout
from planner.importing.tables.names import CALENDAR, IDENTITIES, LIKELY_IDENTITIES, plain, words
from planner.importing.tables.questions import ask_column

UNCLEAR = "cannot tell which column holds the id"


def find_id(layout: Layout, roles: Mapping[str, int], notes: list[str]) -> int | None:
    """Return the id's column, or None if the file is one track."""
    used = {column for role, column in roles.items() if role != "name"}
    free = [c for c in range(len(layout.headers)) if c not in used and any(layout.cells(c))]
    several = _shares_times(layout, roles)
    names = {plain(layout.headers[column]): column for column in reversed(free)}
    certain = [names[name] for name in IDENTITIES if name in names]
    likely = [column for column in free if _sounds_like_id(layout.headers[column])]
    # A column that never repeats numbers the rows, unless the table shows a single instant.
    repeating = [column for column in likely if _repeats(layout, column)]
    counters = [column for column in likely if not several and _counts_rows(layout, column)]
    found = certain[:1] or _distinct(layout, repeating or [c for c in likely if c not in counters])
    if len(found) > 1:
        raise ask_column(layout, "id", UNCLEAR, found)
    if found:
        if layout.headers[found[0]].lower() != "mmsi":
            notes.append(f"Tracks were told apart by the column {layout.headers[found[0]]!r}.")
        return found[0]
    groups = [c for c in free if _repeats(layout, c) and len(set(layout.cells(c)) - {""}) > 1]
    labels = [c for c in groups if not any(map(VALUE.fullmatch, layout.cells(c)[:50]))]
    if groups and (several or labels):
        raise ask_column(layout, "id", UNCLEAR, groups)
    assumed = "No column names an id, so the file is one track. "
    notes.append(Message(assumed, columns("id=NAME"), " splits it."))
    return None


def _sounds_like_id(header: str) -> bool:
    return plain(header) in LIKELY_IDENTITIES or words(header)[-1:] in (["id"], ["identifier"])


def _repeats(layout: Layout, column: int) -> bool:
    cells = [row[column] for row in set(layout.sample) if row[column]]
    return len(set(cells)) < len(cells)


def _counts_rows(layout: Layout, column: int) -> bool:
    return len(layout.sample) > 1 and all(cell.isdigit() for cell in layout.cells(column))


def _distinct(layout: Layout, columns: list[int]) -> list[int]:
    """Keep one of the columns that group the rows alike, such as an id and a name."""
    kept: dict[tuple[int, ...], int] = {}
    for column in sorted(columns, key=lambda c: "id" not in words(layout.headers[c])):
        seen: dict[str, int] = {}
        kept.setdefault(tuple(seen.setdefault(c, len(seen)) for c in layout.cells(column)), column)
    return list(kept.values())


def _shares_times(layout: Layout, roles: Mapping[str, int]) -> bool:
    """Say whether the file often gives two places for one time."""
    when = [roles[role] for role in ("date", "time", *CALENDAR) if role in roles]
    where = [roles[role] for role in ("x", "y", "lon", "lat") if role in roles]
    fixes = sorted({tuple(row[c] for c in when + where) for row in layout.sample})
    clashes = sum(a[: len(when)] == b[: len(when)] for a, b in pairwise(fixes))
    return clashes > len(fixes) / 20
