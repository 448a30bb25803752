import random

import pytest
from PyQt6.QtCore import Qt

Key, Modifier = Qt.Key, Qt.KeyboardModifier
PLAIN = [Key.Key_V, Key.Key_V, Key.Key_T, Key.Key_O, Key.Key_A, Key.Key_Return, Key.Key_Escape]
EDITS = [Key.Key_Backspace, Key.Key_Delete, Key.Key_Left, Key.Key_Up]
WITH_CTRL = [Key.Key_A, Key.Key_C, Key.Key_X, Key.Key_V, Key.Key_D, Key.Key_Z, Key.Key_Y]
HELD = [Modifier.NoModifier] * 4 + [Modifier.ShiftModifier, Modifier.ControlModifier]


@pytest.mark.parametrize("seed", range(4))
def test_any_run_of_edits_undone_restores_the_start(window, scenario, mouse, press, seed):
    rng, document = random.Random(seed), window.document
    window.map.setUpdatesEnabled(False)

    def anywhere():
        return rng.uniform(-2, 102), rng.uniform(-2, 102)

    def something():
        frame = window.map.current_frame()
        handles = [frame.view.to_world(*each.pixel(frame)) for each in mouse.select.handles()]
        marks = [tuple(each) for each in frame.tracks.targets.at(frame.time).tolist()]
        return rng.choice([*handles, *marks, (80, 70), anywhere()])

    def drag():
        mouse.drag(something(), anywhere(), anywhere(), keys=rng.choice(HELD))

    gestures = [
        *[drag] * 4,
        lambda: mouse.click(something(), anywhere()),
        lambda: mouse.double_click(something()),
        lambda: press(rng.choice(PLAIN)),
        lambda: press(rng.choice(EDITS)),
        lambda: press(rng.choice(WITH_CTRL), Modifier.ControlModifier),
        lambda: window.playback.seek(rng.choice([0, rng.uniform(0, 100)])),
    ]
    for _ in range(70):
        rng.choice(gestures)()
    stack, end = document.undo_stack, document.scenario
    steps = stack.index()
    assert steps > 5
    stack.setIndex(0)
    assert document.scenario == scenario
    stack.setIndex(steps)
    assert document.scenario == end
