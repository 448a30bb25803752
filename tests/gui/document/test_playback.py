from PyQt6.QtCore import Qt

from gui.document.overlay import Overlay
from planner import Route


def test_space_plays_and_pauses(qtbot, window, press):
    press(Qt.Key.Key_Space)
    qtbot.waitUntil(lambda: window.playback.time > 0)
    press(Qt.Key.Key_Space)
    assert not window.playback.playing


def test_playing_stops_when_the_plan_finishes(qtbot, window, plan):
    window.document.show_plan(plan)
    window.playback.speed = 200
    window.playback.play()
    qtbot.waitUntil(lambda: not window.playback.playing)
    assert window.playback.time == plan.finish_time


def test_the_cursor_stays_within_the_horizon(window, scenario):
    window.playback.seek(1e9)
    assert window.playback.time == scenario.horizon


def test_playing_runs_on_until_the_last_overlaid_run_finishes(window, plan):
    window.document.show_plan(plan)
    for end, finish in [(30, 40), (70, 70), (900, 100)]:
        route = Route(agent="drone", trajectory=[(0, 10, 10), (end, 20, 10)], visits=[])
        window.document.set_overlays([Overlay(1, "Other", (route,)), Overlay(2, "No plan", ())])
        assert window.playback.finish == finish
