"""The tutorial, from an empty scene to an exported plan, on a real X display."""

import os
import shutil
import subprocess
import sys

import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QFileDialog

import planner
from gui.spacetime.volume_view import VolumeView
from gui.timeline.panel import Timeline
from gui.timeline.window_edits import set_windows

Key, LEFT, CTRL = Qt.Key, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier
ON_DISPLAY = os.environ.get("QT_QPA_PLATFORM") == "xcb"


@pytest.mark.skipif(ON_DISPLAY or not shutil.which("xvfb-run"), reason="needs Xvfb")
def test_the_tutorial_under_xvfb():
    # A process has one Qt platform, and the other tests use the offscreen one.
    command = ["xvfb-run", "-a", "-s", "-screen 0 1600x1200x24", sys.executable, "-m", "pytest"]
    result = subprocess.run(
        [*command, f"{__file__}::test_the_tutorial"],
        env={**os.environ, "QT_QPA_PLATFORM": "xcb"},
        capture_output=True,
        text=True,
        timeout=240,
    )
    assert "1 passed" in result.stdout, result.stdout + result.stderr


@pytest.mark.skipif(not ON_DISPLAY, reason="test_the_tutorial_under_xvfb runs it")
def test_the_tutorial(ready_window, qtbot, mouse, press, monkeypatch, tmp_path, solving):
    window, document = ready_window, ready_window.document
    qtbot.waitUntil(window.isActiveWindow)
    document.open(document.scenario.replace(targets=[], obstacles=[]))

    press(Key.Key_T)
    for path in [[(20, 80), (40, 90)], [(80, 80), (80, 60)], [(90, 20), (70, 20)]]:
        mouse.click(*path)
        press(Key.Key_Return)
    for target in document.scenario.targets:
        set_windows(document, target.id, [(10, 95)], "Set windows", None)
    press(Key.Key_O)
    for corners in [[(10, 40), (30, 50)], [(40, 55), (50, 70)]]:
        mouse.drag(*corners)
        mouse.pull("arrow", (2, 0))
    assert len(document.scenario.targets) == 3
    assert [bool(obstacle.path) for obstacle in document.scenario.obstacles] == [True, True]

    press(Key.Key_F5)
    qtbot.waitUntil(lambda: solving.state == "idle", timeout=30_000)
    assert document.plan.routes, document.plan.reason
    assert len(document.plan.routes[0].visits) == 3

    timeline = window.findChild(Timeline)
    qtbot.mouseClick(timeline.ruler, LEFT, pos=QPoint(round(timeline.axis.x(30)), 8))
    assert window.playback.time == pytest.approx(30, abs=0.5)
    press(Key.Key_C)
    assert {key.kind for key in document.selection} == {"obstacles"}

    path = tmp_path / "plan.json"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    press(Key.Key_E, CTRL)
    qtbot.waitUntil(path.exists)
    assert not planner.verify(document.scenario, planner.load_plan(path))

    press(Key.Key_2)
    qtbot.wait(300)
    picture = window.findChild(VolumeView).grab().toImage()
    across, down = range(0, picture.width(), 3), range(0, picture.height(), 3)
    assert len({picture.pixel(x, y) for x in across for y in down}) > 100
