"""Where on Earth a scenario lies, and when its clock starts."""

from datetime import UTC, datetime, timedelta
from functools import lru_cache
from typing import TYPE_CHECKING, Annotated

import numpy as np
from numpy.typing import ArrayLike
from pydantic import AfterValidator, Field

from planner.errors import InputError
from planner.model.iso_time import parse_iso
from planner.model.motion import Floats
from planner.model.values import Value

if TYPE_CHECKING:
    import pyproj

# PROJ opens the files that these parameters name, and a scenario must stand alone.
_NAMES_A_FILE = ("init", "grids", "file", "model", "pipeline")


@lru_cache(maxsize=16)
def projector(projection: str) -> "pyproj.Proj":
    """Return the map of a PROJ string. pyproj is slow to import, so it waits until now."""
    import pyproj

    return pyproj.Proj(projection)


def _usable_projection(text: str) -> str:
    if text.startswith("+proj=") and not any(word in text for word in _NAMES_A_FILE):
        try:
            if projector(text).crs.is_projected:
                return text
        except RuntimeError:
            pass
    raise ValueError(
        "it is not a map projection; write a PROJ string that names no file, "
        "such as '+proj=aeqd +lon_0=-74 +lat_0=40.7 +datum=WGS84'"
    )


def _moment(text: str) -> datetime:
    try:
        return parse_iso(text).moment.astimezone(UTC)
    except (ValueError, OverflowError):
        raise ValueError("it is not a date and time; write it as 2024-05-31T14:00:00Z") from None


def _usable_time(text: str) -> str:
    _moment(text)
    return text


class Geo(Value):
    """What ties x and y to the Earth, and times to a clock. It has no bearing on a plan."""

    projection: Annotated[str, AfterValidator(_usable_projection)] | None = Field(
        default=None, description="A PROJ string: from longitude and latitude to x and y in metres."
    )
    start_time: Annotated[str, AfterValidator(_usable_time)] | None = Field(
        default=None, description="Time 0 in ISO 8601, UTC unless it says. Times are in seconds."
    )

    def to_lonlat(self, points: ArrayLike) -> Floats:
        """Turn `[x, y]`, or an array of them, into `[longitude, latitude]` in degrees."""
        return self._convert(points, inverse=True)

    def from_lonlat(self, points: ArrayLike) -> Floats:
        """Turn `[longitude, latitude]`, or an array of them, into `[x, y]`."""
        return self._convert(points, inverse=False)

    def clock(self, time: float) -> datetime:
        """Return the moment, in UTC, of a scenario's time. It stops at the years 1 and 9999."""
        if self.start_time is None:
            raise InputError("the scenario has no clock times; give it a geo.start_time")
        try:
            return _moment(self.start_time) + timedelta(seconds=float(time))
        except OverflowError:
            return (datetime.max if time > 0 else datetime.min).replace(tzinfo=UTC)

    def _convert(self, points: ArrayLike, inverse: bool) -> Floats:
        if self.projection is None:
            raise InputError("the scenario is not placed on the Earth; give it a geo.projection")
        given = np.asarray(points, dtype=np.float64)
        rows = given.reshape(-1, 2)
        # pyproj takes an array of one number for a scalar, which numpy warns about.
        columns = rows[0].tolist() if len(rows) == 1 else rows.T
        converted = projector(self.projection)(columns[0], columns[1], inverse=inverse)
        return np.column_stack(converted).reshape(given.shape)
