import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog

import planner
from gui.files.opening import open_scenario


@pytest.fixture
def export(window, plan, press, monkeypatch):
    def to(path):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
        window.document.show_plan(plan)
        press(Qt.Key.Key_E, Qt.KeyboardModifier.ControlModifier)

    return to


def test_an_exported_plan_reads_back_valid(export, scenario, plan, tmp_path):
    export(tmp_path / "plan.json")
    saved = planner.load_plan(tmp_path / "plan.json")
    assert saved.routes == plan.routes
    assert not planner.verify(scenario, saved)


def test_an_export_never_replaces_the_scenario(window, export, scenario, message, tmp_path):
    path = tmp_path / "scenario.json"
    planner.save_scenario(scenario, path)
    open_scenario(window, path)
    export(path)
    assert "holds the scenario" in message().text()
    assert planner.load_scenario(path) == scenario


def test_a_declined_warning_stops_an_export(export, tmp_path, monkeypatch):
    monkeypatch.setattr("gui.files.exporting.may_export", lambda _: False)
    export(tmp_path / "plan.json")
    assert not (tmp_path / "plan.json").exists()


def test_a_bad_file_is_named_and_nothing_is_lost(window, scenario, message, tmp_path):
    path = tmp_path / "broken.json"
    path.write_text('{"horizon": ')
    assert not open_scenario(window, path)
    assert "broken.json" in message().text()
    assert message().textFormat() == Qt.TextFormat.PlainText
    assert window.document.scenario is scenario
