import threading
from types import SimpleNamespace

import pytest
from PyQt6.QtCore import Qt

import planner
from gui.app import build_window
from gui.solving import auto
from gui.solving.controller import SolveOptions
from gui.solving.controls import AUTO_KEY, SolveControls
from gui.solving.runs import Runs
from planner import Plan


@pytest.fixture
def solver(window, plan, monkeypatch, solving):
    """Finishes at half the horizon, after `delay`, and then searches on until it is cancelled."""
    state = SimpleNamespace(calls=[], delay=0.0, gate=threading.Event())
    state.gate.set()

    def solve(scenario, progress, cancel, solver, **options):
        state.calls.append(SimpleNamespace(horizon=scenario.horizon, solver=solver, **options))
        while not (state.gate.wait(0.005) or cancel.is_set()):
            pass
        if cancel.wait(state.delay):
            return Plan(routes=[], finish_time=None, stopped_by="cancelled")
        (route,), finish = plan.routes, scenario.horizon / 2
        route = route.replace(trajectory=[*route.trajectory[:-1], (finish, 10, 10)])
        history = [(state.delay, finish)]
        found = plan.replace(routes=[route], finish_time=finish, solver=solver, history=history)
        progress(planner.Progress("Searching", 0.0, 0.1, found, 45.0))
        cancel.wait(30)
        return found

    monkeypatch.setattr(planner, "solve", solve)
    solving.kernels.ready.update(planner.SOLVERS)
    return state


@pytest.fixture
def live(qtbot, window, solver):
    qtbot.mouseClick(window.findChild(SolveControls).auto, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: window.document.plan is not None)
    return window


def stretch(window, horizon, gesture=None):
    window.document.edit(window.document.scenario.replace(horizon=horizon), "Stretch", gesture)


def window_faults(window):
    return window.checker.verdict.violations


def settle(qtbot, window):
    document = window.document
    qtbot.waitUntil(lambda: not document.replanning and not document.plan_is_stale)


def test_it_is_on_at_first_and_the_choice_is_remembered(qtbot, scenario, settings):
    settings.remove(AUTO_KEY)
    for expected in (True, False):
        qtbot.addWidget(window := build_window(scenario, settings))
        assert window.findChild(SolveControls).auto.isChecked() is expected
        window.commands["plan.auto"].trigger()
        window.close()


def test_a_real_solver_follows_an_edit(qtbot, ready_window):
    ready_window.commands["plan.auto"].trigger()
    stretch(ready_window, 90)
    document = ready_window.document
    qtbot.waitUntil(lambda: document.plan is not None, timeout=10_000)
    assert not planner.verify(document.scenario, document.plan)


def test_a_scenario_is_solved_on_opening(qtbot, live, solver, scenario):
    live.document.open(scenario.replace(horizon=120))
    qtbot.waitUntil(lambda: live.document.plan is not None)
    assert (live.document.plan.finish_time, solver.calls[-1].start_from) == (60, None)


def test_an_edit_is_solved_from_the_previous_plan_and_shows_the_change(
    qtbot, live, solver, solving
):
    before, gesture = live.document.plan, object()
    for horizon in (102, 104, 110):
        stretch(live, horizon, gesture)
    settle(qtbot, live)
    assert 104 not in [call.horizon for call in solver.calls]
    assert solver.calls[1].start_from is before
    summary = live.findChild(SolveControls).summary
    expected = "Finishes at 55 (+5.00) · lower bound 45, gap 18.18%"
    qtbot.waitUntil(lambda: summary.text() == expected)
    assert solving.state == "running"  # it goes on improving


def test_a_steady_drag_gets_plans_and_nothing_flickers(qtbot, live, solver):
    solver.delay, gesture, seen, finishes = 0.05, object(), set(), set()
    button = live.findChild(SolveControls).button
    for step in range(40):
        stretch(live, 30 + step / 10, gesture)  # too short for the old plan
        qtbot.wait(10)
        document = live.document
        seen.add((document.marked_stale, window_faults(live), button.text()))
        finishes.add(document.plan.finish_time)
    assert seen == {(False, (), "Solve")}
    assert len(finishes) > 2
    assert len(live.findChild(Runs).all) == 1


def test_a_plan_that_is_overdue_is_marked_out_of_date(qtbot, live, solver, monkeypatch):
    monkeypatch.setattr(auto, "OVERDUE", 50)
    solver.gate.clear()
    stretch(live, 30)
    qtbot.waitUntil(lambda: live.document.marked_stale)
    assert live.document.violations


def test_the_users_own_plan_stays_until_the_next_edit(qtbot, live, plan):
    stretch(live, 110)
    live.document.show_plan(plan)
    live.document.edit(live.document.scenario.replace(name="Other"), "Rename")
    qtbot.wait(auto.REST + 100)
    assert live.document.plan is plan
    stretch(live, 120)
    qtbot.waitUntil(lambda: live.document.plan.finish_time == 60)


def test_a_slow_solver_gives_way_to_the_default(qtbot, live, solver, monkeypatch, solving):
    solvers = {**planner.SOLVERS, "snail": planner.SOLVERS[planner.DEFAULT_SOLVER]}
    monkeypatch.setattr(planner, "SOLVERS", solvers)
    monkeypatch.setattr(auto, "SLOW", 0.02)
    solving.kernels.ready.add("snail")
    solving.options, solver.delay = SolveOptions(solver="snail"), 0.04
    stretch(live, 110)
    settle(qtbot, live)
    qtbot.waitUntil(lambda: len(solver.calls) == 3)
    assert [call.solver for call in solver.calls[1:]] == ["snail", planner.DEFAULT_SOLVER]


def test_a_refusal_opens_no_box(qtbot, ready_window, solving):
    solving.options = SolveOptions(settings={"colour": 1})
    with qtbot.waitSignal(solving.failed):
        ready_window.commands["plan.auto"].trigger()
    assert "no setting 'colour'" in ready_window.notice.label.text()


def test_switching_it_off_stops_it(qtbot, live, solver, solving):
    live.commands["plan.auto"].trigger()
    stretch(live, 110)
    qtbot.wait(50)
    assert (solving.state, len(solver.calls)) == ("idle", 1)
    assert live.document.marked_stale
