"""Puts solving into the window: the controller, its buttons, its panel and the model's export."""

from PyQt6.QtCore import Qt

from gui.shell.commands import Command
from gui.shell.main_window import MainWindow
from gui.solving.auto import AutoSolve
from gui.solving.comparison import Comparison
from gui.solving.comparison_view import ComparisonView
from gui.solving.controller import SolveController
from gui.solving.controls import SolveControls
from gui.solving.model_export import add_model_export
from gui.solving.panel import SolverPanel
from gui.solving.run_memory import RunMemory
from gui.solving.runs import Runs


def install(window: MainWindow) -> None:
    """Add Solve, Cancel, Auto-solve, the comparison of all solvers and the Solver panel."""
    solving = SolveController(window.document)
    window.launched.connect(solving.keep_prepared)
    window.closing.connect(solving.shut_down)
    auto = AutoSolve(window.document, solving, window)
    SolveControls(window, solving, auto)
    runs = Runs(window.document, solving, window.checker)
    RunMemory(window, runs).restored.connect(auto.catch_up)  # the plan may be out of date
    _add_comparison(window, solving, runs)
    panel = SolverPanel(window, solving, runs)
    window.add_dock("solver", "Solver", panel, Qt.DockWidgetArea.RightDockWidgetArea)
    add_model_export(window, solving)


def _add_comparison(window: MainWindow, solving: SolveController, runs: Runs) -> None:
    """Call this after the controls and the runs: each result must reach them before it goes on."""
    comparison = Comparison(window, solving, runs)
    action = window.commands.add(
        Command(
            "plan.compare",
            "Compare all sol&vers",
            comparison.start,
            menu="Plan",
            order=5,
            shortcut="Ctrl+F5",
            icon="mdi6.view-column-outline",
            tip="Run every solver in turn, and lay their plans side by side",
            about_plan=True,
        )
    )
    comparison.changed.connect(lambda: action.setEnabled(not comparison.is_running))
    window.row.insertWidget(0, ComparisonView(window, solving, runs, comparison), 1)
