"""Retiming a path with the mouse: one waypoint, all of them, or a stretch from either end."""

from typing import Literal, NamedTuple

import numpy as np

from gui.document import timing
from gui.document.document import Document
from gui.document.keys import with_parts
from gui.document.timing import Mover
from gui.document.tracks import Flags
from gui.timeline.axis import TimeAxis
from gui.timeline.strip import REACH, magnet_near
from planner import Target

HANDLE = 12  # pixels beyond each end of the path, where a drag stretches it
ELBOW_ROOM = 20  # pixels either side of a waypoint that may hold two others at most
_UNDO_TEXTS = {"waypoint": "Retime waypoint", "body": "Shift path in time"}


class PathGrip(NamedTuple):
    """Where the mouse holds a path. `number` is that of a waypoint."""

    part: Literal["begin", "end", "body", "waypoint"]
    number: int = 0


def selected_mover(document: Document) -> Mover | None:
    """Return the part that is selected alone, if it moves."""
    if len(document.selection) != 1:
        return None
    ((kind, name),) = document.selection
    parts = () if kind == "agents" else getattr(document.scenario, kind)
    return next((part for part in parts if part.id == name and timing.moves(part)), None)


def path_ends(part: Mover, horizon: float) -> tuple[float, float] | None:
    """Return when a path begins and ends, cut to the horizon so that both can be reached."""
    begin, end = part.motion.times[[0, -1]].clip(0, horizon).tolist()
    return (begin, end) if begin < end else None


def uncrowded(part: Mover, axis: TimeAxis) -> Flags:
    """Tell for each waypoint whether there is room to take hold of it alone."""
    times, room = part.motion.times, ELBOW_ROOM * axis.pixel
    near = np.searchsorted(times, times + room) - np.searchsorted(times, times - room)
    return (near <= 3) & (times >= 0) & (times <= axis.horizon)


def path_grip_at(part: Mover, axis: TimeAxis, x: float, whole: bool = False) -> PathGrip | None:
    """Return what a drag from a pixel takes hold of. With `whole`, that is all of the path."""
    if (ends := path_ends(part, axis.horizon)) is None:
        return None
    left, right = map(axis.x, ends)
    if not left - HANDLE <= x <= right + HANDLE:
        return None
    if whole:
        return PathGrip("body")
    gaps = np.where(uncrowded(part, axis), abs(part.motion.times - axis.time(x)), np.inf)
    if gaps.min() < REACH * axis.pixel:
        return PathGrip("waypoint", int(gaps.argmin()))
    return PathGrip("begin" if x < left else "end" if x > right else "body")


class PathDrag:
    """One drag, which is one undo step."""

    def __init__(
        self,
        document: Document,
        axis: TimeAxis,
        part: Mover,
        grip: PathGrip,
        x: float,
        magnets: list[float],
    ) -> None:
        self.grip = grip
        self._document, self._axis, self._magnets = document, axis, magnets
        self._before, self._from = part, axis.time(x)

    def move(self, x: float, snap: bool) -> Mover | None:
        """Follow the mouse. Return the retimed part, unless the document refused it."""
        part = self._retimed(self._axis.time(x) - self._from, snap)
        self._put(part)
        return part if selected_mover(self._document) == part else None

    def cancel(self) -> None:
        """Put the times back, leaving no undo step."""
        self._put(self._before)

    def _retimed(self, shift: float, snap: bool) -> Mover:
        part, horizon, pixel = self._before, self._axis.horizon, self._axis.pixel
        times = part.motion.times.tolist()
        begin, end = max(times[0], 0.0), min(times[-1], horizon)
        if self.grip.part == "body":
            return timing.with_start_time(part, self._new_start(times[0], times[-1], shift, snap))
        if self.grip.part == "begin":
            to = self._place(begin, shift, 0.0, end - pixel, snap)
            return timing.stretched(part, end, begin, to)
        if self.grip.part == "end":
            to = self._place(end, shift, begin + pixel, horizon, snap)
            return timing.stretched(part, begin, end, to)
        number = self.grip.number
        earliest = max(times[number - 1] + pixel, 0.0) if number else 0.0
        latest = min(times[number + 1] - pixel, horizon) if times[number + 1 :] else horizon
        to = self._place(times[number], shift, earliest, latest, snap)
        return timing.with_waypoint_time(part, number, to)

    def _new_start(self, first: float, last: float, shift: float, snap: bool) -> float:
        # The point that is held stays within the horizon, so the path can be dragged back.
        shift = min(max(shift, -self._from), self._axis.horizon - self._from)
        for end in (first, last) if snap else ():
            if (magnet := magnet_near(self._axis, self._magnets, end + shift)) is not None:
                return magnet - (end - first)
        return self._axis.rounded(first + shift)

    def _place(
        self, time: float, shift: float, earliest: float, latest: float, snap: bool
    ) -> float:
        axis = self._axis
        magnet = magnet_near(axis, self._magnets, time + shift) if snap else None
        wanted = axis.rounded(time + shift) if magnet is None else magnet
        # A time that is already nearer to its neighbour than a pixel need not jump away.
        return min(max(wanted, min(earliest, time)), max(latest, time))

    def _put(self, part: Mover) -> None:
        kind = "targets" if isinstance(part, Target) else "obstacles"
        text = _UNDO_TEXTS.get(self.grip.part, "Stretch path in time")
        self._document.edit(with_parts(self._document.scenario, kind, {part.id: part}), text, self)
