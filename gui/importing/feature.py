"""The Import command."""

from collections.abc import Sequence
from pathlib import Path

from gui.importing.dialog import ImportDialog, choose_files
from gui.shell.commands import Command
from gui.shell.main_window import MainWindow


def install(window: MainWindow) -> None:
    """Add File > Import, and take the files that Open cannot read."""

    def choose() -> None:
        if paths := choose_files(window, window):
            import_files(window, paths)

    tip = "Make a scenario from tracks, polygons or a benchmark file"
    window.commands.add(
        Command("file.import", "&Import…", choose, "File", 32, shortcut="Ctrl+I", tip=tip)
    )
    window.import_requested.connect(lambda paths: import_files(window, paths))


def import_files(window: MainWindow, paths: Sequence[Path]) -> ImportDialog:
    """Open the dialog on some files."""
    dialog = ImportDialog(window)
    dialog.open()
    dialog.add_files(paths)
    return dialog
