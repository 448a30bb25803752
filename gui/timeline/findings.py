"""What the timeline marks that is slow to work out. It follows edits a moment behind."""

from time import perf_counter

from PyQt6.QtCore import QObject

from gui.document.document import Document
from gui.document.events import closest_calls
from gui.document.keys import PartKey
from gui.kit.qt import QtObject, Signal
from gui.kit.throttle import Throttle
from planner import Target, Violation, analysis

Span = tuple[float, float]
SLICE_SECONDS = 0.008


class Findings(QtObject):
    """The plan's violations and closest calls. Nothing is worked out until a view asks."""

    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.violations: tuple[Violation, ...] = ()
        self.closest_calls: list[analysis.Gap] = []
        self._by_part: dict[PartKey, list[Violation]] = {}
        self._document = document
        self._asked = False
        self._throttle = Throttle(self._work_out, self)
        document.scenario_changed.connect(self._expire)
        document.plan_changed.connect(self._forget)
        document.replanning_changed.connect(self._forget)
        document.checked.connect(self._work_out)

    def ask(self) -> None:
        """Catch up with the document soon."""
        if not self._asked:
            self._asked = True
            self._throttle.ask()

    def against(self, key: PartKey) -> list[Violation]:
        """Return the violations that involve an agent or a target."""
        return self._by_part.get(key, [])

    def _expire(self) -> None:
        self._asked = False

    def _forget(self) -> None:
        self.violations, self.closest_calls, self._by_part = (), [], {}
        self._expire()

    def _work_out(self) -> None:
        known = self._document.is_checked
        self.violations = self._document.violations if known else ()
        self.closest_calls = closest_calls(self._document) if known else []
        self._by_part = {}
        for fault in self.violations:
            keys = [PartKey("agents", n) for n in (fault.agent, fault.other_agent) if n is not None]
            if fault.target is not None:
                keys.append(PartKey("targets", fault.target))
            for key in keys:
                self._by_part.setdefault(key, []).append(fault)
        self.changed.emit()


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
        return target.path, target.curve, scenario.horizon, scenario.workspace, scenario.obstacles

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
