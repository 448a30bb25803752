"""The plan: the part travelled, the part ahead, and the visits."""

from collections.abc import Iterator

import numpy as np
from PyQt6.QtGui import QPainter

from gui.canvas import marks
from gui.canvas.layer import Backing, Frame, Layer
from gui.canvas.layers.overlays import draw_dashes
from gui.canvas.outline import outline
from gui.canvas.strokes import draw_polyline
from gui.document.tracks import Floats
from planner import Route

MOST_NUMBERS = 80
STALE_OPACITY = 0.45
AHEAD_WIDTH, TRAVELLED_WIDTH = 1.8, 3.2  # pixels, like the next
ARROW_SPACING = 80
MOST_ARROWS = 150  # on all routes together


class RouteLayer(Layer):
    """Every agent's route. A plan that is out of date is paler, and a partial one is dashed."""

    z = 40

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if frame.document.marked_stale:
            painter.setOpacity(STALE_OPACITY)
        routes = frame.document.visible_routes
        for route in routes:
            motion, colour = route.motion, frame.theme.agent_colour(route.agent)
            times, points = outline(route, frame.view.scale)
            pixels = frame.view.to_pixels(points)
            if frame.document.is_partial:
                draw_dashes(painter, pixels, frame.theme.colours.muted, 1.5)
                continue
            here = frame.view.to_pixels(motion.at(frame.time))
            passed = int(np.searchsorted(times, frame.time))
            ahead = np.vstack([here, pixels[passed:]])
            draw_polyline(painter, ahead, colour, AHEAD_WIDTH)
            draw_polyline(painter, np.vstack([pixels[:passed], here]), colour, TRAVELLED_WIDTH)
            spacing = max(ARROW_SPACING, _lengths(pixels).sum() * len(routes) / MOST_ARROWS)
            _draw_arrows(painter, frame, ahead, colour, spacing)


def _draw_arrows(
    painter: QPainter, frame: Frame, ahead: Floats, colour: str, spacing: float
) -> None:
    """They are measured back from the finish, so they hold still while the agent moves."""
    back = ahead[::-1]
    gone = np.concatenate([[0], _lengths(back).cumsum()])
    distances = np.arange(spacing / 2, gone[-1], spacing)
    places = np.column_stack([np.interp(distances, gone, along) for along in back.T])
    legs = np.searchsorted(gone, distances)
    across, down = (back[legs - 1] - back[legs]).T
    rows = np.column_stack([places, np.degrees(np.arctan2(down, across))])
    for x, y, heading in rows[frame.view.sees(places)].tolist():
        marks.stamp(painter, frame, x, y, marks.onward, colour, round(heading))


def _lengths(pixels: Floats) -> Floats:
    return np.asarray(np.hypot(*np.diff(pixels, axis=0).T))


class VisitLayer(Layer):
    """The numbered visits. They lie over the targets, as one at rest would hide its number."""

    z = 65
    about_plan = True

    def __init__(self) -> None:
        self._backing = Backing()
        self._routes: tuple[Route, ...] = ()  # kept alive, as its id is in the key

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if frame.document.marked_stale:
            painter.setOpacity(STALE_OPACITY)
        routes = frame.document.routes
        if sum(len(route.visits) for route in routes) <= MOST_NUMBERS:
            self._draw(painter, frame)
            return
        done = sum(visit.time <= frame.time for route in routes for visit in route.visits)
        key = (id(routes), done, frame.document.hidden)
        self._backing.paint(painter, frame, key, lambda to: self._draw(to, frame))
        self._routes = routes

    def _draw(self, painter: QPainter, frame: Frame) -> None:
        for route, pixels in visit_pixels(frame):
            seen = np.flatnonzero(frame.view.sees(pixels)).tolist()
            for index in seen:
                visit, (x, y) = route.visits[index], pixels[index].tolist()
                colour = frame.theme.target_colour(visit.target)
                if len(seen) > MOST_NUMBERS or frame.document.is_partial:
                    marks.stamp(painter, frame, x, y, marks.dot, colour)
                else:
                    done = visit.time <= frame.time
                    marks.stamp(painter, frame, x, y, marks.visit, colour, index + 1, done)


def visit_pixels(frame: Frame) -> Iterator[tuple[Route, Floats]]:
    """Yield each route with the places of its visits."""
    for route in frame.document.visible_routes:
        yield route, frame.view.to_pixels(route.motion.at([visit.time for visit in route.visits]))
