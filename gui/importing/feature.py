"""The Import command, and which files are its business."""

from collections.abc import Sequence
from pathlib import Path

import planner
from gui.importing.dialog import ImportDialog, choose_files
from gui.shell.commands import Command
from gui.shell.main_window import MainWindow

HEAD = 1 << 16  # bytes that tell what a file is; a track table may be far too large to load
GEO_WORDS = (b'"Feature', b'"coordinates"', b'"temporalGeometry"')


def install(window: MainWindow) -> None:
    """Add File > Import."""

    def choose() -> None:
        if paths := choose_files(window, window):
            import_files(window, paths)

    tip = "Make a scenario from tracks, polygons or a benchmark file"
    window.commands.add(
        Command("file.import", "&Import…", choose, "File", 32, shortcut="Ctrl+I", tip=tip)
    )


def import_files(window: MainWindow, paths: Sequence[Path]) -> ImportDialog:
    """Open the dialog on some files."""
    dialog = ImportDialog(window)
    dialog.open()
    dialog.add_files(paths)
    return dialog


def is_for_import(path: Path) -> bool:
    """Whether a file is neither a scenario nor a plan, not even a damaged one."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            head = file.read(HEAD).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    except OSError:
        return False
    if not head.startswith(b"{") and path.suffix.lower() != ".json":
        return True
    if path.suffix.lower() == ".geojson" or any(word in head for word in GEO_WORDS):
        return planner.file_kind(path) is None
    return False
