"""Dates and clock times as text. What is missing or unreadable becomes NaN."""

import math
import re
import warnings
from datetime import datetime

from dateutil import parser

from planner.model.iso_time import parse_iso

DAY_AND_MONTH = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?![\d:])[T, ]*(.*)")
CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*([AP]M)?", re.IGNORECASE)
ZONE = re.compile(r"(Z|UTC|GMT|:\d\d(\.\d+)? ?[-+]\d\d(:?\d\d)?|(UTC|GMT) ?[-+][\d:]+)$", re.I)
# Only abbreviations that have one meaning.
ZONE_HOURS = {"CET": 1, "CEST": 2, "EET": 2, "EEST": 3, "EST": -5, "EDT": -4, "MST": -7}
ZONE_HOURS |= {"MDT": -6, "PST": -8, "PDT": -7, "JST": 9, "UTC": 0, "GMT": 0, "Z": 0}
DEFAULTS = (datetime(2000, 1, 1), datetime(2004, 3, 2))


def proves_day_first(text: str) -> bool | None:
    """Say which order a date must have, if only one is possible."""
    if match := DAY_AND_MONTH.match(text):
        first, second = int(match[1]), int(match[3])
        if min(first, second) <= 12 < max(first, second) <= 31:
            return first > second
    return None


def is_ambiguous(text: str) -> bool:
    match = DAY_AND_MONTH.match(text)
    return bool(match and int(match[1]) != int(match[3]) and max(map(int, match.group(1, 3))) <= 12)


def has_zone(text: str) -> bool:
    return bool(ZONE.search(text)) or text.rpartition(" ")[2] in ZONE_HOURS


def parse_clock(text: str) -> float:
    """Return the seconds since midnight."""
    if not (match := CLOCK.fullmatch(text)):
        return math.nan
    hours = int(match[1])
    if match[4]:
        hours = hours % 12 + 12 * (match[4].upper() == "PM")
    return hours * 3600 + int(match[2]) * 60 + float((match[3] or "0").replace(",", "."))


def parse_date(text: str, day_first: bool = False) -> float:
    """Return the seconds since 1970. A time with no zone is in UTC."""
    if not 6 <= len(text) <= 60:
        return math.nan
    text = _year_first(text, day_first)
    try:
        try:
            moment = parse_iso(text.removesuffix(" UTC")).moment
        except ValueError:
            moment = _parse_loosely(text)
        return moment.timestamp()
    except (ValueError, ArithmeticError):
        return math.nan


def _year_first(text: str, day_first: bool) -> str:
    if not (match := DAY_AND_MONTH.match(text)):
        return text
    day, month = match.group(1, 3) if day_first else match.group(3, 1)
    year = int(match[4])
    if len(match[4]) == 2:
        year += 2000 if year < 69 else 1900
    return f"{year:04}-{month:0>2}-{day:0>2} {match[5]}".strip()


def _parse_loosely(text: str) -> datetime:
    """Use dateutil, but let it neither fill in a part, nor swap two, nor ignore a zone."""
    start = re.match(r"\d{4}[-/.](\d+)", text)
    if (start and int(start[1]) > 12) or not (start or re.search(r"[A-Za-z]{3}|^\d{8}", text)):
        raise ValueError(text)
    text = re.sub(r"(UTC|GMT) ?(?=[-+])", "", text)  # dateutil reverses the sign of "UTC+2"
    with warnings.catch_warnings(action="ignore"):
        first, second = (parser.parse(text, default=day, tzinfos=_offset) for day in DEFAULTS)
    if first != second:
        raise ValueError(text)
    return first


def _offset(name: str | None, seconds: int | None) -> int:
    if seconds is not None:
        return seconds
    if name and name not in ZONE_HOURS:
        raise ValueError(name)
    return ZONE_HOURS[name or "UTC"] * 3600
