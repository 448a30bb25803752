import threading

import numpy as np
import pytest
from PyQt6.QtCore import QSettings, Qt
from PyQt6.QtWidgets import QDockWidget, QMessageBox

import planner
from gui.app import build_window
from gui.inspection.panel import ChecksPanel
from gui.solving.controller import SolveController
from gui.solving.controls import AUTO_KEY
from planner import Agent, Obstacle, Plan, Route, Scenario, Target, Visit


@pytest.fixture
def scenario():
    """A buoy 40 east of the depot, a boat that sails north, and a rock clear of both."""
    return Scenario(
        name="Small",
        workspace=(0, 0, 100, 100),
        horizon=100,
        agents=[Agent(id="drone", start=(10, 10), max_speed=4)],
        targets=[
            Target(id="buoy", path=[(0, 50, 10)], windows=[(5, 60)]),
            Target(id="boat", path=[(0, 50, 20), (100, 50, 100)]),
        ],
        obstacles=[Obstacle(id="rock", polygon=[(70, 60), (90, 60), (90, 80), (70, 80)])],
    )


@pytest.fixture
def plan():
    """A valid plan for `scenario`: the buoy at 10, the boat at 25, and home at 40."""
    route = Route(
        agent="drone",
        trajectory=[(0, 10, 10), (10, 50, 10), (25, 50, 40), (40, 10, 10)],
        visits=[Visit(target="buoy", time=10), Visit(target="boat", time=25)],
    )
    return Plan(routes=[route], finish_time=40, status="feasible")


@pytest.fixture
def circling():
    """A plane with a valid plan of 5,000 legs: once round (50, 50) to the left, at 30 from it.

    It starts below the centre. At time 10 it is at (80, 50), and meets the mast from 10 away.
    """
    limits = {"max_acceleration": 2, "turn_radius": 15, "min_speed": 3, "heading": 0}
    scenario = Scenario(
        workspace=(0, 0, 100, 100),
        horizon=100,
        agents=[Agent(id="plane", start=(50, 20), max_speed=5, **limits)],
        targets=[Target(id="mast", path=[(0, 70, 50)], range=14, service=1)],
    )
    times = np.linspace(0, 40, 5001)
    angles = times * np.pi / 20
    rows = np.column_stack([times, 50 + 30 * np.sin(angles), 50 - 30 * np.cos(angles)])
    visit = Visit(target="mast", time=10, position=(70, 50))
    route = Route(agent="plane", trajectory=rows.tolist(), visits=[visit])
    return scenario, Plan(routes=[route], finish_time=40)


@pytest.fixture
def settings(tmp_path, monkeypatch):
    """Settings and standard folders that are not the user's, with Auto-solve off."""
    for kind in ("CONFIG", "DATA", "STATE"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(tmp_path / kind.lower()))
    settings = QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat)
    settings.setValue(AUTO_KEY, False)
    return settings


@pytest.fixture
def window(qtbot, scenario, settings):
    """The whole window, shown and active, on `scenario`. It must leave no thread behind."""
    threads = set(threading.enumerate())
    window = build_window(scenario, settings)
    window.show()
    window.activateWindow()
    qtbot.waitExposed(window)
    qtbot.wait(1)
    yield window
    window.leave_guards.clear()  # nobody is there to answer a prompt
    window.close()
    window.deleteLater()
    qtbot.wait(1)
    left = set(threading.enumerate()) - threads
    for thread in left:
        thread.join(2)
    assert not [thread for thread in left if thread.is_alive()]


@pytest.fixture
def solving(window):
    """The window's controller of solves."""
    return window.findChild(SolveController)


@pytest.fixture
def ready_window(window, solving):
    """`window`, with the default solver compiled, so that a solve starts at once."""
    planner.prepare()
    solving.kernels.ready.add(planner.DEFAULT_SOLVER)
    return window


@pytest.fixture
def stored_states(window):
    """Return what would be stored now, to bring back with the file."""
    return lambda: {name: each.for_json() for name, each in window.resume.snapshots().items()}


@pytest.fixture
def press(qtbot, window):
    """Press a key over the map."""
    return lambda key, modifier=Qt.KeyboardModifier.NoModifier: qtbot.keyClick(
        window.map, key, modifier
    )


@pytest.fixture
def message(window):
    """Return the message box that is open over the window."""

    def find():
        (box,) = [box for box in window.findChildren(QMessageBox) if box.isVisible()]
        return box

    return find


@pytest.fixture
def blocked(scenario):
    """`scenario` with a wall that `plan` is inside from time 5 to 7.5."""
    wall = Obstacle(id="<b>wall", polygon=[(30, 2), (40, 2), (40, 16), (30, 16)])
    return scenario.replace(obstacles=(*scenario.obstacles, wall))


@pytest.fixture
def checks_panel(qtbot, window, plan):
    """The Checks panel in front, with `plan` shown."""
    window.findChild(QDockWidget, "problems").raise_()
    panel = window.findChild(ChecksPanel)
    window.document.show_plan(plan)
    qtbot.waitUntil(lambda: panel.headline.text() == "The plan is valid")
    return panel
