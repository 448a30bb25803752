import pytest
from PyQt6.QtCore import QPoint, QPointF

from planner import Obstacle

CRATE = Obstacle(id="crate", polygon=[(26, 5), (34, 5), (34, 15), (26, 15)])  # hit from 4 to 6


def is_red(strip, point):
    colour = strip.grab().toImage().pixelColor(point)
    return colour.red() > 190 and max(colour.green(), colour.blue()) < 125


@pytest.fixture
def edit(window, plan, scenario):
    """Show the plan, and return a function that changes the scenario under it."""
    window.document.show_plan(plan)
    return lambda **changes: window.document.edit(scenario.replace(**changes), "Edit")


def test_a_collision_is_red_and_a_click_goes_to_it(qtbot, window, timeline, edit, at, click):
    point = at("drone", 5, "agents")
    assert not is_red(timeline.rows, point)
    edit(obstacles=[CRATE])
    qtbot.waitUntil(lambda: is_red(timeline.rows, point))
    assert is_red(timeline.ruler, QPoint(point.x(), 21))
    assert timeline.ruler.headline() == "Out of date · 1 fault"
    click(point)
    assert window.playback.time == pytest.approx(4, abs=1e-3)
    assert window.document.selection == {("obstacles", "crate")}


def test_dragging_a_window_off_its_visit_marks_it(qtbot, timeline, edit, at, drag):
    drag(at("buoy", 30), at("buoy", 50))
    qtbot.waitUntil(lambda: is_red(timeline.rows, at("buoy", 10)))


def test_a_missed_target_is_outlined_and_hides_no_other_mark(qtbot, scenario, timeline, edit, at):
    edit(targets=[*scenario.targets, scenario.targets[0].replace(id="new")])
    qtbot.waitUntil(lambda: is_red(timeline.rows, at("new", 30) - QPoint(0, 7)))
    assert not is_red(timeline.ruler, QPoint(at("new", 30).x(), 21))


def test_a_violation_without_a_time_is_counted(qtbot, window, plan, timeline):
    window.document.show_plan(plan.replace(lower_bound=90))
    qtbot.waitUntil(lambda: timeline.ruler.headline() == "Invalid · 1 fault")


def test_hidden_spans_follow_the_obstacles(qtbot, timeline, edit, at):
    edit(obstacles=[Obstacle(id="fog", polygon=[(40, 60), (60, 60), (60, 68), (40, 68)])])
    point = QPointF(at("boat", 55))
    qtbot.waitUntil(lambda: "Covered by an obstacle from 50" in timeline.rows.describe(point))
    edit(obstacles=[])
    qtbot.waitUntil(lambda: timeline.rows.describe(point) == "Moving from 0 to 100")


def test_the_plot_reads_clearance_and_speed_at_the_cursor(qtbot, window, timeline, edit):
    edit(obstacles=[CRATE])
    window.playback.seek(2)
    qtbot.waitUntil(lambda: timeline.plot.readouts() == ["8.0", "4.00"])
    window.playback.seek(70)
    assert timeline.plot.readouts() == ["–", "–"]
    assert timeline.plot.width() == timeline.ruler.width() == timeline.rows.width()


def test_selecting_one_of_several_agents_plots_it_alone(
    window, scenario, plan, timeline, click, at
):
    window.document.open(
        scenario.replace(agents=[*scenario.agents, scenario.agents[0].replace(id="idle")])
    )
    idle = plan.routes[0].replace(agent="idle", visits=[], trajectory=[(0, 10, 10)])
    window.document.show_plan(plan.replace(routes=[*plan.routes, idle]))
    assert len(timeline.plot.routes) == 2
    click(QPoint(40, at("idle", 0, "agents").y()))
    assert timeline.plot.routes == [idle]


def test_rows_sort_by_visit_with_missed_targets_first(window, scenario, timeline, edit):
    edit(targets=[*scenario.targets[::-1], scenario.targets[0].replace(id="new")])
    window.commands["timeline.sort"].trigger()
    assert [row.key.id for row in timeline.rows.rows] == ["drone", "new", "buoy", "boat"]
