"""Light and dark colours, and the colour of each target and agent."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from string import Template
from typing import Literal

import qtawesome
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QGuiApplication, QIcon, QPalette
from PyQt6.QtWidgets import QApplication, QWidget

from gui.kit.qt import QtObject, Signal
from gui.kit.resources import asset_path
from planner import Scenario

Mode = Literal["system", "light", "dark"]


@dataclass(frozen=True)
class Colours:
    """Every colour by its role. Red means a violation, or a cause of there being no plan."""

    panel: str
    base: str
    hover: str
    border: str
    text: str
    muted: str
    accent: str
    accent_hover: str
    on_accent: str
    notice: str
    outside: str
    grid: str
    obstacle: str
    obstacle_edge: str
    violation: str
    targets: tuple[str, ...]
    agents: tuple[str, ...]


# The hues follow the colour-blind-safe sets of Okabe and Ito and of Paul Tol, less their reds.
LIGHT = Colours(
    panel="#f7f8fa",
    base="#ffffff",
    hover="#e8ebf0",
    border="#d5dae2",
    text="#1c2330",
    muted="#5d6878",
    accent="#2563eb",
    accent_hover="#1d4fc4",
    on_accent="#ffffff",
    notice="#fff4d6",
    outside="#eceff3",
    grid="#edf0f4",
    obstacle="#b9c1cd",
    obstacle_edge="#737f91",
    violation="#d7191c",
    targets=("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#45a8e0", "#8f8f26", "#7a55c7"),
    agents=("#1c2330", "#2546d8", "#b85400", "#007a4d", "#a024a8"),
)
DARK = Colours(
    panel="#20242c",
    base="#171b22",
    hover="#2d333e",
    border="#39414e",
    text="#e6eaf0",
    muted="#9aa5b5",
    accent="#6ea3ff",
    accent_hover="#8fb8ff",
    on_accent="#0d1626",
    notice="#453a1a",
    outside="#101318",
    grid="#222730",
    obstacle="#46505f",
    obstacle_edge="#8692a5",
    violation="#ff5c5c",
    targets=("#3d94e0", "#f0ad1f", "#1fbf92", "#de8fbb", "#88d3f5", "#d6cf55", "#a98bf0"),
    agents=("#f4f6fa", "#8aa2ff", "#ffa666", "#6fe8b0", "#ee8cf0"),
)


class Theme(QtObject):
    """The colours in use. Views repaint on `changed`."""

    changed = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.mode: Mode = "system"
        self.colours = LIGHT
        self.deals = 0  # a kept picture of parts is out of date once this has changed
        self._window = window
        self._dealt_to: object = None
        self._target_slots: dict[str, int] = {}
        self._agent_slots: dict[str, int] = {}
        if hints := QGuiApplication.styleHints():
            hints.colorSchemeChanged.connect(self._apply)
        self._apply()

    def set_mode(self, mode: Mode) -> None:
        """Follow the system, or override it."""
        self.mode = mode
        self._apply()

    def deal_colours(self, scenario: Scenario) -> None:
        """Colour parts by their order. That is all a file keeps, so it reopens as it was left."""
        ids = [each.id for each in scenario.targets], [each.id for each in scenario.agents]
        if ids != self._dealt_to:
            self._dealt_to = ids
            self.deals += 1
            self._target_slots, self._agent_slots = (
                {name: slot for slot, name in enumerate(names)} for names in ids
            )

    def target_colour(self, name: str) -> str:
        """Return a target's colour."""
        return _colour(name, self._target_slots, self.colours.targets)

    def agent_colour(self, name: str) -> str:
        """Return an agent's colour."""
        slot = self._agent_slots.setdefault(name, len(self._agent_slots))
        if slot < len(self.colours.agents):
            return self.colours.agents[slot]
        # Steps of the golden angle never come back to a hue.
        lightness = 0.7 if self.colours is DARK else 0.35
        return QColor.fromHslF(slot * 0.381966 % 1, 0.7, lightness).name()

    def icon(self, name: str, colour: str | None = None) -> QIcon:
        """Return a qtawesome icon, such as `mdi6.play`, that suits the theme."""
        colours = self.colours
        icon: QIcon = qtawesome.icon(
            name, color=colour or colours.text, color_disabled=faded(colours.muted, 0.5)
        )
        return icon

    def _apply(self) -> None:
        hints = QGuiApplication.styleHints()
        system_dark = hints is not None and hints.colorScheme() == Qt.ColorScheme.Dark
        dark = system_dark if self.mode == "system" else self.mode == "dark"
        self.colours = DARK if dark else LIGHT
        QApplication.setPalette(_palette(self.colours))
        sheet = Template(asset_path("style.qss").read_text(encoding="utf-8"))
        self._window.setStyleSheet(sheet.substitute(asdict(self.colours)))
        self.changed.emit()


def faded(colour: str, opacity: float) -> QColor:
    """Return `colour`, partly transparent."""
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def _colour(name: str, slots: dict[str, int], choices: Sequence[str]) -> str:
    return choices[slots.setdefault(name, len(slots)) % len(choices)]


def _palette(colours: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.hover), QColor(colours.panel))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for roles, colour in [
        (texts, colours.text),
        ((role.Base, role.ToolTipBase), colours.base),
        ((role.AlternateBase,), colours.panel),
        ((role.Highlight, role.Link, role.Accent), colours.accent),
        ((role.HighlightedText,), colours.on_accent),
        ((role.PlaceholderText,), colours.muted),
    ]:
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(colours.muted, 0.6))
    return palette
