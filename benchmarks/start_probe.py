"""Start one checkout's window as a user does, and print as JSON when its plans come.

`benchmarks.replanning` runs this file against each checkout, so it uses only what both have.
"""

from __future__ import annotations

import json
import sys
import time
from typing import TYPE_CHECKING

from PyQt6.QtCore import QSettings

import gui.app
import main
import planner
from gui.solving.controller import SolveController

if TYPE_CHECKING:  # earlier commits have it elsewhere
    from gui.shell.main_window import MainWindow

NUDGE = 0.01  # of the workspace's diagonal


class Watcher:
    """Moves a target once there is a plan, and closes the window when all solvers are ready."""

    def __init__(self, window: MainWindow, launched: float) -> None:
        self._window, self._launched = window, launched
        self._kernels = window.findChild(SolveController).kernels
        self._figures: dict[str, float] = {}
        self._edited = 0.0
        window.launched.connect(lambda: self._note("window"))
        window.document.plan_changed.connect(lambda: self._follow_plan())
        self._kernels.changed.connect(lambda: self._follow_kernels())

    def _note(self, event: str) -> None:
        self._figures.setdefault(event, time.time() - self._launched)

    def _follow_plan(self) -> None:
        document = self._window.document
        if not (document.plan and document.plan.routes) or document.plan_is_stale:
            return
        if self._edited:
            self._figures.setdefault("a plan after an edit", time.time() - self._edited)
            self._follow_kernels()
            return
        self._note("first plan")
        scenario, self._edited = document.scenario, time.time()
        first, *others = scenario.targets
        path = [(t, x + NUDGE * scenario.diagonal, y) for t, x, y in first.path]
        document.edit(scenario.replace(targets=(first.replace(path=path), *others)), "Move")

    def _follow_kernels(self) -> None:
        if planner.DEFAULT_SOLVER in self._kernels.ready:
            self._note("default solver ready")
        if self._kernels.ready == set(planner.SOLVERS):
            self._note("all solvers ready")
            if "a plan after an edit" in self._figures:
                print(json.dumps(self._figures))
                self._window.leave_guards.clear()
                self._window.close()


def watch(launched: float) -> None:
    """Run the program with a `Watcher` on its window."""
    build = gui.app.build_window

    def build_watched(scenario: planner.Scenario, settings: QSettings) -> MainWindow:
        window = build(scenario, settings)
        Watcher(window, launched)
        return window

    gui.app.build_window = build_watched
    main.main()


if __name__ == "__main__":
    watch(float(sys.argv.pop()))
