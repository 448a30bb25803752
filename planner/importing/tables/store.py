"""Hold the fixes that are kept, compactly, and group them into tracks."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from planner.errors import InputError
from planner.importing.messages import AREA, SINCE, UNTIL, Message
from planner.importing.source import Track
from planner.importing.tables.numbers import map_cells
from planner.model.motion import Floats

MAX_FIXES = 3_000_000
MAX_TRACKS = 100_000


class FixStore:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._numbers: dict[str, int] = {}
        self._names: dict[str, str] = {}
        self._blocks: list[Floats] = []  # rows of track number, time and position
        self.count = 0

    def add(self, batch: pa.RecordBatch, times: Floats, points: Floats) -> None:
        ids = batch["id"] if "id" in batch.schema.names else pa.repeat(self._path.stem, len(times))
        ids = pc.replace_substring_regex(ids, r"^(\d+)[.,]0$", r"\1")  # saved as a float
        numbers = map_cells(ids, lambda id_: self._numbers.setdefault(id_, len(self._numbers)))
        self.count += len(times)
        if self.count > MAX_FIXES or len(self._numbers) > MAX_TRACKS:
            problem = f"has over {MAX_FIXES:,} fixes or {MAX_TRACKS:,} tracks, too many to hold"
            cure = ("Crop it to a smaller area (", AREA, ") or time (", SINCE, ", ", UNTIL, ").")
            raise InputError(Message(f"{self._path}: {problem}. ", *cure))
        self._blocks.append(np.column_stack([numbers, times, points]))
        if "name" in batch.schema.names:
            named = pc.not_equal(batch["name"], "")
            _, first = np.unique(numbers[np.array(named)], return_index=True)
            pairs = (c.filter(named).take(first).to_pylist() for c in (ids, batch["name"]))
            for id_, name in zip(*pairs, strict=True):
                self._names.setdefault(id_, name)

    def tracks(self) -> tuple[Track, ...]:
        fixes = np.concatenate(self._blocks)
        self._blocks.clear()
        fixes = fixes[np.argsort(fixes[:, 0], kind="stable")]
        parts = np.split(fixes, np.flatnonzero(np.diff(fixes[:, 0])) + 1)
        return tuple(
            Track(id_, part[:, 1].copy(), part[:, 2:].copy(), self._names.get(id_, ""))
            for id_, part in zip(self._numbers, parts, strict=True)
        )
