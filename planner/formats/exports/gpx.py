"""A plan as GPX 1.1: a waypoint for each visit, and a track for each agent."""

import re
from collections.abc import Iterator
from html import escape

from planner.formats.exports.directions import Directions
from planner.formats.exports.earth import (
    DECIMALS,
    located,
    ranged_places,
    track_rows,
    utc_texts,
    visit_rows,
)
from planner.formats.exports.options import DEFAULTS, ExportOptions
from planner.model.geo import Geo
from planner.model.motion import Floats
from planner.model.plan import Plan, Route, Visit
from planner.model.scenario import Scenario

# GPX 1.1 has no element for a course. Garmin's extension is the usual place for one.
_GARMIN = "http://www.garmin.com/xmlschemas/TrackPointExtension/v2"
_COURSE = (
    "<extensions><gpxtpx:TrackPointExtension><gpxtpx:course>{:.4f}</gpxtpx:course>"
    "</gpxtpx:TrackPointExtension></extensions>"
)
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def gpx_text(scenario: Scenario, plan: Plan, options: ExportOptions = DEFAULTS) -> str:
    """Return the document, one point a line, its elements in the order that the schema sets."""
    geo = located(scenario, "GPX")
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="Chronotour" xmlns="http://www.topografix.com/GPX/1/1"'
        f' xmlns:gpxtpx="{_GARMIN}">',
    ]
    if scenario.name:
        lines.append(f"  <metadata>{_element('name', scenario.name)}</metadata>")
    directions, targets = Directions(scenario), ranged_places(scenario, geo, plan)
    for route in plan.routes:
        lines += _waypoints(geo, route, targets)
    for route, rows in zip(plan.routes, track_rows(geo, plan), strict=True):
        lines += ["  <trk>", f"    {_element('name', route.agent)}", "    <trkseg>"]
        courses = directions.true_courses(geo, route, rows[:, 0])
        for (place, time), course in zip(_points(geo, rows), courses, strict=True):
            extension = "" if course is None else _COURSE.format(course)
            lines.append(f"      <trkpt {place}>{time}{extension}</trkpt>")
        lines += ["    </trkseg>", "  </trk>"]
    return "\n".join([*lines, "</gpx>", ""])


def _waypoints(geo: Geo, route: Route, targets: dict[Visit, list[float]]) -> Iterator[str]:
    points = zip(route.visits, _points(geo, visit_rows(geo, route)), strict=True)
    for order, (visit, (place, time)) in enumerate(points, start=1):
        about = f"Visit {order} of {route.agent}, {visit.time:.1f} s after the start"
        if visit in targets:
            about += "; the target is at latitude {1:.6f}, longitude {0:.6f}".format(
                *targets[visit]
            )
        labels = _element("name", visit.target) + _element("desc", about)
        yield f"  <wpt {place}>{time}{labels}</wpt>"


def _points(geo: Geo, rows: Floats) -> Iterator[tuple[str, str]]:
    """Yield each row's attributes, and its time element if the scenario has a clock."""
    clocks = utc_texts(geo, rows[:, 0]) if geo.start_time else [""] * len(rows)
    for (lon, lat), clock in zip(rows[:, 1:].round(DECIMALS).tolist(), clocks, strict=True):
        # The schema allows neither an exponent nor a longitude of +180.
        place = f'lat="{lat:.{DECIMALS}f}" lon="{-180 if lon == 180 else lon:.{DECIMALS}f}"'
        yield place, clock and f"<time>{clock}</time>"


def _element(tag: str, text: str) -> str:
    """XML cannot hold most control characters even escaped, and reads a bare CR as a line feed."""
    safe = escape(_NOT_XML.sub("\ufffd", text), quote=False).replace("\r", "&#13;")
    return f"<{tag}>{safe}</{tag}>"
