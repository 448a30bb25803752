"""File > Export MICP model."""

from gui.solving import model_export
from gui.solving.controller import SolveOptions


def test_the_model_is_written_with_the_panels_settings(window, tmp_path, monkeypatch, solving):
    path = tmp_path / "model.lp"
    monkeypatch.setattr(model_export, "choose_destination", lambda *_: path)
    solving.options = SolveOptions("micp", settings={"strengthen": False})
    window.show()
    window.commands["file.export_model"].trigger()
    assert "visit_once_1:" in path.read_text()
    assert "conflict_1:" not in path.read_text()
