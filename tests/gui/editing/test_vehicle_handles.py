import pytest
from PyQt6.QtCore import Qt

from gui.document.keys import PartKey
from gui.editing.edits import copies, solvable
from planner import Target

CTRL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def steered(window, scenario, mouse):
    """The drone has a turn radius, starts at (30, 70), and is selected."""
    drone = scenario.agents[0].replace(start=(30, 70), turn_radius=5)
    window.document.open(scenario.replace(agents=[drone]))
    window.document.select([PartKey("agents", "drone")])


def test_a_point_has_no_heading_to_drag(window, mouse):
    mouse.click((10, 10))
    assert [handle.kind for handle in mouse.select.handles()] == ["end"]


def test_a_heading_snaps_and_one_drag_is_one_step(window, mouse, part, steered):
    mouse.drag(mouse.handle("heading"), (50, 72), (40, 80), (31, 90))
    assert (part("drone").heading, window.document.undo_stack.count()) == (90, 1)
    assert mouse.handle("heading")[0] == pytest.approx(30)
    mouse.drag(mouse.handle("heading"), (50, 68), keys=CTRL)
    assert part("drone").heading == pytest.approx(354.3, abs=0.2)
    mouse.drag(mouse.handle("heading"), (31, 70))
    assert part("drone").heading is None


def test_the_end_heading_is_held_by_its_tail(window, mouse, part, steered):
    mouse.drag(mouse.handle("end_heading"), (10, 70))
    assert (part("drone").heading, part("drone").end_heading) == (None, 0)
    mouse.double_click(mouse.handle("end_heading"))
    assert part("drone").end_heading is None
    assert window.document.undo_stack.undoText() == "Remove end heading"


def test_a_range_is_pulled_out_and_dropped_again(window, mouse, part):
    mouse.click((50, 10))
    mouse.drag(mouse.handle("range"), (45, 15), (50, 22.1))
    assert (part("buoy").range, window.document.undo_stack.count()) == (12, 1)
    x, y = mouse.handle("range")
    assert abs(complex(x - 50, y - 10)) == pytest.approx(12)
    mouse.drag((x, y), (51, 10))
    assert window.document.scenario.version == 1


def test_a_heading_with_no_room_to_turn_is_pointed_out(window, mouse, part, steered, warning):
    mouse.drag((30, 70), (3, 70))
    mouse.drag(mouse.handle("heading"), (0, 76))  # 120°, which needs 0.67
    assert (part("drone").heading, warning()) == (120, "")
    mouse.drag(mouse.handle("heading"), (-2, 70))
    assert "no room to turn" in warning()


def test_copies_keep_limits_and_ranges(circling):
    scenario, _ = circling
    parts = copies.from_text(copies.to_text([*scenario.agents, *scenario.targets]))
    _, (plane, mast) = copies.paste(scenario, parts, (5, 5))
    assert plane.replace(id="plane", start=(50, 20)) == scenario.agents[0]
    assert mast.range == 14


@pytest.mark.parametrize(("place", "gap"), [((80, 70), 10), ((-6, 50), 6)])
def test_a_target_out_of_bounds_is_no_trouble_within_its_range(scenario, place, gap):
    near, far = (Target(id="t", path=[(0, *place)], range=gap + more) for more in (1, -1))
    assert solvable.trouble(scenario, near) == ""
    assert "never" in solvable.trouble(scenario, far)


def test_the_horizon_leaves_a_vehicle_time_to_brake_and_turn(scenario):
    drawn = Target(id="t", path=[(0, 50, 10)])
    point = scenario.replace(targets=[drawn], horizon=35)
    assert solvable.with_enough_time(point, drawn).horizon == 35
    for limit in ({"max_acceleration": 0.2}, {"turn_radius": 8}):
        slow = point.replace(agents=[point.agents[0].replace(**limit)])
        assert solvable.with_enough_time(slow, drawn).horizon > 40
