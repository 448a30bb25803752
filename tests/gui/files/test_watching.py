import os

import pytest
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QApplication, QMessageBox

import planner
from gui.document.keys import PartKey
from gui.files import watching
from gui.files.autosave import Autosave
from gui.files.drafts import Draft, drafts_folder
from gui.files.open_file import OpenFile
from gui.files.opening import open_scenario
from gui.files.saving import save


@pytest.fixture
def path(window, scenario, tmp_path):
    """The open file, with no edits. Nothing watches it."""
    planner.save_scenario(scenario, tmp_path / "small.json")
    open_scenario(window, tmp_path / "small.json")
    return tmp_path / "small.json"


@pytest.fixture
def watched(qtbot, window, path, monkeypatch):
    monkeypatch.setattr(watching, "POLL_MILLISECONDS", 5)
    window.findChild(watching.FileWatcher).start()
    qtbot.wait(50)
    return path


@pytest.fixture
def change(path, scenario):
    """Be another program, which saves by rename."""
    return lambda horizon=55: planner.save_scenario(scenario.replace(horizon=horizon), path)


@pytest.fixture
def edit(window):
    return lambda: window.document.edit(window.document.scenario.replace(horizon=77), "Edit")


def horizons(window, path):
    return window.document.scenario.horizon, planner.load_scenario(path).horizon


def test_a_change_is_reloaded_in_place_and_can_be_undone(qtbot, window, watched, change):
    window.map.zoom(2)
    window.playback.seek(12)
    window.document.select([PartKey("targets", "boat")])
    qtbot.wait(50)  # for the axes to take their new width
    view = window.map.box.viewRange()
    for horizon in (55, 56):  # the second finds a watcher that the first rename left behind
        change(horizon)
        qtbot.waitUntil(lambda horizon=horizon: window.document.scenario.horizon == horizon)
    assert (window.map.box.viewRange(), window.playback.time) == (view, 12)
    assert window.document.selection == {PartKey("targets", "boat")}
    assert not window.isWindowModified()
    window.document.undo_stack.undo()
    assert (horizons(window, watched), window.isWindowModified()) == ((55, 56), True)


@pytest.mark.parametrize(
    ("label", "expected"), [("Reload", (55, 55)), ("Overwrite", (77, 77)), ("Later", (77, 55))]
)
def test_a_change_beside_our_edits_is_asked_about_once(
    qtbot, window, watched, change, edit, answer, label, expected
):
    edit()
    answer(label)
    change()
    qtbot.wait(400)
    assert horizons(window, watched) == expected
    assert window.isWindowModified() == window.notice.isVisible() == (label == "Later")


def test_both_versions_can_be_kept(qtbot, window, watched, change, edit, answer, choose):
    edit()
    choose(mine := watched.with_name("mine.json"))
    answer("Keep both…")
    change()
    qtbot.waitUntil(lambda: window.document.path == mine)
    assert (horizons(window, mine), horizons(window, watched)) == ((77, 77), (77, 55))


@pytest.mark.parametrize("command", ["file.save", "file.save_as"])
def test_save_finds_a_change_that_leaves_the_size_and_time(
    window, path, edit, answer, choose, command
):
    edit()
    before = path.stat()
    path.write_text(path.read_text().replace("Small", "Smell"))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    choose(path)
    answer("Cancel")
    window.commands[command].trigger()
    assert planner.load_scenario(path).name == "Smell"


def test_overwrite_spares_a_change_that_came_during_the_question(window, path, change, answer):
    change()
    QTimer.singleShot(0, lambda: (change(56), answer("Overwrite"), answer("Cancel")))
    assert not save(window)
    assert horizons(window, path) == (100, 56)


def test_a_half_written_file_is_waited_for(qtbot, window, watched):
    text = watched.read_text().replace("Small", "Whole")
    watched.write_text(text[:90])
    qtbot.waitUntil(lambda: f"{watched}: line" in window.notice.label.text())
    assert window.document.scenario.name == "Small"
    watched.write_text(text)
    qtbot.waitUntil(lambda: window.document.scenario.name == "Whole")
    assert window.notice.isHidden()


def test_save_asks_before_it_replaces_an_unreadable_change(window, path, answer):
    path.write_text("{")
    answer("Cancel")
    assert not save(window)
    assert path.read_text() == "{"


def test_a_deleted_file_leaves_unsaved_work_that_save_writes(qtbot, window, watched):
    window.findChild(Autosave).start()
    watched.unlink()
    qtbot.waitUntil(lambda: "deleted or moved" in window.notice.label.text())
    qtbot.waitUntil(lambda: any(drafts_folder().glob("*/scenario.json")))
    assert save(window)
    assert (horizons(window, watched), window.notice.isHidden()) == ((100, 100), True)


@pytest.mark.parametrize("horizon", [100, 55])
def test_a_file_that_comes_back_is_followed_again(qtbot, window, watched, change, horizon):
    watched.unlink()
    qtbot.waitUntil(window.isWindowModified)
    change(horizon)
    qtbot.waitUntil(lambda: not window.isWindowModified())
    assert (window.document.scenario.horizon, window.notice.isHidden()) == (horizon, True)


def test_a_touch_a_new_layout_and_our_own_save_are_no_change(qtbot, window, watched, edit):
    asked = []

    def refuse():
        for box in [box for box in window.findChildren(QMessageBox) if box.isVisible()]:
            asked.append(box.text())
            box.reject()

    timer = QTimer(interval=5, timeout=refuse)
    timer.start()
    edit()
    for act in (
        watched.touch,
        lambda: watched.write_text(watched.read_text() + "\n\n"),
        lambda: save(window) and window.document.undo_stack.undo(),
    ):
        act()
        qtbot.wait(150)
    timer.stop()
    assert (asked, horizons(window, watched), window.notice.isHidden()) == ([], (100, 77), True)


def test_a_reload_waits_for_the_end_of_a_drag(qtbot, window, watched, change, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(QApplication, "mouseButtons", lambda: Qt.MouseButton.LeftButton)
        change()
        qtbot.wait(200)
        assert window.document.scenario.horizon == 100
    qtbot.waitUntil(lambda: window.document.scenario.horizon == 55)


def test_recovered_edits_do_not_replace_a_change_from_before_the_crash(
    window, path, scenario, change, answer
):
    seen = OpenFile.of(window).digest
    change()
    draft = Draft()
    draft.write(scenario.replace(horizon=77), path, seen)
    draft.release()
    answer("Recover")
    window.findChild(Autosave).start()
    answer("Cancel")
    assert not save(window)
    assert horizons(window, path) == (77, 55)


def test_a_lock_does_not_hold_up_a_reload(qtbot, window, watched, scenario):
    window.document.set_locked([PartKey("obstacles", "rock")], True)
    planner.save_scenario(scenario.replace(obstacles=()), watched)
    qtbot.waitUntil(lambda: not window.document.scenario.obstacles)
