"""Puts solving into the window: the controller, its buttons, its panel and the model's export."""

from PyQt6.QtCore import Qt

from gui.shell.main_window import MainWindow
from gui.solving.auto import AutoSolve
from gui.solving.controller import SolveController
from gui.solving.controls import SolveControls
from gui.solving.model_export import add_model_export
from gui.solving.panel import SolverPanel
from gui.solving.run_memory import RunMemory
from gui.solving.runs import Runs


def install(window: MainWindow) -> None:
    """Add Solve, Cancel, Auto-solve and the Solver panel."""
    solving = SolveController(window.document)
    window.launched.connect(solving.kernels.prepare_all)
    window.closing.connect(solving.shut_down)
    auto = AutoSolve(window.document, solving, window)
    SolveControls(window, solving, auto)
    runs = Runs(window.document, solving, window.checker)
    RunMemory(window, runs).restored.connect(auto.catch_up)  # the plan may be out of date
    panel = SolverPanel(window, solving, runs)
    window.add_dock("solver", "Solver", panel, Qt.DockWidgetArea.RightDockWidgetArea)
    add_model_export(window, solving)
