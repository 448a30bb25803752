"""The scrolling rows, and what the mouse and the keys do on them."""

from PyQt6.QtCore import QEvent, QPointF, Qt
from PyQt6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QResizeEvent, QWheelEvent
from PyQt6.QtWidgets import QApplication, QMenu, QScrollBar

from gui.document.keys import PartKey
from gui.shell.main_window import MainWindow
from gui.timeline.axis import GUTTER, TimeAxis
from gui.timeline.hidden import HiddenSpans
from gui.timeline.row_painter import ROW_HEIGHT, RowPainter
from gui.timeline.rows import Mark, Row, build_rows, motion_text, nearest_mark, row_marks
from gui.timeline.strip import DRAG_PIXELS, Strip
from gui.timeline.window_edits import WindowDrag, delete_window, grip_at, window_choices
from planner import Target

_CURSORS = {
    "begin": Qt.CursorShape.SizeHorCursor,
    "end": Qt.CursorShape.SizeHorCursor,
    "body": Qt.CursorShape.OpenHandCursor,
    "new": Qt.CursorShape.CrossCursor,
}


class RowsView(Strip):
    """A row for each agent, overlaid route, target and moving obstacle. Those in view are drawn."""

    def __init__(self, window: MainWindow, axis: TimeAxis) -> None:
        super().__init__(window, axis)
        self.setAccessibleName("Windows and visits")
        self.setStatusTip(
            "Drag in a target's row to add a window; drag a bar or its ends to change it. "
            "Right-click to delete. Ctrl+wheel zooms."
        )
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMinimumHeight(2 * ROW_HEIGHT)
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical)
        self.scroll_bar.setSingleStep(ROW_HEIGHT // 2)
        self.hidden = HiddenSpans(self.document, self)
        self._status = window.status
        self._by_visit = False
        self._rows: list[Row] | None = None
        self._pressed: QPointF | None = None  # in a target's row, until it proves a click or a drag
        self._drag: WindowDrag | None = None
        self._chosen: tuple[str, int] | None = None  # a target, and which of its windows
        self.scroll_bar.valueChanged.connect(self.redraw)
        self.hidden.changed.connect(self.redraw)
        self.document.opened.connect(lambda: self.scroll_bar.setValue(0))
        self.document.opened.connect(self._follow_edit)
        self.document.edited.connect(self._follow_edit)
        self.document.overlays_changed.connect(self.follow_plan)
        self.document.selection_changed.connect(self._follow_selection)

    @property
    def rows(self) -> list[Row]:
        """Every row, from the top."""
        if self._rows is None:
            self._rows = build_rows(self.document, self._by_visit)
        return self._rows

    def follow_plan(self) -> None:
        self._rows = None
        super().follow_plan()

    def redraw(self) -> None:
        whole = ROW_HEIGHT * len(self.rows)
        self.scroll_bar.setRange(0, max(0, whole - self.height()))
        self.scroll_bar.setPageStep(self.height())
        self.scroll_bar.setEnabled(whole > self.height())
        super().redraw()

    def sort_by_visit(self, by_visit: bool) -> None:
        """List the targets in the order of their visits, or in the scenario's."""
        self._by_visit = by_visit
        self._rebuild()

    def top_of(self, key: PartKey) -> int:
        """Return the y at which a part's row begins."""
        return [row.key for row in self.rows].index(key) * ROW_HEIGHT - self.scroll_bar.value()

    def draw(self, painter: QPainter) -> None:
        self.draw_grid(painter)
        first, offset = divmod(self.scroll_bar.value(), ROW_HEIGHT)
        row_painter = RowPainter(painter, self, self.hidden)
        name, number = self._chosen or (None, None)
        painter.translate(0, -offset)
        for row in self.rows[first : first + self.height() // ROW_HEIGHT + 2]:
            row_painter.draw(row, number if row.name == name else None)
            painter.translate(0, ROW_HEIGHT)

    def describe(self, point: QPointF) -> str:
        if (row := self._row_at(point)) is None:
            return ""
        if point.x() < GUTTER:
            faults = self.checker.verdict.against(row.key)[:8] if row.key else ()
            return "\n".join([row.name, *map(str, faults)])
        mark, time = self._mark_at(point), self.axis.time(point.x())
        lines = [mark.text] if mark else []
        if row.mover:
            lines.append(
                motion_text(row.mover, self.document.scenario, mark.begin if mark else time)
            )
        if target := row.target:
            if (grip := grip_at(target, self.axis, point.x())).part != "new" and target.windows:
                lines.append(f"Window {self._span_text(*target.windows[grip.number])}")
            covers = [span for span in self.hidden.of(target) if span[0] <= time <= span[1]]
            lines += [f"Covered by an obstacle {self._span_text(*span)}" for span in covers]
        return "\n".join(filter(None, lines))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self._rebuild()

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event is None:
            return
        turn = event.angleDelta()
        if event.modifiers() != Qt.KeyboardModifier.NoModifier or abs(turn.x()) > abs(turn.y()):
            super().wheelEvent(event)
        else:
            self.scroll_bar.setValue(self.scroll_bar.value() - round(turn.y() * ROW_HEIGHT / 60))

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event is None or self._drag:
            return
        point, left = event.position(), event.button() == Qt.MouseButton.LeftButton
        target = self._target_at(point)
        if event.button() == Qt.MouseButton.RightButton and target:
            self._offer_menu(target, point)
        elif left and (target or point.x() < GUTTER or self._mark_at(point)):
            self._pressed = point
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event is None:
            return
        point = event.position()
        if self._pressed is not None and abs(point.x() - self._pressed.x()) >= DRAG_PIXELS:
            self._begin_drag(self._pressed)
        if self._drag:
            snap = not event.modifiers() & Qt.KeyboardModifier.AltModifier
            if span := self._drag.move(point.x(), snap):
                keys = "Alt turns snapping off; Esc cancels."
                self._status.showMessage(f"Window {self._span_text(*span)}. {keys}", 4000)
        elif event.buttons() == Qt.MouseButton.NoButton:
            self.setCursor(self._cursor_at(point))
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.LeftButton:
            pressed, self._pressed, self._drag = self._pressed, None, None
            if pressed is not None:
                self._click(pressed, bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier))
        super().mouseReleaseEvent(event)

    def event(self, event: QEvent | None) -> bool:
        # With a window chosen, Delete means that window and not the selected target.
        if isinstance(event, QKeyEvent) and self._chosen and self._takes(event.key()):
            if event.type() == QEvent.Type.KeyPress:
                self._press_key(event.key(), *self._chosen)
            event.accept()
            return True
        return super().event(event)

    def focusOutEvent(self, event: QFocusEvent | None) -> None:
        if not self._drag and not QApplication.activePopupWidget():
            self._choose(None)

    @staticmethod
    def _takes(key: int) -> bool:
        return key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace, Qt.Key.Key_Escape)

    def _press_key(self, key: int, name: str, number: int) -> None:
        if self._drag:
            self._drag.cancel()
        elif key != Qt.Key.Key_Escape:
            delete_window(self.document, name, number)
            self.document.select(())  # or a second Delete would take the whole target
        self._drag = None
        self._choose(None)

    def _row_at(self, point: QPointF) -> Row | None:
        index = int((point.y() + self.scroll_bar.value()) // ROW_HEIGHT)
        return self.rows[index] if 0 <= index < len(self.rows) else None

    def _target_at(self, point: QPointF) -> Target | None:
        row = self._row_at(point)
        return row.target if row and point.x() >= GUTTER else None

    def _mark_at(self, point: QPointF) -> Mark | None:
        if (row := self._row_at(point)) is None or point.x() < GUTTER:
            return None
        return nearest_mark(
            row_marks(row, self.document, self.checker.verdict), self.axis, point.x()
        )

    def _cursor_at(self, point: QPointF) -> Qt.CursorShape:
        if self._mark_at(point):
            return Qt.CursorShape.PointingHandCursor
        if target := self._target_at(point):
            return _CURSORS[grip_at(target, self.axis, point.x()).part]
        return Qt.CursorShape.ArrowCursor

    def _click(self, point: QPointF, extend: bool) -> None:
        row, mark = self._row_at(point), self._mark_at(point)
        keys = set(mark.keys if mark else [row.key] if row and row.key else [])
        keys = {
            k for k in keys if any(p.id == k.id for p in getattr(self.document.scenario, k.kind))
        }
        scrolled = self.scroll_bar.value()
        self.document.select(self.document.selection ^ keys if extend else keys)
        self.scroll_bar.setValue(scrolled)  # the row that was clicked stays under the mouse
        self._choose(None)
        if target := self._target_at(point):
            if (grip := grip_at(target, self.axis, point.x())).part != "new":
                self._choose((target.id, grip.number))
            elif not mark:
                self.playback.go_to(self.time_to_seek(point))
        if mark:
            self.playback.go_to(mark.begin)

    def _begin_drag(self, point: QPointF) -> None:
        if (row := self._row_at(point)) and (target := self._target_at(point)):
            self.playback.pause()
            magnets = [self.playback.time, *(visit.time for _, visit in row.visits)]
            self._pressed = None
            self._drag = WindowDrag(self.document, self.axis, target, point.x(), magnets)
            self.document.select([PartKey("targets", target.id)])
            self._choose((target.id, self._drag.grip.number))

    def _offer_menu(self, target: Target, point: QPointF) -> None:
        self._choose((target.id, grip_at(target, self.axis, point.x()).number))
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for text, run in window_choices(self.document, self.axis, target, point.x()).items():
            menu.addAction(text, run)
        menu.popup(self.mapToGlobal(point.toPoint()))

    def _span_text(self, begin: float, end: float) -> str:
        return f"from {begin:.6g} to {self.document.scenario.time_text(end)}"

    def _choose(self, window: tuple[str, int] | None) -> None:
        self._chosen = window
        self.redraw()

    def _follow_edit(self, gesture: object = None) -> None:
        if not self._drag:  # after an undo, say, the same number may mean another window
            self._chosen = None
        self._rebuild(soon=gesture is not None and not self._drag)

    def _rebuild(self, soon: bool = False) -> None:
        self._rows = None
        (self.redraw_soon if soon else self.redraw)()

    def _follow_selection(self) -> None:
        selection, top = self.document.selection, self.scroll_bar.value()
        if self._chosen and not self._drag and ("targets", self._chosen[0]) not in selection:
            self._chosen = None
        tops = [n * ROW_HEIGHT for n, row in enumerate(self.rows) if row.key in selection]
        if tops and not any(top - ROW_HEIGHT < each < top + self.height() for each in tops):
            self.scroll_bar.setValue(tops[0] - (self.height() - ROW_HEIGHT) // 2)
