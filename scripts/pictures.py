"""Retake the pictures in docs/pictures from the real window.

Run from the checkout: xvfb-run -a -s "-screen 0 1600x1000x24" python -m scripts.pictures
"""

import tempfile
from pathlib import Path

from PyQt6.QtCore import QSettings
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

import planner
from gui.app import build_window
from gui.shell.main_window import MainWindow
from gui.solving.controller import SolveController

FOLDER = Path(__file__).parents[1] / "docs" / "pictures"


def take(window: MainWindow, name: str, *commands: str) -> None:
    """Run some commands, and save what the window then shows."""
    for command in commands:
        window.commands[command].trigger()
    QTest.qWait(1000)
    window.grab().save(str(FOLDER / f"{name}.png"))


def main() -> None:
    app = QApplication([])
    app.setStyle("Fusion")
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        settings = QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat)
        window = build_window(planner.load_scenario(planner.example_paths()[0]), settings)
        window.resize(1440, 880)
        window.show()
        solving = window.findChild(SolveController)
        solving.start()
        while solving.state != "idle":
            QTest.qWait(100)
        window.playback.go_to(0.55 * window.playback.finish)
        take(window, "window", "theme.light")
        take(window, "space-time", "theme.dark", "view.3d")
        window.close()


if __name__ == "__main__":
    main()
