"""Time one checkout's window on the clock, and print the figures as JSON.

`benchmarks.replanning` runs this file against each checkout, so it uses only what both have.
"""

from __future__ import annotations

import gc
import json
import math
import sys
import time
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from PyQt6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

import gui.app
import planner
from benchmarks.whole_window import LEFT, NO_KEYS, PaintCounter, take_hold, whole_window
from gui.solving.controller import SolveController

if TYPE_CHECKING:  # earlier commits have it elsewhere
    from gui.shell.main_window import MainWindow

DRAGS = 5
DRAG_SECONDS = 3.0
MOVE_MILLISECONDS = 16
RADIUS = 30  # pixels; the circle passes through where the part was


def drag_figures(size: int) -> dict[str, float]:
    """Drag targets and obstacles with Auto-solve on."""
    app = QApplication(sys.argv[:1])
    app.setStyle("Fusion")
    sys.setswitchinterval(getattr(gui.app, "GIL_SWITCH_SECONDS", 0.0005))  # as each product does
    scenario = planner.generate_scenario(size, size, window=20)
    plan = planner.solve(scenario, time_limit=None, max_iterations=30)
    gc.freeze()
    figures = {}
    with whole_window(scenario, plan) as window:
        window.findChild(SolveController).kernels.ready.add(planner.DEFAULT_SOLVER)
        for kind in ("targets", "obstacles"):
            drags = [Drag(window, kind, number) for number in range(DRAGS)]
            delays = [delay for drag in drags for delay in drag.delays] or [math.nan]
            seconds = DRAGS * DRAG_SECONDS
            figures |= {
                f"{kind}: frames a second": sum(drag.frames for drag in drags) / seconds,
                f"{kind}: answers a second": sum(len(drag.delays) for drag in drags) / seconds,
                f"{kind}: median delay, ms": 1000 * float(np.median(delays)),
                f"{kind}: 90th percentile, ms": 1000 * float(np.percentile(delays, 90)),
                f"{kind}: longest wait, ms": 1000 * max(drag.longest_wait for drag in drags),
            }
    return figures


class Drag:
    """Takes one part round a circle, and then puts the scenario and its plan back."""

    def __init__(self, window: MainWindow, kind: str, number: int) -> None:
        self.delays: list[float] = []
        self._window, self._document, self._moves = window, window.document, 0
        self._edits: dict[int, tuple[float, planner.Scenario]] = {}
        document, plan = window.document, window.document.plan
        self._grip = take_hold(
            window, kind, number * len(getattr(document.scenario, kind)) // DRAGS
        )
        window.commands["plan.auto"].trigger()
        window.map.add_layer(paints := PaintCounter())
        document.scenario_changed.connect(self._note_edit)
        document.plan_changed.connect(self._note_plan)
        loop, mouse = QEventLoop(), QTimer()
        mouse.setTimerType(Qt.TimerType.PreciseTimer)
        mouse.timeout.connect(self._move)
        mouse.start(MOVE_MILLISECONDS)
        QTimer.singleShot(round(1000 * DRAG_SECONDS), Qt.TimerType.PreciseTimer, loop.quit)
        self._answered = [time.perf_counter()]
        loop.exec()
        mouse.stop()
        self.frames = min(paints.count, self._moves)
        self.longest_wait = max(b - a for a, b in pairwise([*self._answered, time.perf_counter()]))
        document.scenario_changed.disconnect(self._note_edit)
        document.plan_changed.disconnect(self._note_plan)
        QTest.mouseRelease(window.map.viewport(), LEFT, NO_KEYS, self._grip + QPoint(RADIUS, 0))
        window.commands["plan.auto"].trigger()
        window.map.layers.remove(paints)
        document.undo_stack.undo()
        document.show_plan(plan)
        QTest.qWait(1000)

    def _move(self) -> None:
        self._moves += 1
        angle = math.tau * (time.perf_counter() - self._answered[0]) / (DRAG_SECONDS / 2)
        offset = QPoint(round(RADIUS * (math.cos(angle) - 1)), round(RADIUS * math.sin(angle)))
        QTest.mouseMove(self._window.map.viewport(), self._grip + offset)

    def _note_edit(self) -> None:
        scenario = self._document.scenario  # kept, so that its id is not used again
        self._edits[id(scenario)] = time.perf_counter(), scenario

    def _note_plan(self) -> None:
        if edit := self._edits.pop(id(self._document.plan_scenario), None):
            self._answered.append(time.perf_counter())
            self.delays.append(self._answered[-1] - edit[0])


if __name__ == "__main__":
    print(json.dumps(drag_figures(int(sys.argv[1]))))
