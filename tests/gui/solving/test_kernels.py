import threading
from types import SimpleNamespace

import pytest

import planner
from gui.solving.compiling_label import CompilingLabel
from gui.solving.controller import SolveOptions
from gui.solving.options_form import OptionsForm
from planner import Plan


@pytest.fixture
def compiler(monkeypatch):
    """An empty cache, and a compiler that works until it is `done` or cancelled."""
    state = SimpleNamespace(calls=[], done=threading.Event(), cancelled=[])

    def prepare(name, scenario, separate_process, cancel):
        state.calls.append((name, separate_process, threading.current_thread().daemon))
        while not (state.done.wait(0.005) or cancel.is_set()):
            pass
        state.cancelled.append(cancel.is_set())

    monkeypatch.setattr(planner, "is_compiled", lambda name, scenario: False)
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
    monkeypatch.setattr(planner, "is_compiled", lambda name, scenario: True)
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


def with_range(scenario, reach):
    return scenario.replace(targets=[target.replace(range=reach) for target in scenario.targets])


def test_a_drag_compiles_for_vehicles_once_and_gets_answers_meanwhile(
    qtbot, window, solving, compiler, solves
):
    document, label = window.document, window.findChild(CompilingLabel)
    solving.kernels.ready.update(planner.SOLVERS)
    window.launched.emit()
    window.commands["plan.auto"].trigger()
    qtbot.waitUntil(lambda: solves == [(100, False)])
    assert not compiler.calls
    for horizon in (91, 92, 93):
        document.edit(with_range(document.scenario, horizon).replace(horizon=horizon), "Drag")
        qtbot.waitUntil(lambda horizon=horizon: solves[-1] == (horizon, True))
    assert "for vehicles" in label.text()
    document.edit(with_range(document.scenario, 0).replace(horizon=94), "Drop")
    qtbot.waitUntil(lambda: solves[-1] == (94, False))  # a point waits for nothing
    document.undo_stack.undo()
    compiler.done.set()
    qtbot.waitUntil(lambda: solves[-1] == (93, False))
    assert (compiler.calls, compiler.cancelled) == ([("continuous", True, True)], [False])


def test_compiling_for_vehicles_begins_before_anyone_solves(qtbot, window, solving, compiler):
    solving.kernels.ready.update(planner.SOLVERS)
    window.launched.emit()
    window.document.open(with_range(window.document.scenario, 3))
    qtbot.waitUntil(lambda: bool(compiler.calls))
    assert solving.kernels.current.scenario is window.document.scenario


def test_a_refusal_names_the_key_and_waits_for_no_compiler(qtbot, window, solving, compiler):
    window.document.open(with_range(window.document.scenario, 3))
    form = window.findChild(OptionsForm)
    form.solver.setCurrentIndex(form.solver.findData("tpbs"))
    assert "cannot honour range" in form.refusal.text()
    with qtbot.waitSignal(solving.failed) as failure:
        solving.start()
    assert (failure.args, compiler.calls) == ([form.refusal.text()], [])


def test_auto_solve_falls_back_from_a_solver_that_refuses(qtbot, window, solving, compiler, solves):
    window.document.open(with_range(window.document.scenario, 3))
    solving.options = SolveOptions(solver="tpbs")
    with qtbot.waitSignal(solving.started) as started:
        window.commands["plan.auto"].trigger()
    assert started.args[0].solver == planner.DEFAULT_SOLVER
