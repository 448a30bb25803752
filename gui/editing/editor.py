"""What the tools and the commands share."""

from collections.abc import Callable, Iterable

from PyQt6.QtCore import Qt, QTimer

from gui.canvas.layer import Frame
from gui.canvas.tool import Pointer
from gui.document.keys import parts_at
from gui.editing.edits import solvable
from gui.editing.edits.pace import Pace
from gui.editing.edits.values import Part, Point, RefusedError
from gui.editing.picking import Picker, key_of
from gui.editing.snapping import Snapper, rounded
from gui.kit.qt import QtObject
from gui.shell.main_window import MainWindow
from planner import Scenario

WARNING_MILLISECONDS = 5000


class Editor(QtObject):
    """Holds the drawing settings, makes edits, and says why when it cannot."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.window, self.document = window, window.document
        self.picker = Picker()
        self.snapping = True
        self.chosen_speed: float | None = None
        self.warning: RefusedError | None = None
        self.warning_at: Point | None = None
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self.clear_warning)
        self.document.scenario_changed.connect(self.clear_warning)
        self.document.locked_changed.connect(self.clear_warning)

    @property
    def frame(self) -> Frame:
        """What the map shows now."""
        return self.window.map.current_frame()

    @property
    def pace(self) -> Pace:
        """How new paths are timed."""
        return Pace.of(self.document.scenario, self.chosen_speed)

    @property
    def selected(self) -> list[Part]:
        """The selected parts."""
        return list(parts_at(self.document.scenario, self.document.selection).values())

    def select(self, chosen: Iterable[Part]) -> None:
        """Select exactly these parts."""
        self.document.select(map(key_of, chosen))

    def is_free(self, part: Part) -> bool:
        """Whether a part is neither hidden nor locked."""
        key = key_of(part)
        return key not in self.document.hidden and key not in self.document.locked

    def snaps(self, pointer: Pointer) -> bool:
        """Whether to snap. Ctrl reverses the setting."""
        return self.snapping != bool(pointer.modifiers & Qt.KeyboardModifier.ControlModifier)

    def settle(self, pointer: Pointer, snapper: Snapper | None = None) -> Point:
        """Return the point that the user means."""
        if self.snaps(pointer):
            return (snapper or Snapper(self.frame)).snap(pointer.point)
        return rounded(self.frame, pointer.point)

    def attempt(
        self,
        change: Callable[[], Scenario],
        text: str,
        gesture: object | None = None,
        at: Point | None = None,
    ) -> bool:
        """Make an edit, or show beside `at` why it is refused. Return whether it was made."""
        try:
            scenario = change()
        except RefusedError as refusal:
            self.warn(refusal, at)
            return False
        except ValueError:  # the model's own limits, such as the largest coordinate
            self.warn(RefusedError("That is too large or too fine for a scenario to hold."), at)
            return False
        self.clear_warning()
        if not (made := self.document.edit(scenario, text, gesture)):
            self.warn(RefusedError(self.document.refusal(scenario)), at)
        return made

    def review(self, before: Scenario, at: Point | None) -> None:
        """After a gesture, report what the user may not have noticed."""
        scenario, selected = self.document.scenario, self.selected
        if scenario.horizon > before.horizon:
            horizon = scenario.time_text(scenario.horizon)
            self.window.status.showMessage(f"The horizon is now {horizon}, to leave time.", 5000)
        if len(selected) == 1 and (reason := solvable.trouble(scenario, selected[0])):
            self.warn(RefusedError(reason), at)

    def warn(self, warning: RefusedError, at: Point | None = None) -> None:
        """Show a reason on the map for a while."""
        self.warning, self.warning_at = warning, at
        self._timer.start(WARNING_MILLISECONDS)
        self.window.map.refresh()

    def clear_warning(self) -> None:
        """Take the reason away."""
        self.warning = None
        self.window.map.refresh()

    def say(self, hint: str) -> None:
        """Tell in the status bar what the mouse would do here."""
        self.window.hint.setText(hint)
