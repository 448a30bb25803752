"""The floor, the two far walls and the labelled axes of the 3D view."""

import math

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QPainter, QPolygonF

from gui.canvas.layers.labels import small_font
from gui.canvas.layers.workspace import grid_step
from gui.canvas.strokes import draw_polyline
from gui.document.tracks import Floats
from gui.kit.theme import Colours, faded
from gui.spacetime.camera import Projection
from planner import Scenario

T, X, Y = range(3)


def axis_title(scenario: Scenario, axis: int) -> str:
    """Name an axis, with its unit."""
    name, units = ("time", "x", "y")[axis], scenario.units
    unit = units and (units.time if axis == T else units.length)
    return f"{name} ({unit})" if unit else name


def face(projection: Projection, axis: int, value: float) -> Floats:
    """Return the corners of the box's section where `axis` has `value`."""
    corners = np.array([projection.low, projection.low, projection.high, projection.high])
    corners[:, (axis + 1) % 3] = np.roll(corners[:, (axis + 1) % 3], 1)
    corners[:, axis] = value
    return corners


def polygon(pixels: Floats) -> QPolygonF:
    """Convert pixels for Qt."""
    return QPolygonF([QPointF(x, y) for x, y in pixels.tolist()])


def draw_walls(painter: QPainter, projection: Projection, colours: Colours) -> None:
    """Draw the three faces that lie behind the scene, as squared paper."""
    far = _far_corner(projection)
    for axis in (X, Y, T):
        corners = face(projection, axis, far[axis])
        painter.setPen(QColor(colours.border))
        painter.setBrush(QColor(colours.panel) if axis == T else faded(colours.panel, 0.45))
        painter.drawPolygon(polygon(projection.to_pixels(corners)))
        for along in {T, X, Y} - {axis}:
            for value, _ in ticks(projection, along):
                line = corners[[0, 2]]
                line[:, along] = value
                draw_polyline(painter, projection.to_pixels(line), faded(colours.border, 0.55))


def draw_axes(
    painter: QPainter, projection: Projection, scenario: Scenario, colours: Colours
) -> None:
    """Number the floor's two near edges, and the upright edge on the left."""
    near = np.add(projection.low, projection.high) - _far_corner(projection)
    near[T] = projection.low[T]
    floor = face(projection, T, near[T])
    leftmost = floor[projection.to_pixels(floor)[:, 0].argmin()]
    for axis, through in [(T, leftmost), (X, near), (Y, near)]:
        edge = np.array([through, through])
        edge[:, axis] = projection.low[axis], projection.high[axis]
        ends = projection.to_pixels(edge)
        if math.dist(*ends) < 30:  # seen end on
            continue
        outward = _outward(ends, projection, axis)
        draw_polyline(painter, ends, colours.muted)
        painter.setFont(font := small_font())
        reach = 0.0
        for value, text in ticks(projection, axis):
            if axis == Y and abs(value - near[Y]) < 0.05 * np.ptp(edge[:, Y]):
                continue  # it would run into the last number of x
            pixel = projection.to_pixels(np.where(np.arange(3) == axis, value, through))
            draw_polyline(painter, np.array([pixel, pixel + 4 * outward]), colours.muted)
            reach = max(reach, _write(painter, pixel + 7 * outward, outward, text))
        font.setBold(True)
        painter.setFont(font)
        painter.setPen(QColor(colours.text))
        place = ends.mean(axis=0) + (reach + 12) * outward
        _write(painter, place, outward, axis_title(scenario, axis))


def ticks(projection: Projection, axis: int) -> list[tuple[float, str]]:
    """Return round values along an axis, with their text, far enough apart to be read."""
    low, high = projection.low[axis], projection.high[axis]
    ends = np.array([projection.low, projection.low])
    ends[1, axis] = high
    length = max(math.dist(*projection.to_pixels(ends)), 1.0)
    digits = len(f"{max(abs(low), abs(high)):.0f}")
    apart = 32 if axis == T else max(36, 11 * digits)
    step = grid_step(length / (high - low), apart)
    decimals = max(0, -math.floor(math.log10(step)))
    counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [(count * step, f"{count * step:z.{decimals}f}") for count in counts]


def _far_corner(projection: Projection) -> Floats:
    return np.where(projection.turn[2] >= 0, projection.low, projection.high)


def _outward(ends: Floats, projection: Projection, axis: int) -> Floats:
    if axis == T:
        return np.array([-1.0, 0.0])
    across, down = (ends[1] - ends[0]) / math.dist(*ends)
    normal = np.array([-down, across])
    return normal if normal @ (ends[0] - projection.centre) > 0 else -normal


def _write(painter: QPainter, pixel: Floats, outward: Floats, text: str) -> float:
    """Write beyond `pixel`, and return how far outward the text reaches."""
    metrics = QFontMetricsF(painter.font())
    size = np.array([metrics.horizontalAdvance(text) + 2, metrics.height()])
    x, y = pixel + (np.clip(1.5 * outward, -1, 1) - 1) * size / 2
    painter.drawText(QRectF(x, y, size[0], size[1]), Qt.AlignmentFlag.AlignCenter, text)
    return float(np.abs(outward) @ size)
