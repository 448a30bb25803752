import numpy as np
import pytest
from numba import njit

from planner.kernels.heap import pop, push
from planner.kernels.records import Record


class Entry(Record):
    key: float
    payload: int


@pytest.fixture(scope="module")
def heap_sort():
    @njit
    def sort(keys, heap):
        size = np.int64(0)
        for index, key in enumerate(keys):
            heap[0].key, heap[0].payload = key, index
            size = push(heap, size)
        order = []
        while size:
            size = pop(heap, size)
            order.append(heap[0].payload)
        return order

    return sort


@pytest.mark.parametrize("size", [1, 2, 3, 100])
def test_entries_come_out_in_order_of_key(heap_sort, size):
    keys = np.random.default_rng(size).random(size)
    assert heap_sort(keys, Entry.table(size + 1)) == np.argsort(keys).tolist()


def test_a_full_heap_refuses_an_entry_rather_than_lose_it(heap_sort):
    with pytest.raises(IndexError, match="full"):
        heap_sort(np.arange(4.0), Entry.table(4))
