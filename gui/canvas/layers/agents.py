"""The agents, and where they start and end."""

import math
from weakref import WeakKeyDictionary

from PyQt6.QtCore import QPointF
from PyQt6.QtGui import QPainter

from gui.canvas import marks
from gui.canvas.layer import Frame, Layer
from gui.kit.theme import faded
from planner import Agent, Route, analysis

UP = -90
HEADING_GAP = 19  # pixels from a depot or a flag to the arrow for its heading

_ANY_AGENT = Agent(id="", start=(0, 0), max_speed=1)  # an overlaid run's may be gone
# By motion, for as long as its route lives.
_measured: WeakKeyDictionary[object, analysis.Kinematics] = WeakKeyDictionary()


class DepotLayer(Layer):
    """Each agent's start, its end if that is elsewhere, and its headings there."""

    z = 50

    def paint(self, painter: QPainter, frame: Frame) -> None:
        for agent in frame.agents:
            colour = frame.theme.agent_colour(agent.id)
            for point, mark in {agent.destination: marks.end, agent.start: marks.depot}.items():
                if point is not None and frame.view.sees(pixel := frame.view.to_pixels(point)):
                    marks.stamp(painter, frame, pixel[0], pixel[1], mark, colour)
            _mark_heading(painter, frame, agent.start, agent.heading, HEADING_GAP, colour)
            _mark_heading(
                painter, frame, agent.destination, agent.end_heading, -HEADING_GAP, colour
            )


def _mark_heading(
    painter: QPainter,
    frame: Frame,
    place: tuple[float, float] | None,
    heading: float | None,
    ahead: float,
    colour: str,
) -> None:
    if place is not None and heading is not None:
        angle = math.radians(-heading)
        pixel = frame.view.to_pixels(place) + (ahead * math.cos(angle), ahead * math.sin(angle))
        if frame.view.sees(pixel):
            marks.stamp(painter, frame, pixel[0], pixel[1], marks.bearing, colour, round(-heading))


class AgentLayer(Layer):
    """Each agent at the time cursor, in the circle that it keeps clear."""

    z = 80
    about_plan = True

    def paint(self, painter: QPainter, frame: Frame) -> None:
        routes = {route.agent: route for route in frame.document.routes}
        for agent in frame.agents:
            route, colour = routes.get(agent.id), frame.theme.agent_colour(agent.id)
            place, heading = pose(frame, agent, route)
            pixel = frame.view.to_pixels(place)
            (x, y), radius = pixel.tolist(), agent.radius * frame.view.scale
            if route and len(routes) > 1 and frame.time > route.finish_time:
                radius = 0  # it is out of play, so the others may cross its circle
            if not frame.view.sees(pixel, radius + marks.REACH):
                continue
            if radius:
                painter.setPen(faded(colour, 0.6))
                painter.setBrush(faded(colour, 0.12))
                painter.drawEllipse(QPointF(x, y), radius, radius)
            marks.stamp(painter, frame, x, y, marks.agent, colour, heading)


def pose(frame: Frame, agent: Agent, route: Route | None) -> tuple[tuple[float, float], int]:
    """Return where an agent is at the time cursor, and its heading on the screen."""
    place = route.motion.place(frame.time) if route else agent.start
    if route and not route.motion.is_still and (frame.time > 0 or agent.heading is None):
        return place, heading_at(route, frame.time)
    return place, UP if agent.heading is None else round(-agent.heading % 360)


def heading_at(route: Route, time: float) -> int:
    """Return the direction of travel on the screen. At rest, it is the last one or the first."""
    if route.motion.is_still:
        return UP
    if route.motion not in _measured:
        _measured[route.motion] = analysis.kinematics(_ANY_AGENT, route)
    return round(-_measured[route.motion].heading_at(time) % 360)
