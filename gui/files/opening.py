"""Starting a scenario, and opening scenarios, examples and plans."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QFileDialog

import planner
from gui.files.disk import digest_of
from gui.files.examples import is_example
from gui.files.kinds import is_for_import
from gui.files.new_scene import new_scene
from gui.files.open_file import OpenFile
from gui.files.plans import open_plan
from gui.kit.text import show_problem
from gui.shell.commands import Command
from gui.shell.file_dialogs import usual_folder
from gui.shell.main_window import MainWindow


def install(window: MainWindow) -> None:
    """Add New, Open, the examples and Quit."""
    for topic in ("scenario file", "plan file"):
        window.document.opened.connect(partial(window.notice.say, "", topic))
    commands = window.commands
    commands.add(
        Command(
            "file.new",
            "&New",
            partial(_new, window),
            menu="File",
            toolbar=0,
            shortcut="Ctrl+N",
            icon="mdi6.file-outline",
            tip="Start an empty scene",
        )
    )
    commands.add(
        Command(
            "file.open",
            "&Open…",
            partial(_choose, window),
            menu="File",
            order=10,
            toolbar=10,
            shortcut="Ctrl+O",
            icon="mdi6.folder-open-outline",
            tip="Open a scenario or a plan",
        )
    )
    commands.menu("File/Examples", 30).setTitle("E&xamples")
    for path in planner.example_paths():
        title = path.stem.lstrip("0123456789-_").replace("-", " ").replace("_", " ").capitalize()
        run = partial(open_scenario, window, path)
        commands.add(Command(f"example.{path.stem}", title, run, menu="File/Examples"))
    commands.add(Command("file.quit", "&Quit", window.close, "File", 900, shortcut="Ctrl+Q"))


def open_scenario(window: MainWindow, path: Path) -> bool:
    """Open a file, or say why not."""
    try:
        return load_into(window, path)
    except planner.InputError as error:
        show_problem(window, "Cannot open the scenario", str(error))
        return False


def load_into(window: MainWindow, path: Path) -> bool:
    """Open a file, or raise InputError. An example gets no path, so nothing is saved over it."""
    notes: list[str] = []
    digest = digest_of(path)
    scenario = planner.load_scenario(path, notes.append)
    if not window.may_leave_document():
        return False
    if (latest := digest_of(path)) != digest:  # the prompt may have saved to this very file
        notes.clear()
        scenario = planner.load_scenario(path, notes.append)
    window.document.open(scenario, None if is_example(path) else path.absolute())
    window.notice.say("\n".join(notes), "scenario file")
    OpenFile.of(window).note_loaded(path.absolute(), latest)
    return True


def open_files(window: MainWindow, paths: Sequence[Path]) -> None:
    """Open a scenario, plans, or both, whichever the files hold. Other files are imported."""
    if foreign := [path for path in paths if is_for_import(path)]:
        if len(foreign) == len(paths):
            window.import_requested.emit(list(paths))
        else:
            reason = f"{foreign[0].name} is no scenario or plan. Import it apart from those."
            show_problem(window, "Cannot open the files", reason)
        return
    plans = [path for path in paths if planner.file_kind(path) == "plan"]
    others = [path for path in paths if path not in plans]
    if len(others) > 1:
        show_problem(window, "Cannot open the files", "Open one scenario at a time.")
    elif not others or open_scenario(window, others[0]):
        for path in plans:
            open_plan(window, path)


def _new(window: MainWindow) -> None:
    if window.may_leave_document():
        window.document.open(new_scene())


def _choose(window: MainWindow) -> None:
    kinds = "Scenarios and plans (*.json);;All files (*)"
    name, _ = QFileDialog.getOpenFileName(window, "Open", str(usual_folder(window)), kinds)
    if name:
        window.settings.setValue("files/folder", str(Path(name).parent))
        open_files(window, [Path(name)])
