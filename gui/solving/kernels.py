"""Getting the solvers' kernels ready without making the window stutter."""

import sys
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject, QProcess, QTimer

import planner
from gui.kit.qt import QtObject, Signal
from gui.kit.task import Task

_COMPILE = (
    "import sys; sys.path.insert(0, sys.argv[1]); import planner; planner.prepare(sys.argv[2])"
)


class Kernels(QtObject):
    """Prepares one solver after another.

    numba's compiler holds the GIL, so a child process compiles into the disk cache and a thread
    here only loads the result. A failure at either step is left for the solve to meet and report.
    """

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.current: str | None = None
        self.ready: set[str] = set()
        self._queue: list[str] = []
        self._loading: Task[None] | None = None
        self._process = QProcess(self)
        self._process.setStandardOutputFile(QProcess.nullDevice())
        self._process.setStandardErrorFile(QProcess.nullDevice())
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
        self.current = None
        self._process.kill()
        self._process.waitForFinished(1000)
        if self._loading:
            self._loading.wait(0.5)

    def _start_next(self) -> None:
        self._queue = [name for name in self._queue if name not in self.ready]
        self.current = self._queue[0] if self._queue else None
        if self.current is None:
            self._timer.stop()
        else:
            home = str(Path(planner.__file__).resolve().parent.parent)
            self._process.start(sys.executable, ["-P", "-c", _COMPILE, home, self.current])
            self._timer.start()
        self.changed.emit()

    def _poll(self) -> None:
        if self.current is None or self._process.state() != QProcess.ProcessState.NotRunning:
            return
        if self._loading is None:
            self._loading = Task(partial(planner.prepare, self.current))
        elif self._loading.done:
            self._loading = None
            self.ready.add(self.current)
            self._start_next()
