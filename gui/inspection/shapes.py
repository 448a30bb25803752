"""What the inspection layers draw with."""

import numpy as np
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QColor, QPainter, QPainterPath, QPen
from pyqtgraph.functions import arrayToQPath

from gui.canvas.layer import Frame
from gui.kit.theme import faded
from planner import Obstacle


def cross(painter: QPainter, colour: QColor, paper: QColor, filled: bool) -> None:
    """A mark for a violation, or if hollow for one that was avoided. Its shape needs no colour."""
    painter.setPen(QPen(paper if filled else colour, 1.4))
    painter.setBrush(colour if filled else paper)
    painter.drawEllipse(QPointF(), 8, 8)
    painter.setPen(QPen(paper if filled else colour, 1.9, cap=Qt.PenCapStyle.RoundCap))
    painter.drawLine(QPointF(-3, -3), QPointF(3, 3))
    painter.drawLine(QPointF(-3, 3), QPointF(3, -3))


def highlight(painter: QPainter, frame: Frame, obstacle: Obstacle, colour: str) -> None:
    """Tint an obstacle where it is now."""
    path, offset = QPainterPath(), obstacle.motion.at(frame.time)
    for ring in (obstacle.polygon, *obstacle.holes):
        path.addPath(arrayToQPath(*frame.view.to_pixels(np.add(ring, offset)).T))
        path.closeSubpath()
    painter.setPen(QPen(QColor(colour), 2))
    painter.setBrush(faded(colour, 0.25))
    painter.drawPath(path)
