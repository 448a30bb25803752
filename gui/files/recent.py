"""The menu of files that were last opened or saved."""

from functools import partial
from pathlib import Path

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMenu

from gui.files.opening import open_scenario
from gui.shell.main_window import MainWindow

MOST_FILES = 9  # each has a digit for its key
_KEY = "files/recent"


def install(window: MainWindow) -> None:
    """Add Open recent."""
    menu = window.commands.menu("File/Recent", 20)
    menu.setTitle("Open &recent")
    menu.aboutToShow.connect(partial(_fill, window, menu))
    window.document.path_changed.connect(partial(_remember, window))


def _recent(window: MainWindow) -> list[str]:
    window.settings.sync()  # another window may have added some
    names = window.settings.value(_KEY) or []
    return [str(name) for name in names] if isinstance(names, list) else [str(names)]


def _remember(window: MainWindow) -> None:
    if path := window.document.path:
        names = dict.fromkeys([str(path.absolute()), *_recent(window)])
        window.settings.setValue(_KEY, list(names)[:MOST_FILES])


def _fill(window: MainWindow, menu: QMenu) -> None:
    menu.clear()
    paths = [Path(name) for name in _recent(window)]
    for number, path in enumerate(paths, start=1):
        label = f"{path.name} – {path.parent.name}".replace("&", "&&")
        action = QAction(f"&{number}  {label}", menu)
        action.setStatusTip(str(path))
        action.triggered.connect(lambda _, path=path: open_scenario(window, path))
        menu.addAction(action)
    menu.addSeparator()
    clear = QAction("&Clear the list" if paths else "No recent files", menu)
    clear.setEnabled(bool(paths))
    clear.triggered.connect(lambda: window.settings.remove(_KEY))
    menu.addAction(clear)
