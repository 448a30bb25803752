"""What a newcomer draws is still moving when it is met."""

import numpy as np
import pytest
from PyQt6.QtCore import Qt

import planner
from gui.editing.speed_box import SpeedBox

Key = Qt.Key


@pytest.fixture
def type_speed(qtbot, window):
    def enter(text):
        field = window.findChild(SpeedBox).field
        field.selectAll()
        qtbot.keyClick(field, Key.Key_Delete)
        qtbot.keyClicks(field, text)
        qtbot.keyClick(field, Key.Key_Return)
        return field

    return enter


@pytest.mark.parametrize("count", [1, 3, 12])
def test_targets_drawn_on_a_new_scene_are_met_on_the_move(window, mouse, press, count):
    window.commands["file.new"].trigger()
    press(Key.Key_T)
    rng = np.random.default_rng(count)
    for _ in range(count):
        window.document.select([])  # or the next click might land on a handle
        start = rng.uniform((30, 30), (130, 70))
        mouse.click(tuple(start), tuple(start + rng.choice([-25, 25], 2)))
        press(Key.Key_Return)
    scenario = window.document.scenario
    (route,) = planner.solve(scenario, time_limit=5, max_iterations=20).routes
    stops = {target.id: target.path[-1][0] for target in scenario.targets}
    assert len(route.visits) == count
    assert all(visit.time < stops[visit.target] for visit in route.visits)


def test_a_path_lasts_until_the_horizon_which_stays_as_it_is(window, mouse, press, part):
    press(Key.Key_T)
    mouse.click((10, 40), (20, 40), (20, 70))
    press(Key.Key_Return)
    assert part("T1").path == ((0, 10, 40), (25, 20, 40), (100, 20, 70))
    assert window.document.scenario.horizon == 100


def test_a_long_path_is_travelled_at_half_the_agents_speed(window, mouse, press, part):
    press(Key.Key_T)
    mouse.click((10, 90), (90, 90), (90, 10), (30, 10))
    press(Key.Key_Return)
    assert [row[0] for row in part("T1").path] == [0, 40, 80, 110]
    assert window.document.scenario.horizon >= 110


@pytest.mark.parametrize(
    ("times", "extended"),
    [
        ([0, 10, 20], [0, 10, 20, 40]),  # there is time to go on at its pace
        ([0, 50, 100], [0, 25, 50, 100]),  # there is none, so it is timed afresh
        ([0, 90, 100], [0, 90, 100, 110]),  # its times were chosen, so they stay
    ],
)
def test_the_arrow_adds_a_leg(window, scenario, mouse, part, times, extended):
    boat = part("boat").replace(path=[(t, 30, y) for t, y in zip(times, (40, 50, 60), strict=True)])
    window.document.edit(scenario.replace(targets=[boat]), "Edit")
    mouse.click((30, 40))
    mouse.drag(mouse.handle("arrow"), (50, 60))
    assert [row[0] for row in part("boat").path] == extended


@pytest.mark.parametrize(("typed", "end"), [("", 100), ("auto", 100), ("0", 10), ("fast", 10)])
def test_an_emptied_speed_is_automatic_and_a_wrong_one_changes_nothing(
    mouse, press, part, type_speed, typed, end
):
    type_speed("2")
    assert type_speed(typed).text() == ("" if end == 100 else "2")
    press(Key.Key_T)
    mouse.click((10, 40))
    mouse.double_click((30, 40))
    assert part("T1").path[-1][0] == end
