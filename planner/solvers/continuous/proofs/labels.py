"""The earliest known time for each (set still to meet, slot), in a hash table."""

from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline

# Columns of a link. CODE is a hash of the set, and the set itself follows, BITS to a word.
SLOT, PARENT, CODE, SET = range(4)
BITS = 62
# Counters: labels made, labels expanded, and the last label of the best tour.
MADE, EXPANDED, WINNER = range(3)
NONE = -1


class Labels(NamedTuple):
    """Label 0 is the start. Labels are made, and expanded, in order of how many they have met."""

    times: Floats
    links: Ints
    table: Ints  # 0 where empty
    codes: Ints  # a random number for each member
    counters: Ints


def new_labels(members: int, capacity: int) -> Labels:
    """Return a pool that holds only the start."""
    links = np.empty((capacity, SET + members // BITS + 1), np.int64)
    everyone = (1 << members) - 1
    words = [everyone >> shift & (1 << BITS) - 1 for shift in range(0, members + 1, BITS)]
    links[0] = [NONE, NONE, 0, *words]
    table = np.zeros(2 << capacity.bit_length(), np.int64)
    codes = np.random.default_rng(0).integers(1 << BITS, size=members)
    return Labels(np.zeros(capacity), links, table, codes, np.array([1, 0, NONE], np.int64))


@inline
def is_unmet(links: Ints, label: int, member: int) -> bool:
    """Whether a label has still to meet a member."""
    return links[label, SET + member // BITS] >> member % BITS & 1 == 1  # type: ignore[no-any-return]


@inline
def draft(labels: Labels, parent: int, member: int, slot: int) -> int:
    """Write a child of `parent` in the first free row, and return its place in the table."""
    links, table, child = labels.links, labels.table, labels.counters[MADE]
    for column in range(SET, links.shape[1]):
        links[child, column] = links[parent, column]
    links[child, SET + member // BITS] ^= 1 << member % BITS
    links[child, SLOT], links[child, CODE] = slot, links[parent, CODE] ^ labels.codes[member]
    place = (links[child, CODE] + slot * 2654435761) & len(table) - 1
    while table[place]:
        same = links[table[place], SLOT] == slot
        for column in range(CODE, links.shape[1]):
            same = same and links[table[place], column] == links[child, column]
        if same:
            break
        place = (place + 1) & len(table) - 1
    return place  # type: ignore[no-any-return]


@inline
def keep(labels: Labels, place: int, parent: int, time: float) -> None:
    """Make the draft a label, or improve its twin."""
    if labels.table[place] == 0:
        labels.table[place] = labels.counters[MADE]
        labels.counters[MADE] += 1
    labels.times[labels.table[place]] = time
    labels.links[labels.table[place], PARENT] = parent
