"""The Obstacle tool."""

import math

from PyQt6.QtGui import QColor, QPainter, QPen

from gui.canvas.layer import Frame
from gui.editing import painting
from gui.editing.edits import shapes
from gui.editing.edits.values import Point, RefusedError, minus
from gui.editing.handles import REACH
from gui.editing.tools.sketch import SketchTool
from gui.kit.theme import faded
from planner import Obstacle, free_id


class ObstacleTool(SketchTool):
    """Clicks make a polygon, and a drag makes a rectangle."""

    hint = "Click corners, or drag a rectangle. Then drag its arrow to make it move. Esc to select."
    next_hint = "Click the next corner. Enter finishes, Backspace drops a point, Esc cancels."

    def add_point(self, point: Point, pixel_size: float) -> None:
        if len(self.points) > 2 and math.dist(point, self.points[0]) < REACH * pixel_size:
            self.finish()
        elif point not in self.points[-1:]:
            try:
                shapes.check_chain([*self.points, point])
            except RefusedError as refusal:
                self.editor.warn(refusal, point)
            else:
                self.points.append(point)

    def end_drag(self) -> None:
        if self.points:
            self.add_point(self.editor.settle(self.stroke[-1]), self.stroke[-1].pixel_size)
        else:
            self._create(self._rectangle())

    def finish(self) -> None:
        self._create(self.points)

    def preview(self, painter: QPainter, frame: Frame) -> None:
        colours = frame.theme.colours
        corners = [*self.points, *filter(None, [self.aim])] if self.points else self._rectangle()
        pixels = frame.view.to_pixels(corners).tolist()
        try:
            shapes.check_chain(corners)
            ink = colours.accent
        except RefusedError:
            ink = colours.violation
        painter.setPen(QPen(faded(ink, 0.4 if self.points else 1), 1.5))
        painter.setBrush(faded(colours.obstacle, 0.5))
        painter.drawPolygon(painting.polygon(pixels))
        painter.setPen(QPen(QColor(ink), 1.5))
        painter.drawPolyline(painting.polygon(pixels))

    def measure(self) -> str:
        if self.points:
            return ""
        width, height = map(abs, minus(*self._rectangle()[::2]))
        return f"{width:.4g} by {self.editor.document.scenario.length_text(height)}"

    def _rectangle(self) -> list[Point]:
        return shapes.rectangle(*(self.editor.settle(self.stroke[index]) for index in (0, -1)))

    def _create(self, corners: list[Point]) -> None:
        name = free_id("O1", {each.id for each in self.editor.document.scenario.obstacles})

        def make() -> Obstacle:
            shapes.check_ring(corners)
            return Obstacle(id=name, polygon=tuple(corners))

        self.create(make, "Draw obstacle", corners[-1])
