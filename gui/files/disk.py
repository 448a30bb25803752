"""Looking at a scenario's file as it is on the disk now."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

import planner

MISSING = "missing"  # the digest of a file that is not there
UNREADABLE = "unreadable"

Stamp = tuple[int, ...]


@dataclass(frozen=True)
class Reading:
    """What a file held: a scenario, a problem, or neither if it is missing."""

    digest: str
    scenario: planner.Scenario | None = None
    problem: str = ""
    notes: str = ""


def stamp_of(path: Path) -> Stamp:
    """Return a cheap sign of change. It also changes when the content does not."""
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def digest_of(path: Path) -> str:
    """Return a hash of a file's content."""
    if not os.path.isfile(path):  # reading a pipe would take its content away, or never end
        return MISSING
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return UNREADABLE


def read_if_changed(path: Path, known: str) -> Reading | None:
    """Read a file, unless its digest is the `known` one."""
    # The digest comes first, so that a write during the load still counts as a change.
    if (digest := digest_of(path)) == known:
        return None
    if digest == MISSING:
        return Reading(digest)
    notes: list[str] = []
    try:
        return Reading(digest, planner.load_scenario(path, notes.append), notes="\n".join(notes))
    except planner.InputError as error:
        return Reading(digest, problem=str(error))
