"""The Target tool."""

import math

from PyQt6.QtGui import QPainter

from gui.canvas.layer import Frame
from gui.canvas.strokes import draw_polyline
from gui.editing.edits import paths
from gui.editing.edits.values import Point, last_leg
from gui.editing.snapping import rounded
from gui.editing.tools.sketch import SketchTool
from planner import Target, free_id

STROKE_TOLERANCE = 4  # pixels


class TargetTool(SketchTool):
    """Clicks make straight legs, and a freehand stroke makes a spline."""

    hint = (
        "Click waypoints, or drag a path freehand. Double-click for a fixed target. Esc to select."
    )
    next_hint = "Click the next waypoint. Enter finishes, Backspace drops a point, Esc cancels."

    def add_point(self, point: Point, pixel_size: float) -> None:
        if self.points and math.dist(point, self.points[-1]) < 4 * pixel_size:
            self.finish()
        else:
            self.points.append(point)

    def end_drag(self) -> None:
        frame, freehand = self.editor.frame, not self.points
        stroke = [pointer.point for pointer in self.stroke]
        kept = paths.simplify(stroke, STROKE_TOLERANCE / frame.view.scale)
        self.points += [rounded(frame, point) for point in kept]
        if freehand:
            self.finish(
                smooth=paths.spline_follows(
                    self.points, stroke, 3 * STROKE_TOLERANCE / frame.view.scale
                )
            )

    def finish(self, smooth: bool = False) -> None:
        name = free_id("T1", {each.id for each in self.editor.document.scenario.targets})
        path, curve = self.editor.pace.path(self.points), "spline" if smooth else "linear"
        fields = {"id": name, "path": path, "curve": curve}
        self.create(lambda: Target.model_validate(fields), "Draw target", self.points[-1])

    def preview(self, painter: QPainter, frame: Frame) -> None:
        draw_polyline(painter, frame.view.to_pixels(self._line()), frame.theme.colours.accent, 2)

    def measure(self) -> str:
        return last_leg(self.editor.document.scenario, self.editor.pace.path(self._line()))

    def _line(self) -> list[Point]:
        ahead = [each.point for each in self.stroke] if self.dragged else filter(None, [self.aim])
        return [*self.points, *ahead]
