import pytest
from PyQt6.QtWidgets import QDockWidget

import planner
from gui.solving.controller import SolveOptions
from gui.solving.panel import SolverPanel
from gui.solving.run_list import RESULT

NO_PLAN = {"routes": (), "finish_time": None, "status": "unknown"}


@pytest.fixture
def panel(window):
    window.findChild(QDockWidget, "solver").raise_()
    return window.findChild(SolverPanel)


@pytest.fixture
def later(plan):
    """A valid plan that finishes at 50."""
    (route,) = plan.routes
    route = route.replace(trajectory=[*route.trajectory[:-1], (50, 10, 10)])
    return plan.replace(routes=[route], finish_time=50, runtime=0.5)


@pytest.fixture
def solve(qtbot, solving, monkeypatch):
    """Run a solve that returns a plan, or raises an error."""

    def run(result, live=False):
        def fake(*_, **__):
            if isinstance(result, Exception):
                raise result
            return result

        monkeypatch.setattr(planner, "solve", fake)
        solving.kernels.ready.update(planner.SOLVERS)
        solving.start(live=live)
        qtbot.waitUntil(lambda: solving.state == "idle")

    return run


@pytest.fixture
def reads(qtbot):
    def wait(text, expected):
        def check():
            assert text() == expected

        qtbot.waitUntil(check, timeout=2000)

    return wait


def top_result(panel):
    return lambda: (item := panel.list.topLevelItem(0)) and item.text(RESULT)


@pytest.mark.parametrize("live", [False, True])
@pytest.mark.parametrize(
    ("changes", "cell", "clause"),
    [
        ({"stopped_by": "finished"}, "40\nFinished", "finished"),
        ({"status": "optimal", "lower_bound": 40}, "40\nProved optimal", "proved its plan optimal"),
        ({"stopped_by": "time_limit"}, "40\nTime limit", "reached the time limit"),
        ({"stopped_by": "max_iterations"}, "40\nIteration limit", "reached the iteration limit"),
        ({"stopped_by": "cancelled"}, "40\nCancelled", "was cancelled"),
        ({"stopped_by": "crash"}, "40\nFailed", "failed"),
        (NO_PLAN | {"stopped_by": "time_limit"}, "No plan\nTime limit", "reached the time limit"),
        (NO_PLAN | {"status": "infeasible"}, "No plan\nNone exists", "proved that no plan exists"),
    ],
)
def test_a_run_says_how_it_ended(panel, solve, reads, plan, changes, cell, clause, live):
    solve(plan.replace(runtime=0.5, **changes), live)
    reads(top_result(panel), cell)
    assert panel.phase.text().startswith(f"Run 1 {clause} after 0.5 s")


def test_a_failed_run_stays_in_the_list_with_its_reason(panel, solve, reads):
    solve(planner.InputError("No <b>fleets"))
    reads(top_result(panel), "No plan\nFailed")
    assert (panel.heading.text(), panel.phase.text()) == ("No plan", "Run 1 failed")
    assert "No &lt;b&gt;fleets" in panel.list.topLevelItem(0).toolTip(0)


def test_a_run_dropped_before_it_starts_says_why(window, panel, solving, reads, monkeypatch):
    monkeypatch.setattr(solving.kernels, "prepare", lambda *_: None)
    solving.start(SolveOptions(solver="tpbs"))
    reads(top_result(panel), "…\nRunning")
    solving.cancel()
    reads(top_result(panel), "No plan\nCancelled")
    solving.start(SolveOptions(solver="tpbs"))
    window.document.edit(window.document.scenario.replace(horizon=90), "Edit")
    reads(top_result(panel), "No plan\nCut by an edit")


def test_a_cancelled_run_is_not_called_solved(window, solve, plan):
    solve(plan.replace(stopped_by="cancelled", runtime=0.5))
    assert window.status.currentMessage().startswith("The run was cancelled after 0.5 s.")
    solve(plan.replace(stopped_by="finished", runtime=0.5))
    assert window.status.currentMessage().startswith("Solved in 0.5 s.")


def test_only_the_best_plan_is_headed_best(window, panel, solve, reads, plan, later):
    solve(plan)
    solve(later.replace(stopped_by="cancelled"))
    first, second = panel.runs.all
    panel.runs.show(second)
    reads(panel.heading.text, "Finish time: 50")
    assert panel.comparison.text() == "Run 1 is better, at 40. Click it to show its plan."
    panel.runs.show(first)
    reads(panel.heading.text, "Best finish time: 40")
    assert panel.comparison.text() == (
        "Run 2 was cancelled. The earlier, better plan stays; click run 2 to swap."
    )
    window.document.edit(window.document.scenario.replace(horizon=90), "Edit")
    reads(panel.heading.text, "Finish time before the changes: 40")
    assert panel.comparison.isHidden()


def test_a_plan_that_is_not_valid_is_never_the_best(qtbot, window, panel, solve, reads, later):
    solve(later)
    window.document.open_plan(later.replace(finish_time=1), "boast.json")
    reads(top_result(panel), "Not valid\nFrom a file")
    assert panel.heading.text() == "The plan is not valid"
    panel.runs.show(panel.runs.all[0])
    qtbot.waitUntil(lambda: panel.heading.text() == "Best finish time: 50")
