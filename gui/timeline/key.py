"""The key to the timeline's marks."""

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QBrush, QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from gui.kit.theme import Theme, faded
from gui.timeline.row_painter import DIAMOND, WEDGE
from gui.timeline.strip import LEFT_TEXT

NAMES = ("window", "moving", "visit", "covered", "closest call", "violation")
SAMPLE = 18  # pixels wide


class Key(QWidget):
    """Names as many marks as there is room for."""

    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self._theme = theme
        theme.changed.connect(self.update)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        widths = [SAMPLE + self.fontMetrics().horizontalAdvance(name) + 14 for name in NAMES]
        while widths and sum(widths) > self.width() - 12:
            widths.pop()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(self.width() - sum(widths), self.height() / 2)
            for name, width in zip(NAMES, widths, strict=False):
                self._draw_sample(painter, name)
                painter.setPen(QColor(self._theme.colours.muted))
                painter.drawText(QRectF(SAMPLE + 4, -12, width, 24), LEFT_TEXT, name)
                painter.translate(width, 0)

    def _draw_sample(self, painter: QPainter, name: str) -> None:
        colours, bar = self._theme.colours, QRectF(0, -5, SAMPLE, 10)
        painter.setPen(Qt.PenStyle.NoPen)
        if name == "window":
            painter.setBrush(faded(colours.targets[0], 0.65))
            painter.drawRoundedRect(bar, 3, 3)
        elif name == "moving":
            painter.fillRect(QRectF(0, -1, SAMPLE, 2), QColor(colours.targets[0]))
        elif name == "visit":
            painter.setBrush(QColor(colours.text))
            painter.drawPolygon(DIAMOND.translated(SAMPLE - 6, 0))
        elif name == "covered":
            painter.fillRect(bar, faded(colours.obstacle, 0.75))
            painter.fillRect(bar, QBrush(QColor(colours.obstacle_edge), Qt.BrushStyle.BDiagPattern))
        elif name == "closest call":
            painter.setBrush(QColor(colours.muted))
            painter.drawPolygon(WEDGE.translated(SAMPLE - 5, 5))
        else:
            painter.fillRect(bar, QColor(colours.violation))
