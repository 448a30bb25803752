"""How handles, highlights and captions look."""

import math

import numpy as np
import shapely
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen, QPolygonF

from gui.canvas import marks
from gui.canvas.layer import Frame
from gui.canvas.layers.agents import pose
from gui.canvas.strokes import draw_polyline
from gui.editing.edits.values import Part, Point
from gui.editing.handles import Handle
from gui.editing.picking import Picker
from gui.kit.theme import faded
from planner import Agent, Obstacle, Target

# Each handle's outline in pixels. Those with a direction point along x.
OUTLINES: dict[str, list[Point]] = {
    "corner": [(-3.5, -3.5), (3.5, -3.5), (3.5, 3.5), (-3.5, 3.5)],
    "resize": [(4, 0), (-2, 6), (-2, -6)],
    "arrow": [(8, 0), (-6, 7), (-3, 0), (-6, -7)],
    "heading": [(8, 0), (-6, 6), (-6, -6)],
    "end_heading": [(-8, 0), (6, 6), (6, -6)],
}
ICONS = {
    "rotate": "mdi6.rotate-right",
    "opens": "mdi6.clock-outline",
    "closes": "mdi6.clock",
    "range": "mdi6.access-point",
}
HEADINGS = ("heading", "end_heading")
LARGEST_CIRCLE = 5000  # pixels; Qt works out every dash, even those out of view


def polygon(pixels: list[Point]) -> QPolygonF:
    """Convert pixels for Qt."""
    return QPolygonF([QPointF(*pixel) for pixel in pixels])


