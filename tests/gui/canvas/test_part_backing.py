import pytest
from PyQt6.QtGui import QPainter, QPixmap

from gui.canvas.part_backing import MOST_LOOSE, PartBacking
from gui.canvas.room import Room


@pytest.fixture
def drawn(window):
    """Paint a frame, and return the indices that were drawn for it."""
    backing, sheet = PartBacking(), QPixmap(10, 10)

    def paint(parts):
        indices = []
        with QPainter(sheet) as painter:
            frame = window.map.current_frame()
            backing.paint_if_paused(painter, frame, parts, None, lambda _, of: indices.extend(of))
        return sorted(indices)

    return paint


def test_a_drag_draws_only_the_part_that_moves(drawn, window):
    parts, everything = [object() for _ in range(40)], list(range(40))
    assert [drawn(parts) for _ in range(3)] == [everything, everything, []]
    moves = [drawn([*parts[:7], object(), *parts[8:]]) for _ in range(3)]
    assert moves == [everything, [7], [7]]
    window.playback.seek(1)
    assert drawn(parts) == everything


def test_many_new_parts_are_kept_too(drawn):
    parts = [object() for _ in range(40)]
    for _ in range(2):
        drawn(parts)
    more = [*parts, *(object() for _ in range(MOST_LOOSE + 1))]
    assert [len(drawn(more)) for _ in range(2)] == [len(more), 0]


def test_an_edit_leaves_no_trace_of_the_old_parts(window, scenario, plan):
    def picture():
        return [window.map.grab().toImage() for _ in range(3)][-1]

    (buoy, boat), (rock,) = scenario.targets, scenario.obstacles
    rock = rock.replace(polygon=[(x - 50, y) for x, y in rock.polygon])
    moved = scenario.replace(targets=[buoy.replace(path=[(0, 80, 10)]), boat], obstacles=[rock])
    before = picture()
    window.document.edit(moved, "Move")
    edited = picture()
    window.document.undo_stack.undo()
    undone = picture()

    def differences(one, other):
        places = [(x, y) for x in range(0, one.width(), 3) for y in range(0, one.height(), 3)]
        pairs = (
            (one.pixelColor(*at).lightness(), other.pixelColor(*at).lightness()) for at in places
        )
        return sum(abs(a - b) > 8 for a, b in pairs)

    assert differences(before, edited) > 100
    assert differences(before, undone) == 0


def test_room_is_taken_by_whole_cells_even_beyond_the_edges():
    room = Room(100)
    room.take(-20, 90, 30, 50)
    assert not room.is_free(8, 80, 5, 10)
    assert room.is_free(12, 80, 50, 50)
    assert room.is_free(0, -30, 50, 100)
