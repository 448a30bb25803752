import math

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor

from gui.document.events import events
from gui.document.keys import PartKey
from gui.solving.summary import plan_summary
from planner import Agent, Obstacle, Route

LEFT = Qt.MouseButton.LeftButton


def click(qtbot, checks_panel, text):
    (item,) = checks_panel.list.findItems(text, Qt.MatchFlag.MatchContains)
    qtbot.mouseClick(
        checks_panel.list.viewport(), LEFT, pos=checks_panel.list.visualItemRect(item).center()
    )


def colour_at(window, point):
    return window.map.viewport().grab().toImage().pixelColor(window.map.to_widget(point).toPoint())


def is_red(colour):
    return colour.red() > colour.green() + 30 and colour.red() > colour.blue() + 30


@pytest.fixture
def broken(qtbot, window, checks_panel, blocked):
    window.document.edit(blocked, "Add a wall")
    qtbot.waitUntil(lambda: checks_panel.headline.text() == "Out of date: 1 violation")


def test_an_edit_marks_the_plan_out_of_date_and_undo_clears_it(
    qtbot, window, checks_panel, plan, broken
):
    assert window.document.plan is plan
    assert "Out of date" in plan_summary(window.document)
    window.document.undo_stack.undo()
    qtbot.waitUntil(lambda: checks_panel.headline.text() == "The plan is valid")


def test_a_harmless_edit_leaves_the_plan_valid_but_old(qtbot, window, checks_panel, scenario):
    window.document.edit(scenario.replace(horizon=90), "Shorten")
    qtbot.waitUntil(lambda: checks_panel.headline.text() == "Out of date: still valid")


def test_the_colliding_stretch_is_red_on_the_map(window, broken):
    assert colour_at(window, (38, 10)) == QColor(window.theme.colours.violation)
    assert not is_red(colour_at(window, (45, 10)))


def test_a_click_in_the_list_goes_to_the_collision(qtbot, window, checks_panel, broken):
    assert not is_red(colour_at(window, (38, 4)))
    click(qtbot, checks_panel, "inside obstacle '<b>wall'")
    assert window.playback.time == pytest.approx(5, abs=1e-3)
    assert window.document.selection == {PartKey("obstacles", "<b>wall")}
    window.document.select([])
    assert is_red(colour_at(window, (38, 4)))


def test_a_click_on_a_cross_goes_to_the_collision(qtbot, window, broken):
    qtbot.mouseClick(window.map.viewport(), LEFT, pos=window.map.to_widget((30, 10)).toPoint())
    qtbot.waitUntil(lambda: window.playback.time == pytest.approx(5, abs=1e-3))
    assert window.document.selection == {PartKey("obstacles", "<b>wall")}


def test_going_to_a_finding_brings_it_into_view(qtbot, window, checks_panel, broken):
    window.map.zoom(20)
    click(qtbot, checks_panel, "inside obstacle")
    assert window.map.viewport().rect().contains(window.map.to_widget((30, 10)).toPoint())


def test_c_steps_through_the_closest_calls(window, checks_panel, scenario, press):
    buoy = Obstacle(id="reef", polygon=[(30, 8), (28, 2), (32, 2)])
    window.document.edit(scenario.replace(obstacles=(*scenario.obstacles, buoy)), "Add a reef")
    seen = []
    for _ in range(3):
        press(Qt.Key.Key_C)
        seen.append((round(window.playback.time, 6), *(k.id for k in window.document.selection)))
    assert seen == [(5, "reef"), (25, "rock"), (5, "reef")]


def test_the_closest_call_is_one_click_and_has_its_line(qtbot, window, checks_panel):
    click(qtbot, checks_panel, f"{math.hypot(20, 20):.3g} from rock")
    assert window.playback.time == pytest.approx(25)
    window.document.select([])
    with_line = window.map.grab().toImage()
    qtbot.mouseClick(checks_panel.nearest, LEFT, pos=checks_panel.nearest.rect().center() / 2)
    assert not window.commands["plan.nearest"].isChecked()
    assert window.map.grab().toImage() != with_line


def test_s_shows_where_flying_straight_collides(qtbot, window, checks_panel, blocked, plan, press):
    (route,) = plan.routes
    rows = [(0, 10, 10), (4, 29, 1), (8, 41, 1), *route.trajectory[1:]]
    window.document.open(blocked.replace(agents=[blocked.agents[0].replace(max_speed=9)]))
    window.document.show_plan(plan.replace(routes=[route.replace(trajectory=rows)]))
    qtbot.waitUntil(lambda: checks_panel.headline.text() == "The plan is valid")
    assert not is_red(colour_at(window, (38, 10)))
    press(Qt.Key.Key_S)
    assert is_red(colour_at(window, (38, 10)))
    click(qtbot, checks_panel, "Would hit <b>wall")
    assert window.playback.time == pytest.approx(5, abs=1e-3)


def test_events_name_each_kind_in_time_order(window, blocked, plan):
    buoy, boat = blocked.targets
    window.document.open(blocked.replace(targets=(buoy.replace(windows=[(0, 1)]), boat)))
    window.document.show_plan(plan)
    found = events(window.document)
    assert [(round(event.time), event.kind, event.keys[0].id) for event in found] == [
        (5, "collision", "<b>wall"),
        (10, "missed", "buoy"),
        (25, "visit", "boat"),
        (25, "closest", "rock"),
    ]
    assert events(window.document) is found


def test_two_agents_that_pass_are_a_closest_call(qtbot, window, checks_panel, scenario, plan):
    tug = Agent(id="tug", start=(30, 30), end=(30, 30), max_speed=9, radius=1)
    route = Route(agent="tug", trajectory=[(0, 30, 30), (5, 30, 14), (10, 30, 30)])
    window.document.edit(scenario.replace(agents=(*scenario.agents, tug)), "Add a tug")
    window.document.show_plan(plan.replace(routes=(*plan.routes, route)))
    window.checker.refresh()
    click(qtbot, checks_panel, "drone: 3 from tug")
    assert window.playback.time == pytest.approx(5)
    assert window.document.selection == {("agents", "drone"), ("agents", "tug")}
