import json
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from PyQt6.QtCore import QSettings, Qt, QTimer
from PyQt6.QtWidgets import QApplication, QMessageBox

import planner
from gui.app import build_window
from gui.document.keys import PartKey
from gui.files import resume_file, resuming
from gui.files.autosave import Autosave
from gui.files.drafts import drafts_folder
from gui.files.opening import open_scenario
from gui.files.resume_file import resume_folder, resume_path
from gui.files.starting import open_first
from gui.solving import stored_runs
from gui.solving.controller import SolveController
from gui.solving.controls import AUTO_KEY
from gui.solving.runs import Runs

SAMPLE = Path(__file__).parents[2] / "samples" / "resume-v1.json"
OTHER_WINDOW = """
import sys
from pathlib import Path
from PyQt6.QtCore import QSettings
from PyQt6.QtWidgets import QApplication
import planner
from gui.app import build_window
from gui.files.autosave import Autosave
from gui.files.starting import open_first

app, (settings, path, plan, untitled) = QApplication([]), sys.argv[1:]
scenario = planner.load_scenario(path)
window = build_window(scenario, QSettings(settings, QSettings.Format.IniFormat))
open_first(window, Path(path))
window.findChild(Autosave).start()
if untitled:
    window.document.open(scenario)
    window.document.edit(scenario.replace(horizon=55), "Edit")
window.document.open_plan(planner.load_plan(plan), "theirs")
app.exec()
"""


@pytest.fixture
def path(scenario, tmp_path):
    planner.save_scenario(scenario, tmp_path / "small.json")
    return tmp_path / "small.json"


@pytest.fixture
def start(qtbot, scenario, settings, monkeypatch):
    """Start a window as the program does. Its `marks` are one more feature's state."""
    monkeypatch.setattr(resuming, "POLL_MILLISECONDS", 10)
    windows = []

    def start(named=None):
        own = QSettings(settings.fileName(), QSettings.Format.IniFormat)
        windows.append(window := build_window(scenario.replace(name="Stand-in"), own))
        window.marks, window.plan_at_restore = [], None

        def restore(marks):
            window.marks, window.plan_at_restore = marks, window.document.plan

        window.resume.add("marks", list[int], lambda: window.marks, restore)
        window.runs = window.findChild(Runs)
        window.show()
        open_first(window, named)
        return window

    yield start
    for window in windows:
        window.leave_guards.clear()
        window.close()
        window.deleteLater()
    qtbot.wait(1)


@pytest.fixture
def left(start, path, plan):
    """The state file of a window that quit with `plan` on show."""
    window = start(path)
    add_run(window, "First", plan)
    window.marks.append(7)
    window.close()
    return resume_path(path)


def add_run(window, name, plan, ending="finished"):
    run = window.runs.add(name, window.document.scenario, plan)
    run.ending = ending
    window.runs.show(run)
    return run


def names(window):
    return [run.name for run in window.runs.all]


def test_the_next_start_brings_everything_back(start, path, plan):
    window = start(path)
    first = add_run(window, "First", plan.replace(details={"legs": np.int64(3)}), "time_limit")
    window.runs.overlay(add_run(window, "<b>Second", plan.replace(seed=2), "cancelled"), True)
    window.runs.show(first)
    window.marks.append(7)
    window.close()
    again = start()
    assert (again.document.path, again.marks, again.isWindowModified()) == (path, [7], False)
    assert again.plan_at_restore == again.document.plan == first.plan
    assert not again.document.plan_is_stale
    assert [run.ending for run in again.runs.all] == ["time_limit", "cancelled"]
    assert [(each.number, each.name) for each in again.document.overlays] == [(2, "<b>Second")]
    assert add_run(again, "Third", plan).number == 3


@pytest.mark.parametrize("untitled", ["", "yes"])
def test_a_plan_outlives_a_kill(qtbot, start, settings, path, plan, tmp_path, untitled):
    planner.save_plan(plan, tmp_path / "plan.json")
    settings.sync()
    arguments = [settings.fileName(), path, tmp_path / "plan.json", untitled]
    folder, pattern = (
        (drafts_folder(), "*/resume.json") if untitled else (resume_folder(), "*.json")
    )
    command = [sys.executable, "-c", OTHER_WINDOW, *arguments]
    with subprocess.Popen(command, cwd=Path(__file__).parents[3]) as other:
        try:
            qtbot.waitUntil(lambda: any(folder.glob(pattern)), timeout=40_000)
        finally:
            other.kill()
    window = start()
    if untitled:
        QTimer.singleShot(0, lambda: window.findChild(QMessageBox).defaultButton().click())
    window.findChild(Autosave).start()
    document = window.document
    assert (document.path, document.scenario.horizon) == ((None, 55) if untitled else (path, 100))
    assert (document.plan, document.plan_is_stale, names(window)) == (plan, False, ["theirs"])


