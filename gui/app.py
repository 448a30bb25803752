"""Starting the window."""

import gc
import signal
import sys
from importlib import import_module
from pathlib import Path

from PyQt6.QtCore import QSettings, QSize, QTimer
from PyQt6.QtGui import QIcon
from PyQt6.QtWidgets import QApplication

import planner
from gui.files.opening import open_scenario
from gui.importing.feature import import_files, is_for_import
from gui.kit.resources import asset_path
from gui.shell.errors import ErrorReporter
from gui.shell.main_window import MainWindow

# Each of these modules has `install(window)`. They are installed in this order.
FEATURES = (
    "gui.files.opening",
    "gui.importing.feature",
    "gui.files.saving",
    "gui.files.recent",
    "gui.files.dropping",
    "gui.files.autosave",
    "gui.files.exporting",
    "gui.editing.feature",
    "gui.view.menu",
    "gui.view.geo",
    "gui.background.controls",
    "gui.panels.docks",
    "gui.panels.random_dialog",
    "gui.spacetime.switch",
    "gui.timeline.transport",
    "gui.timeline.panel",
    "gui.solving.controls",
    "gui.inspection.feature",
    "gui.inspection.plan_files",
    "gui.solving.panel",
    "gui.solving.model_export",
    "gui.shell.help",
    "gui.shell.layout_memory",
)


def build_window(scenario: planner.Scenario, settings: QSettings) -> MainWindow:
    """Make the window with all its features. Nothing runs in the background yet."""
    window = MainWindow(scenario, settings)
    for name in FEATURES:
        import_module(name).install(window)
    window.assembled.emit()
    return window


def run(path: Path | None) -> int:
    """Show the window on a scenario file, or on the first example, until it is closed."""
    app = QApplication(sys.argv[:1])
    app.setApplicationName("Chronotour")
    app.setStyle("Fusion")
    app.setWindowIcon(QIcon(str(asset_path("icon.svg"))))
    # A frame gives up the GIL many times, and by default a solver may then keep it for 5 ms.
    sys.setswitchinterval(0.0005)
    gc.freeze()  # or each full collection walks every imported module, and drops frames
    example = planner.load_scenario(planner.example_paths()[0])
    window = build_window(example, QSettings("chronotour", "chronotour"))
    ErrorReporter(window).take_over()
    if screen := window.screen():  # leave room for the title bar
        window.resize(window.size().boundedTo(screen.availableSize() - QSize(0, 32)))
    window.show()
    if path is not None and is_for_import(path):
        import_files(window, [path])
    elif path is not None:
        open_scenario(window, path)
    window.solving.kernels.prepare_all()
    QTimer.singleShot(0, window.launched.emit)

    signal.signal(signal.SIGINT, lambda *_: window.close())
    heartbeat = QTimer(window)  # Python handles Ctrl-C only while it runs some code of its own
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start(200)
    return app.exec()
