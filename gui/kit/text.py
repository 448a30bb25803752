"""Showing users' text as text, never as markup."""

import math
import re

from pydantic import ValidationError
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel, QMessageBox, QWidget

from planner import Scenario, describe_problems

DAY = 86_400  # seconds
_FIELD_NAMES = {
    "max_speed": "top speed",
    "min_speed": "least speed",
    "max_acceleration": "acceleration",
    "turn_radius": "turn radius",
    "end_heading": "end heading",
}
_KEYS = re.compile(rf"\b({'|'.join(_FIELD_NAMES)})\b")


def plain_label(text: str = "", style: str = "") -> QLabel:
    """Make a label that takes any text literally. `style` is "muted" or "heading"."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setObjectName(style)
    label.setText(text)
    return label


def show_problem(parent: QWidget, heading: str, message: str) -> None:
    """Open a message over `parent`. A long one goes on under Show Details."""
    box = QMessageBox(QMessageBox.Icon.Warning, heading, "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    brief = "\n".join(message.splitlines()[:10])[:1200]
    if brief != message.rstrip("\n"):
        brief += "\n…"
        box.setDetailedText(message)
    box.setText(f"{heading}\n\n{brief}")
    box.setStandardButtons(QMessageBox.StandardButton.Ok)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def clock_text(scenario: Scenario, time: float) -> str:
    """Write a time with fixed decimals, so that a running readout holds still."""
    decimals = max(0, 4 - math.floor(math.log10(scenario.horizon)))
    return f"{time:.{decimals}f} {scenario.units.time if scenario.units else ''}".strip()


def time_of_day(scenario: Scenario, time: float) -> str:
    """Write the clock time in UTC, with the day if the scenario is longer than one, or nothing."""
    if not (scenario.geo and scenario.geo.start_time):
        return ""
    return f"{scenario.geo.clock(time):{'%d %b %H:%M' if scenario.horizon > DAY else '%H:%M:%S'}}"


def moment_text(scenario: Scenario, time: float) -> str:
    """Write a time with its unit, and with its clock time if it has one."""
    clock = time_of_day(scenario, time)
    return scenario.time_text(time) + (f" ({clock} UTC)" if clock else "")


def reason_for(error: ValueError) -> str:
    """Say in plain words why a value is refused."""
    if isinstance(error, ValidationError):
        lines = describe_problems(error)[:3]
        lines = [in_field_names(line).replace("leave it out", "empty it") for line in lines]
        return "\n".join(line[:1].upper() + line[1:] for line in lines)
    return str(error)


def in_field_names(text: str) -> str:
    """Call the keys of a file by the names of their fields in the inspector."""
    return _KEYS.sub(lambda key: _FIELD_NAMES[key[0]], text)
