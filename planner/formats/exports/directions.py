"""Where an agent points, on the map and on the Earth."""

import numpy as np

from planner.formats.exports.earth import lonlat
from planner.kinematics import Headings, moving_legs
from planner.model.geo import Geo
from planner.model.motion import Floats
from planner.model.plan import Route
from planner.model.scenario import Scenario

_DECIMALS = 4  # of a degree
_LOOK_AHEAD = 1.0  # metres

Angles = list[float | None]


class Directions:
    """The headings on any route of a scenario. An agent that has none and never moves gets None."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._first_headings = {agent.id: agent.heading for agent in scenario.agents}

    def headings(self, route: Route, times: Floats) -> Angles:
        """Return degrees anticlockwise from +x."""
        found = self._of(route)
        return _rounded(found.at(times)) if found.known else [None] * len(times)

    def true_courses(self, geo: Geo, route: Route, times: Floats) -> Angles:
        """Return degrees clockwise from true north, which is +y only on a map's own meridian."""
        from pyproj import Geod  # slow to import

        found = self._of(route)
        if not found.known or not len(times):
            return [None] * len(times)
        places, angles = route.motion.at(times), np.radians(found.at(times))
        ahead = places + _LOOK_AHEAD * np.column_stack([np.cos(angles), np.sin(angles)])
        ends = np.hstack([lonlat(geo, places), lonlat(geo, ahead)])
        return _rounded(np.array(Geod(ellps="WGS84").inv(*ends.T.tolist())[0]))

    def _of(self, route: Route) -> Headings:
        legs = moving_legs(route.motion, self._scenario.length_tolerance)
        return Headings(self._first_headings.get(route.agent), legs)


def _rounded(degrees: Floats) -> Angles:
    return list(((degrees % 360).round(_DECIMALS) % 360).tolist())
