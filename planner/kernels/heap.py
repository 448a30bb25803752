"""A binary min-heap for kernels, in a table of records that have a `key`.

Kernels cannot make a record, so entries pass in and out through row 0. The heap is in rows 1 on.
"""

from typing import Any

from planner.kernels.jit import inline, inner
from planner.kernels.records import Table


@inline
def has_room(heap: Table[Any], size: int) -> bool:
    """Whether one more entry fits."""
    return size + 1 < len(heap)


@inner
def push(heap: Table[Any], size: int) -> int:
    """Add the entry in row 0, and return the new size."""
    if not has_room(heap, size):
        raise IndexError("the heap is full")
    row = size + 1
    while row > 1 and heap[row >> 1].key > heap[0].key:
        heap[row] = heap[row >> 1]
        row >>= 1
    heap[row] = heap[0]
    return size + 1


@inner
def pop(heap: Table[Any], size: int) -> int:
    """Move the entry with the lowest key to row 0, and return the new size."""
    heap[0] = heap[1]
    row = 1
    while 2 * row < size:
        child = 2 * row
        if child + 1 < size and heap[child + 1].key < heap[child].key:
            child += 1
        if heap[child].key >= heap[size].key:
            break
        heap[row] = heap[child]
        row = child
    heap[row] = heap[size]
    return size - 1
