"""Dates and times in ISO 8601. One that names no zone is in UTC, never in the local zone."""

from datetime import UTC, datetime
from typing import NamedTuple


class IsoTime(NamedTuple):
    """A moment with a zone, and whether that zone was assumed."""

    moment: datetime
    assumed_utc: bool


def parse_iso(text: str) -> IsoTime:
    """Read a date, or a date and time, or raise ValueError."""
    moment = datetime.fromisoformat(text)
    return IsoTime(moment, False) if moment.tzinfo else IsoTime(moment.replace(tzinfo=UTC), True)
