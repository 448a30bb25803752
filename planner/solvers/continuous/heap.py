"""A priority queue for kernels, in a table of rows whose first column is the key."""

from planner.kernels.arrays import Floats
from planner.kernels.jit import inline, inner

Entry = tuple[float, float, float, float, float]


@inline
def _read(heap: Floats, row: int) -> Entry:
    return heap[row, 0], heap[row, 1], heap[row, 2], heap[row, 3], heap[row, 4]


@inline
def _write(heap: Floats, row: int, entry: Entry) -> None:
    heap[row, 0], heap[row, 1], heap[row, 2], heap[row, 3], heap[row, 4] = entry


@inner
def push(heap: Floats, size: int, entry: Entry) -> int:
    """Add an entry if there is room, and return the new size."""
    if size == len(heap):
        return size
    row = size
    while row > 0 and heap[(row - 1) >> 1, 0] > entry[0]:
        _write(heap, row, _read(heap, (row - 1) >> 1))
        row = (row - 1) >> 1
    _write(heap, row, entry)
    return size + 1


@inner
def pop(heap: Floats, size: int) -> Entry:
    """Take out the entry with the lowest key. The size is then one less."""
    top, last, row = _read(heap, 0), _read(heap, size - 1), 0
    while 2 * row + 1 < size - 1:
        child = 2 * row + 1
        if child + 1 < size - 1 and heap[child + 1, 0] < heap[child, 0]:
            child += 1
        if heap[child, 0] >= last[0]:
            break
        _write(heap, row, _read(heap, child))
        row = child
    _write(heap, row, last)
    return top
