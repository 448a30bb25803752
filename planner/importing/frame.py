"""From a file's places and times to a scenario's."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np

from planner.errors import InputError
from planner.importing.messages import AREA, Message
from planner.importing.quantities import KNOT
from planner.model.geo import Geo
from planner.model.motion import Floats

EARTH_RADIUS = 6_371_000.0
_MOST_DISTORTION = 0.01


@dataclass(frozen=True)
class Frame:
    """A local map and the file's time that becomes time 0."""

    centre: tuple[float, float] | None  # longitude and latitude; None keeps the file's x and y
    zero: float
    geo: Geo

    @classmethod
    def around(cls, lonlat: Floats | None, first: float, last: float, dated: bool) -> "Frame":
        """Return the frame for these places, if geographic, and this span of time."""
        centre = None if lonlat is None else _middle(lonlat)
        projection = centre and "+proj=aeqd +lon_0={} +lat_0={} +datum=WGS84".format(*centre)
        if dated:
            zero = math.floor(first)
            return cls(centre, zero, Geo(projection=projection, start_time=iso_time(zero)))
        # Plain times that begin near 0 stay as they are, so that a plan reads like the file.
        return cls(centre, 0.0 if 0 <= first <= last - first else first, Geo(projection=projection))

    def project(self, points: Floats) -> Floats:
        """Return the scenario's coordinates of the file's points."""
        return points if self.centre is None else self.geo.from_lonlat(points)

    def shift(self, times: Floats) -> Floats:
        """Return the scenario's times. Seconds since 1970 are only good to a microsecond."""
        return np.round(times - self.zero, 6) if self.geo.start_time else times - self.zero

    def distortion_warnings(self, points: Floats) -> list[str]:
        """Warn if the map stretches lengths, and so speeds, too much at some of its points."""
        if self.centre is None:
            return []
        reach = float(np.hypot(*points.T).max())
        # This map is true along its radii, and stretches the circles around its centre.
        stretch = 1 / np.sinc(min(reach / EARTH_RADIUS / math.pi, 0.999)) - 1
        if stretch <= _MOST_DISTORTION:
            return []
        return [
            Message(
                f"The area reaches {reach / 1000:,.0f} km from its centre, where the projection "
                f"distorts speeds by up to {stretch:.1%}. Crop it (",
                AREA,
                ") to stay within 1%.",
            )
        ]

    def length_text(self, length: float) -> str:
        """Write a length for a note."""
        return f"{length:g} m" if self.centre else f"{length:g}"

    def speed_text(self, speed: float) -> str:
        """Write a speed for a note."""
        return f"{speed:g} m/s ({speed / KNOT:,.1f} kn)" if self.centre else f"{speed:g}"

    def time_text(self, time: float) -> str:
        """Write a time of the file for a note."""
        return iso_time(time) if self.geo.start_time else f"{time:.12g}"

    def place_text(self, point: Floats) -> str:
        """Write a point of the scenario as `--start` takes it."""
        if self.centre is None:
            return "{:.8g},{:.8g}".format(*point)
        return "{:.5f},{:.5f} (longitude, latitude)".format(*self.geo.to_lonlat(point))


def iso_time(seconds: float) -> str:
    """Write seconds since 1970 in ISO 8601, to the second."""
    try:
        moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=math.floor(seconds))
    except OverflowError:
        raise InputError(f"The time {seconds:g} is not a date. Check the time column.") from None
    return moment.isoformat().replace("+00:00", "Z")


def unit_vectors(lonlat: Floats) -> Floats:
    """Return points on the unit sphere, where 180 degrees and the poles are nothing special."""
    lon, lat = np.radians(lonlat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _middle(lonlat: Floats) -> tuple[float, float]:
    vectors = unit_vectors(lonlat)
    x, y, z = (vectors.min(axis=0) + vectors.max(axis=0)).tolist()
    lon, lat = math.atan2(y, x), math.atan2(z, math.hypot(x, y))
    return round(math.degrees(lon), 4), round(math.degrees(lat), 4)
