"""Turn blocks of cells into fixes, and count the rows that fall out, by reason."""

from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from planner.importing.source import ReadOptions
from planner.importing.tables.numbers import parse_numbers
from planner.importing.tables.times import TimeFormat, time_cells
from planner.importing.wording import counted
from planner.model.motion import Floats

Mask = NDArray[np.bool_]
LARGEST = 1e15


class RowFilter:
    def __init__(self, options: ReadOptions, times: TimeFormat, grouping: str, ais: bool) -> None:
        self._ais = ais
        self._options = options
        self._times = times
        self._grouping = grouping
        self._examples: dict[str, str] = {}
        self.dropped: Counter[str] = Counter()

    def apply(self, batch: pa.RecordBatch) -> tuple[pa.RecordBatch, Floats, Floats]:
        """Return the rows that are kept, their times and their positions."""
        # Positions come first: they are cheap, and a crop then spares most of the dates.
        keep = np.array(pc.not_equal(pc.binary_join_element_wise(*batch.columns, ""), ""))
        points = self._positions(batch, keep)
        if "visible" in batch.schema.names:
            hidden = pc.equal(pc.utf8_lower(batch["visible"]), "false")
            self._drop(keep, np.array(hidden), "that Movebank marks as outliers")
        if "id" in batch.schema.names:
            self._drop(keep, np.array(pc.equal(batch["id"], "")), "with no id")
            totals = pc.is_in(pc.utf8_lower(batch["id"]), pa.array(["total", "grand total"]))
            self._drop(keep, np.array(totals), "of totals")
        batch, points = batch.filter(keep), points[keep]
        cells = time_cells(batch)
        times, keep = self._times.parse(cells), np.ones(len(batch), bool)
        self._drop(keep, ~(np.abs(times) < LARGEST), "with no readable time", cells)
        if self._options.since is not None:
            self._drop(keep, times < self._options.since, "outside the time span")
        if self._options.until is not None:
            self._drop(keep, times > self._options.until, "outside the time span")
        return batch.filter(keep), times[keep], points[keep]

    def report(self) -> list[str]:
        return [
            f"Dropped {counted(count, 'row')} {reason}{self._examples.get(reason, '')}."
            for reason, count in self.dropped.items()
        ]

    def _positions(self, batch: pa.RecordBatch, keep: Mask) -> Floats:
        geographic = "lon" in batch.schema.names
        cells = [batch[role] for role in (("lon", "lat") if geographic else ("x", "y"))]
        x, y = (parse_numbers(column, self._grouping) for column in cells)
        for values, column in zip((x, y), cells, strict=True):
            self._drop(keep, ~(np.abs(values) < LARGEST), "with no readable position", column)
        if geographic:
            # Where longitudes run from 0 to 360, 181 is a real one.
            unknown = (y == 91) | ((x == 181) & (self._ais or not np.any(x > 181)))
            self._drop(keep, unknown, "with the placeholder 91 or 181 for a position")
            beyond = (np.abs(y) > 90) | (x < -180) | (x > (180 if self._ais else 360))
            self._drop(keep, beyond, "with a position that is not on the globe")
            x = np.where(x > 180, x - 360, x)
        if self._options.area:
            west, south, east, north = self._options.area
            across = (x >= west) | (x <= east) if west > east else (x >= west) & (x <= east)
            self._drop(keep, ~(across & (y >= south) & (y <= north)), "outside the area")
        return np.column_stack([x, y])

    def _drop(self, keep: Mask, bad: Mask, reason: str, cells: pa.Array | None = None) -> None:
        rows = np.flatnonzero(keep & bad)
        if not len(rows):
            return
        keep[rows] = False
        self.dropped[reason] += len(rows)
        if cells is not None and (text := pc.max(cells.take(rows)).as_py()):
            self._examples.setdefault(reason, f", such as {text[:40]!r}")
