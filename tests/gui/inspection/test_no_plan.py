import pytest
from PyQt6.QtCore import Qt

from gui.document.keys import PartKey
from gui.inspection.no_plan import partial_text
from gui.panels.object_list import ObjectList
from planner import Plan, Route, Visit

BOAT, ROCK = PartKey("targets", "boat"), PartKey("obstacles", "rock")


@pytest.fixture
def failure(window):
    rows = [(0, 10, 10), (10, 50, 10), (20, 10, 10)]
    route = Route(agent="drone", trajectory=rows, visits=[Visit(target="buoy", time=10)])
    plan = Plan(
        routes=[],
        finish_time=None,
        reason="boat is enclosed by rock.",
        culprits=["boat", "rock", "gone"],
        partial=[route],
    )
    window.document.show_plan(plan)
    return plan


def test_the_reason_and_the_partial_count_are_given(window, failure):
    assert window.notice.label.text() == failure.reason
    assert partial_text(window.document).endswith("meets 1 of 2 targets.")


def test_culprits_are_marked_on_the_map_and_in_the_list(window, failure):
    model = window.findChild(ObjectList).model
    assert window.document.culprits == {BOAT, ROCK}
    ink = model.data(model.index(model.places[BOAT]), Qt.ItemDataRole.ForegroundRole)
    assert ink.name() == window.theme.colours.violation
    marked = window.map.grab().toImage()
    window.document.show_plan(failure.replace(culprits=[]))
    assert window.map.grab().toImage() != marked


def test_an_edit_withdraws_the_blame(window, failure, scenario):
    window.document.edit(scenario.replace(obstacles=[]), "Delete")
    assert (window.document.culprits, window.notice.label.text()) == (frozenset(), "")
