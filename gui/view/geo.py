"""What a scenario on the Earth adds: the place under the mouse, and a scale bar."""

import math

from PyQt6.QtCore import QEvent, QObject
from PyQt6.QtGui import QMouseEvent

from gui.canvas.layers.scale_bar import ScaleBarLayer
from gui.kit.qt import QtObject
from gui.kit.text import plain_label
from gui.shell.main_window import MainWindow


def install(window: MainWindow) -> None:
    """Add the readout and the scale bar. They show nothing for other scenarios."""
    window.map.add_layer(ScaleBarLayer())
    window.map.viewport().installEventFilter(PlaceReadout(window))


class PlaceReadout(QtObject):
    """Writes the latitude and longitude under the mouse in the status bar."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._document, self._map = window.document, window.map
        self.label = plain_label()
        window.status.insertPermanentWidget(1, self.label)
        self.label.hide()
        window.document.opened.connect(self.label.hide)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if isinstance(event, QMouseEvent):
            geo = self._document.scenario.geo
            if geo and geo.projection:
                place = geo.to_lonlat(self._map.to_world(event.position()))
                self.label.setText(place_text(*place.tolist()))
                self.label.show()
        elif event and event.type() == QEvent.Type.Leave:
            self.label.hide()
        return False


def place_text(longitude: float, latitude: float) -> str:
    """Write a place to about a metre, or nothing for a point that is off the Earth."""
    if not math.isfinite(longitude + latitude):
        return ""
    east, north = "W" if longitude < 0 else "E", "S" if latitude < 0 else "N"
    return f"{abs(latitude):.5f}° {north}, {abs(longitude):.5f}° {east}"
