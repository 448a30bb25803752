"""When an agent that goes straight can first meet something that moves, found by sampling."""

from typing import NamedTuple

import numpy as np

from planner.model.motion import Floats, Motion


class State(NamedTuple):
    """Where an agent is, and when."""

    time: float
    place: Floats


def first_interception(motion: Motion, times: Floats, start: State, speed: float) -> State | None:
    """Return the first of the rising `times` at which `motion` is within reach, and its place."""
    places = motion.at(times)
    reached = np.hypot(*(places - start.place).T) <= speed * (times - start.time)
    first = int(reached.argmax())
    return State(float(times[first]), places[first]) if reached[first] else None
