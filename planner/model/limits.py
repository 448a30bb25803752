"""How much Chronotour takes on. docs/formats.md states these figures."""

MOST_PARTS = {"agents": 1_000, "targets": 20_000, "obstacles": 50_000}
MOST_FILE_BYTES = 200_000_000
MOST_BRACKETS = 17_000_000  # lists and objects; 100 MB of the shortest corners is just below
MOST_KEYS = 100_000  # in one object
MOST_NESTING = 64
MOST_EXPORT_ROWS = 1_000_000  # about what a spreadsheet holds


def too_many(kind: str, count: int) -> str | None:
    """Say that a scenario cannot have `count` agents, targets or obstacles, if so."""
    if count <= MOST_PARTS[kind]:
        return None
    return f"there are {count:,}, and the limit is {MOST_PARTS[kind]:,}; keep fewer {kind}"
