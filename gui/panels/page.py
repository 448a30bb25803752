"""A form that shows the fields of the scenario, or of some of its parts, and edits them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QFormLayout, QLabel, QSizePolicy, QWidget

from gui.document.keys import PartKey, with_parts
from gui.kit.qt import Signal
from gui.kit.text import plain_label, reason_for
from gui.panels.changes import rename, selected_parts
from gui.panels.editors import MIXED, Change, Editor
from gui.shell.main_window import MainWindow
from planner import Units


@dataclass(frozen=True)
class Field:
    """One line of a page. Without `get` and `put`, it edits the attribute called `name`."""

    name: str
    label: str
    editor: Editor
    tip: str = ""
    unit: str = ""  # such as "{length}/{time}"
    get: Callable[[Any], Any] | None = None
    put: Callable[[Any, Any], Any] | None = None
    applies: Callable[[Any], bool] = lambda _: True

    def read(self, subject: Any) -> Any:
        """Return the value that `subject` has."""
        return self.get(subject) if self.get else getattr(subject, self.name)

    def changed(self, subject: Any, change: Change) -> Any:
        """Return `subject` with `change` made to the value, or raise ValueError."""
        value = change(self.read(subject))
        return self.put(subject, value) if self.put else subject.replace(**{self.name: value})


class Page(QWidget):
    """`kind` is "scenario", or the scenario's list that holds the parts."""

    refused = Signal(QWidget)  # the label that gives the reason

    def __init__(self, window: MainWindow, kind: str) -> None:
        super().__init__()
        self.kind = kind
        self.document, self._theme = window.document, window.theme
        self.fields: dict[str, Field] = {}
        self.reasons: dict[str, QLabel] = {}
        self.keys: frozenset[PartKey] = frozenset()
        self._labels: dict[str, QLabel] = {}
        self.form = QFormLayout(self)
        self.form.setContentsMargins(0, 0, 0, 0)
        self.form.setVerticalSpacing(5)
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.document.scenario_changed.connect(self._clear_reasons)
        self.document.opened.connect(self._start_afresh)

    def add(self, *fields: Field) -> None:
        """Add lines, each with room beneath for the reason why an entry is refused."""
        for field in fields:
            self.fields[field.name] = field
            field.editor.setToolTip(field.tip)
            field.editor.setAccessibleName(field.label)
            field.editor.offered.connect(partial(self._enter, field))
            if field.editor.wide:
                self.form.addRow(field.editor)
            else:
                label = self._labels[field.name] = plain_label(field.label)
                label.setToolTip(field.tip)
                label.setMaximumWidth(150)
                self.form.addRow(label, field.editor)
            reason = self.reasons[field.name] = plain_label()
            reason.setWordWrap(True)
            reason.setMinimumWidth(1)
            reason.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Minimum)
            self.form.addRow(reason)
            self.form.setRowVisible(reason, False)

    def subjects(self) -> Sequence[Any]:
        """Return what the page edits, as it is now."""
        scenario = self.document.scenario
        if self.kind == "scenario":
            return [scenario]
        return selected_parts(scenario, self.keys, self.kind)

    def show_parts(self, keys: frozenset[PartKey]) -> None:
        """Bring every line up to date. Ids and tables are shown for a single part only."""
        if keys != self.keys:
            self._start_afresh()
            self.keys = keys
        subjects = self.subjects()
        for field in self.fields.values():
            fits = len(subjects) == 1 or not (field.editor.wide or field.name == "id")
            shown = bool(subjects) and fits and all(map(field.applies, subjects))
            if shown == field.editor.isHidden():
                self.form.setRowVisible(field.editor, shown)
            if shown:
                first, *others = map(field.read, subjects)
                field.editor.show_value(first if all(v == first for v in others) else MIXED)
            if field.unit:
                self._labels[field.name].setText(self._caption(field))

    def _caption(self, field: Field) -> str:
        units = dict(self.document.scenario.units or Units())
        if any(name in field.unit and not label for name, label in units.items()):
            return field.label
        return f"{field.label} ({field.unit.format(**units)})"

    def _enter(self, field: Field, change: Change) -> None:
        self._clear_reasons()
        try:
            self._apply(field, change)
        except ValueError as error:
            reason = self.reasons[field.name]
            reason.setText(f"Not changed. {reason_for(error)}.")
            reason.setStyleSheet(f"background: {self._theme.colours.notice}; padding: 5px;")
            self.form.setRowVisible(reason, True)
            QTimer.singleShot(0, self._point_at_reasons)  # once it has been laid out
        self.show_parts(self.keys)

    def _apply(self, field: Field, change: Change) -> None:
        document, subjects = self.document, self.subjects()
        text = f"Change {field.label.lower()}"
        if self.kind == "scenario":
            document.edit(field.changed(document.scenario, change), text)
        elif field.name == "id" and subjects:
            (key,) = self.keys
            name = change(key.id)
            rename(document, key, name)
            self.keys = frozenset([PartKey(key.kind, name)])
        else:
            changed = {part.id: field.changed(part, change) for part in subjects}
            document.edit(with_parts(document.scenario, self.kind, changed), text)

    def _point_at_reasons(self) -> None:
        for reason in self.reasons.values():
            if reason.text():
                self.refused.emit(reason)

    def _clear_reasons(self) -> None:
        for reason in self.reasons.values():
            if reason.text():
                reason.clear()
                self.form.setRowVisible(reason, False)

    def _start_afresh(self) -> None:
        self._clear_reasons()
        for field in self.fields.values():
            field.editor.drop_typing()
