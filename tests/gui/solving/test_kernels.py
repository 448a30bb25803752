import threading
from types import SimpleNamespace

import pytest

import planner
from gui.solving.compiling_label import CompilingLabel
from planner import Plan


@pytest.fixture
def compiler(monkeypatch):
    """An empty cache, and a compiler that works until it is `done` or cancelled."""
    state = SimpleNamespace(calls=[], done=threading.Event(), cancelled=[])

    def prepare(name, separate_process, cancel):
        state.calls.append((name, separate_process, threading.current_thread().daemon))
        while not (state.done.wait(0.005) or cancel.is_set()):
            pass
        state.cancelled.append(cancel.is_set())

    monkeypatch.setattr(planner, "is_compiled", lambda name: False)
    monkeypatch.setattr(planner, "prepare", prepare)
    return state


@pytest.fixture
def solves(monkeypatch, plan):
    """Each solve's horizon, and whether it was interpreted. A horizon of 1 has no plan."""
    calls = []

    def solve(scenario, progress, interpret, **options):
        calls.append((scenario.horizon, interpret))
        if scenario.horizon == 1:
            return Plan(routes=[], finish_time=None, status="infeasible", reason="Too short.")
        progress(planner.Progress("Searching", 0.0, 0.1, plan, None))
        return plan

    monkeypatch.setattr(planner, "solve", solve)
    return calls


def test_every_solver_is_compiled_in_a_separate_process(qtbot, window, solving, compiler):
    window.launched.emit()
    label = window.findChild(CompilingLabel)
    qtbot.waitUntil(label.isVisible)
    compiler.done.set()
    qtbot.waitUntil(lambda: solving.kernels.ready == set(planner.SOLVERS))
    assert compiler.calls[0][0] == planner.DEFAULT_SOLVER
    assert sorted(compiler.calls) == [(name, True, True) for name in sorted(planner.SOLVERS)]
    assert not label.isVisible()


def test_a_later_start_says_nothing_of_compiling(qtbot, window, solving, compiler, monkeypatch):
    monkeypatch.setattr(planner, "is_compiled", lambda name: True)
    label, texts = window.findChild(CompilingLabel), set()
    solving.kernels.changed.connect(lambda: texts.add(label.text()))
    solving.kernels.prepare_all()
    qtbot.waitUntil(lambda: solving.kernels.ready == set(planner.SOLVERS))
    assert (texts, compiler.calls) == ({""}, [])


def test_closing_cancels_the_compilation(qtbot, window, solving, compiler):
    solving.kernels.prepare_all()
    qtbot.waitUntil(lambda: bool(compiler.calls))
    window.close()
    assert (compiler.cancelled, solving.kernels.ready) == ([True], set())


def test_edits_get_answers_while_the_solver_compiles(qtbot, window, solving, compiler, solves):
    document = window.document
    window.commands["plan.auto"].trigger()
    for horizon, status in [(100, "feasible"), (1, "infeasible"), (90, "feasible")]:
        document.edit(document.scenario.replace(horizon=horizon), "Stretch")
        qtbot.waitUntil(lambda: bool(document.plan) and not document.plan_is_stale)
        assert document.plan.status == status
    assert all(interpreted for _, interpreted in solves)
    compiler.done.set()
    qtbot.waitUntil(lambda: solves[-1] == (90, False))


def test_solve_shows_a_plan_at_once_and_runs_in_full_when_compiled(
    qtbot, window, solving, compiler, solves, plan
):
    solving.start()
    qtbot.waitUntil(lambda: window.document.plan is plan)
    assert solving.state == "waiting"
    with qtbot.waitSignal(solving.finished):
        compiler.done.set()
    assert solves == [(100, True), (100, False)]
