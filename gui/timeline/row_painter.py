"""Drawing one row of the timeline."""

import math

from PyQt6.QtCore import QLineF, QPointF, QRect, QRectF, Qt
from PyQt6.QtGui import QBrush, QColor, QPainter, QPen, QPolygonF, QRegion

from gui.document.document import Document
from gui.document.overlay import run_colour
from gui.document.timing import Mover, moving_spans
from gui.kit.text import time_of_day
from gui.kit.theme import faded
from gui.timeline.axis import GUTTER
from gui.timeline.hidden import HiddenSpans
from gui.timeline.rows import Mark, Row, row_marks
from gui.timeline.strip import LEFT_TEXT, RIGHT_TEXT, Strip
from planner import Obstacle, Target

ROW_HEIGHT = 18
CROWDED = 4  # pixels
MIDDLE = ROW_HEIGHT / 2
DIAMOND = QPolygonF([QPointF(-5.5, 0), QPointF(0, -6), QPointF(5.5, 0), QPointF(0, 6)])
WEDGE = QPolygonF([QPointF(-4, -8), QPointF(4, -8), QPointF(0, -1)])


class RowPainter:
    """Draws rows with their top at y = 0."""

    def __init__(self, painter: QPainter, strip: Strip, hidden: HiddenSpans) -> None:
        self._painter, self._strip, self._hidden = painter, strip, hidden
        self._document, self._theme, self._axis = strip.document, strip.theme, strip.axis
        self._colours = strip.theme.colours
        self._decimals = max(0, 4 - math.ceil(math.log10(strip.axis.horizon)))
        self._stale = strip.document.marked_stale or strip.document.is_partial
        self._culprits = strip.document.culprits

    def draw(self, row: Row, chosen: int | None) -> None:
        """Draw a row. `chosen` is the index of its window that Delete would remove."""
        painter, colour, width = self._painter, self._colour(row), self._strip.width()
        if row.key in self._document.selection:
            painter.fillRect(QRectF(0, 0, width, ROW_HEIGHT), faded(self._colours.accent, 0.14))
        if row.key in self._culprits:
            painter.fillRect(QRectF(0, 0, width, ROW_HEIGHT), faded(self._colours.violation, 0.14))
        self._name(row, colour)
        painter.setClipRect(QRectF(GUTTER, 0, width, ROW_HEIGHT))
        if row.target:
            if row.target.windows is None:
                self._any_time(row.target, colour)
            else:
                self._windows(row.target, colour, chosen)
                self._motion(row.target, colour)
            if _missed(row, self._document) or row.key in self._culprits:
                self._outline(row.target)
            self._cover(row.target)
            for _, visit in row.visits if row.target.service else ():
                self._line(visit.time, visit.time + row.target.service, self._colours.text)
        if row.obstacle:
            self._life(row.obstacle)
            self._motion(row.obstacle, colour)
        for route in row.routes:
            self._line(0, route.finish_time, colour, overlaid=row.run is not None)
        for mark in self._distinct(row_marks(row, self._document, self._strip.checker.verdict)):
            self._mark(mark, row, colour)
        painter.setClipping(False)

    def _colour(self, row: Row) -> str:
        if row.run:
            return run_colour(row.run.number, self._colours)
        if row.obstacle:
            return self._colours.obstacle_edge
        return (self._theme.target_colour if row.target else self._theme.agent_colour)(row.name)

    def _distinct(self, marks: list[Mark]) -> list[Mark]:
        """Leave out the marks that are out of view, or that another of their kind would cover."""
        cell = CROWDED * self._axis.pixel
        first, last = self._axis.time(GUTTER - 8), self._axis.time(self._strip.width() + 8)
        shown = {
            (mark.kind, mark.begin // cell, mark.end // cell, mark.begin == mark.end): mark
            for mark in marks
            if mark.end > first and mark.begin < last
        }
        return list(shown.values())

    def _name(self, row: Row, colour: str) -> None:
        painter, colours, metrics = self._painter, self._colours, self._strip.fontMetrics()
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        radius = 4 if row.target else 1
        painter.drawRoundedRect(QRectF(10, MIDDLE - 4, 8, 8), radius, radius)
        verdict = self._strip.checker.verdict
        faults = row.key and (verdict.against(row.key) or row.key in self._culprits)
        note, box = self._note(row), QRectF(24, 0, GUTTER - 32, ROW_HEIGHT)
        painter.setPen(QColor(colours.violation if faults else colours.muted))
        painter.drawText(box, RIGHT_TEXT, note)
        room = round(box.width()) - metrics.horizontalAdvance(note) - 6
        name = metrics.elidedText(" ".join(row.name.split()), Qt.TextElideMode.ElideMiddle, room)
        painter.setPen(QColor(colours.violation if faults else colours.text))
        painter.drawText(box, LEFT_TEXT, name)

    def _note(self, row: Row) -> str:
        if row.key in self._culprits:
            return "at fault"
        if row.routes:
            finish = row.routes[0].finish_time
            return self._when(finish) if finish or row.visits else "idle"
        if row.run:
            return "no plan"
        if row.visits:
            return self._when(row.visits[0][1].time)
        if not _missed(row, self._document):
            return ""
        return "left out" if self._document.is_partial else "missed"

    def _when(self, time: float) -> str:
        return time_of_day(self._document.scenario, time) or f"{time:.{self._decimals}f}"

    def _windows(self, target: Target, colour: str, chosen: int | None) -> None:
        painter, band = self._painter, self._strip.band
        for index, (begin, end) in enumerate(target.windows or ()):
            picked = index == chosen
            painter.setPen(QPen(QColor(self._colours.text if picked else colour), 1 + picked / 2))
            painter.setBrush(faded(colour, 0.8 if picked else 0.55))
            painter.drawRoundedRect(band(begin, end, 3.5, ROW_HEIGHT - 7), 3, 3)

    def _any_time(self, target: Target, colour: str) -> None:
        painter, text = self._painter, "any time · drag to set a window"
        whole = self._strip.band(0, self._axis.horizon, 3, ROW_HEIGHT - 6)
        painter.fillRect(whole, faded(colour, 0.16))
        painter.setPen(QColor(self._colours.muted))
        width = self._strip.fontMetrics().horizontalAdvance(text) + 8
        words = QRect(self._axis.right - 10 - width, 0, width, ROW_HEIGHT)
        painter.drawText(words, Qt.AlignmentFlag.AlignCenter, text)
        painter.save()  # the line of its motion would strike the words out
        painter.setClipRegion(painter.clipRegion() - QRegion(words))
        self._motion(target, colour)
        painter.restore()

    def _outline(self, target: Target) -> None:
        self._painter.setPen(QPen(QColor(self._colours.violation), 1.5))
        self._painter.setBrush(Qt.BrushStyle.NoBrush)
        for begin, end in target.open_spans(self._axis.horizon):
            self._painter.drawRoundedRect(self._strip.band(begin, end, 2.5, ROW_HEIGHT - 5), 3, 3)

    def _cover(self, target: Target) -> None:
        hatch = QBrush(QColor(self._colours.obstacle_edge), Qt.BrushStyle.BDiagPattern)
        for begin, end in self._hidden.of(target):
            band = self._strip.band(begin, end, 2, ROW_HEIGHT - 4)
            self._painter.fillRect(band, faded(self._colours.obstacle, 0.75))
            self._painter.fillRect(band, hatch)

    def _life(self, obstacle: Obstacle) -> None:
        begin, end = obstacle.active or (0.0, self._axis.horizon)
        if (begin := max(begin, 0.0)) < (end := min(end, self._axis.horizon)):
            band = self._strip.band(begin, end, 3, ROW_HEIGHT - 6)
            self._painter.fillRect(band, faded(self._colours.obstacle, 0.45))

    def _motion(self, part: Mover, colour: str) -> None:
        for band in self._strip.bands(moving_spans(part), MIDDLE - 1, 2):
            self._painter.fillRect(band, QColor(colour))
            self._painter.fillRect(band, faded(self._colours.text, 0.25))  # to show on a window

    def _line(self, begin: float, end: float, colour: str, overlaid: bool = False) -> None:
        stale = self._stale and not overlaid
        style = Qt.PenStyle.DashLine if stale or overlaid else Qt.PenStyle.SolidLine
        self._painter.setPen(QPen(faded(colour, 0.45 if stale else 0.9), 2, style))
        self._painter.drawLine(QLineF(self._axis.x(begin), MIDDLE, self._axis.x(end), MIDDLE))

    def _mark(self, mark: Mark, row: Row, colour: str) -> None:
        painter, colours, x = self._painter, self._colours, self._axis.x(mark.begin)
        if mark.kind == "finish":
            painter.fillRect(QRectF(x - 1, 2, 3, ROW_HEIGHT - 4), QColor(colour))
        elif mark.kind == "closest":
            self._shape(WEDGE, x, colours.muted, colours.base)
        elif mark.kind == "visit" and row.run:  # its targets may be gone, and have no colour
            self._shape(DIAMOND, x, colour, colours.base)
        elif mark.kind == "visit":
            if row.target:
                colour = self._theme.agent_colour(row.visits[0][0])
            else:
                colour = self._theme.target_colour(mark.keys[0].id)
            fill, edge = (colours.base, colour) if self._stale else (colour, colours.base)
            self._shape(DIAMOND, x, fill, edge)
        elif mark.end > mark.begin:
            band = self._strip.band(mark.begin, mark.end, 2, ROW_HEIGHT - 4)
            painter.fillRect(band, faded(colours.violation, 0.85))
        else:  # a cross, so that it differs from a visit by more than its colour
            self._shape(DIAMOND, x, colours.base, colours.base)
            painter.setPen(QPen(QColor(colours.violation), 2.5))
            for rise in (4, -4):
                painter.drawLine(QLineF(x - 4, MIDDLE - rise, x + 4, MIDDLE + rise))

    def _shape(self, shape: QPolygonF, x: float, fill: str, edge: str) -> None:
        self._painter.setPen(QPen(QColor(edge), 1.2))
        self._painter.setBrush(QColor(fill))
        self._painter.drawPolygon(shape.translated(x, MIDDLE))


def _missed(row: Row, document: Document) -> bool:
    awaited = document.replanning and not document.is_partial  # a target just drawn
    return row.target is not None and bool(document.routes) and not row.visits and not awaited
