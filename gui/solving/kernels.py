"""Getting the solvers' kernels ready without making the window stutter."""

import threading
from functools import partial

from PyQt6.QtCore import QObject, QTimer

import planner
from gui.kit.qt import QtObject, Signal
from gui.kit.task import Task


class Kernels(QtObject):
    """Prepares one solver after another.

    numba's compiler holds the GIL, so it runs in a separate process. A failure is left for the
    solve to meet and report, as that prepares its solver too.
    """

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.current: str | None = None
        self.is_compiling = False  # the current one, rather than loading it from the cache
        self.ready: set[str] = set()
        self._queue: list[str] = []
        self._task: Task[bool | None] | None = None
        self._cancel = threading.Event()
        self._timer = QTimer(self)
        self._timer.setInterval(30)
        self._timer.timeout.connect(self._poll)

    def prepare_all(self) -> None:
        """Prepare every solver, the default first."""
        self._queue = list(planner.SOLVERS)
        self.prepare(planner.DEFAULT_SOLVER)

    def prepare(self, name: str) -> None:
        """Move a solver to the front of the queue."""
        self._queue.insert(0, name)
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
        self._queue = [name for name in self._queue if name not in self.ready]
        self.current = self._queue[0] if self._queue else None
        self.is_compiling = False
        if self.current is None:
            self._timer.stop()
        else:
            self._task = Task(partial(planner.is_compiled, self.current))
            self._timer.start()
        self.changed.emit()

    def _compile(self, name: str) -> None:
        self.is_compiling, self._cancel = True, threading.Event()
        self._task = Task(
            partial(planner.prepare, name, separate_process=True, cancel=self._cancel)
        )
        self.changed.emit()

    def _poll(self) -> None:
        if self.current is None or not (self._task and self._task.done):
            return
        if self._task.result is False:
            self._compile(self.current)
        else:
            self.ready.add(self.current)
            self._start_next()
