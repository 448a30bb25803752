import threading

import planner
from gui.document import verdict
from gui.solving.controls import SolveControls


def test_a_large_plan_is_checked_off_the_windows_thread(qtbot, window, plan, monkeypatch):
    threads, verify = [], planner.verify

    def spy(*arguments):
        threads.append(threading.current_thread())
        return verify(*arguments)

    monkeypatch.setattr(planner, "verify", spy)
    monkeypatch.setattr(verdict, "LARGEST_AT_ONCE", 0)
    window.document.show_plan(plan.replace(finish_time=1))
    summary = window.findChild(SolveControls).summary
    assert summary.text() == "Checking the plan…"
    qtbot.waitUntil(lambda: len(window.checker.verdict.violations) == 1)
    assert summary.text() == "The plan is not valid"
    assert len(threads) == 1
    assert threads[0] is not threading.main_thread()


def test_one_plans_faults_are_never_shown_with_the_next(qtbot, window, plan):
    window.document.show_plan(plan.replace(finish_time=1))
    qtbot.waitUntil(lambda: bool(window.checker.verdict.violations))
    window.document.show_plan(plan)
    assert not window.checker.verdict.violations