def test_each_file_and_example_has_its_own_runs(start, left, path, plan):
    example = planner.example_paths()[1]
    window = start(example)  # the named file wins over the last one
    assert (window.document.scenario, names(window)) == (planner.load_scenario(example), [])
    add_run(window, "Failed", None, "failed")
    open_scenario(window, path)
    assert (names(window), window.document.plan) == (["First"], plan)
    open_scenario(window, example)
    window.close()
    assert names(start()) == ["Failed"]


def test_save_as_takes_the_runs_along(start, left, path, choose):
    window = start()
    choose(copy := path.with_name("copy.json"))
    window.commands["file.save_as"].trigger()
    window.close()
    again = start()
    assert (again.document.path, names(again)) == (copy, ["First"])


def test_a_plan_for_a_changed_file_is_stale_and_solved_again(
    qtbot, start, left, path, scenario, settings, monkeypatch
):
    planner.save_scenario(scenario.replace(obstacles=()), path)
    settings.setValue(AUTO_KEY, True)
    started = []
    monkeypatch.setattr(SolveController, "start", lambda *_, live, **__: started.append(live))
    window = start()
    assert window.document.plan_is_stale
    assert window.document.plan_scenario == scenario
    qtbot.waitUntil(lambda: started == [True])


@pytest.mark.parametrize("partial", [False, True])
def test_a_plan_that_fails_the_verifier_is_not_shown(start, path, plan, partial):
    (route,) = plan.routes
    routes = [route.replace(trajectory=[(0, 10, 10), (1, 90, 10), *route.trajectory[1:]])]
    changes = {"routes": (), "partial": routes} if partial else {"routes": routes}
    window = start(path)
    add_run(window, "Too fast", plan.replace(**changes))
    window.close()
    again = start()
    assert (again.document.plan, names(again)) == (None, [])
    assert "Run 1 is not brought back: its plan is not valid" in again.notice.label.text()


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "damaged"),
        (b"[1]", "damaged"),
        (b"\xff\xfe\x00", "damaged"),
        (b"[" * 100_000, "damaged"),
        (b'{"format": "chronotour-resume", "version": 1, "states": 3}', "damaged"),
        (b'{"format": "chronotour-resume", "version": 2}', "newer Chronotour"),
    ],
    ids=range(6),
)
def test_a_bad_state_file_is_set_aside_and_reported(qtbot, start, left, path, content, reason):
    left.write_bytes(content)
    window = start()
    kept = left.with_suffix(".unreadable.json")
    assert (window.document.path, kept.read_bytes()) == (path, content)
    assert str(kept) in window.notice.label.text()
    assert reason in window.notice.label.text()
    window.document.edit(window.document.scenario.replace(horizon=90), "Edit")
    qtbot.waitUntil(window.notice.isHidden)


@pytest.mark.parametrize(("old", "new"), [('"marks": [7]', '"marks": "x"'), ("trajectory", "x")])
def test_a_damaged_part_spares_the_others(start, left, old, new):
    left.write_text(left.read_text().replace(old, new))
    window = start()
    assert len(window.marks) + len(names(window)) == 1
    assert "damaged" in window.notice.label.text()


def test_a_last_file_that_has_gone_gives_way_to_the_example(start, left, path):
    path.unlink()
    window = start()
    assert window.document.scenario == planner.load_scenario(planner.example_paths()[0])
    assert f"{path}: there is no such file" in window.notice.label.text()


def test_two_windows_on_one_file_keep_each_others_runs(start, left, scenario, plan):
    one, other = start(), start()
    one.runs.remove(one.runs.all[0])
    one.document.edit(scenario.replace(obstacles=()), "Edit")
    add_run(one, "One", plan.replace(seed=1))
    one.document.undo_stack.undo()
    one.close()
    assert names(third := start()) == ["One"]
    third.close()
    add_run(other, "Other", plan.replace(seed=2))
    other.close()
    again = start()
    assert sorted(names(again)) == ["First", "One", "Other"]
    assert len({run.number for run in again.runs.all}) == 3


