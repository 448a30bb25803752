"""What the window opens at the start."""

from pathlib import Path

import planner
from gui.files.kinds import is_for_import
from gui.files.opening import load_into, open_scenario
from gui.files.resuming import LAST_FILE_KEY, ResumeKeeper
from gui.shell.main_window import MainWindow


def open_first(window: MainWindow, named: Path | None) -> None:
    """Open the file that the command line named, or else the last one, or else an example."""
    ResumeKeeper.of(window).start()
    if named is None:
        _open_last(window)
    elif is_for_import(named):
        window.import_requested.emit([named])
    else:
        open_scenario(window, named)


def _open_last(window: MainWindow) -> None:
    example, last = planner.example_paths()[0], window.settings.value(LAST_FILE_KEY)
    try:
        load_into(window, Path(last) if last and isinstance(last, str) else example)
    except planner.InputError as error:  # nobody asked for it, so no box interrupts
        open_scenario(window, example)
        problem = str(error).partition("\n")[0][:400]
        message = f"Cannot open your last file, so this is an example.\n{problem}"
        window.notice.say(message, "scenario file")
