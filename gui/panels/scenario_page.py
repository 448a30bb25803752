"""The inspector's page for the scenario's own fields and its background image."""

from pathlib import Path
from typing import Any

from PyQt6.QtWidgets import QSizePolicy

from gui.document.vehicles import with_top_speed
from gui.kit.numbers import read_speed
from gui.kit.text import plain_label
from gui.panels.editors import MIXED, Editor, NumberEditor, PairEditor, TextEditor
from gui.panels.page import Field, Page
from gui.panels.row_editors import small_button
from gui.shell.main_window import MainWindow
from planner import InputError, Scenario, Units


def scenario_page(window: MainWindow) -> Page:
    """Make the page that shows while nothing is selected."""
    page = Page(window, "scenario")
    page.add(
        Field("name", "Name", TextEditor("Untitled"), put=lambda s, v: s.replace(name=v or None)),
        Field("horizon", "Horizon", NumberEditor(), "Time runs from 0 to this", "{time}"),
        Field(
            "speed",
            "Top speed",
            NumberEditor(lambda text: read_speed(text, window.document.scenario)),
            "The top speed of every agent. In metres and seconds, it takes 12 kn or 20 km/h too",
            "{length}/{time}",
            get=_common_speed,
            put=lambda s, v: s.replace(agents=[with_top_speed(s, agent, v) for agent in s.agents]),
        ),
        _extent(0, "x"),
        _extent(1, "y"),
        _unit("length", "such as m"),
        _unit("time", "such as s"),
        Field("background", "Background", ImageEditor(window)),
        _of_image("width", "Width", NumberEditor(), "The length that the image spans", "{length}"),
        _of_image("origin", "Lower left", PairEditor("x", "y"), "Where the image's corner is"),
        _of_image("opacity", "Opacity", NumberEditor(), "From 0, unseen, to 1, solid"),
    )
    return page


class ImageEditor(Editor):
    """The background's file, and buttons for its commands."""

    wide = True

    def __init__(self, window: MainWindow) -> None:
        super().__init__()
        self.grid.setContentsMargins(0, 6, 0, 0)
        self._name = plain_label(style="muted")
        self._name.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.grid.addWidget(plain_label("Background"), 0, 0)
        self.grid.addWidget(self._name, 0, 1)
        self.grid.setColumnStretch(1, 1)
        self.buttons = {}
        for name, text, cell in [
            ("choose", "Choose…", (0, 2)),
            ("scale", "Set scale", (1, 0)),
            ("fit", "Fit workspace", (1, 1)),
            ("remove", "Remove", (1, 2)),
        ]:
            action = window.commands[f"background.{name}"]
            self.buttons[name] = small_button(text, action.statusTip(), action.trigger)
            self.grid.addWidget(self.buttons[name], *cell)

    def show_value(self, value: Any) -> None:
        self._name.setText(Path(value.image).name if value else "no image")
        for name, button in self.buttons.items():
            button.setVisible(bool(value) or name == "choose")


def _common_speed(scenario: Scenario) -> object:
    speeds = {agent.max_speed for agent in scenario.agents}
    return speeds.pop() if len(speeds) == 1 else MIXED


def _extent(axis: int, name: str) -> Field:
    def put(scenario: Scenario, span: tuple[float, float]) -> Scenario:
        if span[0] >= span[1]:
            raise InputError(f"From {span[0]:g} to {span[1]:g} is no room; end above the start")
        box = list(scenario.workspace)
        box[axis::2] = span
        return scenario.replace(workspace=box)

    editor, tip = PairEditor("", "to"), "Agents stay inside the workspace"
    return Field(name, f"Workspace {name}", editor, tip, "", lambda s: s.workspace[axis::2], put)


def _unit(name: str, hint: str) -> Field:
    def put(scenario: Scenario, text: str) -> Scenario:
        units = (scenario.units or Units()).replace(**{name: text})
        return scenario.replace(units=units if units.length or units.time else None)

    return Field(
        name,
        f"{name.title()} unit",
        TextEditor(hint),
        "A label only: no number is converted",
        get=lambda scenario: getattr(scenario.units, name, ""),
        put=put,
    )


def _of_image(name: str, label: str, editor: Editor, tip: str, unit: str = "") -> Field:
    return Field(
        name,
        label,
        editor,
        tip,
        unit,
        get=lambda scenario: getattr(scenario.background, name),
        put=lambda s, value: s.replace(background=s.background.replace(**{name: value})),
        applies=lambda scenario: scenario.background is not None,
    )
