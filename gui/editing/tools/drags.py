"""What can happen between a press and a release of the Select tool."""

import math
from collections.abc import Callable

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from gui.canvas.layer import Backing, Frame
from gui.canvas.tool import Pointer
from gui.editing import painting
from gui.editing.editor import Editor
from gui.editing.edits import parts, paths, solvable
from gui.editing.edits.values import Part, Point, instant, minus, plus
from gui.editing.handles import Drop, Handle
from gui.editing.snapping import Snapper, rounded
from gui.kit.theme import faded
from planner import Agent, Obstacle, Scenario

SLACK = 4  # pixels that a click may wander
MOST_MOVED_LIVE = 30  # parts; more take many frames to move, so they wait for the drop
AIMED = ("heading", "end_heading", "range")  # handles that measure from their part to the mouse


def shift_held(pointer: Pointer) -> bool:
    """Whether Shift is down."""
    return bool(pointer.modifiers & Qt.KeyboardModifier.ShiftModifier)


class Drag:
    """A press, which is a click until the mouse has gone some way."""

    def __init__(self, editor: Editor, pointer: Pointer) -> None:
        self.editor, self.start = editor, pointer.point
        self.before = editor.document.scenario
        self.moved = False
        self.caption = ""

    def follow(self, pointer: Pointer) -> None:
        """Take the mouse's new place."""
        self.moved |= math.dist(pointer.point, self.start) > SLACK * pointer.pixel_size
        if self.moved:
            self.move(pointer)

    def move(self, pointer: Pointer) -> None:
        """Do the drag's work."""
        raise NotImplementedError

    def drop(self) -> None:
        """Finish the drag's work, as the button comes up."""

    def abandon(self) -> None:
        """Put everything back. That leaves no undo step."""
        self.editor.document.edit(self.before, "", self)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        """Draw any preview."""


class Pan(Drag):
    """Slides the map."""

    def move(self, pointer: Pointer) -> None:
        box = self.editor.window.map.box
        box.translateBy(minus(self.start, pointer.point))
        box.sigRangeChangedManually.emit([True, True])


class Band(Drag):
    """Adds what a box touches to the selection."""

    def __init__(self, editor: Editor, pointer: Pointer) -> None:
        super().__init__(editor, pointer)
        self._kept, self._end = editor.selected, pointer.point

    def move(self, pointer: Pointer) -> None:
        self._end = pointer.point
        touched = self.editor.picker.within(self.editor.frame, self.start, self._end)
        self.editor.select([*self._kept, *filter(self.editor.is_free, touched)])

    def abandon(self) -> None:
        self.editor.select(self._kept)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        corner, opposite = frame.view.to_pixels([self.start, self._end]).tolist()
        painter.setPen(QColor(frame.theme.colours.accent))
        painter.setBrush(faded(frame.theme.colours.accent, 0.1))
        painter.drawRect(QRectF(QPointF(*corner), QPointF(*opposite)).normalized())


class Change(Drag):
    """Carries an anchor along with the mouse. Each step starts from the scenario at the press."""

    def __init__(
        self,
        editor: Editor,
        pointer: Pointer,
        anchor: Point,
        text: str,
        change: Callable[[Drop], Scenario],
        snapper: Snapper | None,
    ) -> None:
        super().__init__(editor, pointer)
        self._anchor, self._text, self._change, self._snapper = anchor, text, change, snapper
        editor.window.playback.pause()

    def move(self, pointer: Pointer) -> None:
        editor, snapping = self.editor, self.editor.snaps(pointer)
        point = plus(self._anchor, minus(pointer.point, self.start))
        if snapping and self._snapper:
            point = self._snapper.snap(point)
        else:
            point = rounded(editor.frame, point)
        drop = Drop(point, snapping, shift_held(pointer))
        self.caption = f"({point[0]:.10g}, {point[1]:.10g})" if self._snapper else ""
        editor.attempt(lambda: self._change(drop), self._text, self, pointer.point)


