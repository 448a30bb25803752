"""The runs that are compared with the shown plan."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QPainter, QPen
from pyqtgraph.functions import arrayToQPath

from gui.canvas.layer import Backing, Frame, Layer
from gui.document.overlay import run_colour


class OverlayLayer(Layer):
    """The routes of the ticked runs, dashed, under the shown plan."""

    z = 38

    def __init__(self) -> None:
        self._backing = Backing()

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if overlays := frame.document.overlays:
            self._backing.paint(painter, frame, overlays, partial(self._draw, frame))

    def _draw(self, frame: Frame, painter: QPainter) -> None:
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for overlay in frame.document.overlays:
            colour = QColor(run_colour(overlay.number, frame.theme.colours))
            painter.setPen(QPen(colour, 2, Qt.PenStyle.DashLine))
            for route in overlay.routes:
                painter.drawPath(arrayToQPath(*frame.view.to_pixels(route.motion.points).T))
