"""The least time in which a vehicle covers a length."""

import numpy as np

from planner.kernels.arrays import Floats
from planner.model import tolerances
from planner.model.scenario import Agent


def top_speed(agent: Agent) -> float:
    """Return the greatest speed that the verifier accepts."""
    return agent.max_speed * (1 + tolerances.SPEED)


def least_time(
    agent: Agent, length: Floats | float, rests: int, turns_back: bool = False
) -> Floats:
    """Bound the time for a length, with `rests` of its two ends at rest if the vehicle has to be.

    An end at which it `turns_back` counts as a rest, though it may fall between two rows.
    """
    speed, limit, length = top_speed(agent), agent.max_acceleration, np.maximum(length, 0.0)
    cruising: Floats = length / speed
    if limit is None or not (rests and agent.starts_at_rest):
        return cruising
    # A steady leg across a change of acceleration gains on the curve, and the tolerance is a jump.
    leg = tolerances.LEG_SPEED_CHANGE * speed / limit
    length = np.maximum(length - (1 + turns_back) * limit * leg**2 / 4, 0.0)
    ramps = rests * speed**2 / (2 * limit)
    time = np.where(length < ramps, np.sqrt(2 * rests * length / limit), (length + ramps) / speed)
    return np.maximum(time - tolerances.VELOCITY * speed / limit, cruising)
