"""Choosing, scaling and removing the background image."""

import html
import math
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QImageReader
from PyQt6.QtWidgets import QFileDialog, QInputDialog

from gui.background.layer import BackgroundLayer
from gui.background.picture import Picture
from gui.background.placing import Point, fitted, rescaled, with_workspace
from gui.background.ruler import Ruler
from gui.kit.numbers import read_number, short_text
from gui.kit.qt import QtObject
from gui.kit.text import reason_for, show_problem
from gui.shell.commands import Command
from gui.shell.main_window import MainWindow
from planner import InputError

MENU = "Draw/Background image"
CURE = "Its place and scale are kept: find it with Draw > Background image > Choose."


def install(window: MainWindow) -> None:
    """Add the layer and its commands."""
    BackgroundControls(window)


class BackgroundControls(QtObject):
    """Keeps the layer's picture in step with the scenario."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._loaded: str | None = None
        self.layer = BackgroundLayer()
        window.map.add_layer(self.layer)
        window.commands.menu(MENU, 800)
        for name, text, run, tip in [
            ("choose", "&Choose…", self._choose, "Put a floor plan or a chart under the map"),
            ("scale", "Set &scale", self._measure, "Mark a distance that you know on the image"),
            ("fit", "&Fit workspace to image", self._fit, "Make the workspace match the image"),
            ("remove", "&Remove", self._remove, "Take the image away"),
        ]:
            window.commands.add(Command(f"background.{name}", text, run, MENU, tip=tip))
        self._document.opened.connect(self._reload)
        self._document.scenario_changed.connect(self._follow)
        self._reload()

    def use_image(self, path: Path) -> None:
        """Show an image. One that replaces another takes over its place and width."""
        image, scenario = str(path.absolute()), self._document.scenario
        try:
            picture = Picture(image)
        except InputError as error:
            show_problem(self._window, "Cannot use the image", f"{error} Choose a PNG or a JPEG.")
            return
        old = scenario.background
        background = old.replace(image=image) if old else fitted(image, picture.aspect, scenario)
        self._show(image, picture)
        self._document.edit(scenario.replace(background=background), "Choose background")
        self._window.status.showMessage("Now use Set scale, or type the image's width.", 8000)

    def _follow(self) -> None:
        background = self._document.scenario.background
        if (background.image if background else None) != self._loaded:
            self._reload()

    def _reload(self) -> None:
        background = self._document.scenario.background
        image = background.image if background else None
        try:
            self._show(image, None if image is None else Picture(image))
        except InputError as error:
            self._show(image, None, f"The background image {error} {CURE}")

    def _show(self, image: str | None, picture: Picture | None, notice: str = "") -> None:
        window = self._window
        self._loaded, self.layer.picture = image, picture
        window.notice.say(notice, "background")
        window.commands["background.scale"].setEnabled(picture is not None)
        window.commands["background.fit"].setEnabled(picture is not None)
        window.commands["background.remove"].setEnabled(image is not None)
        window.map.refresh()

    def _choose(self) -> None:
        beside = self._loaded or self._document.path
        folder = str(Path(beside).parent) if beside else ""
        kinds = (kind.data().decode() for kind in QImageReader.supportedImageFormats())
        names = f"Images ({' '.join(f'*.{kind}' for kind in kinds)});;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self._window, "Background image", folder, names)
        if name:
            self.use_image(Path(name))

    def _remove(self) -> None:
        self._document.edit(self._document.scenario.replace(background=None), "Remove background")

    def _fit(self) -> None:
        scenario, picture = self._document.scenario, self.layer.picture
        if scenario.background and picture:
            try:
                scenario = with_workspace(scenario, picture.box(scenario.background))
            except ValueError as error:
                show_problem(self._window, "Cannot fit the workspace", reason_for(error))
                return
            self._document.edit(scenario, "Fit workspace to image")
            self._window.map.fit()

    def _measure(self) -> None:
        tools = self._window.map.tools
        if not isinstance(tools.current, Ruler):
            tools.use(Ruler(self._ask_distance, partial(tools.use, tools.current)))
        self._window.map.setFocus()

    def _ask_distance(self, first: Point, second: Point, fault: str = "") -> None:
        units = self._document.scenario.units
        unit = f", in {units.length}" if units and units.length else ""
        dialog = QInputDialog(self._window)
        dialog.setWindowTitle("Set scale")
        question = f"{fault}How far apart are the two points{unit}?"
        dialog.setLabelText(f"<p style='white-space: pre-wrap'>{html.escape(question)}</p>")
        dialog.setTextValue(short_text(math.dist(first, second)))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.textValueSelected.connect(partial(self._rescale, first, second))
        dialog.open()

    def _rescale(self, first: Point, second: Point, text: str) -> None:
        scenario = self._document.scenario
        if scenario.background is None:
            return
        try:
            if (distance := read_number(text)) <= 0:
                raise InputError("The distance must be more than 0")
            background = rescaled(scenario.background, first, second, distance)
        except ValueError as error:
            self._ask_distance(first, second, f"{reason_for(error)}.\n")
            return
        self._document.edit(scenario.replace(background=background), "Set background scale")
        self._window.status.showMessage("Use Fit workspace to plan on the whole image.", 8000)
