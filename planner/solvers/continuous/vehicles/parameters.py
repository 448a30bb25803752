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
    parabola_speed: float = (
        0.9  # of that at which both limits bind; a slower one would be too tight
    )

    # What tours expect a turn to cost, fitted to the best routes along random polylines.
    braking_loss: float = 0.8  # the share of a full stop that a reversal costs
    crowding_loss: float = 0.18  # for each radian, of the time by which a leg is too short
    loop_loss: float = 3.8  # turn radii, when two legs are too short for the turn between them
    loop_onset: float = 0.3  # radians, over which that loss sets in


VEHICLES = VehicleParameters()
