"""Read a track table: settle how it is written from its first rows, then stream the rest."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import pyarrow as pa

from planner.errors import InputError
from planner.importing.messages import Message, columns
from planner.importing.source import ReadOptions, Source
from planner.importing.tables.layout import Layout, find_layout
from planner.importing.tables.names import CALENDAR, kind_of
from planner.importing.tables.numbers import decimal_mark
from planner.importing.tables.roles import ROLES, find_roles
from planner.importing.tables.row_filter import RowFilter
from planner.importing.tables.rows import split_block
from planner.importing.tables.store import FixStore
from planner.importing.tables.text import blocks
from planner.importing.tables.times import TimeFormat, find_time_format, time_cells

PREVIEW_ROWS = 20


def read(path: Path, options: ReadOptions) -> Source:
    options.progress(0.0)
    layout = find_layout(path)
    kind = kind_of(layout.headers)
    notes = []
    if not layout.encoding.startswith("utf"):
        notes.append(
            f"The text was read as {layout.encoding}. If names look wrong, save it as UTF-8."
        )
    roles = find_roles(layout, options.columns, notes)
    grouping = _find_grouping(layout, roles, notes)
    times = _find_times(layout, roles, options, grouping)
    row_filter, store = RowFilter(options, times, grouping, "AIS" in kind), FixStore(path)
    for batch in _batches(layout, roles, options.progress, row_filter.dropped):
        store.add(*row_filter.apply(batch))
    if not store.count:
        cropped = any(reason.startswith("outside") for reason in row_filter.dropped)
        problem = " ".join([f"{path}: no fix is left.", *row_filter.report()])
        check = Message("Check the columns (", columns("ROLE=NAME"), ").")
        raise InputError(Message(problem, " ", "Widen the crop." if cropped else check))
    tracks = store.tracks()
    if times.dated and "x" in roles and all((abs(t.points) <= (180, 90)).all() for t in tracks):
        x, y = (layout.headers[roles[role]] for role in "xy")
        assumed = "Positions were read as lying on a plane. If they are degrees, use "
        notes.append(Message(assumed, columns(f"lon={x}", f"lat={y}"), "."))
    return Source(
        path,
        kind,
        geographic="lon" in roles,
        dated=times.dated,
        tracks=tracks,
        notes=(*notes, *times.notes, *row_filter.report()),
        headers=layout.headers,
        columns={role: layout.headers[roles[role]] for role in ROLES if role in roles},
        sample=layout.sample[:PREVIEW_ROWS],
    )


def _batches(
    layout: Layout,
    roles: Mapping[str, int],
    progress: Callable[[float], None],
    dropped: Counter[str],
) -> Iterator[pa.RecordBatch]:
    for block in blocks(layout.path, layout.encoding, layout.skip, progress):
        yield split_block(block, layout.separator, len(layout.headers), roles, dropped)


def _find_grouping(layout: Layout, roles: Mapping[str, int], notes: list[str]) -> str:
    """Return the mark between thousands. Degrees have none, so either mark is their decimal one."""
    if "lon" in roles:
        return ""
    cells = [cell for role in ("x", "y", "time") for cell in layout.cells(roles[role])]
    mark = decimal_mark(cells)
    if mark is None and any("," in cell for cell in cells):
        mark = "." if layout.separator == "," else ","
        meaning = "separate thousands" if mark == "." else "mark decimals"
        notes.append(f"Commas in numbers were taken to {meaning}.")
    return "." if mark == "," else ","


def _find_times(
    layout: Layout, roles: Mapping[str, int], options: ReadOptions, grouping: str
) -> TimeFormat:
    when = {role: roles[role] for role in ("date", "time", *CALENDAR) if role in roles}
    first = pa.record_batch({r: pa.array(layout.cells(c), pa.string()) for r, c in when.items()})
    every_time = (
        text
        for batch in _batches(layout, when, options.progress, Counter())
        for text in time_cells(batch).unique().to_pylist()
    )
    header, sample = layout.headers[roles["time"]], time_cells(first).to_pylist()
    return find_time_format(layout, header, sample, options.day_first, grouping, every_time)
