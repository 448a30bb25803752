"""The band that shows the selected path's waypoints in time, to drag and stretch."""

from PyQt6.QtCore import QEvent, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen

from gui.document import timing
from gui.document.timing import Mover
from gui.kit.text import moment_text, reason_for
from gui.kit.theme import faded
from gui.shell.main_window import MainWindow
from gui.timeline.axis import GUTTER, TimeAxis
from gui.timeline.strip import DRAG_PIXELS, LEFT_TEXT, Strip
from gui.timeline.waypoint_edits import (
    PathDrag,
    PathGrip,
    path_ends,
    path_grip_at,
    selected_mover,
    uncrowded,
)
from planner import Target

HEIGHT = 21
MIDDLE = 10
_CURSORS = {
    "begin": Qt.CursorShape.SizeHorCursor,
    "end": Qt.CursorShape.SizeHorCursor,
    "body": Qt.CursorShape.OpenHandCursor,
    "waypoint": Qt.CursorShape.SplitHCursor,
}


class WaypointStrip(Strip):
    """It keeps its place while nothing is selected, so that a click never shifts the rows."""

    def __init__(self, window: MainWindow, axis: TimeAxis) -> None:
        super().__init__(window, axis)
        self.setAccessibleName("Waypoints in time")
        self.setStatusTip(
            "Drag a circle to retime a waypoint, the bar to shift the whole path, "
            "or a grip at its end to stretch it."
        )
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setFixedHeight(HEIGHT)
        self._status = window.status
        self._pressed_x: float | None = None  # until the press proves a click or a drag
        self._drag: PathDrag | None = None
        self.document.edited.connect(self._follow_edit)
        self.document.selection_changed.connect(self._let_go)

    def draw(self, painter: QPainter) -> None:
        colours, part = self.theme.colours, selected_mover(self.document)
        self.draw_grid(painter)
        painter.fillRect(QRectF(0, HEIGHT - 1, self.width(), 1), QColor(colours.border))
        title = f"Path of {' '.join(part.id.split())}" if part else "Path"
        title = self.fontMetrics().elidedText(title, Qt.TextElideMode.ElideMiddle, GUTTER - 18)
        painter.setPen(QColor(colours.text if part else colours.muted))
        painter.drawText(QRectF(10, 0, GUTTER - 12, HEIGHT - 1), LEFT_TEXT, title)
        painter.setClipRect(self.field)
        if part and (ends := path_ends(part, self.axis.horizon)):
            self._draw_path(painter, part, *ends)
            return
        advice = "select one moving target or obstacle to retime it"
        if part:
            advice = "it lies outside the horizon; change its start time in the inspector"
        painter.setPen(QColor(colours.muted))
        painter.drawText(self.field.adjusted(16, 0, 0, -1), LEFT_TEXT, advice)

    def describe(self, point: QPointF) -> str:
        part, grip = selected_mover(self.document), self._grip_at(point.x())
        if part is None or grip is None:
            return ""
        hints = {
            "waypoint": "Drag to retime it alone; with Shift, the whole path",
            "body": "Drag to shift the whole path",
        }
        lines = [self._summary(part, grip), hints.get(grip.part, "Drag to stretch the whole path")]
        if grip.part == "body" and not uncrowded(part, self.axis).all():
            lines.append("Waypoints need room, within the horizon, to be dragged alone: zoom in")
        return "\n".join(lines)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event is None or self._drag:
            return
        part, x = selected_mover(self.document), event.position().x()
        grip = self._grip_at(x, event.modifiers())
        if part and grip and event.button() == Qt.MouseButton.LeftButton:
            self.playback.pause()
            magnets = [self.playback.time, 0.0, self.axis.horizon]
            self._drag = PathDrag(self.document, self.axis, part, grip, x, magnets)
            self._pressed_x = x
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event is None:
            return
        x = event.position().x()
        if self._pressed_x is not None and abs(x - self._pressed_x) >= DRAG_PIXELS:
            self._pressed_x = None
        if self._drag and self._pressed_x is None:
            self._move(self._drag, x, not event.modifiers() & Qt.KeyboardModifier.AltModifier)
        elif event.buttons() == Qt.MouseButton.NoButton:
            grip = self._grip_at(x, event.modifiers())
            self.setCursor(_CURSORS[grip.part] if grip else Qt.CursorShape.ArrowCursor)
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.LeftButton:
            if self._pressed_x is not None:
                self.playback.go_to(self.time_to_seek(event.position()))
            self._let_go()
        super().mouseReleaseEvent(event)

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QKeyEvent) and self._drag and event.key() == Qt.Key.Key_Escape:
            if event.type() == QEvent.Type.KeyPress:
                self._drag.cancel()
                self._let_go()
                self._status.clearMessage()
            event.accept()
            return True
        return super().event(event)

    def time_to_seek(self, point: QPointF) -> float:
        part, grip = selected_mover(self.document), self._grip_at(point.x())
        if part and grip and grip.part == "waypoint":
            return float(part.motion.times[grip.number])
        return super().time_to_seek(point)

    def _grip_at(
        self, x: float, modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier
    ) -> PathGrip | None:
        part = selected_mover(self.document)
        whole = bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
        return path_grip_at(part, self.axis, x, whole) if part and x >= GUTTER else None

    def _move(self, drag: PathDrag, x: float, snap: bool) -> None:
        try:
            part = drag.move(x, snap)
        except ValueError as error:
            self._status.showMessage(f"Not changed. {reason_for(error)}.", 4000)
            return
        if part:
            keys = "Alt turns snapping off; Esc cancels."
            self._status.showMessage(f"{self._summary(part, drag.grip)}. {keys}", 4000)

    def _let_go(self) -> None:
        self._drag = self._pressed_x = None

    def _follow_edit(self, gesture: object) -> None:
        if gesture is None or gesture is self._drag:  # a drag elsewhere can wait
            self.redraw()

    def _summary(self, part: Mover, grip: PathGrip) -> str:
        scenario, times = self.document.scenario, part.motion.times.tolist()
        if grip.part == "waypoint":
            return f"Waypoint {grip.number + 1} at {moment_text(scenario, times[grip.number])}"
        span = f"from {times[0]:.6g} to {scenario.time_text(times[-1])}"
        units = scenario.units
        unit = f" {units.length}/{units.time}" if units and units.length and units.time else ""
        return f"Path {span}, at speed {timing.mean_speed(part):.4g}{unit}"

    def _draw_path(self, painter: QPainter, part: Mover, begin: float, end: float) -> None:
        colours, axis, times = self.theme.colours, self.axis, part.motion.times
        is_target = isinstance(part, Target)
        colour = self.theme.target_colour(part.id) if is_target else colours.obstacle_edge
        painter.fillRect(self.band(begin, end, MIDDLE - 6, 12), faded(colour, 0.22))
        for band in self.bands(timing.moving_spans(part), MIDDLE - 1.5, 3):
            painter.fillRect(band, QColor(colour))
        alone = uncrowded(part, axis)
        for band in self.bands(times[~alone, None].repeat(2, axis=1), MIDDLE - 4, 8, least=1):
            painter.fillRect(band, QColor(colour))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.muted))
        for x in (axis.x(begin) - 7.5, axis.x(end) + 7.5):
            painter.drawRoundedRect(QRectF(x - 1.5, MIDDLE - 7, 3, 14), 1.5, 1.5)
        painter.setPen(QPen(QColor(colour), 1.5))
        painter.setBrush(QColor(colours.base))
        for time in times[alone & (times >= axis.begin) & (times <= axis.end)].tolist():
            painter.drawEllipse(QPointF(axis.x(time), MIDDLE), 3.75, 3.75)
