"""Measure the whole window's frame rate, beside a map with one pyqtgraph item for each object.

Run from the checkout, on a display: python -m benchmarks.frame_rate [size ...]
"""

import gc
import math
import sys
import time
from collections.abc import Callable

import numpy as np
from PyQt6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

import planner
from benchmarks.item_map import ItemMap
from benchmarks.whole_window import LEFT, NO_KEYS, PaintCounter, take_hold, whole_window
from gui.app import GIL_SWITCH_SECONDS
from gui.document.keys import PartKey
from gui.shell.main_window import MainWindow
from gui.solving.controller import SolveController, SolveOptions
from planner import Plan
from planner.bench.generator import generate_with_witness

SIZES = (40, 400)
FRAMES = 90
BASELINE_FRAMES = 12
WARM_UP = 4
SOLVE_SECONDS = 4.0

Step = Callable[[int], None]


def frame_costs(step: Step, frames: int = FRAMES) -> list[float]:
    """Return each frame's seconds of processor time, with 60 frames a second asked for."""
    costs = []
    for index in range(WARM_UP + frames):
        due, began = time.perf_counter() + 1 / 60, time.process_time()
        step(index)
        for _ in range(2):  # a graphics scene asks for its repaint one turn later
            QApplication.processEvents()
        costs.append(time.process_time() - began)
        time.sleep(max(0.0, due - time.perf_counter()))
    return costs[WARM_UP:]


def playback(window: MainWindow, view: str) -> list[float]:
    """Step the time cursor as playing does, from a third of the way through the plan."""
    window.commands[f"view.{view}"].trigger()
    QTest.qWait(300)
    clock = window.playback
    costs = frame_costs(lambda index: clock.seek(clock.finish / 3 + index * clock.rate / 60))
    window.commands["view.map"].trigger()
    QTest.qWait(100)
    return costs


def drag(window: MainWindow, kind: str, everything: bool = False) -> list[float]:
    """Drag one of the "targets" or "obstacles" round a circle with the mouse, then undo it."""
    document, viewport = window.document, window.map.viewport()
    before, grip = document.scenario, take_hold(window, kind)
    if everything:
        QTest.mouseRelease(viewport, LEFT, NO_KEYS, grip)
        kinds = ("targets", "obstacles")
        document.select(PartKey(each, part.id) for each in kinds for part in getattr(before, each))
        QTest.mousePress(viewport, LEFT, NO_KEYS, grip)
    window.map.add_layer(paints := PaintCounter())
    edits: list[None] = []
    watching = document.scenario_changed.connect(lambda: edits.append(None))

    def move(index: int) -> None:
        angle = index / 6
        QTest.mouseMove(
            viewport, grip + QPoint(round(50 * math.cos(angle)), round(50 * math.sin(angle)))
        )

    costs = frame_costs(move)
    QTest.mouseRelease(viewport, LEFT, NO_KEYS, grip + QPoint(50, 0))
    fewest = 1 if everything else FRAMES / 2  # a crowd moves when it is dropped
    if getattr(document.scenario, kind) == getattr(before, kind) or len(edits) < fewest:
        raise RuntimeError(f"The mouse did not drag any of the {kind}.")
    if paints.count < FRAMES:
        raise RuntimeError(f"Only {paints.count} of {FRAMES} frames were drawn.")
    document.scenario_changed.disconnect(watching)
    window.map.layers.remove(paints)
    document.undo_stack.undo()
    document.select([])
    QTest.qWait(300)
    return costs


def longest_pause(window: MainWindow) -> tuple[float, float]:
    """Solve, and return the event loop's longest pause in elapsed and in processor seconds."""
    planner.prepare()
    solving = window.findChild(SolveController)
    solving.kernels.ready.add(planner.DEFAULT_SOLVER)
    beats: list[tuple[float, float]] = []
    heart, loop = QTimer(), QEventLoop()
    heart.setTimerType(Qt.TimerType.PreciseTimer)
    heart.timeout.connect(lambda: beats.append((time.perf_counter(), time.thread_time())))
    heart.start(2)
    solving.finished.connect(lambda: QTimer.singleShot(500, loop.quit))
    solving.failed.connect(lambda: loop.exit(1))
    QTimer.singleShot(20, lambda: solving.start(SolveOptions(time_limit=SOLVE_SECONDS)))
    if loop.exec():
        raise RuntimeError("The solve failed.")
    heart.stop()
    elapsed, processor = np.diff(beats, axis=0).max(axis=0)
    return elapsed, processor


def baseline(window: MainWindow, plan: Plan) -> list[float]:
    """Play the same scenario on a bare map of the same size, with an item for each object."""
    view, clock = ItemMap(window.document.scenario, plan), window.playback
    view.resize(window.map.size())
    view.show()
    QTest.qWait(200)
    costs = frame_costs(
        lambda index: view.show_time(clock.finish / 3 + index * clock.rate / 60), BASELINE_FRAMES
    )
    view.close()
    return costs


def rate_text(costs: list[float]) -> str:
    """Write the frames a second that the mean cost allows, and the slowest frame."""
    return f"{1 / np.mean(costs):.0f} ({1000 * max(costs):.0f} ms)"


def measure(size: int) -> dict[str, str]:
    """Return one column of the table."""
    scenario, plan = generate_with_witness(size, size, window=20)
    with whole_window(scenario, plan) as window:
        return {
            "Playback on the map": rate_text(playback(window, "map")),
            "Dragging a target": rate_text(drag(window, "targets")),
            "Dragging an obstacle": rate_text(drag(window, "obstacles")),
            "Dragging everything": rate_text(drag(window, "obstacles", everything=True)),
            "Playback in 3D": rate_text(playback(window, "3d")),
            "Playback in x against time": rate_text(playback(window, "xt")),
            "Baseline: playback, one item for each object": rate_text(baseline(window, plan)),
            "Longest pause in a solve: elapsed (processor)": "{:.0f} ms ({:.0f} ms)".format(
                *np.multiply(longest_pause(window), 1000)
            ),
        }


def main() -> None:
    """Print the table in Markdown."""
    app = QApplication(sys.argv[:1])
    app.setStyle("Fusion")
    sys.setswitchinterval(GIL_SWITCH_SECONDS)
    gc.freeze()
    sizes = [int(size) for size in sys.argv[1:]] or SIZES
    columns = [measure(size) for size in sizes]
    print("| Frames a second (slowest frame) |", *(f"{size} + {size} |" for size in sizes))
    print("|---" * (len(sizes) + 1) + "|")
    for row in columns[0]:
        print(f"| {row} |", *(f"{column[row]} |" for column in columns))


if __name__ == "__main__":
    main()
