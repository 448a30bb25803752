"""What the map shows when there is no plan: the parts to blame, and how far one can get."""

import numpy as np
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QColor, QFontMetrics, QPainter, QPen, QPolygonF

from gui.canvas import marks, tags
from gui.canvas.layer import Frame, Layer
from gui.canvas.layers.labels import small_font
from gui.canvas.strokes import draw_polyline
from gui.document.document import Document
from gui.inspection import shapes
from gui.kit.text import in_field_names
from gui.kit.theme import faded
from planner import count_text

MOST_WINDOWS = 20  # of culprits; any more would only hide the map
RING = 11  # pixels


def partial_text(document: Document) -> str:
    """Say how many targets the partial routes meet, if those are what is shown."""
    if not document.is_partial:
        return ""
    met = len({visit.target for route in document.routes for visit in route.visits})
    total = count_text(len((document.plan_scenario or document.scenario).targets), "target")
    return f"Not a solution: the dashed route meets {met} of {total}."


class NoPlanLayer(Layer):
    """Rings the culprits, and says that a partial route is no solution."""

    z = 72
    about_plan = True

    def paint(self, painter: QPainter, frame: Frame) -> None:
        document, colours = frame.document, frame.theme.colours
        plan = document.plan
        if plan is None or plan.routes:
            return
        self._mark_culprits(painter, frame)
        # The notice holds the reason, but not during a drag or in an export.
        is_told_here = document.replanning or not frame.on_screen
        reason = in_field_names(plan.reason or "") if is_told_here else None
        metrics, room = QFontMetrics(small_font()), int(frame.view.width) - 40
        for row, line in enumerate(filter(None, [partial_text(document), reason])):
            text = metrics.elidedText(" ".join(line.split()), Qt.TextElideMode.ElideRight, room)
            top = 10 + row * (tags.TAG_HEIGHT + 4)
            tags.tag(painter, 10, top, text, colours.violation, colours.base)

    def _mark_culprits(self, painter: QPainter, frame: Frame) -> None:
        blamed, scenario = frame.document.culprits, frame.document.scenario
        red, to_pixels = frame.theme.colours.violation, frame.view.to_pixels
        for obstacle in scenario.obstacles:
            if ("obstacles", obstacle.id) in blamed:
                shapes.highlight(painter, frame, obstacle, red)
        targets = [target for target in scenario.targets if ("targets", target.id) in blamed]
        for target in targets if len(targets) <= MOST_WINDOWS else ():
            for span in target.open_spans(scenario.horizon):
                rows = target.motion.polyline(*span, 1 / frame.view.scale)
                draw_polyline(painter, to_pixels(rows[:, 1:]), faded(red, 0.35), 7)
        places = [target.motion.at(frame.time) for target in targets]
        starts = [agent.start for agent in scenario.agents if ("agents", agent.id) in blamed]
        for pixel in to_pixels(np.reshape([*places, *np.array(starts)], (-1, 2))):
            if frame.view.sees(pixel):
                x, y = pixel.tolist()
                painter.setPen(QPen(QColor(red), 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawEllipse(QPointF(x, y), RING, RING)
                marks.stamp(painter, frame, x, y - RING - 7, warning, red)


def warning(painter: QPainter, colour: QColor, paper: QColor) -> None:
    """The mark of a culprit. Its shape needs no colour."""
    painter.setPen(QPen(paper, 1))
    painter.setBrush(colour)
    painter.drawPolygon(QPolygonF([QPointF(0, -8), QPointF(8, 6), QPointF(-8, 6)]))
    painter.setPen(QPen(paper, 1.7, cap=Qt.PenCapStyle.RoundCap))
    painter.drawLine(QPointF(0, -3), QPointF(0, 0.5))
    painter.drawPoint(QPointF(0, 3.5))
