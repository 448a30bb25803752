"""Decide how a table's times are written, and read them."""

import math
import re
import statistics
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from planner.errors import InputError
from planner.importing.messages import Message, date_order
from planner.importing.source import Unsettled
from planner.importing.tables import dates
from planner.importing.tables.layout import Layout
from planner.importing.tables.names import CALENDAR, kind_of, words
from planner.importing.tables.numbers import map_cells, parse_number, parse_numbers
from planner.model.motion import Floats

EPOCH_UNITS = {"seconds": 1.0, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
EPOCH_RANGE = (3e8, 4.2e9)  # 1979 to 2103
UNITS = {"ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60, "minutes": 60, "h": 3600, "hours": 3600}
COMPACT = re.compile(r"(19|20)\d\d(0\d|1[0-2])[0-3]\d([0-2]\d[0-5]\d([0-5]\d)?)?")
SPREADSHEET_1970 = 25569
ORDER = {True: "day first", False: "month first"}


@dataclass(frozen=True)
class TimeFormat:
    parse: Callable[[pa.Array], Floats]
    dated: bool
    notes: tuple[str, ...] = ()


def time_cells(batch: pa.RecordBatch) -> pa.Array:
    """Join the columns that the time is spread over into one text."""
    roles = batch.schema.names

    def joined(parts: tuple[str, ...], mark: str) -> pa.Array:
        columns = (pc.utf8_lpad(batch[part], 2, "0") if part in roles else "00" for part in parts)
        return pc.binary_join_element_wise(*columns, mark)

    day = batch["date" if "date" in roles else "time"]
    if "year" in roles:
        day = joined(CALENDAR[:3], "-")
    if "hour" in roles:
        clock = pc.if_else(pc.equal(batch["hour"], ""), "", joined(CALENDAR[3:], ":"))
    elif "date" in roles:
        clock = _with_leading_zeros(batch["time"])
    else:
        return day
    day = pc.replace_substring_regex(day, r"[ T]00:00(:00)?$", "")
    return pc.if_else(pc.equal(clock, ""), "", pc.binary_join_element_wise(day, clock, " "))


def _with_leading_zeros(clocks: pa.Array) -> pa.Array:
    """Restore HHMM or HHMMSS that was saved as a number."""
    digits = pc.ascii_is_decimal(clocks)
    longest = pc.max(pc.utf8_length(clocks.filter(digits))).as_py() or 0
    return pc.if_else(digits, pc.utf8_lpad(clocks, longest + longest % 2, "0"), clocks)


def find_time_format(
    layout: Layout,
    header: str,
    sample: list[str],
    day_first: bool | None,
    grouping: str,
    every_time: Iterable[str],
) -> TimeFormat:
    """`every_time` is drawn on only if the sample leaves the order of day and month open."""
    sample = [cell for cell in sample if re.search(r"\d", cell)]
    numbers = [n for cell in sample if math.isfinite(n := parse_number(cell, grouping))]
    half = len(sample) / 2
    compact = sum(bool(COMPACT.fullmatch(cell.replace(" ", ""))) for cell in sample) > half
    if len(numbers) > half and not compact:
        return _numeric(header, numbers, grouping)
    if sum(bool(dates.CLOCK.fullmatch(cell)) for cell in sample) > half:
        note = "The times have no date, so they count from midnight of one day."
        return TimeFormat(lambda cells: map_cells(cells, dates.parse_clock), False, (note,))
    notes = []
    if not all(map(dates.has_zone, sample)) and kind_of(layout.headers) == "track table":
        notes.append("Times with no zone were read as UTC.")
    if day_first is None and any(map(dates.DAY_AND_MONTH.match, sample)):
        day_first, reason = _find_order(layout, sample, every_time)
        notes.append(f"Dates were read {ORDER[day_first]}, {reason}.")
    return TimeFormat(
        lambda cells: map_cells(cells, lambda text: _date(layout, text, day_first)),
        True,
        tuple(notes),
    )


def _numeric(header: str, numbers: list[float], grouping: str) -> TimeFormat:
    def scaled(
        per_second: float, origin: float = 0.0, digits: int = 6
    ) -> Callable[[pa.Array], Floats]:
        return lambda cells: np.round(
            (parse_numbers(cells, grouping) - origin) / per_second, digits
        )

    typical = statistics.median_low(numbers)
    for name, per_second in EPOCH_UNITS.items():
        if EPOCH_RANGE[0] <= typical / per_second <= EPOCH_RANGE[1]:
            return TimeFormat(scaled(per_second), True, (f"Times were read as {name} since 1970.",))
    *_, unit = ["", *words(header)]
    fine = any(round(number, 4) != number for number in numbers)  # finer than a clock's seconds
    if 30_000 < typical < 60_000 and (
        "date" in header.lower() or ("stamp" in header.lower() and fine)
    ):
        note = "Times were read as a spreadsheet's days since 1900, in UTC."
        return TimeFormat(scaled(1 / 86400, SPREADSHEET_1970, 3), True, (note,))
    if unit in UNITS:
        note = f"Times were converted from {unit} to seconds."
        return TimeFormat(scaled(1 / UNITS[unit]), False, (note,))
    note = "Times are plain numbers, and were kept as they are."
    return TimeFormat(lambda cells: parse_numbers(cells, grouping), False, (note,))


def _find_order(layout: Layout, sample: list[str], every_time: Iterable[str]) -> tuple[bool, str]:
    danish = kind_of(layout.headers) == "Danish AIS table"
    ambiguous = None
    for text in sample if danish else every_time:
        if (day_first := dates.proves_day_first(text)) is not None:
            return day_first, f"as {text!r} must be"
        if ambiguous is None and dates.is_ambiguous(text):
            ambiguous = text
    if danish:
        return True, "as the Danish layout prescribes"
    if ambiguous is None:
        return True, "which changes none of them"
    raise _ask_order(layout, ambiguous)


def _ask_order(layout: Layout, text: str) -> Unsettled:
    problem = f"in {text!r} either the day or the month may come first"
    message = f"{layout.path}: {problem}. Say which with --day-first or --month-first."
    return Unsettled(message, layout.path, "day_first", problem=problem)


def _date(layout: Layout, text: str, day_first: bool | None) -> float:
    proven = dates.proves_day_first(text)
    if day_first is None and dates.is_ambiguous(text):
        raise _ask_order(layout, text)
    if proven is not None and day_first not in (None, proven):
        raise InputError(
            Message(
                f"{layout.path}: {text!r} cannot be read {ORDER[not proven]}. Write all dates "
                "in one order, or use ",
                date_order(proven),
                ".",
            )
        )
    return dates.parse_date(text, bool(day_first or proven))
