import pytest
from PyQt6.QtCore import QEvent, Qt, QTimer
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QApplication, QFileDialog

from gui.editing.speed_box import SpeedBox
from gui.files.table_options import TableOptions
from gui.kit.numbers import read_speed
from gui.kit.text import moment_text
from gui.timeline.transport_bar import TransportBar
from gui.view.geo import PlaceReadout
from planner import Geo, InputError, Units


@pytest.fixture
def placed(scenario):
    projection = "+proj=aeqd +lon_0=-74 +lat_0=40 +datum=WGS84"
    geo = Geo(projection=projection, start_time="2024-05-31T14:00:00Z")
    return scenario.replace(geo=geo, units=Units(length="m", time="s"))


def test_the_status_bar_gives_the_place_under_the_mouse(window, placed):
    window.document.open(placed)
    at, none = window.map.to_widget((0, 0)), Qt.MouseButton.NoButton
    move = QMouseEvent(QEvent.Type.MouseMove, at, at, none, none, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(window.map.viewport(), move)
    assert window.findChild(PlaceReadout).label.text() == "40.00000° N, 74.00000° W"


def test_clock_times_show_only_where_there_is_a_start_time(window, scenario, placed, plan):
    clock = window.findChild(TransportBar).clock
    assert clock.text() == ""
    window.document.open(placed)
    window.document.show_plan(plan)
    window.playback.seek(25)
    assert clock.text().strip() == "2024-05-31 14:00:25 UTC"
    assert moment_text(placed, 70) == "70 s (14:01:10 UTC)"
    assert moment_text(scenario, 70) == "70"


def test_knots_need_metres_and_seconds(window, scenario, placed):
    assert read_speed("36 kn", placed) == pytest.approx(18.52)
    with pytest.raises(InputError):
        read_speed("36 kn", scenario)
    window.document.open(placed)
    field = window.findChild(SpeedBox).field
    field.setText("36 km/h")
    field.editingFinished.emit()
    assert field.text() == "10"


def test_gpx_is_offered_only_on_the_earth(window, scenario, placed, plan, monkeypatch):
    offers = []
    monkeypatch.setattr(
        QFileDialog, "getSaveFileName", lambda *given: offers.append(given[-1]) or ("", "")
    )
    for each in (scenario, placed):
        window.document.open(each)
        window.document.show_plan(plan)
        window.commands["file.export_plan"].trigger()
    assert [("*.csv" in offer, "*.gpx" in offer) for offer in offers] == [(1, 0), (1, 1)]


@pytest.mark.parametrize(("choice", "rows"), [("turns", 4), ("steady", 41), ("visits", 2)])
def test_a_csv_export_asks_which_table(window, plan, tmp_path, monkeypatch, choice, rows):
    def answer():
        dialog = window.findChild(TableOptions)
        getattr(dialog, choice).click()
        dialog._finish()

    path = tmp_path / "plan.csv"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    window.document.show_plan(plan)
    QTimer.singleShot(0, answer)
    window.commands["file.export_plan"].trigger()
    assert len(path.read_text().splitlines()) == 1 + rows
