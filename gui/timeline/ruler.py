"""The time slider: ticks, the plan's extent, and every violation that has a time."""

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPolygonF, QResizeEvent

from gui.kit.theme import faded
from gui.shell.main_window import MainWindow
from gui.timeline.axis import GUTTER, TimeAxis
from gui.timeline.rows import Mark, fault_marks, nearest_mark
from gui.timeline.strip import LEFT_TEXT, Strip
from planner import count_text

HEIGHT = 24
TRACK = 5  # the height of the band that shows the plan


class Ruler(Strip):
    """Drag it to scrub. Its width is the time axis's width."""

    def __init__(self, window: MainWindow, axis: TimeAxis) -> None:
        super().__init__(window, axis)
        self.setAccessibleName("Time")
        self.setStatusTip("Drag to scrub. The wheel zooms; Shift+wheel or a middle drag pans.")
        self.setFixedHeight(HEIGHT)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def headline(self) -> str:
        """Say in a few words how the plan stands."""
        document, faults = self.document, len(self.checker.verdict.violations)
        if not document.routes:
            return "No plan"
        if document.marked_stale:
            return f"Out of date · {count_text(faults, 'fault')}" if faults else "Plan out of date"
        if document.plan and not document.plan.routes:
            return "No plan · partial route"
        finish = max(route.finish_time for route in document.routes)
        ending = f"Finish at {document.scenario.time_text(finish)}"
        return f"Invalid · {count_text(faults, 'fault')}" if faults else ending

    def draw(self, painter: QPainter) -> None:
        colours = self.theme.colours
        painter.setPen(
            QColor(colours.violation if self.checker.verdict.violations else colours.muted)
        )
        painter.drawText(QRectF(10, 0, GUTTER - 12, HEIGHT), LEFT_TEXT, self.headline())
        painter.fillRect(QRectF(0, HEIGHT - 1, self.width(), 1), QColor(colours.border))
        painter.setClipRect(self.field)
        self._draw_track(painter)
        painter.setPen(QColor(colours.muted))
        for time, label in self.axis.ticks():
            x, width = round(self.axis.x(time)), self.fontMetrics().horizontalAdvance(label) + 2
            painter.fillRect(QRectF(x, HEIGHT - TRACK - 3, 1, TRACK + 3), faded(colours.muted, 0.7))
            left = min(max(x - width / 2, GUTTER), self.width() - width)
            painter.drawText(QRectF(left, 0, width, 16), Qt.AlignmentFlag.AlignCenter, label)

    def draw_cursor(self, painter: QPainter) -> None:
        if (x := self.axis.x(self.playback.time)) > GUTTER:
            corners = [(-6, -11), (6, -11), (6, -6), (0, 1), (-6, -6)]
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(self.theme.colours.accent))
            painter.drawPolygon(QPolygonF([QPointF(x + dx, HEIGHT + dy) for dx, dy in corners]))

    def describe(self, point: QPointF) -> str:
        if point.x() < GUTTER:
            return "\n".join(fault.message for fault in self.checker.verdict.violations[:8])
        mark = self._fault_at(point)
        return mark.text if mark else ""

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self.axis.set_width(self.width())

    def _fault_at(self, point: QPointF) -> Mark | None:
        return nearest_mark(
            fault_marks(self.document.scenario, self.checker.verdict.violations),
            self.axis,
            point.x(),
        )

    def _draw_track(self, painter: QPainter) -> None:
        colours, top = self.theme.colours, HEIGHT - TRACK
        painter.fillRect(self.band(0, self.axis.horizon, top, TRACK), QColor(colours.border))
        if routes := self.document.routes:
            finish = max(route.finish_time for route in routes)
            colour = (
                colours.muted
                if self.document.marked_stale or self.document.is_partial
                else colours.accent
            )
            painter.fillRect(self.band(0, finish, top, TRACK), faded(colour, 0.5))
        for mark in fault_marks(self.document.scenario, self.checker.verdict.violations):
            band = self.band(mark.begin, mark.end, top - 3, TRACK + 3)
            painter.fillRect(band, QColor(colours.violation))
