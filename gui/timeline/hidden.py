"""When obstacles hide each target. It is slow to work out, and follows edits a moment behind."""

from time import perf_counter

from PyQt6.QtCore import QObject

from gui.document.document import Document
from gui.kit.qt import QtObject, Signal
from gui.kit.throttle import Throttle
from planner import Target, analysis

Span = tuple[float, float]
SLICE_SECONDS = 0.008


class HiddenSpans(QtObject):
    """When obstacles cover each target, worked out a few at a time for the rows in view."""

    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._known: dict[str, tuple[object, list[Span]]] = {}
        self._wanted: dict[str, object] = {}
        self._throttle = Throttle(self._work_out, self)
        document.opened.connect(self._known.clear)

    def of(self, target: Target) -> list[Span]:
        """Return the spans as last known. `changed` follows if they were out of date."""
        inputs, spans = self._known.get(target.id, (None, []))
        # Asking again puts the work off, which an edit may do but a mere repaint must not.
        if (now := self._inputs(target)) not in (inputs, self._wanted.get(target.id)):
            self._wanted[target.id] = now
            self._throttle.ask()
        return spans

    def _inputs(self, target: Target) -> object:
        scenario = self._document.scenario
        own = target.path, target.curve, target.range
        return *own, scenario.horizon, scenario.workspace, scenario.obstacles

    def _work_out(self) -> None:
        scenario, deadline = self._document.scenario, perf_counter() + SLICE_SECONDS
        wanted, self._wanted = self._wanted, {}  # the next repaint asks again for any left over
        for target in scenario.targets:
            if target.id in wanted:
                spans = list(analysis.hidden_spans(scenario, target.id))
                self._known[target.id] = self._inputs(target), spans
                if perf_counter() > deadline:
                    break
        self.changed.emit()
