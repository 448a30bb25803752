"""Shading where an agent can be at the time cursor."""

from typing import NamedTuple

import numpy as np
from PyQt6.QtCore import QRectF, QTimer
from PyQt6.QtGui import QImage, QPainter

import planner
from gui.canvas import tags
from gui.canvas.layer import Frame, Layer
from gui.canvas.map_view import MapView
from gui.document.document import Document
from gui.kit.task import Task
from gui.kit.theme import faded
from planner import Agent, Reach, Scenario

POLL = 15  # milliseconds
OPACITIES = (0.0, 0.14, 0.32)  # out of reach, in reach by the deadline, in reach now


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
    image: QImage | None  # indexed by `OPACITIES`; None if the time is too far off
    has_paler_tone: bool = False


def shade(question: Question, earlier: Shading | None) -> Shading:
    """Answer a question, going on from an earlier answer if it is of use. It may take seconds."""
    if earlier and earlier.question.is_about(question):
        reach = earlier.reach
    else:
        planner.prepare(separate_process=True)
        reach = planner.reach(question.scenario, question.agent.id)
    if (now := reach.at(question.time)) is None:
        return Shading(question, reach, None)
    ever = None if question.deadline is None else reach.by(question.deadline)
    tones = np.maximum(now * np.uint8(2), 0 if ever is None else ever)[::-1].tobytes()
    rows, columns = now.shape
    image = QImage(tones, columns, rows, columns, QImage.Format.Format_Indexed8)
    return Shading(question, reach, image.copy(), ever is not None)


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
    """Shows when it is asked for, and whenever parts are blamed for the lack of a plan.

    Attributes:
        asked_for: The user has switched it on.
        shading: The latest answer, which another thread has worked out.
        drawn: What the present frame shows.
    """

    z = 10

    def __init__(self, view: MapView) -> None:
        self.asked_for = False
        self.shading: Shading | None = None
        self.drawn: Shading | None = None
        self._view = view
        self._task: Task[Shading] | None = None
        self._timer = QTimer(view)
        self._timer.timeout.connect(self._collect)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        document, self.drawn = frame.document, None
        if document.replanning or not (self.asked_for or document.culprits):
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
            _draw(painter, frame, shading)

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

    def __init__(self, reach: ReachLayer) -> None:
        self._reach = reach

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if self._reach.drawn:
            view, colours, text = frame.view, frame.theme.colours, caption(self._reach.drawn)
            x, y = view.width - tags.tag_width(text) - 10, view.height - tags.TAG_HEIGHT - 8
            tags.tag(painter, x, y, text, colours.accent, colours.base)


def caption(shading: Shading) -> str:
    """Say what the tones mean."""
    scenario, agent, time, deadline = shading.question
    if shading.image is None:
        return f"It is too late to work out where {agent.id} can be"
    text = f"Shaded: where {agent.id} can be at {scenario.time_text(float(f'{time:.4g}'))}"
    if not shading.has_paler_tone or deadline is None:
        return text
    return f"{text}. Paler: where it can get by {scenario.time_text(deadline)}"


def _draw(painter: QPainter, frame: Frame, shading: Shading) -> None:
    view, colours = frame.view, frame.theme.colours
    if image := shading.image:
        (left, bottom), (right, top) = view.to_pixels(
            np.reshape(shading.reach.box, (2, 2))
        ).tolist()
        image.setColorTable([faded(colours.accent, opacity).rgba() for opacity in OPACITIES])
        painter.drawImage(QRectF(left, top, right - left, bottom - top), image)
