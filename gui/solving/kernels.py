"""Getting the solvers' kernels ready without making the window stutter."""

import threading
from functools import partial
from typing import NamedTuple

from PyQt6.QtCore import QObject, QTimer

import planner
from gui.kit.qt import QtObject, Signal
from gui.kit.task import Task
from planner import Scenario


class Need(NamedTuple):
    """A solver's kernels: those that it always needs, or also those for a scenario's vehicles."""

    solver: str
    scenario: Scenario | None = None

    @property
    def is_extra(self) -> bool:
        """Whether the scenario needs more than the solver always does."""
        modules = planner.SOLVERS[self.solver].kernel_modules
        return modules(self.scenario) != modules(None)

    @property
    def name(self) -> str:
        """The same for all scenarios that need the same kernels."""
        return f"{self.solver} for vehicles" if self.is_extra else self.solver


class Kernels(QtObject):
    """Prepares one solver after another.

    numba's compiler holds the GIL, so it runs in a separate process. A failure is left for the
    solve to meet and report, as that prepares its solver too.
    """

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.current: Need | None = None
        self.is_compiling = False  # the current one, rather than loading it from the cache
        self.ready: set[str] = set()  # the names of needs
        self._queue: list[Need] = []
        self._task: Task[bool | None] | None = None
        self._cancel = threading.Event()
        self._timer = QTimer(self)
        self._timer.setInterval(30)
        self._timer.timeout.connect(self._poll)

    def prepare_all(self) -> None:
        """Prepare every solver, the default first."""
        self._queue = [Need(solver) for solver in planner.SOLVERS]
        self.prepare(Need(planner.DEFAULT_SOLVER))

    def prepare(self, need: Need) -> None:
        """Move a need to the front of the queue. What is being compiled goes on undisturbed."""
        self._queue = [need, *(each for each in self._queue if each.name != need.name)]
        if self.current is None:
            self._start_next()

    def shut_down(self) -> None:
        """Stop at once."""
        self._timer.stop()
        self._queue.clear()
        self.current, self.is_compiling = None, False
        self._cancel.set()
        if self._task:
            self._task.wait(1.0)

    def _start_next(self) -> None:
        self._queue = [need for need in self._queue if need.name not in self.ready]
        self.current = self._queue[0] if self._queue else None
        self.is_compiling = False
        if self.current is None:
            self._timer.stop()
        else:
            self._task = Task(partial(planner.is_compiled, *self.current))
            self._timer.start()
        self.changed.emit()

    def _compile(self, need: Need) -> None:
        self.is_compiling, self._cancel = True, threading.Event()
        prepare = partial(planner.prepare, need.solver, scenario=need.scenario)
        self._task = Task(partial(prepare, separate_process=True, cancel=self._cancel))
        self.changed.emit()

    def _poll(self) -> None:
        if self.current is None or not (self._task and self._task.done):
            return
        if self._task.result is False:
            self._compile(self.current)
        else:
            self.ready |= {self.current.name, self.current.solver}
            self._start_next()
