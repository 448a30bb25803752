"""The import's settings, as text that may be left empty."""

from collections.abc import Callable, Collection
from typing import TypeVar

from PyQt6.QtWidgets import QFormLayout, QLineEdit, QWidget

from gui.kit.numbers import read_number
from gui.kit.qt import Signal
from gui.kit.text import plain_label
from planner import InputError
from planner.importing import Imported, ImportOptions, parse_length, parse_speed, parse_time

Value = TypeVar("Value")

TIME_TIP = "A date and time in UTC, such as 2024-05-31 14:30, or a number if the file has no dates"
FIELDS = {  # the caption, what an empty field means, and a tip
    "start": ("&Start", "click the map", "Longitude, latitude; or x, y. Or click the map"),
    "speed": ("Top s&peed", "such as 25 kn", "In m/s, or with a unit: 25 kn, 40 km/h"),
    "size": (
        "&Obstacle size",
        "automatic",
        "Width of an unticked track; 0 leaves them out",
    ),
    "tolerance": ("To&lerance", "automatic", "How far a simplified track may stray from its fixes"),
    "since": ("&From", "the first fix", TIME_TIP),
    "until": ("&Until", "the last fix", TIME_TIP),
    "area": ("&Area", "west, south, east, north", "Type its edges, or Shift-drag on the map"),
}
HEADINGS = {"start": "Vehicle and tracks", "since": "Crop"}


class SettingsForm(QWidget):
    """An empty field leaves the choice to the import, whose notes say what it chose."""

    edited = Signal()  # at each key
    entered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QLineEdit] = {}
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(5)
        for name, (caption, hint, tip) in FIELDS.items():
            if name in HEADINGS:
                form.addRow(plain_label(HEADINGS[name], "heading"))
            box = self.boxes[name] = QLineEdit()
            box.setPlaceholderText(hint)
            box.setToolTip(tip)
            box.textEdited.connect(self.edited)
            box.editingFinished.connect(self.entered)
            form.addRow(caption, box)

    def put(self, name: str, text: str) -> None:
        """Fill in a field for the user."""
        self.boxes[name].setText(text)
        self.boxes[name].setCursorPosition(0)
        self.entered.emit()

    def show_assumed(self, imported: Imported) -> None:
        """Say in the empty fields which speed was assumed, and in what unit lengths are."""
        scenario = imported.scenario
        unit = scenario.units.length if scenario.units else ""
        pace = f" {unit}/{scenario.units.time}" if scenario.units and unit else ""
        speed = f"{scenario.agents[0].max_speed:.3g}{pace}"
        example = "; or type 25 kn" if scenario.geo and scenario.geo.projection else ""
        self.boxes["speed"].setPlaceholderText(speed + example)
        for name in ("size", "tolerance"):
            self.boxes[name].setPlaceholderText(f"automatic; in {unit}" if unit else "automatic")

    def options(self, targets: Collection[str] | None) -> ImportOptions:
        """Return what is typed, or raise an InputError that names the field."""
        return ImportOptions(
            targets=None if targets is None else sorted(targets),
            start=self._read("start", _point),
            max_speed=self._read("speed", parse_speed),
            obstacle_size=self._read("size", parse_length),
            tolerance=self._read("tolerance", parse_length),
            since=self._read("since", parse_time),
            until=self._read("until", parse_time),
            area=self._read("area", _area),
        )

    def _read(self, name: str, read: Callable[[str], Value]) -> Value | None:
        text = self.boxes[name].text().strip()
        try:
            return read(text) if text else None
        except InputError as error:
            raise InputError(f"{FIELDS[name][0].replace('&', '')}: {error}") from None


def _numbers(text: str, count: int, wanted: str) -> list[float]:
    cells = text.replace(",", " ").replace(";", " ").split()
    if len(cells) != count:
        raise InputError(f"type {wanted}")
    return [read_number(cell) for cell in cells]


def _point(text: str) -> tuple[float, float]:
    a, b = _numbers(text, 2, "longitude, latitude, such as -74.02, 40.69; or x, y")
    return a, b


def _area(text: str) -> tuple[float, float, float, float]:
    west, south, east, north = _numbers(text, 4, "four numbers: west, south, east, north")
    if south >= north:
        raise InputError("the second number, south, must be less than the fourth, north")
    return west, south, east, north
