import json

import pytest

from planner import Plan


def place(window):
    view = window.map.current_frame().view
    return (*view.to_world(view.width / 2, view.height / 2), view.scale)


def test_a_notice_leaves_the_map_where_it_is_and_can_be_dismissed(qtbot, window):
    def seen():
        qtbot.wait(20)
        return window.map.mapToGlobal(window.map.to_widget((50, 50))), place(window)

    before = seen()
    window.document.show_plan(Plan(routes=[], finish_time=None, reason="Walled in. " * 30))
    assert seen() == before
    assert window.notice.isVisible()
    assert window.notice.label.height() >= window.notice.label.heightForWidth(
        window.notice.label.width()
    )
    window.notice.dismiss.click()
    window.notice.say("Walled in. " * 30, "plan")
    assert not window.notice.isVisible()
    window.notice.say("Too far.", "plan")
    assert window.notice.isVisible()


def test_the_view_is_resumed_even_while_the_window_is_still_being_laid_out(
    qtbot, window, scenario, stored_states
):
    window.map.zoom(3)
    window.map.box.translateBy((7, -9))
    before, states = place(window), json.loads(json.dumps(stored_states()))
    window.document.open(scenario)
    window.resume.restore(states)
    window.resize(window.width() + 150, window.height() + 200)
    qtbot.wait(20)
    assert place(window) == pytest.approx(before)


def test_a_fitted_view_is_resumed_as_fitted(qtbot, window, stored_states):
    states, scale = stored_states(), place(window)[2]
    window.map.zoom(3)
    window.resume.restore(states)
    assert place(window)[2] == pytest.approx(scale)


@pytest.mark.parametrize("scale", [0, -1, 1e300, 1e-300, float("nan"), "big"])
def test_a_damaged_view_is_ignored(window, scale):
    before = place(window)
    window.resume.restore({"map": [50, 50, scale]})
    assert place(window) == before
