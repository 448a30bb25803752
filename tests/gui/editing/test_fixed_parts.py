"""Only its arrow sets a fixed part in motion, wherever the time cursor is."""

import pytest
from PyQt6.QtCore import Qt

ROCK, BUOY = (76, 66), (50, 10)


@pytest.fixture(autouse=True)
def later(window):
    window.playback.seek(25)


@pytest.mark.parametrize("path", [None, [(5, 0, 0)], [(0, 0, 0), (60, 0, 0)]])
def test_a_dragged_wall_stays_fixed(window, scenario, mouse, part, path):
    window.document.edit(scenario.replace(obstacles=[part("rock").replace(path=path)]), "Edit")
    mouse.hover(ROCK)
    assert window.hint.text().startswith("Drag to move rock.")
    mouse.drag(ROCK, (76, 36))
    assert part("rock").motion.is_still
    assert part("rock").shape.bounds == (70, 30, 90, 50)


@pytest.mark.parametrize("times", [[0], [5], [0, 60]])
def test_a_dragged_buoy_stays_fixed(window, scenario, mouse, part, times):
    buoy = part("buoy").replace(path=[(time, *BUOY) for time in times])
    window.document.edit(scenario.replace(targets=[buoy]), "Edit")
    mouse.drag(BUOY, (30, 30))
    assert part("buoy").path == tuple((time, 30, 30) for time in times)


@pytest.mark.parametrize("handle", ["corner", "midpoint", "resize", "rotate"])
def test_a_wall_that_is_moved_and_reshaped_stays_fixed(mouse, press, part, handle):
    mouse.drag(ROCK, (76, 56))
    press(Qt.Key.Key_Left)
    before = part("rock")
    mouse.pull(handle, (-6, -4))
    assert part("rock") != before
    assert part("rock").path is None


@pytest.mark.parametrize(("name", "at"), [("rock", ROCK), ("buoy", BUOY)])
def test_the_arrow_sets_it_in_motion(mouse, part, name, at):
    mouse.click(at)
    mouse.drag(mouse.handle("arrow"), (30, 50))
    assert not part(name).motion.is_still
