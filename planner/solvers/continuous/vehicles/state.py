"""A vehicle's state. Tours and paths read its time and place, and pass the rest along."""

from typing import NamedTuple

from planner.geometry.events import Event
from planner.kernels.jit import inline
from planner.kernels.records import Record


class State(NamedTuple):
    """A vehicle leaves at 0 what does not bear on how it can go on."""

    time: float
    x: float
    y: float
    heading: float
    speed: float


class StateRecord(Record):
    """A `State` in a table."""

    time: float
    x: float
    y: float
    heading: float
    speed: float


@inline
def load(record: StateRecord) -> State:
    """Read a state from a table."""
    return State(record.time, record.x, record.y, record.heading, record.speed)


@inline
def store(record: StateRecord, state: State) -> None:
    """Write a state into a table."""
    record.time, record.x, record.y, record.heading, record.speed = state


@inline
def shifted(state: State, time: float, x: float, y: float) -> State:
    """Return the same state, moved in time and space."""
    return State(state.time + time, state.x + x, state.y + y, state.heading, state.speed)


@inline
def point_state(event: Event) -> State:
    """Return the state of a vehicle that has only a time and a place."""
    return State(event.time, event.x, event.y, 0.0, 0.0)


@inline
def is_same(one: StateRecord, other: StateRecord) -> bool:
    """Whether two states at the same stop are equal. Their time then settles their place."""
    return one.time == other.time and one.heading == other.heading and one.speed == other.speed
