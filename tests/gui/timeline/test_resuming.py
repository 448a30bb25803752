import json


def test_the_cursor_the_zoom_and_the_order_come_back(
    window, scenario, plan, timeline, stored_states
):
    backwards, sort = scenario.replace(targets=scenario.targets[::-1]), "timeline.sort"
    window.playback.seek(80)
    timeline.axis.show(20, 10)
    window.commands[sort].trigger()
    kept = json.dumps(stored_states())
    window.commands[sort].trigger()
    window.document.open(backwards)
    window.document.show_plan(plan)
    window.resume.restore(json.loads(kept))
    assert (window.playback.time, timeline.axis.begin, timeline.axis.end) == (80, 20, 30)
    assert window.commands[sort].isChecked()
    assert [row.name for row in timeline.rows.rows] == ["drone", "buoy", "boat"]


def test_a_damaged_state_is_passed_over(window, timeline):
    window.resume.restore({"time": float("nan"), "timeline": [[float("nan"), 5], False]})
    assert (window.playback.time, timeline.axis.begin, timeline.axis.end) == (0, 0, 100)
