from enum import Enum
from typing import Literal

import pytest
from pydantic import BaseModel, Field
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDockWidget

import planner
from gui.solving.controls import SolveControls
from gui.solving.panel import SolverPanel
from gui.solving.run_list import NAME, OVERLAY
from gui.solving.settings_form import SettingsForm

LEFT = Qt.MouseButton.LeftButton


class Pace(Enum):
    SLOW = "slow"
    FAST = "fast"


class Everything(BaseModel):
    polish: bool = True
    tries: int = Field(default=4, ge=1)
    step: float | None = 0.5
    order: Literal["near", "far"] = "near"
    pace: Pace | None = None
    label: str = "x"


def retype(qtbot, editor, text):
    editor.selectAll()
    qtbot.keyClick(editor, Qt.Key.Key_Backspace)
    qtbot.keyClicks(editor, text)


@pytest.fixture
def panel(window):
    window.findChild(QDockWidget, "solver").raise_()
    return window.findChild(SolverPanel)


@pytest.fixture
def solve(qtbot, window, plan, monkeypatch, solving):
    """Click Solve. The solver reports `plan`, `seed` later, and ends unless it has no limit."""

    def fake(scenario, progress, cancel, seed, time_limit, **options):
        (route,), finish = plan.routes, 40 + seed
        rows = [*route.trajectory[:-1], (finish - 5, 10 + seed, 10 + 3 * seed), (finish, 10, 10)]
        found = plan.replace(
            routes=[route.replace(trajectory=rows)],
            finish_time=finish,
            history=[(0.1, 90), (0.2, finish)],
            runtime=0.5,
        )
        progress(planner.Progress("Polishing", 0.3, 0.1, found, None))
        cancel.wait(0 if time_limit else 30)
        return found

    def click():
        with qtbot.waitSignal(solving.progressed):
            qtbot.mouseClick(window.findChild(SolveControls).button, LEFT)
        if solving.options.time_limit:
            qtbot.waitUntil(lambda: solving.state == "idle")

    monkeypatch.setattr(planner, "solve", fake)
    solving.kernels.ready.update(planner.SOLVERS)
    return click


def test_every_kind_of_setting_can_be_entered(qtbot):
    qtbot.addWidget(form := SettingsForm(Everything))
    qtbot.keyClick(form.editors["polish"], Qt.Key.Key_Space)
    qtbot.keyClick(form.editors["order"], Qt.Key.Key_Down)
    qtbot.keyClick(form.editors["pace"], Qt.Key.Key_Up)
    for name, text in [("tries", "7"), ("step", ""), ("label", "12")]:
        retype(qtbot, form.editors[name], text)
    assert Everything(**form.values) == Everything(
        polish=False, tries=7, step=None, order="far", pace=Pace.FAST, label="12"
    )


def test_a_wrong_setting_is_explained_until_it_is_emptied(qtbot):
    qtbot.addWidget(form := SettingsForm(Everything))
    retype(qtbot, form.editors["tries"], "0")
    assert form.problem.text() == "Tries: should be greater than or equal to 1."
    retype(qtbot, form.editors["tries"], "")
    assert (form.problem.text(), form.values) == ("", {})


def test_each_solver_gets_a_field_for_each_setting(window, panel, solving):
    for index, (name, solver) in enumerate(planner.SOLVERS.items()):
        panel.options.solver.setCurrentIndex(index)
        assert solving.options.solver == name
        assert list(panel.options.settings.editors) == list(solver.settings.model_fields)


def test_the_limits_and_seed_reach_a_real_solve(qtbot, ready_window, panel, press, solving):
    form = panel.options
    qtbot.mouseClick(form.more, LEFT)
    for box, text in [(form.time_limit, "25"), (form.seed, "7"), (form.iterations, "2")]:
        retype(qtbot, box, text)
    with qtbot.waitSignal(solving.finished, timeout=30_000):
        press(Qt.Key.Key_F5)
    plan = ready_window.document.plan
    assert (plan.seed, plan.settings["time_limit"], plan.settings["max_iterations"]) == (7, 25, 2)


def test_a_running_solve_shows_its_phase_best_time_and_curve(qtbot, panel, solve):
    panel.options.time_limit.setValue(0)
    solve()
    qtbot.waitUntil(lambda: panel.phase.text().startswith("Polishing"))
    assert panel.heading.text() == "Best finish time: 40"
    x, y = panel.plot.curves[0].getData()
    assert (x.tolist(), y.tolist()) == ([0.1, 0.2, 0.2, 0.3], [90, 90, 40, 40])


def test_the_plot_keeps_its_scale_when_the_theme_changes(qtbot, window, panel, solve):
    solve()
    qtbot.waitUntil(lambda: bool(panel.plot.curves))
    window.theme.set_mode("dark")
    panel.plot.show_runs(panel.runs.all, window.theme.colours)
    assert panel.plot.getAxis("bottom").autoSIPrefixScale == 1


def test_runs_can_be_switched_and_overlaid(qtbot, window, panel, solve):
    def click(row, column):
        cell = panel.list.visualRect(panel.list.model().index(row, column))
        qtbot.mouseClick(panel.list.viewport(), LEFT, pos=cell.center())

    solve()
    panel.options.seed.setValue(9)
    solve()
    qtbot.waitUntil(lambda: panel.list.topLevelItemCount() == 2)
    assert window.document.plan.finish_time == 40  # the better plan stays
    click(0, NAME)
    assert window.document.plan.finish_time == 49
    click(1, NAME)
    assert window.document.plan.finish_time == 40
    qtbot.waitUntil(lambda: panel.heading.text().endswith("40"))
    alone = window.map.grab().toImage()
    click(0, OVERLAY)
    qtbot.waitUntil(lambda: len(panel.plot.curves) == 2)
    assert window.document.plan.finish_time == 40
    assert window.map.grab().toImage() != alone


def test_a_run_cut_short_by_an_edit_is_kept_as_old(qtbot, window, panel, solve, scenario, solving):
    panel.options.time_limit.setValue(0)
    solve()
    window.document.edit(scenario.replace(horizon=90), "Shorten")
    assert solving.state == "idle"
    panel.options.time_limit.setValue(1)
    panel.options.seed.setValue(9)
    solve()
    qtbot.waitUntil(lambda: panel.list.topLevelItemCount() == 2)
    assert (window.document.plan.finish_time, window.document.plan_is_stale) == (49, False)
    assert panel.list.topLevelItem(1).text(NAME).endswith("(old)")
    panel.runs.show(panel.runs.all[0])
    assert window.document.plan_is_stale


def test_opening_another_scenario_clears_the_runs(window, panel, solve, scenario):
    solve()
    window.document.open(scenario)
    assert panel.runs.all == []


@pytest.mark.parametrize("width", [1280, 900])
def test_the_solve_button_is_never_hidden(qtbot, window, width):
    window.resize(width, 720)
    qtbot.wait(20)
    button = window.findChild(SolveControls).button
    assert button.visibleRegion().boundingRect() == button.rect()
    assert button.width() >= button.sizeHint().width()
