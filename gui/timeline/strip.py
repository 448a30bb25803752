"""What the ruler, the plot and the rows have in common."""

from html import escape
from time import thread_time

import numpy as np
from PyQt6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, QTimer
from PyQt6.QtGui import (
    QColor,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PyQt6.QtWidgets import QToolTip, QWidget

from gui.document.tracks import Floats
from gui.kit.theme import faded
from gui.shell.main_window import MainWindow
from gui.timeline.axis import GUTTER, TimeAxis

REACH = 5  # pixels within which the mouse is on a mark or an edge
DRAG_PIXELS = 3  # a press that moves less is a click
DRAG_MILLISECONDS = 150  # between pictures, during a drag elsewhere
DRAG_REST = 40  # or so many times as long as a picture takes, if that is longer
LEFT_TEXT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT_TEXT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def magnet_near(axis: TimeAxis, magnets: list[float], time: float) -> float | None:
    """Return the time that a dragged one snaps to, if any is within reach."""
    near = [each for each in magnets if abs(each - time) <= REACH * axis.pixel]
    return min(near, key=lambda each: abs(each - time), default=None)


class Strip(QWidget):
    """A band along the time axis that scrubs, zooms and pans.

    Its picture is kept, so that a frame of playback costs one copy and the cursor.
    """

    def __init__(self, window: MainWindow, axis: TimeAxis) -> None:
        super().__init__()
        self.document, self.playback, self.theme = window.document, window.playback, window.theme
        self.axis, self.checker = axis, window.checker
        self._picture: QPixmap | None = None
        self._took = 0.0  # seconds, to draw it
        self._pan_from: float | None = None
        self._scrubbing = False
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        font = self.font()
        font.setPointSizeF(max(font.pointSizeF() * 0.92, 8.0))
        self.setFont(font)
        self._later = QTimer(self)
        self._later.setSingleShot(True)
        self._later.timeout.connect(self.redraw)
        self.document.scenario_changed.connect(self.redraw_soon)
        self.checker.changed.connect(self.redraw_soon)
        self.document.plan_changed.connect(self.follow_plan)
        self.document.replanning_changed.connect(self.follow_plan)
        self.document.selection_changed.connect(self.redraw)
        for source in (axis, self.theme):
            source.changed.connect(self.redraw)
        self.playback.time_changed.connect(self._move_cursor)

    def draw(self, painter: QPainter) -> None:
        """Draw all that does not move with the time cursor."""
        raise NotImplementedError

    def draw_cursor(self, painter: QPainter) -> None:
        """Draw all that does."""
        if (x := self.axis.x(self.playback.time)) > GUTTER:
            painter.setPen(QPen(QColor(self.theme.colours.accent), 1.5))
            painter.drawLine(QLineF(x, 0, x, self.height()))

    def describe(self, point: QPointF) -> str:
        """Return the tooltip for a point, as plain text."""
        return ""

    def follow_plan(self) -> None:
        """Redraw, but not for every one of the plans that follow a drag."""
        if self.document.replanning:
            self.redraw_soon()
        else:
            self.redraw()

    def redraw_soon(self) -> None:
        """Redraw in a moment, once for all that changes until then."""
        if not self._later.isActive():
            self._later.start(max(DRAG_MILLISECONDS, round(1000 * DRAG_REST * self._took)))

    def redraw(self) -> None:
        """Throw the kept picture away."""
        self._later.stop()
        self._picture = None
        self.update()

    @property
    def field(self) -> QRectF:
        """The part right of the names."""
        return QRectF(GUTTER, 0, self.width() - GUTTER, self.height())

    def band(self, begin: float, end: float, top: float, height: float, least: float = 3) -> QRectF:
        """Return the rectangle of a stretch of time, wide enough to see however short it is."""
        left, right = self.axis.x(begin), self.axis.x(end)
        extra = max(0.0, least - (right - left)) / 2
        return QRectF(left - extra, top, right - left + 2 * extra, height)

    def bands(self, spans: Floats, top: float, height: float, least: float = 3) -> list[QRectF]:
        """Return the rectangles of sorted [from, to] rows, joining those that would touch."""
        axis = self.axis
        first, last = max(axis.time(GUTTER), 0), min(axis.time(self.width()), axis.horizon)
        begins, ends = spans[(spans[:, 1] >= first) & (spans[:, 0] <= last)].clip(first, last).T
        opens = np.ones(len(begins) + 1, dtype=bool)
        opens[1:-1] = begins[1:] - ends[:-1] > least * axis.pixel
        joined = zip(begins[opens[:-1]].tolist(), ends[opens[1:]].tolist(), strict=True)
        return [self.band(begin, end, top, height, least) for begin, end in joined]

    def draw_grid(self, painter: QPainter) -> None:
        """Draw the field's background, with a line at each tick."""
        colours = self.theme.colours
        painter.fillRect(self.field, QColor(colours.base))
        for time, _ in self.axis.ticks():
            line = QRectF(round(self.axis.x(time)), 0, 1, self.height())
            painter.fillRect(line, faded(colours.border, 0.5))
        painter.fillRect(QRectF(GUTTER - 1, 0, 1, self.height()), QColor(colours.border))

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if self._picture is None or self._picture.devicePixelRatio() != self.devicePixelRatioF():
            began = thread_time()
            self._picture = self._new_picture()
            self._took = thread_time() - began
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.draw_cursor(painter)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self.redraw()

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            lines = escape(self.describe(QPointF(event.pos())))
            markup = f"<p style='white-space:pre'>{lines}</p>" if lines else ""
            QToolTip.showText(event.globalPos(), markup, self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.MiddleButton:
            self._pan_from = event.position().x()
        elif event and event.button() == Qt.MouseButton.LeftButton:
            self._scrubbing = event.position().x() >= GUTTER
            if self._scrubbing:
                self.playback.go_to(self.time_to_seek(event.position()))

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event and self._pan_from is not None:
            self.axis.pan(self._pan_from - event.position().x())
            self._pan_from = event.position().x()
        elif event and self._scrubbing:
            time = self.axis.rounded(self.axis.time(event.position().x()))
            self.playback.go_to(min(max(time, self.axis.begin), self.axis.end))

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        self._pan_from, self._scrubbing = None, False

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event is None:
            return
        turn = event.angleDelta()
        if abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.axis.pan(-(turn.x() or turn.y()) / 2)
        else:
            about = self.axis.time(max(event.position().x(), self.axis.left))
            self.axis.zoom(1.3 ** (turn.y() / 120), about)

    def time_to_seek(self, point: QPointF) -> float:
        """Return the time that a click goes to."""
        return self.axis.rounded(self.axis.time(point.x()))

    def _move_cursor(self) -> None:
        self.update()

    def _new_picture(self) -> QPixmap:
        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(QColor(self.theme.colours.panel))
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self.font())
            self.draw(painter)
        return picture
