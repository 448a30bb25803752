"""The window takes up the settings and the autosaved copy that the window of bed68ac wrote.

The tests look at what a user would, through Qt, so that they hold however `gui` is arranged.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PyQt6.QtCore import QSettings, Qt, QTimer
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QDockWidget, QFileDialog, QMenu, QMessageBox, QSpinBox, QWidget

import planner
from gui.app import build_window

HERE = Path(__file__).resolve().parent
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses the XDG folders")


@pytest.fixture
def window(qtbot, tmp_path, monkeypatch):
    """A window on the released settings, which have Auto-solve off."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    file = shutil.copy(HERE / "chronotour.conf", tmp_path)
    scenario = planner.load_scenario(HERE.parent / "samples" / "background-v1.json")
    window = build_window(scenario, QSettings(str(file), QSettings.Format.IniFormat))
    window.show()
    qtbot.waitExposed(window)
    yield window
    window.leave_guards.clear()  # nobody is there to answer a prompt
    window.close()
    window.deleteLater()
    qtbot.wait(1)


def label(item):
    return item.text().replace("&", "")


def action(window, text):
    return next(each for each in window.findChildren(QAction) if label(each) == text)


def test_the_switches_and_the_theme_are_kept(window):
    checked = [action(window, text).isChecked() for text in ("Auto-solve", "Snap", "Dark")]
    assert checked == [False, False, True]


def test_the_solver_and_its_options_are_kept(window):
    named = {each.accessibleName(): each for each in window.findChildren(QWidget)}
    assert named["Solver"].currentText() == "TPBS"
    assert named["Time limit"].value() == 42.5
    assert not named["Repair"].isChecked()
    seed_and_iterations = {1234, 5678}
    assert seed_and_iterations <= {box.value() for box in window.findChildren(QSpinBox)}


def test_the_layout_is_kept(window):
    docks = {dock.windowTitle(): dock for dock in window.findChildren(QDockWidget)}
    assert docks["Objects"].isHidden()
    assert window.dockWidgetArea(docks["Timeline"]) == Qt.DockWidgetArea.TopDockWidgetArea
    assert window.dockWidgetArea(docks["Checks"]) == Qt.DockWidgetArea.LeftDockWidgetArea
    assert window.height() == 640


def test_the_recent_files_and_the_last_folder_are_kept(window, monkeypatch):
    (menu,) = [each for each in window.findChildren(QMenu) if "recent" in each.title()]
    menu.aboutToShow.emit()
    recent = [Path(each.statusTip()) for each in menu.actions()[:2]]
    assert recent == [Path("/charts/bay.json"), Path("/charts/sound.json")]

    folders = []

    def cancel(parent, title, folder, *_):
        folders.append(Path(folder))
        return "", ""

    monkeypatch.setattr(QFileDialog, "getOpenFileName", cancel)
    action(window, "Open…").trigger()
    assert folders == [Path("/")]


@on_linux
def test_an_autosaved_copy_is_recovered(window, tmp_path):
    shutil.copytree(HERE / "autosave", tmp_path / "chronotour" / "autosave")

    def answer():
        for box in window.findChildren(QMessageBox):
            recover = [button for button in box.buttons() if label(button) == "Recover"]
            recover[0].click() if recover else box.reject()

    timer = QTimer(interval=5, timeout=answer)
    timer.start()
    window.launched.emit()
    timer.stop()
    assert window.document.scenario.fingerprint == "feb2db4ca01243a4"
    assert window.document.path == Path("/charts/bay.json")


@on_linux
def test_the_settings_are_looked_for_in_the_same_place(tmp_path):
    program = (
        "import os, gui.app\n"
        "def tell(scenario, settings): print(settings.fileName(), flush=True); os._exit(0)\n"
        "gui.app.build_window = tell\n"
        "gui.app.run(None)"
    )
    result = subprocess.run(
        [sys.executable, "-c", program],
        cwd=HERE.parents[1],
        env={**os.environ, "XDG_CONFIG_HOME": str(tmp_path)},
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert result.stdout.strip() == str(tmp_path / "chronotour" / "chronotour.conf"), result.stderr
