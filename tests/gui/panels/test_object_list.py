import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QLineEdit

from gui.document.keys import PartKey
from gui.panels.object_list import ObjectList
from planner import Target

BUOY, BOAT, ROCK = (
    PartKey("targets", "buoy"),
    PartKey("targets", "boat"),
    PartKey("obstacles", "rock"),
)


@pytest.fixture
def objects(window):
    return window.findChild(ObjectList)


@pytest.fixture
def click(objects, qtbot):
    def click_row(row, modifier=Qt.KeyboardModifier.NoModifier):
        centre = objects.view.visualRect(objects.model.index(objects.model.places[row])).center()
        qtbot.mouseClick(objects.view.viewport(), Qt.MouseButton.LeftButton, modifier, centre)

    return click_row


def marked(objects):
    return {objects.model.rows[index.row()] for index in objects.view.selectedIndexes()}


def test_clicks_select_in_the_document(window, click):
    click(BUOY)
    click(ROCK, Qt.KeyboardModifier.ControlModifier)
    assert window.document.selection == {BUOY, ROCK}
    click("Scenario")
    assert not window.document.selection
    click(BUOY)
    click(ROCK, Qt.KeyboardModifier.ShiftModifier)
    assert window.document.selection == {BUOY, BOAT, ROCK}


def test_the_list_follows_the_selection_through_edits(window, objects, scenario):
    window.document.select([BOAT, ROCK])
    window.document.edit(scenario.replace(targets=scenario.targets[1:]), "Delete")
    assert marked(objects) == window.document.selection == {BOAT, ROCK}


def test_f2_renames_unless_the_id_is_taken(window, objects, click, enter, qtbot):
    for name, ids in [("boat", ["buoy", "boat"]), ("bell", ["bell", "boat"])]:
        click(BUOY)
        qtbot.keyClick(objects.view, Qt.Key.Key_F2)
        enter(objects.view.findChildren(QLineEdit)[-1], name)
        assert [target.id for target in window.document.scenario.targets] == ids
        assert objects.reason.isVisible() == (name == "boat")
    assert marked(objects) == {PartKey("targets", "bell")}


def test_one_of_thousands_is_found_by_its_id(window, objects, scenario, click, qtbot):
    targets = [Target(id=f"t{n}", path=[(0, n % 100, n / 20)]) for n in range(2000)]
    window.document.open(scenario.replace(targets=targets))
    qtbot.keyClicks(objects.search, "T1999")
    assert "Targets (1 of 2000)" in objects.model.rows
    click(PartKey("targets", "t1999"))
    assert window.document.selection == {PartKey("targets", "t1999")}


def test_the_eye_and_the_padlock_toggle_without_selecting(window, objects, qtbot):
    row = objects.view.visualRect(objects.model.index(objects.model.places[ROCK]))
    plain = objects.view.grab(row).toImage()
    eye, padlock = (QPoint(row.right() - back, row.center().y()) for back in (10, 30))
    for place, hidden, locked in [(eye, {ROCK}, set()), (padlock, {ROCK}, {ROCK})]:
        qtbot.mouseClick(objects.view.viewport(), Qt.MouseButton.LeftButton, pos=place)
        assert (window.document.hidden, window.document.locked) == (hidden, locked)
    assert not window.document.selection
    assert objects.view.grab(row).toImage() != plain
    qtbot.mouseClick(objects.view.viewport(), Qt.MouseButton.LeftButton, pos=eye)
    assert not window.document.hidden
