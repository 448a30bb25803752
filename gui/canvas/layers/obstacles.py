"""The obstacles at the time cursor."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QColor, QPainter, QPainterPath, QPen, QPixmap
from pyqtgraph.functions import arrayToQPath

from gui.canvas.layer import Frame, Layer, make_pixmap
from gui.canvas.part_backing import PartBacking
from gui.document.tracks import same_parts
from gui.kit.theme import faded
from planner import Obstacle, Scenario

LARGEST_SPRITE = 96  # pixels across
SPRITES_FROM = 60  # obstacles; fewer are drawn afresh, which moves them by parts of a pixel


class _Outline(NamedTuple):
    obstacle: Obstacle  # kept alive, as its id is the key
    bounds: tuple[float, float, float, float]
    path: QPainterPath  # in world units, from the top left of its bounds, with y downwards


class ObstacleLayer(Layer):
    """Obstacles with their holes. One that is not active now is a dashed outline."""

    z = 30

    def __init__(self, accented: bool = False) -> None:
        self._accented = accented
        self._obstacles: tuple[Obstacle, ...] = ()
        self._outlines: dict[int, _Outline] = {}
        self._bounds = np.empty((0, 4))
        self._sprites: dict[int, QPixmap] = {}
        self._sprite_style: object = None
        self._backing = PartBacking()

    def paint(self, painter: QPainter, frame: Frame) -> None:
        obstacles = frame.scenario.obstacles
        if not same_parts(obstacles, self._obstacles):
            self._outline(frame.scenario)
        self._backing.paint_if_paused(
            painter, frame, obstacles, None, partial(self._draw_some, frame)
        )

    def _draw_some(self, frame: Frame, painter: QPainter, indices: Sequence[int]) -> None:
        view, obstacles = frame.view, frame.scenario.obstacles
        style = (view.scale, view.pixel_ratio, frame.theme.colours)
        zooming = style != self._sprite_style
        if zooming:
            self._sprite_style, self._sprites = style, {}
        stamping = frame.on_screen and not zooming and len(obstacles) >= SPRITES_FROM
        chosen = np.array(indices, dtype=np.intp)
        bounds, offsets = self._bounds[chosen], frame.tracks.obstacles.at(frame.time)[chosen]
        corners = view.to_pixels(bounds[:, [0, 3]] + offsets)
        sizes = (bounds[:, 2:] - bounds[:, :2]) * view.scale
        seen = ((corners < (view.width, view.height)) & (corners + sizes > 0)).all(axis=1)
        origin = painter.transform()
        rows = np.column_stack([corners, sizes])[seen].tolist()
        for index, (x, y, *size) in zip(chosen[seen].tolist(), rows, strict=True):
            obstacle = obstacles[index]
            if stamping and max(size) < LARGEST_SPRITE and _looks_present(obstacle, frame.time):
                painter.drawPixmap(QPointF(x - 1, y - 1), self._sprite(frame, obstacle, size))
            else:
                self._draw(painter, frame, obstacle, x, y)
                painter.setTransform(origin)

    def _outline(self, scenario: Scenario) -> None:
        self._obstacles = scenario.obstacles
        outlines = {
            id(obstacle): self._outlines.get(id(obstacle)) or _outline(obstacle)
            for obstacle in scenario.obstacles
        }
        self._outlines = outlines
        self._sprites = {key: sprite for key, sprite in self._sprites.items() if key in outlines}
        self._bounds = np.array([each.bounds for each in outlines.values()]).reshape(-1, 4)

    def _sprite(self, frame: Frame, obstacle: Obstacle, size: list[float]) -> QPixmap:
        if id(obstacle) not in self._sprites:
            self._sprites[id(obstacle)] = make_pixmap(
                size[0] + 2,
                size[1] + 2,
                frame.view.pixel_ratio,
                lambda painter: self._draw(painter, frame, obstacle, 1, 1),
            )
        return self._sprites[id(obstacle)]

    def _draw(
        self, painter: QPainter, frame: Frame, obstacle: Obstacle, x: float, y: float
    ) -> None:
        colours, exists = frame.theme.colours, _looks_present(obstacle, frame.time)
        # One device pixel: any wider pen leaves Qt's fast stroker.
        pen = QPen(QColor(colours.accent if self._accented else colours.obstacle_edge), 1)
        pen.setStyle(Qt.PenStyle.SolidLine if exists else Qt.PenStyle.DashLine)
        pen.setCosmetic(True)
        painter.setPen(pen)
        fill, opacity = (colours.accent, 0.22) if self._accented else (colours.obstacle, 0.75)
        painter.setBrush(faded(fill, opacity if exists else opacity / 6))
        painter.translate(x, y)
        painter.scale(frame.view.scale, frame.view.scale)
        painter.drawPath(self._outlines[id(obstacle)].path)


def _looks_present(obstacle: Obstacle, time: float) -> bool:
    """It exists only after its start time, but a door shut from 0 must not look open at 0."""
    return obstacle.active is None or obstacle.active[0] <= time < obstacle.active[1]


def _outline(obstacle: Obstacle) -> _Outline:
    bounds = obstacle.shape.bounds
    path = QPainterPath()
    for ring in (obstacle.polygon, *obstacle.holes):
        x, y = np.transpose(ring)
        path.addPath(arrayToQPath(x - bounds[0], bounds[3] - y))
        path.closeSubpath()
    return _Outline(obstacle, bounds, path)
