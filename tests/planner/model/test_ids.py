import pytest

from planner import free_id
from planner.model.ids import UniqueIds


@pytest.mark.parametrize(("wanted", "free"), [("T9", "T9"), ("T1", "T3"), ("boat", "boat 2")])
def test_a_taken_id_is_counted_on(wanted, free):
    assert free_id(wanted, {"T1", "T2", "boat"}) == free


def test_a_repeated_id_of_a_file_keeps_its_digits():
    claimed = map(UniqueIds().claim, ["7", "7 (2)", "7", "7", "7 (3)"])
    assert list(claimed) == ["7", "7 (2)", "7 (3)", "7 (4)", "7 (3) (2)"]
