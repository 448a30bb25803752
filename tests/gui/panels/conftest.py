import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication, QDockWidget

from gui.document.keys import PartKey
from gui.panels.inspector import Inspector


@pytest.fixture
def inspector(window):
    window.findChild(QDockWidget, "inspector").raise_()
    return window.findChild(Inspector)


@pytest.fixture
def page(window, inspector, qtbot):
    """Select parts of one kind, and return the inspector's page for them."""

    def show(kind, *ids):
        window.document.select(PartKey(kind, name) for name in ids)
        inspector.refresh()
        qtbot.wait(1)
        return inspector.pages[kind]

    return show


@pytest.fixture
def enter(qtbot):
    """Type over a line, and press Enter."""

    def type_in(box, text):
        box.setFocus()
        box.selectAll()
        qtbot.keyClick(box, Qt.Key.Key_Backspace)
        qtbot.keyClicks(box, text)
        qtbot.keyClick(box, Qt.Key.Key_Return)
        qtbot.wait(1)

    return type_in


@pytest.fixture
def click_cell(qtbot):
    def click(table, row, column):
        centre = table.visualRect(table.model().index(row, column)).center()
        qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=centre)
        table.setFocus()

    return click


@pytest.fixture
def type_cell(qtbot, click_cell):
    def type_in(table, row, column, text):
        qtbot.wait(1)
        click_cell(table, row, column)
        for key in [*text, Qt.Key.Key_Return]:
            qtbot.keyClick(QApplication.focusWidget(), key)
        qtbot.wait(1)

    return type_in
