"""A plan as GeoJSON (RFC 7946): a line for each agent, and a point for each visit."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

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
from planner.formats.json_text import laid_out
from planner.model.geo import Geo
from planner.model.motion import Floats
from planner.model.plan import Plan, Route, Visit
from planner.model.scenario import Scenario

Feature = dict[str, Any]


def geojson_text(scenario: Scenario, plan: Plan, options: ExportOptions = DEFAULTS) -> str:
    """Return a FeatureCollection, one feature a line."""
    geo = located(scenario, "GeoJSON")
    tracks = zip(plan.routes, track_rows(geo, plan), strict=True)
    directions, targets = Directions(scenario), ranged_places(scenario, geo, plan)
    features = [_route(geo, directions, route, rows) for route, rows in tracks]
    features += [each for route in plan.routes for each in _visits(geo, directions, route, targets)]
    return (
        laid_out({"type": "FeatureCollection", "features": features}, frozenset({"features"}))
        + "\n"
    )


def _route(geo: Geo, directions: Directions, route: Route, rows: Floats) -> Feature:
    parts = _cut_at_180(rows) if len(rows) > 1 else [rows]
    # Times nest as the coordinates do. They get keys of their own, as a visit's are no lists.
    lists: dict[str, Any] = {"coordinates": [_positions(part) for part in parts]}
    lists["elapsed_times"] = [part[:, 0].tolist() for part in parts]
    if geo.start_time:
        lists["times"] = [utc_texts(geo, part[:, 0]) for part in parts]
    lists["headings"] = [directions.headings(route, part[:, 0]) for part in parts]
    lists["true_courses"] = [directions.true_courses(geo, route, part[:, 0]) for part in parts]
    if len(parts) == 1:
        lists = {key: values[0] for key, values in lists.items()}
    kind, coordinates = "MultiLineString" if parts[1:] else "LineString", lists.pop("coordinates")
    if len(rows) == 1:  # a line needs two positions
        kind, coordinates = "Point", coordinates[0]
    properties = {"kind": "route", "name": route.agent, "agent": route.agent, **lists}
    return _feature(kind, coordinates, properties)


def _visits(
    geo: Geo, directions: Directions, route: Route, targets: dict[Visit, list[float]]
) -> Iterator[Feature]:
    rows = visit_rows(geo, route)
    clocks = utc_texts(geo, rows[:, 0]) if geo.start_time else None
    headings = directions.headings(route, rows[:, 0])
    courses = directions.true_courses(geo, route, rows[:, 0])
    for index, (visit, position) in enumerate(zip(route.visits, _positions(rows), strict=True)):
        properties = {"kind": "visit", "name": visit.target, "agent": route.agent}
        when = {"order": index + 1, "elapsed": visit.time}
        clock = {"time": clocks[index]} if clocks else {}
        pointing = {"heading": headings[index], "true_course": courses[index]}
        afar = {"target_position": targets[visit]} if visit in targets else {}
        about = {"target": visit.target, **when, **clock, **pointing, **afar}
        yield _feature("Point", position, {**properties, **about})


def _feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> Feature:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _positions(rows: Floats) -> Any:
    return rows[:, 1:].round(DECIMALS).tolist()


def _cut_at_180(rows: Floats) -> list[Floats]:
    """Split `[t, longitude, latitude]` rows into lines that do not cross the antimeridian."""
    rows = np.column_stack([rows[:, 0], np.unwrap(rows[:, 1], period=360), rows[:, 2]])
    rows[:, 1] = rows[:, 1].round(DECIMALS)  # or a line along 180 would be cut by rounding noise
    parts: list[list[list[float]]] = []
    last_lap = None
    for start, end in pairwise(_with_crossings(rows.tolist())):
        lap = round((start[1] + end[1]) / 720)  # how many times round the Earth this leg lies
        if lap != last_lap:
            parts.append([[start[0], start[1] - 360 * lap, start[2]]])
        parts[-1].append([end[0], end[1] - 360 * lap, end[2]])
        last_lap = lap
    return [np.array(part) for part in parts]


def _with_crossings(rows: list[list[float]]) -> Iterator[list[float]]:
    yield rows[0]
    for start, end in pairwise(rows):
        west, east = sorted([start[1], end[1]])
        meridian = 360 * ((east + 180) // 360) - 180
        if west < meridian < east:
            share = (meridian - start[1]) / (end[1] - start[1])
            time, _, latitude = (a + share * (b - a) for a, b in zip(start, end, strict=True))
            yield [time, meridian, latitude]
        yield end
