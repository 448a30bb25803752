"""The Select tool."""

from dataclasses import dataclass, field

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPainter

from gui.canvas.layer import Frame
from gui.canvas.tool import Pointer, Tool
from gui.editing import painting
from gui.editing.editor import Editor
from gui.editing.edits import parts
from gui.editing.edits.values import Part, Point, RefusedError, instant
from gui.editing.handles import Drop, Handle, end_handle, motion_handles, nearest, shape_handles
from gui.editing.picking import LINE_REACH, key_of
from gui.editing.snapping import fine_step
from gui.editing.tools import drags
from gui.editing.vehicle_handles import vehicle_handles

Cursor = Qt.CursorShape
ARROWS: dict[int, Point] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
EDGE_CURSORS = {
    (0,): Cursor.SizeHorCursor,
    (2,): Cursor.SizeHorCursor,
    (1,): Cursor.SizeVerCursor,
    (3,): Cursor.SizeVerCursor,
    (0, 1): Cursor.SizeBDiagCursor,
    (2, 3): Cursor.SizeBDiagCursor,
}


@dataclass
class Under:
    """What lies under the mouse."""

    handle: Handle | None = None
    stack: list[Part] = field(default_factory=list)  # topmost first
    held: Part | None = None  # the one that a drag would take
    by_path: bool = False
    sides: list[int] = field(default_factory=list)  # of the workspace


