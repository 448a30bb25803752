"""The targets' ranges, and the visits that are made from within them."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QPainter, QPen

from gui.canvas import marks
from gui.canvas.layer import Backing, Frame, Layer
from gui.canvas.layers.routes import STALE_OPACITY
from gui.canvas.part_backing import PartBacking
from gui.canvas.strokes import draw_polyline
from gui.document.sightlines import Sightline, sightlines
from gui.document.tracks import same_parts
from gui.kit.theme import faded

MOST_FILLED = 4  # times the map's area; more layers of tint would hide it, and are slow to draw


class RangeLayer(Layer):
    """A disc round each target that has a range, tinted while the target waits to be met."""

    z = 34  # over the obstacles, which do not block the view

    def __init__(self) -> None:
        self._backing = PartBacking()

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if "range" in frame.scenario.newer_keys:
            targets, view = frame.scenario.targets, frame.view
            area = np.pi * sum((target.range * view.scale) ** 2 for target in targets)
            tinted = area <= MOST_FILLED * view.width * view.height
            draw = partial(self._draw, frame, tinted)
            self._backing.paint_if_paused(painter, frame, targets, (frame.met, tinted), draw)

    def _draw(self, frame: Frame, tinted: bool, painter: QPainter, indices: Sequence[int]) -> None:
        targets, pixels = frame.scenario.targets, frame.target_pixels
        radii = np.array([target.range for target in targets]) * frame.view.scale
        seen = (radii > 0) & frame.view.sees(pixels, radii.max())
        for index in filter(seen.item, indices):
            name, radius = targets[index].id, radii.item(index)
            colour = frame.theme.target_colour(name)
            waits = frame.open_targets[index] and name not in frame.met
            painter.setPen(QPen(faded(colour, 0.75 if waits else 0.4), 1))
            painter.setBrush(faded(colour, 0.11) if waits and tinted else Qt.BrushStyle.NoBrush)
            painter.drawEllipse(QPointF(*pixels[index].tolist()), radius, radius)


class SightlineLayer(Layer):
    """Joins each visit to where its target was, and an agent to the target that it is serving."""

    z = 48
    about_plan = True

    def __init__(self) -> None:
        self._backing = Backing()
        self._made_from: tuple[object, ...] = ()
        self._lines: list[Sightline] = []
        self._version = 0

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if "range" not in frame.scenario.newer_keys:
            return
        routes = frame.document.visible_routes
        if not same_parts(inputs := (frame.scenario, *routes), self._made_from):
            self._made_from, self._lines = inputs, list(sightlines(frame.scenario, routes))
            self._version += 1
        if frame.document.marked_stale:
            painter.setOpacity(STALE_OPACITY)
        self._backing.paint(painter, frame, self._version, partial(self._draw_visits, frame))
        for route, target, begin, *_ in self._lines:
            if begin < frame.time <= begin + target.service:
                ends = [part.motion.place(frame.time) for part in (route, target)]
                colour = frame.theme.target_colour(target.id)
                draw_polyline(painter, frame.view.to_pixels(ends), colour, 2.5)

    def _draw_visits(self, frame: Frame, painter: QPainter) -> None:
        for line in self._lines:
            colour = frame.theme.target_colour(line.target.id)
            pixels = frame.view.to_pixels([line.agent_place, line.target_place])
            draw_polyline(painter, pixels, colour, 1.3)
            if frame.view.sees(pixels[1]):
                marks.stamp(painter, frame, pixels[1, 0], pixels[1, 1], marks.dot, colour)
