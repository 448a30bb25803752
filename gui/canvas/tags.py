"""Short texts on small cards, over the map."""

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from gui.canvas.layers.labels import small_font
from gui.kit.theme import faded

TAG_HEIGHT = 18


def tag_width(text: str) -> float:
    """Return how wide `tag` draws a text."""
    return QFontMetricsF(small_font()).horizontalAdvance(text) + 12


def tag(painter: QPainter, x: float, y: float, text: str, ink: str, paper: str) -> None:
    """Write a text on a small card whose top left corner is at a pixel."""
    box = QRectF(round(x) + 0.5, round(y) + 0.5, round(tag_width(text)), TAG_HEIGHT)
    painter.setFont(small_font())
    painter.setPen(QPen(QColor(ink), 1))
    painter.setBrush(faded(paper, 0.92))
    painter.drawRoundedRect(box, 4, 4)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
