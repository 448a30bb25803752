import threading

import pytest
from PyQt6.QtCore import Qt

import planner
from gui.solving.controller import SolveOptions


@pytest.fixture
def endless(window, plan, monkeypatch, solving):
    """A solver that reports one plan and then runs until it is cancelled."""
    threads = []

    def solve(scenario, progress, cancel, **options):
        threads.append(threading.current_thread())
        progress(planner.Progress("Searching", 0.0, 0.1, plan, None))
        cancel.wait(30)
        return plan

    monkeypatch.setattr(planner, "solve", solve)
    solving.kernels.ready.update(planner.SOLVERS)
    return threads


def test_f5_gives_a_valid_plan(qtbot, ready_window, press, solving):
    solving.options = SolveOptions(max_iterations=3)
    with qtbot.waitSignal(solving.finished, timeout=20_000):
        press(Qt.Key.Key_F5)
    document = ready_window.document
    assert document.plan.routes
    assert not planner.verify(document.scenario, document.plan)


def test_plans_appear_during_a_solve_and_cancel_keeps_the_best(
    qtbot, window, endless, plan, press, solving
):
    with qtbot.waitSignal(window.document.plan_changed):
        press(Qt.Key.Key_F5)
    assert solving.state == "running"
    assert endless[0] is not threading.main_thread()
    with qtbot.waitSignal(solving.finished):
        press(Qt.Key.Key_F5, Qt.KeyboardModifier.ShiftModifier)
    assert (solving.state, window.document.plan) == ("idle", plan)


def test_a_result_for_an_older_scenario_is_dropped(qtbot, window, endless, scenario, solving):
    solving.start()
    window.document.open(scenario)
    qtbot.waitUntil(lambda: bool(endless) and not endless[0].is_alive())
    qtbot.wait(80)
    assert window.document.plan is None


def test_closing_ends_the_solve(qtbot, window, endless, solving):
    solving.start()
    qtbot.waitUntil(lambda: bool(endless))
    window.close()
    assert not endless[0].is_alive()


def test_a_wrong_setting_gets_a_message(qtbot, window, message, solving):
    solving.kernels.ready.update(planner.SOLVERS)
    with qtbot.waitSignal(solving.failed):
        solving.start(SolveOptions(settings={"colour": 1}))
    assert "no setting 'colour'" in message().text()


def test_opening_a_plan_ends_the_solve(window, endless, plan, solving):
    solving.start()
    window.document.open_plan(plan, "theirs.json")
    assert solving.state == "idle"


@pytest.mark.parametrize(
    ("changes", "stays"),
    [
        ({"solver": "continuous"}, True),
        ({"solver": "someone else's"}, True),
        ({"solver": "tpbs"}, False),
        ({"solver": "continuous", "finish_time": 30}, False),  # a false claim
    ],
)
def test_a_cancelled_solve_leaves_a_better_valid_plan_on_show(
    qtbot, window, plan, solving, monkeypatch, changes, stays
):
    (route,) = plan.routes
    slow = route.replace(trajectory=[*route.trajectory[:-1], (60, 10, 10)])
    worse = plan.replace(routes=[slow], finish_time=60, solver="continuous", stopped_by="cancelled")
    monkeypatch.setattr(planner, "solve", lambda *_, **__: worse)
    solving.kernels.ready.update(planner.SOLVERS)
    window.document.show_plan(shown := plan.replace(**changes))
    with qtbot.waitSignal(solving.finished):
        solving.start()
    assert window.document.plan is (shown if stays else worse)


def test_an_equal_plan_does_not_take_away_a_proof(qtbot, window, endless, plan, solving):
    window.document.show_plan(proved := plan.replace(status="optimal", lower_bound=40))
    with qtbot.waitSignal(solving.progressed):
        solving.start()
    assert window.document.plan is proved
