"""The scale bar of a scenario that lies on the Earth."""

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from gui.canvas.layer import Frame, Layer
from gui.canvas.layers.labels import small_font
from gui.canvas.layers.workspace import grid_step
from gui.kit.theme import faded


class ScaleBarLayer(Layer):
    """A round distance in the lower left corner. An exported picture has one in its caption."""

    z = 48  # under the depots, targets and agents, which it must not hide

    def paint(self, painter: QPainter, frame: Frame) -> None:
        geo, view, colours = frame.scenario.geo, frame.view, frame.theme.colours
        if not (geo and geo.projection and frame.on_screen):
            return
        metres = grid_step(view.scale, 60)
        bar = QRectF(16, int(view.height) - 18, metres * view.scale, 3)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(faded(colours.base, 0.85))
        painter.drawRoundedRect(bar.adjusted(-6, -18, 6, 5), 3, 3)
        painter.setFont(small_font())
        painter.setPen(QColor(colours.text))
        painter.fillRect(bar, QColor(colours.text))
        text = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
        painter.drawText(bar.adjusted(0, -17, 0, -4), Qt.AlignmentFlag.AlignCenter, text)