class SelectTool(Tool):
    """Picks parts, and drags them or their handles."""

    hint = "Click to select, drag to pan, Shift+drag for a group. T draws a target, O an obstacle."

    def __init__(self, editor: Editor) -> None:
        self.editor = editor
        self.under = Under()
        self._drag: drags.Drag | None = None
        self._was_selected = False
        self._mouse: Point = (0.0, 0.0)
        self._nudge = object()
        self._picked: Handle | None = None  # the point that Delete would remove
        self._handles: dict[bool, list[Handle]] = {}
        self._handles_key: object = None
        self._holds_part = False  # rather than a handle or the map
        document = editor.document
        for signal in (document.scenario_changed, document.hidden_changed, document.locked_changed):
            signal.connect(self._forget)
        editor.window.playback.time_changed.connect(self._forget)
        document.selection_changed.connect(self._selection_changed)

    def handles(self, outline: bool = True) -> list[Handle]:
        """Return the handles on show: those of a part that is selected alone."""
        editor, frame = self.editor, self.editor.frame
        selected = editor.selected
        if len(selected) != 1 or not editor.is_free(selected[0]):
            return []
        part, scenario = selected[0], frame.scenario
        key = (part, frame.view, frame.time, scenario.workspace, editor.pace)
        if key != self._handles_key:
            motion = motion_handles(part, frame, editor.pace)
            more = shape_handles(part, frame) + vehicle_handles(part, frame)
            self._handles = {False: motion, True: motion + more}
            self._handles_key = key
        return self._handles[outline]

    def hover(self, pointer: Pointer) -> None:
        self._mouse, self.under = pointer.point, self._look(pointer.point)
        self.cursor, hint = self._advice(self.under)
        self.editor.say(hint)

    def press(self, pointer: Pointer) -> bool:
        editor, self._picked = self.editor, None
        editor.clear_warning()
        under = self.under = self._look(pointer.point)
        self._holds_part = under.held is not None
        if under.handle:
            self._drag = drags.drag_handle(editor, pointer, under.handle)
        elif under.held:
            self._was_selected = key_of(under.held) in editor.document.selection
            group = editor.selected if self._was_selected or drags.shift_held(pointer) else []
            group = group if self._was_selected else [*group, under.held]
            whole = under.by_path or len(group) > 1
            self._drag = drags.drag_parts(editor, pointer, under.held, group, whole)
            editor.select(group)
            self.under = under
        elif under.sides:
            self._drag = drags.drag_edges(editor, pointer, under.sides)
        else:
            self._drag = (drags.Band if drags.shift_held(pointer) else drags.Pan)(editor, pointer)
        return True

    def double_click(self, pointer: Pointer) -> bool:
        if not self.remove_picked():
            self.press(pointer)
        return True

    def drag(self, pointer: Pointer) -> None:
        self._mouse = pointer.point
        if self._drag:
            self._drag.follow(pointer)

    def release(self, pointer: Pointer) -> None:
        drag, self._drag = self._drag, None
        if drag is None:
            return
        drag.drop()
        if not drag.moved:
            self._click(pointer, self.under)
        elif self.editor.document.scenario is not drag.before and not self.editor.warning:
            self.editor.review(drag.before, pointer.point)
        self.hover(pointer)

    def key(self, key: int, modifiers: Qt.KeyboardModifier) -> bool:
        if key == Qt.Key.Key_Escape and self._drag:
            self._drag.abandon()
            self.cancel()
        elif self._drag or not self.editor.document.selection:
            return False
        elif key == Qt.Key.Key_Escape:
            self.editor.select([])
        elif key == Qt.Key.Key_Backspace:
            self.editor.window.commands["edit.delete"].trigger()
        elif key in ARROWS:
            self._nudge_by(ARROWS[key], 10 if modifiers & Qt.KeyboardModifier.ShiftModifier else 1)
        else:
            return False
        return True

    def cancel(self) -> None:
        self._drag = None
        self._forget()

    @property
    def dragging(self) -> bool:
        """Whether the button is down."""
        return self._drag is not None

    def part_at(self, point: Point) -> Part | None:
        """Return the part that is at a point, or whose handle is."""
        under = self._look(point)
        if under.handle and under.handle in self.handles():
            return self.editor.selected[0]
        return under.held

    def remove_picked(self) -> bool:
        """Remove what the last clicked handle stands for. Return whether that can be done."""
        handle, scenario = self._picked, self.editor.document.scenario
        if handle is None or (remove := handle.remove) is None:
            return False
        text = f"Remove {handle.text.partition(' ')[2]}"
        self.editor.attempt(lambda: parts.put(scenario, remove()), text, at=handle.anchor)
        return True

    def paint(self, painter: QPainter, frame: Frame) -> None:
        editor, under, drag = self.editor, self.under, self._drag
        if under.held and not drag and key_of(under.held) not in editor.document.selection:
            painting.highlight_path(painter, frame, editor.picker, under.held)
            painting.highlight(painter, frame, under.held, 0.5)
        if not (drag and drag.moved and self._holds_part):  # or they would only hide the plan
            self.paint_handles(painter, frame, self.handles())
        if drag:
            drag.paint(painter, frame)

    def paint_handles(self, painter: QPainter, frame: Frame, handles: list[Handle]) -> None:
        """Draw handles of the selected part."""
        lit, selected = self.under.handle, self.editor.selected
        for handle in handles:
            is_lit = handle is lit or handle is self._picked
            painting.draw_handle(painter, frame, selected[0], handle, is_lit)

    def caption(self) -> tuple[Point, str]:
        """Return the numbers for the drag or the handle in use, and where to write them."""
        text, lit = self._drag.caption if self._drag else "", self.under.handle
        if not text and lit and lit.caption and lit in self.handles():
            text = lit.caption(self.editor.selected[0])
        return self._mouse, text

    def _look(self, point: Point) -> Under:
        editor, frame = self.editor, self.editor.frame
        flags = [end_handle(agent, frame) for agent in frame.agents if editor.is_free(agent)]
        handle = nearest([*self.handles(), *(f for f in flags if f.remove)], frame, point)
        if handle:
            return Under(handle)
        bodies = editor.picker.bodies(frame, point)
        keys = set(map(key_of, bodies))
        stack = bodies + [p for p in editor.picker.paths(frame, point) if key_of(p) not in keys]
        if not stack:
            return Under(sides=_sides_at(frame, point))
        stack.sort(key=lambda part: not editor.is_free(part))
        chosen = (part for part in stack if key_of(part) in editor.document.selection)
        held = next(chosen, stack[0])
        return Under(None, stack, held, by_path=key_of(held) not in keys)

    def _advice(self, under: Under) -> tuple[Cursor, str]:
        if under.handle:
            return Cursor.PointingHandCursor, under.handle.hint
        if under.sides:
            cursor = EDGE_CURSORS.get(tuple(under.sides), Cursor.SizeFDiagCursor)
            return cursor, "Drag to resize the workspace."
        if under.held is None:
            return Cursor.ArrowCursor, self.hint
        if not self.editor.is_free(under.held):
            return Cursor.ArrowCursor, f"{under.held.id} is locked. Right-click to unlock it."
        document, time = self.editor.document, self.editor.window.playback.time
        grouped = len(document.selection) > 1 and key_of(under.held) in document.selection
        hint = "Drag to move the selection." if grouped else f"Drag to move {under.held.id}."
        if not grouped and not under.by_path and drags.sets_waypoint(under.held, time):
            when = instant(document.scenario, time)
            hint = f"Drag to set where {under.held.id} is at {when}. Shift moves its whole path."
        more = " Click again for what lies underneath." if len(under.stack) > 1 else ""
        return Cursor.SizeAllCursor, f"{hint} Ctrl overrides snapping.{more}"

    def _click(self, pointer: Pointer, under: Under) -> None:
        editor, handle = self.editor, under.handle
        if handle and handle.kind == "midpoint":
            scenario = editor.document.scenario
            editor.attempt(
                lambda: parts.put(scenario, handle.move(Drop(handle.anchor))), handle.text
            )
        elif handle and handle.kind in ("arrow", *drags.AIMED) and not handle.remove:
            editor.warn(RefusedError(handle.hint), pointer.point)
        elif handle:
            self._picked = handle
        elif under.held is None:
            if not drags.shift_held(pointer):
                editor.select([])
        elif self._was_selected and drags.shift_held(pointer):
            editor.document.select(editor.document.selection - {key_of(under.held)})
        elif self._was_selected:
            deeper = len(editor.document.selection) == 1
            editor.select(
                [under.stack[(under.stack.index(under.held) + deeper) % len(under.stack)]]
            )

    def _nudge_by(self, direction: Point, steps: int) -> None:
        editor = self.editor
        length = steps * fine_step(editor.frame)
        step = (direction[0] * length, direction[1] * length)
        scenario = editor.document.scenario
        editor.attempt(lambda: parts.shift(scenario, editor.selected, step), "Nudge", self._nudge)

    def _selection_changed(self) -> None:
        self._nudge = object()
        self._forget()

    def _forget(self, *_: object) -> None:
        self.under, self._picked = Under(), None


def _sides_at(frame: Frame, point: Point) -> list[int]:
    box, reach = frame.scenario.workspace, LINE_REACH / frame.view.scale
    if not all(box[axis] - reach <= point[axis] <= box[axis + 2] + reach for axis in (0, 1)):
        return []
    return [side for side in range(4) if abs(point[side % 2] - box[side]) <= reach]
