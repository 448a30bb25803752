"""Autosaved copies on disk. A lock tells a running window's copy from an abandoned one."""

import contextlib
import os
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path

import platformdirs
from PyQt6.QtCore import QLockFile

import planner


def state_folder() -> Path:
    """Return the folder for what the window keeps without being asked."""
    return platformdirs.user_state_path("chronotour", appauthor=False)


def drafts_folder() -> Path:
    """Return the folder that holds every window's draft."""
    return state_folder() / "autosave"


class Draft:
    """A folder with a scenario, and the name and digest of the file that it came from."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or drafts_folder() / uuid.uuid4().hex
        self.file = self.folder / "scenario.json"
        self.resume_file = self.folder / "resume.json"
        self._origin = self.folder / "origin.txt"
        self._origin_digest = self.folder / "origin-digest.txt"
        self._lock = QLockFile(f"{self.folder}.lock")
        self._lock.setStaleLockTime(0)  # stale when its process has gone, never by age

    def claim(self) -> bool:
        """Take the draft, unless a running window has it."""
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        """Leave the draft for another window to find."""
        self._lock.unlock()

    def write(self, scenario: planner.Scenario, origin: Path | None, digest: str = "") -> None:
        """Store a scenario, or raise InputError or OSError."""
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        self.claim()  # first, so that no other window sees the folder unlocked
        self.folder.mkdir(exist_ok=True)
        planner.write_atomically(self._origin, os.fsencode(origin.absolute()) if origin else b"")
        planner.save_scenario(scenario, self.file)
        # Last, as a crash in between then costs a needless question, and never the file's content.
        planner.write_atomically(self._origin_digest, digest)

    def delete(self) -> None:
        """Remove the draft from the disk."""
        shutil.rmtree(self.folder, ignore_errors=True)
        self.release()

    def origin(self) -> Path | None:
        """Return the scenario's own file, unless that has newer work that Save would replace."""
        with contextlib.suppress(OSError):
            name = os.fsdecode(self._origin.read_bytes())
            if name and modified_at(Path(name)) <= self.written:
                return Path(name)
        return None

    def origin_digest(self) -> str | None:
        """Return which version of its file was edited. Older releases did not record that."""
        with contextlib.suppress(OSError):
            return self._origin_digest.read_text("ascii", "replace")
        return None

    @property
    def written(self) -> float:
        """When the scenario was stored, in seconds since the epoch."""
        return modified_at(self.file)


def abandoned_drafts() -> Iterator[Draft]:
    """Claim and yield each draft whose window has gone, the newest first."""
    drafts = [Draft(file.parent) for file in drafts_folder().glob("*/scenario.json")]
    for draft in sorted(drafts, key=lambda each: each.written, reverse=True):
        if draft.claim() and draft.file.exists():
            yield draft


def modified_at(path: Path) -> float:
    """Return when a file was written, in seconds since the epoch, or 0 if it has gone."""
    try:
        return path.stat().st_mtime
    except OSError:
        return 0.0