def highlight(painter: QPainter, frame: Frame, part: Part, opacity: float) -> None:
    """Outline a part where it is now."""
    ink, view = faded(frame.theme.colours.accent, opacity), frame.view
    if isinstance(part, Obstacle):
        offset = part.motion.at(frame.time)
        for ring in (part.polygon, *part.holes):
            draw_polyline(painter, view.to_pixels(np.add([*ring, ring[0]], offset)), ink, 2)
        return
    pixel = view.to_pixels(part.start if isinstance(part, Agent) else part.motion.at(frame.time))
    if view.sees(pixel):
        painter.setPen(QPen(ink, 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        radius = 16 if isinstance(part, Agent) else 12
        painter.drawEllipse(QPointF(*pixel.tolist()), radius, radius)


def turning_circles(painter: QPainter, frame: Frame, agent: Agent) -> None:
    """Draw an agent's tightest turns to the left and the right, from where it is now."""
    if not 0 < (radius := (agent.turn_radius or 0) * frame.view.scale) <= LARGEST_CIRCLE:
        return
    route = next((each for each in frame.document.routes if each.agent == agent.id), None)
    place, heading = pose(frame, agent, route)
    angle = math.radians(heading)
    aside = radius * np.array([-math.sin(angle), math.cos(angle)])
    for centre in frame.view.to_pixels(place) + [aside, -aside]:
        if frame.view.sees(centre, radius):
            painter.setPen(QPen(faded(frame.theme.colours.accent, 0.7), 1, Qt.PenStyle.DashLine))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(QPointF(*centre.tolist()), radius, radius)


def highlight_crowd(painter: QPainter, frame: Frame, crowd: list[Part]) -> None:
    """Mark many parts with a ring each, which is far quicker than outlining them."""
    scenario, chosen = frame.scenario, set(map(id, crowd))
    centres = shapely.get_coordinates(shapely.centroid([each.shape for each in scenario.obstacles]))
    points = [
        frame.starts,
        frame.tracks.targets.at(frame.time),
        frame.tracks.obstacles.at(frame.time) + centres,
    ]
    pixels = frame.view.to_pixels(np.concatenate(points))
    every = (*frame.agents, *scenario.targets, *scenario.obstacles)
    for part, (x, y), seen in zip(every, pixels.tolist(), frame.view.sees(pixels), strict=True):
        if seen and id(part) in chosen:
            marks.stamp(painter, frame, x, y, _ring, frame.theme.colours.accent)


def _ring(painter: QPainter, colour: QColor, paper: QColor) -> None:
    painter.setPen(QPen(colour, 1.6))
    painter.drawEllipse(QPointF(), 9, 9)


def highlight_path(painter: QPainter, frame: Frame, picker: Picker, part: Part) -> None:
    """Pick out a part's path."""
    if not isinstance(part, Agent) and len(part.motion.times) > 1:
        pixels = frame.view.to_pixels(picker.line(frame.scenario, part))
        draw_polyline(painter, pixels, _colour(frame, part), 1.6)


def draw_handle(painter: QPainter, frame: Frame, part: Part, handle: Handle, lit: bool) -> None:
    """Draw one handle, larger if the mouse is on it."""
    colours, kind, (dx, dy) = frame.theme.colours, handle.kind, handle.offset
    if kind in ("waypoint", "midpoint") and not (lit or dx or dy):  # a path has dozens of these
        mark = _midpoint if kind == "midpoint" else _waypoint
        marks.stamp(painter, frame, *handle.pixel(frame), mark, _colour(frame, part))
        return
    ink, paper = QColor(_colour(frame, part)), QColor(colours.base)
    is_off = kind in (*HEADINGS, "range") and handle.remove is None
    painter.save()
    painter.translate(*handle.pixel(frame))
    if (dx or dy) and kind != "resize":
        dotted = is_off or kind in ("arrow", "end")
        painter.setPen(QPen(ink, 1.2, Qt.PenStyle.DotLine if dotted else Qt.PenStyle.SolidLine))
        painter.drawLine(QPointF(), QPointF(-dx, -dy))
    if lit:
        painter.scale(1.3, 1.3)
    solid = lit or (kind in ("arrow", "resize", *HEADINGS) and not is_off)
    painter.setPen(QPen(ink, 1.5))
    painter.setBrush(ink if solid else paper)
    if kind in OUTLINES:
        painter.rotate(math.degrees(math.atan2(dy, dx)))
        painter.drawPolygon(polygon(OUTLINES[kind]))
    elif kind == "end":
        marks.end(painter, ink, paper)
    elif kind == "midpoint":
        _midpoint(painter, *((paper, ink) if lit else (ink, paper)))
    elif kind in ICONS:
        painter.drawEllipse(QPointF(), 9.5, 9.5)
        icon = frame.theme.icon(ICONS[kind], colours.base if lit else colours.text)
        icon.paint(painter, -7, -7, 14, 14)
    else:
        painter.drawEllipse(QPointF(), 4.5, 4.5)
    painter.restore()
    if kind == "arrow" and isinstance(part, Obstacle) and part.path is None:
        painter.setPen(ink)
        painter.drawText(QPointF(*handle.pixel(frame)) + QPointF(13, 4), "drag for motion")


def _waypoint(painter: QPainter, colour: QColor, paper: QColor) -> None:
    painter.setPen(QPen(colour, 1.5))
    painter.setBrush(paper)
    painter.drawEllipse(QPointF(), 4.5, 4.5)


def _midpoint(painter: QPainter, colour: QColor, paper: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(paper)
    painter.drawEllipse(QPointF(), 5, 5)
    painter.setPen(QPen(colour, 1.3))
    painter.drawLine(-3, 0, 3, 0)
    painter.drawLine(0, -3, 0, 3)


def draw_caption(
    painter: QPainter, frame: Frame, pixel: Point, text: str, warning: bool = False
) -> None:
    """Write a few words beside a pixel, and keep them inside the map."""
    view, colours = frame.view, frame.theme.colours
    room = QRectF(0, 0, min(view.width - 30, 420), view.height)
    box = painter.boundingRect(room, Qt.TextFlag.TextWordWrap, text).adjusted(0, 0, 16, 8)
    x = max(4, min(pixel[0] + 16, view.width - box.width() - 4))
    box.moveTo(x, max(4, min(pixel[1] + 18, view.height - box.height() - 4)))
    painter.setPen(QColor(colours.violation if warning else colours.border))
    painter.setBrush(faded(colours.base, 0.95))
    painter.drawRoundedRect(box, 5, 5)
    painter.setPen(QColor(colours.text))
    painter.drawText(box.adjusted(8, 4, 0, 0), Qt.TextFlag.TextWordWrap, text)


def _colour(frame: Frame, part: Part) -> str:
    theme = frame.theme
    return theme.target_colour(part.id) if isinstance(part, Target) else theme.colours.accent
