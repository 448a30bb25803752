"""The timeline's dock, and the commands that step through it and zoom it."""

from PyQt6.QtCore import QSignalBlocker, QSize, Qt
from PyQt6.QtWidgets import QGridLayout, QHBoxLayout, QScrollBar, QSplitter, QWidget

from gui.shell.commands import Command
from gui.shell.main_window import MainWindow
from gui.timeline.axis import GUTTER, TimeAxis
from gui.timeline.commands import add_step_commands, add_zoom_commands
from gui.timeline.plot import Plot
from gui.timeline.resuming import keep_state
from gui.timeline.rows_view import RowsView
from gui.timeline.ruler import Ruler
from gui.timeline.transport_bar import TransportBar
from gui.timeline.waypoint_strip import WaypointStrip

BAR_WIDTH = 12
PAN_STEPS = 10_000_000


def install(window: MainWindow) -> None:
    """Add the timeline across the bottom, with the playback buttons as its title bar."""
    timeline = Timeline(window)
    add_step_commands(window, timeline.axis)
    add_zoom_commands(window, timeline.axis)
    window.commands.add(
        Command(
            "timeline.sort",
            "Sort rows by &visit",
            lambda: timeline.rows.sort_by_visit(window.commands["timeline.sort"].isChecked()),
            menu="Playback",
            order=350,
            icon="mdi6.sort-clock-ascending-outline",
            tip="List the targets in the order that they are met",
            checked=False,
        )
    )
    keep_state(window, timeline.axis)
    dock = window.add_dock("timeline", "Timeline", timeline, Qt.DockWidgetArea.BottomDockWidgetArea)
    dock.setAllowedAreas(
        Qt.DockWidgetArea.BottomDockWidgetArea | Qt.DockWidgetArea.TopDockWidgetArea
    )
    dock.setTitleBarWidget(TransportBar(window))


class Timeline(QWidget):
    """The ruler, the path, the plot and the rows, equally wide so that their times line up."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self._document = window.document
        self.axis = TimeAxis(window.document)
        self.ruler = Ruler(window, self.axis)
        self.waypoints = WaypointStrip(window, self.axis)
        self.plot = Plot(window, self.axis)
        self.rows = RowsView(window, self.axis)
        self.pan_bar = QScrollBar(Qt.Orientation.Horizontal)
        self.pan_bar.setAccessibleName("Time in view")
        self.pan_bar.setFixedHeight(BAR_WIDTH)
        self.rows.scroll_bar.setFixedWidth(BAR_WIDTH)
        self._plot_pane = _pane(self.plot)
        self._lay_out()

        self.pan_bar.valueChanged.connect(self._pan)
        self.axis.changed.connect(self._show_view)
        window.playback.time_changed.connect(self.axis.reveal)
        window.document.plan_changed.connect(self._show_plot)
        self._show_view()
        self._show_plot()

    def sizeHint(self) -> QSize:
        return QSize(900, 207)

    def _lay_out(self) -> None:
        splitter = QSplitter(Qt.Orientation.Vertical)
        splitter.setHandleWidth(3)
        splitter.addWidget(self._plot_pane)
        splitter.addWidget(_pane(self.rows, self.rows.scroll_bar))
        splitter.setCollapsible(1, False)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([48, 110])
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addWidget(_pane(self.ruler), 0, 0, 1, 2)
        grid.addWidget(_pane(self.waypoints), 1, 0, 1, 2)
        grid.addWidget(splitter, 2, 0, 1, 2)
        grid.addWidget(self.pan_bar, 3, 1)
        grid.setColumnMinimumWidth(0, GUTTER)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(2, 1)

    def _show_plot(self) -> None:
        # A drag in and out of having routes must not make the rows jump.
        if self._document.routes or self._document.plan is None:
            self._plot_pane.setVisible(bool(self._document.routes))

    def _show_view(self) -> None:
        axis, bar = self.axis, self.pan_bar
        page = round(PAN_STEPS * min(axis.length / axis.horizon, 1))
        with QSignalBlocker(bar):
            bar.setRange(0, PAN_STEPS - page)
            bar.setPageStep(page)
            bar.setSingleStep(page // 20)
            bar.setValue(round(PAN_STEPS * axis.begin / axis.horizon))
        bar.setVisible(axis.zoomed)

    def _pan(self, value: int) -> None:
        self.axis.show(value / PAN_STEPS * self.axis.horizon, self.axis.length)


def _pane(strip: QWidget, bar: QScrollBar | None = None) -> QWidget:
    """Put a strip beside its scroll bar, or beside a gap as wide."""
    pane = QWidget()
    row = QHBoxLayout(pane)
    row.setContentsMargins(0, 0, 0 if bar else BAR_WIDTH, 0)
    row.setSpacing(0)
    row.addWidget(strip, 1)
    if bar:
        row.addWidget(bar)
    return pane
