"""The strip under an exported picture: its title, its time and a scale bar."""

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetrics, QPainter

from gui.canvas.layer import Frame
from gui.canvas.layers.workspace import grid_step
from gui.document.document import Document
from gui.kit.text import clock_text

CAPTION_HEIGHT = 56
PADDING = 16


def paint_caption(painter: QPainter, frame: Frame) -> None:
    """Draw the strip just below the frame's view."""
    view, colours = frame.view, frame.theme.colours
    painter.translate(0, view.height)
    painter.fillRect(QRectF(0, 0, view.width, CAPTION_HEIGHT), QColor(colours.panel))
    painter.fillRect(QRectF(0, 0, view.width, 1), QColor(colours.border))
    step = grid_step(view.scale)
    bar = QRectF(view.width - PADDING - step * view.scale, 36, step * view.scale, 3)
    painter.fillRect(bar, QColor(colours.muted))

    def write(text: str, x: float, y: float, room: float, colour: str, bold: bool = False) -> None:
        font = QFont()
        font.setPixelSize(14 if bold else 12)
        font.setBold(bold)
        painter.setFont(font)
        painter.setPen(QColor(colour))
        line = QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, int(room))
        painter.drawText(QPointF(x, y), line)

    room = bar.left() - 2 * PADDING
    write(frame.document.title, PADDING, 24, room, colours.text, bold=True)
    state = f"t = {clock_text(frame.scenario, frame.time)}{_verdict(frame.document)}"
    ink = colours.violation if frame.document.violations else colours.muted
    write(state, PADDING, 43, room, ink)
    write(frame.scenario.length_text(step), bar.left(), 29, bar.width(), colours.muted)


def _verdict(document: Document) -> str:
    if document.plan is None:
        return ""
    if not document.plan.routes:
        return " · no plan was found"
    if document.violations:
        return " · the plan is not valid"
    finish = max(route.finish_time for route in document.plan.routes)
    return f" · the plan finishes at {clock_text(document.scenario, finish)}"
