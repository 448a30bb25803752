"""Tuning numbers of the vehicles."""

from typing import NamedTuple

from planner.model import tolerances


class VehicleParameters(NamedTuple):
    """How a vehicle is steered, and how its curves are written as straight moves."""

    row_turn: float = 0.98 * tolerances.LEG_TURN  # radians
    row_speed_change: float = 0.98 * tolerances.LEG_SPEED_CHANGE  # of the top speed
    least_speed: float = 1 - tolerances.MIN_SPEED / 4  # of min_speed; chords are slower still
    # Shares of the acceleration that a turn may take. The rest is left for changing speed.
    turn_share: float = 0.7
    most_turn_share: float = 0.99  # in a turn that is entered at speed
    steerage: float = 1e-3  # of the top speed; below it, a parabola could turn on the spot
    newton_steps: int = 8
    bisections: int = 48
    velocity_precision: float = 1e-9  # of the top speed
    tight_turn_loss: float = 0.5  # circles that tours expect a turn with too little room to cost


VEHICLES = VehicleParameters()
