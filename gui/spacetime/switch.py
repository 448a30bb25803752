"""The commands that switch between the map and the space-time views."""

from functools import partial

from PyQt6.QtGui import QActionGroup

from gui.shell.commands import Command
from gui.shell.main_window import MainWindow
from gui.spacetime.source import SceneSource
from gui.spacetime.stage import Mode, Stage

VIEWS: list[tuple[Mode, str, str, str]] = [
    ("map", "&Map", "Map", "The scenario from above, where it is drawn and edited"),
    ("3d", "Space-time in &3D", "3D", "Space-time in 3D, with time upward"),
    ("xt", "&x against time", "x–t", "Space-time from the side: x against time"),
    ("yt", "&y against time", "y–t", "Space-time from the side: y against time"),
]


def install(window: MainWindow) -> None:
    """Add the stage beside the map, and the switch that shows one of the two."""
    stage = Stage(SceneSource(window.document, window.playback, window.checker, window.theme))
    window.views.addWidget(stage)
    commands, group = window.commands, QActionGroup(window)

    def show(mode: Mode) -> None:
        commands[f"view.{mode}"].setChecked(True)
        window.map.hide()  # first, or the window would grow to hold both
        stage.set_mode(mode)
        window.map.setVisible(mode == "map")
        (window.map if mode == "map" else stage).setFocus()
        window.hint.setText(stage.shown[0].hint if stage.shown else window.map.tools.current.hint)

    def shown() -> Mode:
        return next(mode for mode, *_ in VIEWS if commands[f"view.{mode}"].isChecked())

    def return_to_draw() -> None:
        if stage.shown:
            show("map")

    for number, (mode, text, short, tip) in enumerate(VIEWS, 1):
        command = Command(
            f"view.{mode}",
            text,
            partial(show, mode),
            menu="View",
            order=-100,
            toolbar=400,
            shortcut=str(number),
            tip=tip,
            checked=mode == "map",
        )
        group.addAction(action := commands.add(command))
        action.setIconText(short)
    whole = commands.add(
        Command(
            "view.whole_horizon",
            "&Whole horizon in space-time",
            lambda: stage.source.show_whole_horizon(whole.isChecked()),
            menu="View",
            order=-99,
            tip="Run the time axis to the horizon, and not only to the plan's finish",
            checked=False,
        )
    )
    commands["view.fit"].triggered.connect(stage.fit)
    commands["view.zoom_in"].triggered.connect(lambda: stage.zoom(1.4))
    commands["view.zoom_out"].triggered.connect(lambda: stage.zoom(1 / 1.4))
    window.map.tools.changed.connect(return_to_draw)
    window.resume.add("space-time", Mode, shown, show)  # type: ignore[arg-type]
