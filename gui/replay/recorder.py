"""Recording a run of TPBS in the background."""

import logging
import threading
from dataclasses import dataclass
from functools import partial
from time import perf_counter

from PyQt6.QtCore import QObject, QTimer

import planner
from gui.kit.qt import QtObject, Signal
from gui.kit.task import Task
from gui.replay.steps import Replay
from planner import InputError, Scenario
from planner.trace import Recording

SOLVER = "tpbs"
POLL_MILLISECONDS = 50


@dataclass(frozen=True)
class Request:
    """How to run TPBS."""

    as_printed: bool = False
    time_limit: float | None = 3.0
    seed: int = 0
    max_iterations: int | None = None


class _Job:
    """One run, on its own thread."""

    def __init__(self, scenario: Scenario, request: Request) -> None:
        self.cancel, self.recording = threading.Event(), Recording()
        self.is_compiling = False
        self.task = Task(partial(self._record, scenario, request))

    def _record(self, scenario: Scenario, request: Request) -> Replay | None:
        if refusal := planner.SOLVERS[SOLVER].refusal(scenario):
            raise InputError(refusal)  # `solve` would say so only after the compiling
        if not planner.is_compiled(SOLVER):
            self.is_compiling = True
            # numba's compiler holds the GIL, and would freeze the window.
            planner.prepare(SOLVER, separate_process=True, cancel=self.cancel)
            self.is_compiling = False
        if self.cancel.is_set():
            return None
        plan = planner.solve(
            scenario,
            SOLVER,
            request.time_limit,
            request.seed,
            max_iterations=request.max_iterations,
            settings={"as_printed": request.as_printed},
            cancel=self.cancel,
            observer=self.recording,
        )
        return Replay(scenario, self.recording, plan)


class Recorder(QtObject):
    """Makes one recording at a time."""

    changed = Signal()  # `is_busy` or `progress` may have
    recorded = Signal(object)  # a Replay
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: _Job | None = None
        self._abandoned: list[Task[Replay | None]] = []
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._poll)

    @property
    def is_busy(self) -> bool:
        """Whether a recording is being made."""
        return self._job is not None

    @property
    def progress(self) -> str:
        """What it is doing, in words."""
        if (job := self._job) is None:
            return ""
        if job.is_compiling:
            return "Compiling TPBS, which happens once and takes up to a minute…"
        if steps := len(job.recording.events):
            return f"Recording… {planner.count_text(steps, 'step', grouped=True)}"
        return "Starting TPBS…"

    def start(self, scenario: Scenario, request: Request) -> None:
        """Record a run, in place of any under way."""
        self.abandon()
        self._job = _Job(scenario, request)
        self._timer.start(POLL_MILLISECONDS)
        self.changed.emit()

    def stop(self) -> None:
        """End the run, and keep the steps so far."""
        if self._job:
            self._job.cancel.set()

    def abandon(self) -> None:
        """End the run, and forget it."""
        if job := self._job:
            job.cancel.set()
            self._abandoned = [task for task in (*self._abandoned, job.task) if not task.done]
            self._become_idle()

    def shut_down(self) -> None:
        """End all background work promptly."""
        self.abandon()
        deadline = perf_counter() + 1.0
        for task in self._abandoned:
            task.wait(max(deadline - perf_counter(), 0.0))

    def _become_idle(self) -> None:
        self._job = None
        self._timer.stop()
        self.changed.emit()

    def _poll(self) -> None:
        if self._job is None or not (task := self._job.task).done:
            self.changed.emit()
            return
        self._become_idle()
        if task.result:
            self.recorded.emit(task.result)
        elif isinstance(task.error, InputError):
            self.failed.emit(str(task.error))
        elif task.error:
            logging.getLogger(__name__).error("The recording failed", exc_info=task.error)
            self.failed.emit(f"TPBS failed with {type(task.error).__name__}: {task.error}")
