"""The earliest known time for each (set still to meet, slot), in a hash table."""

from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Ints
from planner.kernels.jit import inline
from planner.kernels.records import Record, Table

NONE = -1
_BITS = 62  # of a set, in one word
_GOLDEN_RATIO = 2654435761  # times 2^32; it spreads the slots over the table


class Label(Record):
    """A visit that ends a partial tour."""

    time: float
    slot: int
    parent: int
    set_hash: int


class LabelCounters(Record):
    """How far the search has got."""

    made: int
    expanded: int
    winner: int  # the last label of the best tour, or NONE


class Labels(NamedTuple):
    """Label 0 is the start. Labels are made, and expanded, in order of how many they have met."""

    rows: Table[Label]
    unmet: Ints  # [label, word] -> a bit for each member
    table: Ints  # of labels; 0 where empty
    member_hashes: Ints  # a set's hash is the xor of those that it lacks
    counters: LabelCounters


def new_labels(members: int, capacity: int) -> Labels:
    """Return a pool that holds only the start."""
    rows, unmet = Label.scratch(capacity), np.empty((capacity, members // _BITS + 1), np.int64)
    everyone, word = (1 << members) - 1, (1 << _BITS) - 1
    rows[0] = Label.single(slot=NONE, parent=NONE)
    unmet[0] = [everyone >> shift & word for shift in range(0, members + 1, _BITS)]
    table = np.zeros(2 << capacity.bit_length(), np.int64)
    hashes = np.random.default_rng(0).integers(1 << _BITS, size=members)
    return Labels(rows, unmet, table, hashes, LabelCounters.single(made=1, winner=NONE))


@inline
def is_unmet(labels: Labels, label: int, member: int) -> bool:
    """Whether a label has still to meet a member."""
    return labels.unmet[label, member // _BITS] >> member % _BITS & 1 == 1  # type: ignore[no-any-return]


@inline
def draft(labels: Labels, parent: int, member: int, slot: int) -> int:
    """Write a child of `parent` in the first free row, and return its place in the table."""
    rows, unmet, table, child = labels.rows, labels.unmet, labels.table, labels.counters.made
    for word in range(unmet.shape[1]):
        unmet[child, word] = unmet[parent, word]
    unmet[child, member // _BITS] ^= 1 << member % _BITS
    set_hash: int = rows[parent].set_hash ^ labels.member_hashes[member]
    rows[child].slot, rows[child].set_hash = slot, set_hash
    place = (set_hash + slot * _GOLDEN_RATIO) & len(table) - 1
    while table[place]:
        same = rows[table[place]].slot == slot and rows[table[place]].set_hash == set_hash
        for word in range(unmet.shape[1]):
            same = same and unmet[table[place], word] == unmet[child, word]
        if same:
            break
        place = (place + 1) & len(table) - 1
    return place


@inline
def keep(labels: Labels, place: int, parent: int, time: float) -> None:
    """Make the draft a label, or improve its twin."""
    if labels.table[place] == 0:
        labels.table[place] = labels.counters.made
        labels.counters.made += 1
    label = labels.rows[labels.table[place]]
    label.time, label.parent = time, parent
