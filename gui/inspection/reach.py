"""Shading where an agent can be at the time cursor."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QRectF, Qt, QTimer
from PyQt6.QtGui import QColor, QFontMetricsF, QImage, QPainter, QPainterPath, QPen, QTransform
from pyqtgraph.functions import arrayToQPath

import planner
from gui.canvas.layer import Backing, Frame, Layer, Viewport
from gui.canvas.layers import hidden
from gui.canvas.layers.labels import small_font
from gui.canvas.map_view import MapView
from gui.document.document import Document
from gui.document.tracks import Flags
from gui.kit.task import Task
from gui.kit.theme import faded
from planner import Agent, Reach, Scenario

POLL = 15  # milliseconds
OPACITIES = (0.0, 0.14, 0.32)  # out of reach, in reach by the deadline, in reach now
POINT = 0.01  # of the diagonal; until the agent can have gone so far, its mark hides the shade
MARGIN, NARROWEST = 8, 110  # pixels round the caption, and across it
WRAPPED = Qt.TextFlag.TextWordWrap


class Question(NamedTuple):
    """What is to be shaded."""

    scenario: Scenario
    agent: Agent
    time: float
    deadline: float | None  # with no plan, the last chance to meet a target that is blamed

    def is_about(self, other: "Question") -> bool:
        """Whether only the times differ."""
        return self.scenario is other.scenario and self.agent is other.agent


class Shading(NamedTuple):
    """The answer to a question."""

    question: Question
    reach: Reach
    image: QImage | None  # indexed by `OPACITIES`; None if both times are too far off
    is_anywhere: bool | None = None  # at the time cursor; None if that is too far off
    outline: QPainterPath | None = None  # round the deadline's cells, in the image's pixels


def shade(question: Question, earlier: Shading | None) -> Shading:
    """Answer a question, going on from an earlier answer if it is of use. It may take seconds."""
    if earlier and earlier.question.is_about(question):
        reach = earlier.reach
        outline = earlier.outline if earlier.question.deadline == question.deadline else None
    else:
        planner.prepare(separate_process=True)
        reach, outline = planner.reach(question.scenario, question.agent.id), None
    now = reach.at(question.time)
    ever = None if question.deadline is None else reach.by(question.deadline)
    layers = [cells * np.uint8(tone) for tone, cells in ((1, ever), (2, now)) if cells is not None]
    if not layers:
        return Shading(question, reach, None)
    if outline is None and ever is not None and ever.any():
        outline = _outline(ever[::-1])
    tones, (rows, columns) = np.max(layers, axis=0)[::-1].tobytes(), layers[0].shape
    image = QImage(tones, columns, rows, columns, QImage.Format.Format_Indexed8)
    is_anywhere = None if now is None else bool(now.any())
    return Shading(question, reach, image.copy(), is_anywhere, outline)


def _outline(cells: Flags) -> QPainterPath:
    """Return the straight stretches of the border of some cells, as loose lines."""

    def ends(cells: Flags) -> tuple[np.ndarray, ...]:
        return np.nonzero(np.diff(np.diff(np.pad(cells, 1), axis=0), axis=1))

    x, y = np.hstack([ends(cells)[::-1], ends(cells.T)]).astype(float)
    return QPainterPath(arrayToQPath(x, y, connect="pairs"))


def question_for(document: Document, time: float) -> Question:
    """Ask about the selected agent, or else one that is blamed, or else the first."""
    scenario, blamed = document.scenario, document.culprits
    agent = max(
        scenario.agents,
        key=lambda a: (("agents", a.id) in document.selection, ("agents", a.id) in blamed),
    )
    spans = [
        t.open_spans(scenario.horizon) for t in scenario.targets if ("targets", t.id) in blamed
    ]
    deadline = min((each[-1][1] for each in spans if each), default=scenario.horizon)
    return Question(scenario, agent, time, deadline if blamed else None)


class ReachLayer(Layer):
    """Shows when it is asked for, and by itself when parts are blamed for the lack of a plan.

    Attributes:
        asked_for: The user has switched it on.
        dismissed: The user has switched it off while parts were blamed.
        shading: The latest answer, which another thread has worked out.
        drawn: What the present frame shows.
    """

    z = 10
    about_plan = True

    def __init__(self, view: MapView) -> None:
        self.asked_for = self.dismissed = False
        self.shading: Shading | None = None
        self.drawn: Shading | None = None
        self._view, self._backing = view, Backing()
        self._task: Task[Shading] | None = None
        self._timer = QTimer(view)
        self._timer.timeout.connect(self._collect)

    def is_on(self, document: Document) -> bool:
        """Whether it is to show."""
        return self.asked_for or (bool(document.culprits) and not self.dismissed)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        document, self.drawn = frame.document, None
        if document.replanning or not self.is_on(document):
            return
        question = question_for(document, frame.time)
        shading = (
            self.shading if self.shading and self.shading.question.is_about(question) else None
        )
        is_current = shading is not None and shading.question[2:] == question[2:]
        if frame.on_screen and not (is_current or self._timer.isActive()):
            self._task = Task(lambda: shade(question, shading))
            self._timer.start(POLL)
        if shading and (is_current or frame.on_screen):  # an export shows no other time's
            self.drawn = shading
            _draw(painter, frame, shading, self._backing)

    def _collect(self) -> None:
        if self._task and self._task.done:
            self._timer.stop()
            if self._task.error:
                self.visible, self.drawn = False, None  # or every frame would fail again
                raise self._task.error
            self.shading = self._task.result
            self._view.refresh()


class ReachCaptionLayer(Layer):
    """The shading lies under the obstacles, and its caption over them."""

    z = 72
    about_plan = True

    def __init__(self, reach: ReachLayer) -> None:
        self._reach = reach

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if self._reach.drawn:
            colours, text = frame.theme.colours, caption(self._reach.drawn, frame.on_screen)
            height = frame.view.height - (hidden.ROOM if frame.document.hidden else 0)
            box = caption_box(replace(frame.view, height=height), frame.scenario.workspace, text)
            painter.setFont(small_font())
            painter.setPen(QPen(QColor(colours.accent), 1))
            painter.setBrush(faded(colours.base, 0.92))
            painter.drawRoundedRect(box, 4, 4)
            painter.drawText(box.adjusted(6, 3, -5, 0), WRAPPED, text)


def caption(shading: Shading, has_cursor: bool = True) -> str:
    """Say what is to be seen."""
    scenario, agent, time, deadline = shading.question
    first, who, tone, late = "", agent.id, "Shaded", ""
    if shading.outline is not None and deadline is not None:
        first = f"Outlined: where {who} can get by {scenario.time_text(deadline)}. "
        who, tone, late = "it", "Strong shade", ", too late" if time > deadline else ""
    when = scenario.time_text(float(f"{time:.4g}"))
    if shading.is_anywhere is None:
        return f"{first}It is too far ahead to work out where {who} can be at {when}."
    if not shading.is_anywhere:
        return f"{first}There is nowhere that {who} can be at {when}."
    if has_cursor and time * agent.max_speed < POINT * scenario.diagonal:
        return f"{first}Move the time cursor to see where {who} can be."
    bound = "" if agent.is_point else " Its limits may keep it from some of that."
    return f"{first}{tone}: where {who} can be at {when}{late}.{bound}"


def caption_box(view: Viewport, workspace: tuple[float, ...], text: str) -> QRectF:
    """Put a card for a text in a lower corner, wrapped to keep off the workspace if it can."""

    def card(room: float, on_left: bool = False) -> QRectF:
        space = QRectF(0, 0, max(room - 2 * MARGIN, NARROWEST) - 12, 0)
        size = QFontMetricsF(small_font()).boundingRect(space, WRAPPED, text)
        width, height = round(size.width()) + 12, round(size.height()) + 6
        x = MARGIN if on_left else round(view.width) - MARGIN - width
        return QRectF(x + 0.5, round(view.height) - MARGIN - height + 0.5, width, height)

    taken = _rectangle(view, workspace)
    cards = [card(view.width), card(view.width - taken.right()), card(taken.left(), on_left=True)]
    return next((each for each in cards if not each.intersects(taken)), cards[0])


def _rectangle(view: Viewport, box: tuple[float, ...]) -> QRectF:
    (left, bottom), (right, top) = view.to_pixels(np.reshape(box, (2, 2))).tolist()
    return QRectF(left, top, right - left, bottom - top)


def _draw(painter: QPainter, frame: Frame, shading: Shading, backing: Backing) -> None:
    if (image := shading.image) is None:
        return
    accent, place = frame.theme.colours.accent, _rectangle(frame.view, shading.reach.box)
    image.setColorTable([faded(accent, opacity).rgba() for opacity in OPACITIES])
    painter.drawImage(place, image)
    if (outline := shading.outline) is not None:
        cell, pen = place.width() / image.width(), QPen(QColor(accent), 2)
        to_pixels = QTransform(cell, 0, 0, cell, place.left(), place.top())
        scenario, agent, _, deadline = shading.question
        key = (scenario.fingerprint, agent.id, deadline)
        backing.paint(painter, frame, key, lambda p: p.strokePath(to_pixels.map(outline), pen))
