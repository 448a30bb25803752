"""Routes in degrees and clock times."""

from datetime import datetime

import numpy as np

from planner.errors import InputError
from planner.model.geo import Geo
from planner.model.limits import MOST_EXPORT_ROWS
from planner.model.motion import Floats
from planner.model.plan import Plan, Route, Visit
from planner.model.scenario import Scenario

DECIMALS = 8  # of a degree: about a millimetre
_STRAY = 0.1  # metres by which a line that is straight in degrees may miss the route
_ROUND_TRIP = 1000  # metres; some inverse projections are only approximate
_MOST_HALVINGS = 20  # a leg over a pole never comes straight


def located(scenario: Scenario, format_name: str) -> Geo:
    """Return the scenario's place on Earth, or raise InputError."""
    if scenario.geo and scenario.geo.projection:
        return scenario.geo
    raise InputError(
        f"{format_name} needs longitudes and latitudes, and this scenario has no place on Earth. "
        'Export CSV instead, or give the scenario a "projection" under "geo".'
    )


def lonlat(geo: Geo, points: Floats) -> Floats:
    """Return longitudes in [-180, 180] and latitudes, or raise InputError."""
    if not len(points):
        return np.empty((0, 2))
    degrees = np.array(geo.to_lonlat(points), dtype=np.float64)
    # Far out, a projection gives infinity, or wraps round to a place that does not lead back.
    lost = ~(np.abs(geo.from_lonlat(degrees) - points).max(axis=1) < _ROUND_TRIP)
    if lost.any():
        x, y = points[lost.argmax()]
        raise InputError(
            f"The plan reaches ({x:g}, {y:g}), which the scenario's projection puts nowhere on "
            "Earth. Check that the plan was made for this scenario."
        )
    degrees[:, 0] -= 360 * np.round(degrees[:, 0] / 360)
    return degrees


def utc_texts(geo: Geo, times: Floats) -> list[str]:
    """Return ISO 8601 clock times, all to the microsecond so that a reader needs one pattern."""
    clocks = [geo.clock(time).replace(tzinfo=None) for time in times.tolist()]
    if datetime.min in clocks or datetime.max in clocks:
        raise InputError(
            "The plan's times fall outside the years 1 to 9999. Check the scenario's start time, "
            "and that the plan was made for it."
        )
    return [f"{clock.isoformat(timespec='microseconds')}Z" for clock in clocks]


def visit_rows(geo: Geo, route: Route) -> Floats:
    """Return `[t, longitude, latitude]` of the agent at each visit."""
    times = np.array([visit.time for visit in route.visits])
    return np.column_stack([times, lonlat(geo, route.motion.at(times))])


def ranged_places(scenario: Scenario, geo: Geo, plan: Plan) -> dict[Visit, list[float]]:
    """Return the target's longitude and latitude at each visit that may be from a distance."""
    ranged = {target.id: target.motion for target in scenario.targets if target.range}
    visits = [visit for route in plan.routes for visit in route.visits if visit.target in ranged]
    places = np.array([ranged[visit.target].place(visit.time) for visit in visits])
    return dict(zip(visits, lonlat(geo, places).round(DECIMALS).tolist(), strict=True))


def track_rows(geo: Geo, plan: Plan) -> list[Floats]:
    """Return `[t, longitude, latitude]` rows for each route: its turns, and more on long legs."""
    room = MOST_EXPORT_ROWS // max(1, len(plan.routes))
    return [_track(geo, route, room) for route in plan.routes]


def _track(geo: Geo, route: Route, room: int) -> Floats:
    times = route.motion.times
    for _ in range(_MOST_HALVINGS):
        middles = (times[:-1] + times[1:]) / 2
        bent = _strays(geo, route, times, middles) > _STRAY
        if not bent.any() or len(times) + bent.sum() > room:
            break
        times = np.union1d(times, middles[bent])
    return np.column_stack([times, lonlat(geo, route.motion.at(times))])


def _strays(geo: Geo, route: Route, times: Floats, middles: Floats) -> Floats:
    """Return how many metres the middle of each leg is from the middle of its chord in degrees."""
    ends, true = (lonlat(geo, route.motion.at(each)) for each in (times, middles))
    ends[:, 0] = np.unwrap(ends[:, 0], period=360)
    miss = (ends[:-1] + ends[1:]) / 2 - true
    east = ((miss[:, 0] + 180) % 360 - 180) * np.cos(np.radians(true[:, 1]))
    metres_per_degree = 111_700  # at most
    return np.asarray(metres_per_degree * np.hypot(east, miss[:, 1]))
