"""Putting the object list and the inspector in the window."""

from PyQt6.QtCore import Qt

from gui.panels.inspector import Inspector
from gui.panels.object_list import ObjectList
from gui.shell.main_window import MainWindow


def install(window: MainWindow) -> None:
    """Add both panels. A click in the list brings the inspector to the front of its tabs."""
    objects, sides = ObjectList(window), Qt.DockWidgetArea
    window.add_dock("objects", "Objects", objects, sides.LeftDockWidgetArea)
    dock = window.add_dock("inspector", "Inspector", Inspector(window), sides.RightDockWidgetArea)
    objects.view.clicked.connect(dock.raise_)
