import pytest

from planner import Geo, Units


def box(page, name):
    return page.fields[name].editor.box


def times(part):
    return [row[0] for row in part.path]


def test_speed_and_start_time_retime_a_target_in_one_step_each(window, page, enter):
    boat = page("targets", "boat")
    assert (box(boat, "speed").text(), box(boat, "start_time").text()) == ("0.8", "0")
    enter(box(boat, "speed"), "2")
    enter(box(boat, "start_time"), "15")
    assert window.document.scenario.targets[1].path == ((15, 50, 20), (55, 50, 100))
    assert window.document.undo_stack.count() == 2
    assert not box(page("targets", "buoy"), "speed").isVisible()


def test_several_obstacles_get_one_speed(window, scenario, page, enter):
    rock = scenario.obstacles[0]
    rafts = [rock.replace(id=str(far), path=[(0, 0, 0), (5, far, 0)]) for far in (10, 20)]
    window.document.open(scenario.replace(obstacles=rafts))
    enter(box(page("obstacles", "10", "20"), "speed"), "1")
    assert list(map(times, window.document.scenario.obstacles)) == [[0, 10], [0, 20]]


@pytest.mark.parametrize(
    ("start", "remark"),
    [
        ("-30", "It stops at 70."),
        ("30", "It stops at 130, past the horizon of 100."),
        ("100", "It never moves before the horizon, 100. Start it earlier."),
        ("-100", "It has stopped by time 0. Start it later."),
    ],
)
def test_a_path_may_leave_the_horizon_and_says_so(window, page, enter, start, remark):
    boat = page("targets", "boat")
    enter(box(boat, "start_time"), start)
    assert boat.fields["ending"].editor.label.text() == remark
    assert window.document.scenario.horizon == 100


def test_a_geographic_scene_takes_knots_and_clock_times(window, scenario, page, enter):
    geo, units = Geo(start_time="2024-05-31T14:00:00Z"), Units(length="m", time="s")
    window.document.open(scenario.replace(geo=geo, units=units))
    boat = page("targets", "boat")
    enter(box(boat, "speed"), "36 kn")
    enter(box(boat, "start_time"), "2024-05-31 14:01")
    assert times(window.document.scenario.targets[1]) == pytest.approx([60, 60 + 80 / 18.52])


def test_a_typed_time_shifts_the_later_rows(window, scenario, page, type_cell):
    boat = scenario.targets[1].replace(path=[(0, 1, 1), (10, 2, 2), (20, 3, 3), (25, 4, 4)])
    window.document.open(scenario.replace(targets=[boat]))
    target = page("targets", "boat")
    type_cell(target.fields["path"].editor.table, 1, 0, "40")
    assert times(window.document.scenario.targets[0]) == [0, 40, 50, 55]
    type_cell(target.fields["path"].editor.table, 2, 0, "40")
    assert "type a time above 40" in target.reasons["path"].text()
    assert times(window.document.scenario.targets[0]) == [0, 40, 50, 55]
