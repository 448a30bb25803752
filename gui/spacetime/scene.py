"""All that stands still in a space-time picture, in the theme's colours."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PyQt6.QtGui import QColor

from gui.canvas.layers.overlays import overlaid_routes
from gui.document.document import Document
from gui.document.keys import PartKey
from gui.document.sightlines import sightlines
from gui.document.tracks import Floats
from gui.kit.theme import Theme, faded
from gui.spacetime.shapes import Prism, Shapes
from planner import Route, Violation

CROWD = 25  # with more targets than this, their lines are thinner and paler


class Stroke(NamedTuple):
    """A line through `[t, x, y]` points. Its width is in pixels."""

    points: Floats
    colour: QColor
    width: float


class Solid(NamedTuple):
    """An obstacle's prism."""

    prism: Prism
    fill: QColor
    edge: QColor


class Spot(NamedTuple):
    """A visit with its number, or an instant with none."""

    point: list[float]
    colour: str
    number: int | None = None


@dataclass(frozen=True, eq=False)
class Scene:
    """One version of the picture, from time 0 to `end`. Later strokes lie on top."""

    end: float
    solids: list[Solid]
    strokes: list[Stroke]
    spots: list[Spot]
    overlaid: list[tuple[Floats, str]]  # the routes of other runs, with their colours


def compose(document: Document, theme: Theme, shapes: Shapes, end: float) -> Scene:
    """Make the scene for the document as it is now."""
    shapes.update(document.visible, end)
    solids = list(_solids(document, theme, shapes))
    strokes = [*_target_strokes(document, theme, shapes), *_route_strokes(document, theme, end)]
    spots = [Spot(s.points[0].tolist(), s.colour.name()) for s in strokes if len(s.points) == 1]
    for route in () if document.is_partial else document.visible_routes:
        places = route.motion.at([visit.time for visit in route.visits]).tolist()
        for number, (visit, place) in enumerate(zip(route.visits, places, strict=True), 1):
            if 0 <= visit.time <= end:
                spots.append(Spot([visit.time, *place], theme.target_colour(visit.target), number))
    for line in (
        () if document.is_partial else sightlines(document.visible, document.visible_routes)
    ):
        if 0 <= line.time <= end:
            colour = theme.target_colour(line.target.id)
            ends = np.array([(line.time, *line.agent_place), (line.time, *line.target_place)])
            strokes.append(Stroke(ends, QColor(colour), 2.5))
            spots.insert(0, Spot(ends[1].tolist(), colour))  # under the numbers
    overlaid = [
        (_until(route, end), colour)
        for _, colour, route in overlaid_routes(document, theme.colours)
    ]
    return Scene(end, solids, strokes, spots, overlaid)


def _until(route: Route, end: float) -> Floats:
    return route.motion.polyline(0.0, min(max(route.finish_time, 0.0), end), float("inf"))


def _faults(document: Document) -> tuple[Violation, ...]:
    return document.violations if not document.exhibit and document.is_checked else ()


def _solids(document: Document, theme: Theme, shapes: Shapes) -> Iterator[Solid]:
    colours = theme.colours
    struck = {violation.obstacle for violation in _faults(document)}
    # The more prisms lie behind each other, the clearer each must be.
    count = sum(bool(volume.prisms) for volume in shapes.volumes)
    opacity = min(0.17, max(0.012, 0.4 / (count or 1) ** 0.6))
    plain = faded(colours.obstacle_edge, opacity), faded(colours.obstacle_edge, 3.5 * opacity)
    for obstacle, prisms in shapes.volumes:
        name, look = obstacle.id, plain
        if name in struck or PartKey("obstacles", name) in document.selection:
            colour = colours.violation if name in struck else colours.accent
            look = faded(colour, 0.14), faded(colour, 0.8)
        yield from (Solid(prism, *look) for prism in prisms)


def _target_strokes(document: Document, theme: Theme, shapes: Shapes) -> Iterator[Stroke]:
    chosen = {key.id for key in document.selection if key.kind == "targets"}
    crowded = len(shapes.curves) > CROWD or document.exhibit is not None
    for curve in sorted(shapes.curves, key=lambda each: each.target.id in chosen):
        colour = theme.target_colour(curve.target.id)
        quiet = curve.target.id not in chosen if chosen else crowded
        for path in curve.paths:
            yield Stroke(path, faded(colour, 0.22 if quiet else 0.7), 1.0)
        for window in curve.windows:
            yield Stroke(window, faded(colour, 0.6 if quiet else 1.0), 2.5 if quiet else 4.5)


def _route_strokes(document: Document, theme: Theme, end: float) -> Iterator[Stroke]:
    opacity = 0.5 if document.marked_stale else 1.0
    motions = {route.agent: route.motion for route in document.visible_routes}
    for route in document.visible_routes:
        points = _until(route, end)
        if document.is_partial:
            yield Stroke(points, faded(theme.colours.muted, opacity), 1.0)
        else:
            yield Stroke(points, faded(theme.agent_colour(route.agent), opacity), 2.5)
    for fault in _faults(document):
        if (fault.obstacle or fault.other_agent) and fault.begin is not None:
            last = min(fault.begin if fault.end is None else fault.end, end)
            for agent in (fault.agent, fault.other_agent):
                if agent in motions and fault.begin <= last:
                    points = motions[agent].polyline(fault.begin, last, float("inf"))
                    yield Stroke(points, QColor(theme.colours.violation), 6.0)