class Carry(Drag):
    """Shows where a crowd would go, and makes its change only when it is dropped."""

    def __init__(self, editor: Editor, pointer: Pointer, change: Change, crowd: list[Part]) -> None:
        super().__init__(editor, pointer)
        self._change, self._crowd, self._last = change, crowd, pointer
        self._backing = Backing()

    def move(self, pointer: Pointer) -> None:
        self._last = pointer
        self.caption = f"Drop to move {len(self._crowd)} objects"

    def drop(self) -> None:
        if self.moved:
            self._change.move(self._last)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        start, end = frame.view.to_pixels([self.start, self._last.point])
        painter.translate(*(end - start).round().tolist())
        self._backing.paint(
            painter, frame, frame.time, lambda to: painting.highlight_crowd(to, frame, self._crowd)
        )


def drag_handle(editor: Editor, pointer: Pointer, handle: Handle) -> Drag:
    """Begin to drag a handle."""
    before = editor.document.scenario

    def change(drop: Drop) -> Scenario:
        part = handle.move(drop)
        if handle.caption:
            drag.caption = "   ".join(filter(None, [handle.caption(part), drag.caption]))
        scenario = parts.put(before, part)
        if handle.kind == "arrow" and not isinstance(part, Agent):
            return solvable.with_enough_time(scenario, part)
        return scenario

    free = handle.kind in ("rotate", "opens", "closes", *AIMED)
    snapper = None if free else Snapper(editor.frame, editor.document.selection)
    # The first two stand apart from their anchors only until they are first pulled.
    anchor = pointer.point if handle.kind in ("arrow", "end", *AIMED) else handle.anchor
    drag = Change(editor, pointer, anchor, handle.text, change, snapper)
    return drag


def drag_edges(editor: Editor, pointer: Pointer, sides: list[int]) -> Drag:
    """Begin to drag a side or a corner of the workspace."""
    before = editor.document.scenario

    def change(drop: Drop) -> Scenario:
        return parts.move_edges(before, sides, drop.point)

    snapper = Snapper(editor.frame, [("workspace", "")])
    return Change(editor, pointer, pointer.point, "Resize workspace", change, snapper)


def sets_waypoint(part: Part, time: float) -> bool:
    """Whether dragging this part alone changes only where it is at `time`."""
    if isinstance(part, Agent) or part.motion.is_still:  # only its arrow sets a part in motion
        return False
    return time > 0 or not isinstance(part, Obstacle)


def drag_parts(
    editor: Editor, pointer: Pointer, held: Part, group: list[Part], whole: bool
) -> Drag:
    """Begin to drag parts by one of them: paths and all, or else just at the time cursor."""
    editor.window.playback.pause()
    before, time = editor.document.scenario, editor.window.playback.time
    anchor = _grip(held, time, pointer.point)

    def change(drop: Drop) -> Scenario:
        step = minus(drop.point, anchor)
        if isinstance(held, Agent) and not (whole or drop.shift):
            return parts.put(before, held.replace(start=parts.inside(before, drop.point)))
        if whole or drop.shift or isinstance(held, Agent) or not sets_waypoint(held, time):
            return parts.shift(before, group, step)
        drag.caption = f"{instant(before, time)}   {drag.caption}"
        point = plus(paths.position(held, time), step)
        return parts.put(before, paths.place_at(held, time, point, before.horizon))

    snapper = Snapper(editor.frame, {(parts.kind_of(part), part.id) for part in group})
    text = f"Move {len(group)} objects" if len(group) > 1 else f"Move {parts.kind_of(held)[:-1]}"
    drag = Change(editor, pointer, anchor, text, change, snapper)
    return Carry(editor, pointer, drag, group) if len(group) > MOST_MOVED_LIVE else drag


def _grip(part: Part, time: float, point: Point) -> Point:
    """Return the point of a part that snaps: for a shape, the corner nearest the mouse."""
    if isinstance(part, Agent):
        return part.start
    if isinstance(part, Obstacle):
        offset = part.motion.at(time).tolist()
        local = minus(point, offset)
        return plus(min(part.polygon, key=lambda corner: math.dist(corner, local)), offset)
    return paths.position(part, time)