def test_the_runs_and_the_files_are_bounded(start, path, plan, monkeypatch):
    monkeypatch.setattr(stored_runs, "MOST_RUNS", 3)
    monkeypatch.setattr(resume_file, "MOST_FILES", 2)
    window = start(path)
    for name in "abc":
        open_scenario(window, Path(shutil.copy(path, path.with_stem(name))))
    runs = [add_run(window, str(seed), plan.replace(seed=seed)) for seed in range(5)]
    window.runs.show(runs[0])
    window.close()
    assert len(list(resume_folder().iterdir())) == 2
    assert names(start()) == ["0", "3", "4"]


def test_a_scenario_too_large_to_store_still_gets_its_plan_back(start, path, plan, monkeypatch):
    monkeypatch.setattr(stored_runs, "MOST_BYTES", len(plan.model_dump_json()) + 20)
    window = start(path)
    add_run(window, "First", plan)
    add_run(window, "Second", plan.replace(seed=2))
    window.close()
    assert json.loads(resume_path(path).read_text())["states"]["runs"]["scenarios"]["parts"] == {}
    assert names(start()) == ["Second"]


def test_nothing_is_written_in_a_drag_or_on_its_thread(qtbot, start, path, plan, monkeypatch):
    threads = []
    monkeypatch.setattr(resuming, "write_states", lambda *_: threads.append(threading.get_ident()))
    with monkeypatch.context() as patch:
        patch.setattr(QApplication, "mouseButtons", lambda: Qt.MouseButton.LeftButton)
        add_run(start(path), "First", plan)
        qtbot.wait(200)
        assert not threads
    qtbot.waitUntil(lambda: bool(threads))
    qtbot.wait(200)
    assert len(threads) == 1
    assert threads != [threading.get_ident()]


def test_a_folder_that_cannot_be_written_is_reported(qtbot, start, path):
    resume_folder().parent.mkdir(parents=True)
    resume_folder().write_text("in the way")
    window = start(path)
    qtbot.waitUntil(lambda: "Plans are not being kept" in window.notice.label.text())


def test_version_1_is_read(start, path, plan):
    resume_folder().mkdir(parents=True)
    shutil.copy(SAMPLE, resume_path(path))
    window = start(path)
    assert (window.document.plan, window.marks, window.notice.isHidden()) == (plan, [7], True)
    endings = [(run.ending, window.runs.is_current(run)) for run in window.runs.all]
    assert endings == [("edited", False), ("time_limit", True)]


def test_the_view_the_cursor_and_the_locks_come_back(qtbot, start, left):
    window = start()
    window.map.zoom(3)
    window.playback.seek(17)
    window.document.set_locked([rock := PartKey("obstacles", "rock")], True)
    place = window.map.place()
    window.close()
    again = start()
    qtbot.wait(50)
    assert (again.playback.time, again.document.locked) == (17, {rock})
    assert again.map.place() == pytest.approx(place)


@pytest.fixture
def auto_solves(start, settings, plan, monkeypatch):
    """Auto-solve is on. Each solve is listed with the plan that it started from."""
    calls = []

    def solve(scenario, progress, start_from, **_):
        calls.append((scenario.horizon, start_from))
        return plan.replace(seed=int(scenario.horizon))

    settings.setValue(AUTO_KEY, True)
    settings.sync()
    monkeypatch.setattr(planner, "solve", solve)
    monkeypatch.setattr(planner, "is_compiled", lambda name, scenario: True)
    return calls


def solved_for(qtbot, window, horizon):
    document, solving = window.document, window.findChild(SolveController)
    document.edit(document.scenario.replace(horizon=horizon), "Stretch")
    qtbot.waitUntil(lambda: bool(document.plan) and document.plan.seed == horizon)
    qtbot.waitUntil(lambda: solving.state == "idle" and not document.replanning)


def test_discarded_edits_leave_the_saved_files_plan(qtbot, start, path, auto_solves):
    window = start(path)
    for horizon in (100, 90):
        solved_for(qtbot, window, horizon)
    window.leave_guards.clear()
    window.close()
    again = start()
    assert (again.document.plan.seed, again.document.plan_is_stale) == (100, False)
    assert len(again.runs.all) == 1
    solved_for(qtbot, again, 80)
    again.document.undo_stack.undo()
    qtbot.waitUntil(lambda: auto_solves[-1][0] == 100)
    assert auto_solves[-1][1].seed == 100


@pytest.mark.parametrize(("ending", "solves"), [("interrupted", 1), ("time_limit", 0)])
def test_auto_solve_goes_on_where_it_was_cut_off(qtbot, start, path, auto_solves, ending, solves):
    window = start(path)
    solved_for(qtbot, window, 100)
    window.runs.shown.ending = ending
    window.close()
    auto_solves.clear()
    start()
    qtbot.wait(300)
    assert len(auto_solves) == solves
