"""The window's size and its docks' places, kept from one run to the next."""

from PyQt6.QtCore import QByteArray, Qt
from PyQt6.QtWidgets import QDockWidget, QWidget

from gui.shell.commands import Command
from gui.shell.main_window import MainWindow

_FIRST_SIZES = {
    Qt.DockWidgetArea.LeftDockWidgetArea: (170, Qt.Orientation.Horizontal),
    Qt.DockWidgetArea.RightDockWidgetArea: (300, Qt.Orientation.Horizontal),
    Qt.DockWidgetArea.BottomDockWidgetArea: (220, Qt.Orientation.Vertical),
}


def install(window: MainWindow) -> None:
    """Restore the layout once every feature has added its docks, and save it on closing."""

    def restore() -> None:
        _arrange(window)
        first = window.saveState()
        window.commands.add(
            Command("view.reset", "&Reset layout", lambda: window.restoreState(first), "View", 590)
        )
        if isinstance(geometry := window.settings.value("layout/geometry"), QByteArray):
            window.restoreGeometry(geometry)
        if isinstance(docks := window.settings.value("layout/docks"), QByteArray):
            window.restoreState(docks)

    def save() -> None:
        window.settings.setValue("layout/geometry", window.saveGeometry())
        window.settings.setValue("layout/docks", window.saveState())

    window.assembled.connect(restore)
    window.closing.connect(save)


def _arrange(window: MainWindow) -> None:
    for dock in reversed(window.findChildren(QDockWidget)):
        size, direction = _FIRST_SIZES[window.dockWidgetArea(dock)]
        window.resizeDocks([dock], [size], direction)
        dock.raise_()
        if window.tabifiedDockWidgets(dock):
            dock.setTitleBarWidget(QWidget())  # its tab already names it, and drags it
