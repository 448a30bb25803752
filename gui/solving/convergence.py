"""The best finish time against the seconds spent."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QWheelEvent

from gui.canvas.layers.labels import small_font
from gui.kit.theme import Colours
from gui.solving.runs import Run


class ConvergencePlot(pg.PlotWidget):  # type: ignore[misc]
    """A falling staircase for each run, over a dashed line for its lower bound."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.setAccessibleName("Best finish time against seconds of search")
        self.setFixedHeight(100)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plotItem.hideButtons()
        self.plotItem.setMouseEnabled(False, False)
        self.plotItem.layout.setContentsMargins(0, 6, 8, 0)
        self.curves: list[pg.PlotCurveItem] = []
        self._colours: Colours | None = None

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # so that the panel scrolls

    def show_runs(self, runs: Sequence[Run], colours: Colours) -> None:
        """Plot these runs, and no others."""
        if colours is not self._colours:
            self._restyle(colours)
        self.plotItem.clear()
        self.curves = []
        for run in runs:
            if not (run.plan and run.plan.history):
                continue
            seconds, finishes = np.transpose(run.plan.history)
            end, colour = max(run.seconds, seconds[-1]), run.colour(colours)
            x, y = np.append(seconds.repeat(2)[1:], end), finishes.repeat(2)
            self.curves.append(pg.PlotCurveItem(x, y, pen=pg.mkPen(colour, width=2)))
            self.plotItem.addItem(self.curves[-1])
            if bound := run.plan.lower_bound:
                dashes = pg.mkPen(colour, style=Qt.PenStyle.DashLine)
                self.plotItem.addItem(pg.PlotCurveItem([0, end], [bound, bound], pen=dashes))
        longest = max((run.seconds for run in runs), default=0.0)
        self.plotItem.setXRange(0, longest or 1, padding=0.02)
        for side in ("left", "bottom"):
            self.plotItem.getAxis(side).setStyle(showValues=bool(self.curves))

    def _restyle(self, colours: Colours) -> None:
        self._colours = colours
        self.setBackground(colours.base)
        for side, label in [("left", "Finish time"), ("bottom", "Seconds of search")]:
            axis = self.plotItem.getAxis(side)
            axis.setPen(colours.border)
            axis.setTextPen(colours.muted)
            axis.setStyle(tickFont=small_font(), maxTickLevel=1)
            axis.setLabel(label, **{"color": colours.muted, "font-size": "11px"})
            # Setting a label rescales the ticks, even with prefixes off: 0.2 would read 200.
            axis.autoSIPrefix, axis.autoSIPrefixScale = False, 1.0
