"""Numbers as people read and type them."""

import math
import re

from planner import InputError, Scenario, Units
from planner.importing import parse_speed, parse_time

Row = tuple[float, ...]
Rows = tuple[Row, ...]


def short_text(number: float) -> str:
    """Write six digits, or more where a large coordinate needs them for its decimals."""
    digits = 6 if abs(number) < 1000 else min(15, int(math.log10(abs(number))) + 4)
    return f"{number + 0.0:.{digits}g}"


def full_text(number: float) -> str:
    """Write every digit."""
    return repr(number + 0.0).removesuffix(".0")


def read_number(text: str) -> float:
    """Read a finite number, or raise InputError."""
    try:
        number = float(text.replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        fault = f"“{text.strip()[:30]}” is not a number" if text.strip() else "It is empty"
        raise InputError(f"{fault}; type one such as 12.5")
    return number


def read_speed(text: str, scenario: Scenario) -> float:
    """Read a speed. It may be in knots or km/h, if the scenario is in metres and seconds."""
    try:
        return read_number(text)
    except InputError:
        if scenario.units == Units(length="m", time="s") or (
            scenario.geo and scenario.geo.projection
        ):
            return parse_speed(text)
        raise


def read_time(text: str, scenario: Scenario) -> float:
    """Read a time. It may be a date and time of day, if the scenario has a clock."""
    try:
        return read_number(text)
    except InputError:
        if scenario.geo and scenario.geo.start_time:
            return round(parse_time(text) - scenario.geo.clock(0).timestamp(), 6)
        raise


def read_rows(text: str, columns: tuple[str, ...]) -> Rows:
    """Read a row from each line, as a spreadsheet copies them, or raise InputError."""
    rows = []
    for number, line in enumerate(filter(str.strip, text.splitlines()), start=1):
        # Where tabs or semicolons part the cells, a comma is a decimal or thousands mark.
        cells = re.split(r"[\t;]" if re.search(r"[\t;]", line.strip()) else r"[,\s]+", line.strip())
        if len(cells) != len(columns):
            raise InputError(f"Line {number} does not fit; each line needs {', '.join(columns)}")
        rows.append(tuple(map(read_number, cells)))
    if not rows:
        raise InputError(f"Nothing to paste; copy lines of {', '.join(columns)} first")
    return tuple(rows)
