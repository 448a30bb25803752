"""Commands that change how things look."""

from collections.abc import Callable
from functools import partial
from typing import get_args

from PyQt6.QtGui import QActionGroup

from gui.canvas.layer import Layer
from gui.canvas.layers.labels import LabelLayer
from gui.canvas.layers.legend import LegendLayer
from gui.canvas.layers.paths import PathLayer
from gui.canvas.place import Place
from gui.kit.theme import Mode
from gui.shell.commands import Command
from gui.shell.main_window import MainWindow


def install(window: MainWindow) -> None:
    """Add zooming, the layer switches and the choice of theme."""
    view = window.map
    zooms: list[tuple[str, str, Callable[[], None], str, str]] = [
        ("fit", "&Fit workspace", view.fit, "F", "fit-to-screen-outline"),
        ("zoom_in", "Zoom &in", partial(view.zoom, 1.4), "Ctrl++", "magnify-plus-outline"),
        ("zoom_out", "Zoom &out", partial(view.zoom, 1 / 1.4), "Ctrl+-", "magnify-minus-outline"),
    ]
    for name, text, run, shortcut, icon in zooms:
        window.commands.add(
            Command(
                f"view.{name}",
                text,
                run,
                menu="View",
                toolbar=800,
                shortcut=shortcut,
                icon=f"mdi6.{icon}",
                tip="Drag the map to pan it, and turn the wheel to zoom",
            )
        )
    add_layer_switch(window, "view.paths", "&Paths", view.layer(PathLayer))
    add_layer_switch(window, "view.labels", "&Labels", view.layer(LabelLayer))
    add_layer_switch(window, "view.legend", "Le&gend", view.layer(LegendLayer))
    _add_themes(window)
    window.resume.add("map", Place | None, view.place, view.look_at)  # type: ignore[arg-type]


def add_layer_switch(window: MainWindow, name: str, text: str, layer: Layer) -> None:
    """Add an entry to the View menu that shows and hides a layer of the map."""

    def switch() -> None:
        layer.visible = window.commands[name].isChecked()
        window.map.refresh()

    window.commands.add(Command(name, text, switch, "View", 100, checked=layer.visible))


def _add_themes(window: MainWindow) -> None:
    def choose(mode: Mode) -> None:
        window.theme.set_mode(mode)
        window.settings.setValue("theme", mode)

    if (saved := window.settings.value("theme")) in get_args(Mode):
        window.theme.set_mode(saved)
    window.commands.menu("View/Theme", 900)
    group = QActionGroup(window)
    for mode in get_args(Mode):
        command = Command(
            f"theme.{mode}",
            mode.title(),
            partial(choose, mode),
            menu="View/Theme",
            checked=mode == window.theme.mode,
        )
        group.addAction(window.commands.add(command))
