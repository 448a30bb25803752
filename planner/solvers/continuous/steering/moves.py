"""A manoeuvre as straight moves, which are what is tested for collisions and what a plan holds."""

import math
from typing import NamedTuple

from planner.geometry.collision import NOTHING, blocking_piece
from planner.geometry.world import World
from planner.kernels.jit import inline, inner
from planner.kernels.records import Record, Table
from planner.solvers.continuous.steering.parameters import STEERING
from planner.solvers.continuous.steering.tables import Leg
from planner.solvers.continuous.vehicles.limits import Limits, has_inertia
from planner.solvers.continuous.vehicles.phases import (
    Phase,
    greatest_acceleration,
    moves_needed,
    place_in,
)
from planner.solvers.continuous.vehicles.state import State

BORDER = -2  # in place of an obstacle's piece


class Row(Record):
    """The end of a straight move."""

    time: float
    x: float
    y: float


class _Tail(Record):
    count: int  # of the rows, including those for which there was no room
    time: float  # of the last


class Trajectory(NamedTuple):
    """Rows that are being written. With no room for any, writing is skipped."""

    rows: Table[Row]
    tail: _Tail


def new_trajectory(room: int) -> Trajectory:
    """Return a trajectory with no rows yet."""
    return Trajectory(Row.scratch(room), _Tail.single(time=-math.inf))


@inline
def _move_count(vehicle: Limits, phase: Phase, sag: float) -> int:
    """Count a phase's moves, which stray from it by at most `sag`."""
    for_sag = phase.duration * math.sqrt(greatest_acceleration(phase) / (8 * sag))
    needed = min(max(moves_needed(vehicle, phase), for_sag), STEERING.most_moves)
    return int(needed) + 1 if phase.duration > 0 else 0


@inner
def first_blocker(
    world: World, vehicle: Limits, leg: Leg, phases: Table[Phase], sag: float
) -> tuple[int, float]:
    """Return a piece that a manoeuvre hits, BORDER or NOTHING, and about when.

    A run of moves is clear if its chord is, with a pad for how far they stray from it.
    """
    xmin, ymin, xmax, ymax = world.workspace
    for index in range(len(phases)):
        phase = phases[index]
        count, bend = _move_count(vehicle, phase, sag), greatest_acceleration(phase) / 8
        if count > STEERING.most_moves:
            return BORDER, phase.start.time
        done, run, x, y = 0, count, phase.start.x, phase.start.y
        while done < count:
            run = min(run, count - done)
            since, until = phase.duration * done / count, phase.duration * (done + run) / count
            pad = bend * (until - since) ** 2 if run > 1 else 0.0
            pad = min(pad, 2 / abs(phase.curvature)) if phase.curvature != 0 else pad
            (to_x, to_y), edge = place_in(phase, until), pad - world.length_epsilon
            move = (phase.start.time + since, x, y, phase.start.time + until, to_x, to_y)
            room = min(min(x, to_x) - xmin, min(y, to_y) - ymin)
            room = min(room, xmax - max(x, to_x), ymax - max(y, to_y))
            piece = blocking_piece(world, move, pad) if room >= edge else BORDER
            leg.work += STEERING.collision_work
            if piece == NOTHING:
                done, run, x, y = done + run, 2 * run, to_x, to_y
            elif run > 1:
                run //= 2
            else:
                return piece, (move[0] + move[3]) / 2
    return NOTHING, 0.0


@inner
def write_moves(
    trajectory: Trajectory, vehicle: Limits, phases: Table[Phase], goal: State, sag: float
) -> None:
    """Add the rows of a manoeuvre, which ends exactly at `goal`."""
    if len(trajectory.rows) == 0:
        return
    to_turn = vehicle.turn_radius / vehicle.max_speed if vehicle.turn_radius > 0 else math.inf
    to_speed_up = vehicle.max_speed / vehicle.max_acceleration if has_inertia(vehicle) else math.inf
    quickest = min(to_turn, to_speed_up, goal.time - trajectory.tail.time)
    shortest = STEERING.shortest_move * quickest
    for index in range(len(phases)):
        phase = phases[index]
        count = _move_count(vehicle, phase, sag)
        for move in range(1, count + 1):
            since = phase.duration * move / count
            time = phase.start.time + since
            if trajectory.tail.time + shortest < time < goal.time - shortest:
                x, y = place_in(phase, since)
                add_row(trajectory, time, x, y)
    # With inertia a row can go without harm, as the velocity is the same on both sides of it.
    is_blurred = goal.time - trajectory.tail.time < STEERING.shortest_move**2 * to_speed_up
    if has_inertia(vehicle) and is_blurred:
        if trajectory.tail.count == 1:
            return
        trajectory.tail.count -= 1
    add_row(trajectory, goal.time, goal.x, goal.y)


@inner
def add_row(trajectory: Trajectory, time: float, x: float, y: float) -> None:
    """Add a row, or only count it if there is no room."""
    tail = trajectory.tail
    if tail.count < len(trajectory.rows):
        row = trajectory.rows[tail.count]
        row.time, row.x, row.y = time, x, y
    tail.count, tail.time = tail.count + 1, time
