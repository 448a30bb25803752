"""The commands that start, stop and repeat playback."""

from collections.abc import Callable

from gui.shell.commands import Command
from gui.shell.main_window import MainWindow


def install(window: MainWindow) -> None:
    """Add them to the Playback menu. The timeline gives them their buttons."""
    playback, commands = window.playback, window.commands

    def set_loop() -> None:
        playback.loop = commands["playback.loop"].isChecked()

    def show_playing(playing: bool) -> None:
        action = commands["playback.toggle"]
        action.setText("&Pause" if playing else "&Play")
        action.setToolTip(f"{action.iconText()} (Space)")
        commands.set_icon("playback.toggle", "mdi6.pause" if playing else "mdi6.play")

    to_end = "Go to the plan's finish, and from there to the horizon"
    entries: list[tuple[str, str, Callable[[], None], str, str, str]] = [
        ("toggle", "&Play", playback.toggle, "Space", "play", "Play or pause"),
        ("rewind", "Go to &start", playback.rewind, "Home", "skip-previous", "Go back to time 0"),
        ("end", "Go to &end", playback.go_to_end, "End", "skip-next", to_end),
        ("loop", "&Loop", set_loop, "L", "repeat", "Start again at the end"),
    ]
    for name, text, run, key, icon, tip in entries:
        commands.add(
            Command(
                f"playback.{name}",
                text,
                run,
                menu="Playback",
                shortcut=key,
                icon=f"mdi6.{icon}",
                tip=tip,
                checked=playback.loop if name == "loop" else None,
            )
        )
    playback.playing_changed.connect(show_playing)
