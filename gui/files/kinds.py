"""Telling a file to import from a scenario or a plan."""

from pathlib import Path

import planner

HEAD = 1 << 16  # bytes that tell what a file is; a track table may be far too large to load
GEO_WORDS = (b'"Feature', b'"coordinates"', b'"temporalGeometry"')


def is_for_import(path: Path) -> bool:
    """Whether a file is neither a scenario nor a plan, not even a damaged one."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(HEAD).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    except OSError:
        return False
    if not head.startswith(b"{") and path.suffix.lower() != ".json":
        return True
    if path.suffix.lower() == ".geojson" or any(word in head for word in GEO_WORDS):
        return planner.file_kind(path) is None
    return False
