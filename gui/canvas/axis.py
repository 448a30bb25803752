"""The map's axes."""

import html
import math
from typing import Any

import pyqtgraph as pg

from gui.canvas.layers.workspace import grid_step
from gui.kit.theme import Colours


class MapAxis(pg.AxisItem):  # type: ignore[misc]
    """Ticks on the grid's lines, written in full: map coordinates differ in their last digits."""

    def __init__(self, orientation: str, name: str, apart: float = 70) -> None:
        super().__init__(orientation, maxTickLength=4)
        self._name, self._apart = name, apart
        self._look: object = None
        self.enableAutoSIPrefix(False)

    def restyle(self, unit: str, colours: Colours) -> None:
        """Show the unit of length, in the theme's colours."""
        if (unit, colours) != self._look:
            self._look = (unit, colours)
            self.setPen(colours.border)
            self.setTextPen(colours.muted)
            title = f"{self._name} ({html.escape(unit)})" if unit else self._name
            self.setLabel(title, color=colours.muted)

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        if high <= low or size <= 0:
            return []
        return [(grid_step(size / (high - low), self._apart), 0.0)]

    def tickStrings(self, values: Any, scale: float, spacing: float) -> list[str]:
        decimals = max(0, -math.floor(math.log10(spacing)))
        return [f"{value:z.{decimals}f}" for value in values]
