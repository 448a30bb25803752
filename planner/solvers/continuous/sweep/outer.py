"""A set of cells that surely holds the agent, and so bounds when it can meet each stop.

In a step the agent passes only through neighbouring cells that are not covered throughout, it
ends in a cell that is not covered then, and over any run of steps it keeps to its speed limit.
"""

import math
from typing import NamedTuple

import numpy as np

from planner.geometry.events import Event
from planner.kernels.arrays import Floats
from planner.kernels.jit import inline, inner, kernel, non_literal
from planner.kernels.records import Record
from planner.solvers.continuous.problem import Problem, place_of
from planner.solvers.continuous.sweep.bits import (
    Bits,
    Grid,
    add_cell,
    band_round,
    cells_round,
    contains,
    dilate,
    heighten,
    intersect,
    widen,
)
from planner.solvers.continuous.sweep.masks import AT_END, DURING, Raster
from planner.solvers.continuous.sweep.parameters import SWEEP

ROOM_ROWS = 4  # one more, if there is one, gets the cells that the last step may pass


class Front(Record):
    """How far a sweep has got."""

    step: int  # the next one
    steps_done: int
    time: float  # infinite once the set is empty
    start_time: float
    start_x: float
    start_y: float


class OuterSweep(NamedTuple):
    """One sweep from an event. It can be paused and resumed."""

    front: Front
    sets: Bits  # the set when each of the periods last began; the first is the present one
    arrivals: Floats  # for each safe interval, no visit is sooner; infinite if none so far


def new_outer_sweep(raster: Raster, problem: Problem, start: Event) -> OuterSweep:
    """Return a sweep that has made no step."""
    time, x, y = start
    front = Front.single(step=int(time / raster.grid.step), time=time)
    front.start_time, front.start_x, front.start_y = time, x, y
    sets = np.zeros((len(SWEEP.periods), len(raster.inside)), np.uint64)
    return OuterSweep(front, sets, np.full(len(problem.intervals), np.inf))


@kernel
def advance(
    raster: Raster, problem: Problem, agent: int, sweep: OuterSweep, room: Bits, last_step: int
) -> int:
    """Sweep on, through masks that are drawn, to before `last_step`. Return the work."""
    grid, front, cells, work = raster.grid, sweep.front, sweep.sets[0], 0
    speed, passed, spare = problem.agents[agent].max_speed, room[3], room[1]
    if front.steps_done == 0:
        left, bottom, right, top = cells_round(grid, front.start_x, front.start_y, problem.slack)
        for row in range(bottom, top):
            for column in range(left, right):
                add_cell(grid, cells, column, row)
    for index in range(len(cells)):
        passed[index] = spare[index] = 0
    while front.step < last_step and front.time < math.inf and work < SWEEP.slice_work:
        masks, end = raster.masks[front.step % len(raster.drawn)], (front.step + 1) * grid.step
        band = band_round(grid, front.start_y, speed * (end - front.start_time) + problem.slack)
        reach = (speed * max(end - front.time, 0.0) + problem.slack) / grid.cell
        for move in range(int(reach) + 1):
            widen(spare, passed if move else cells, raster.inside, band)
            heighten(grid, passed, spare, masks[DURING], band)
        _note_visits(grid, problem, agent, sweep, passed, end)
        if len(room) > ROOM_ROWS:
            intersect(room[ROOM_ROWS], passed, passed, band)

        # The first step may be a part of one, so the periods are counted from its end.
        alive = intersect(passed, passed, masks[AT_END], band)
        for index in range(len(SWEEP.periods)):
            period = SWEEP.periods[index]
            if front.steps_done % period == 0 and (front.steps_done or index == 0):
                dilate(
                    grid,
                    sweep.sets[index],
                    raster.inside,
                    room,
                    period * reach,
                    non_literal(1),
                    band,
                )
                alive = intersect(passed, passed, room[0], band)
                work += 3 * int(period * reach) * (band.high - band.low)
        for index in range(len(SWEEP.periods)):
            if front.steps_done % SWEEP.periods[index] == 0:
                intersect(sweep.sets[index], passed, passed, band)
        work += 3 * int(reach + 2) * (band.high - band.low) + SWEEP.obstacle_work * len(
            problem.stops
        )
        front.step, front.steps_done = front.step + 1, front.steps_done + 1
        front.time = end if alive else math.inf
    return work


@inline
def _note_visits(
    grid: Grid, problem: Problem, agent: int, sweep: OuterSweep, passed: Bits, end: float
) -> None:
    """Bound each visit that could first begin in this step, given the cells that it may pass."""
    begin = sweep.front.time
    for stop in range(len(problem.stops)):
        for index in range(problem.first[agent, stop], problem.first[agent, stop + 1]):
            interval, top_speed = problem.intervals[index], problem.stops[stop].top_speed
            if sweep.arrivals[index] < math.inf or interval.end < begin or interval.begin > end:
                continue
            _, x, y = place_of(problem, stop, begin)
            near = problem.slack + problem.stops[stop].range
            stray = top_speed * (end - begin) + near
            if _distance_to(grid, passed, x, y, stray) < stray:
                closing = problem.agents[agent].max_speed + top_speed
                look = closing * (end - begin) + near + problem.slack
                gap = _distance_to(grid, sweep.sets[0], x, y, look) - near
                time = max(begin + gap / closing, begin, interval.begin)
                if time <= min(end, interval.end):
                    sweep.arrivals[index] = time


@inner
def _distance_to(grid: Grid, cells: Bits, x: float, y: float, look: float) -> float:
    """Return the distance from a place to a set, or less; `look` if it is surely no nearer."""
    left, bottom, right, top = cells_round(grid, x, y, min(look, SWEEP.widest_look * grid.cell))
    x, y, least = (x - grid.x) / grid.cell, (y - grid.y) / grid.cell, float(SWEEP.widest_look**2)
    for row in range(bottom, top):
        for column in range(left, right):
            if contains(grid, cells, column, row):
                dx, dy = max(column - x, x - column - 1, 0.0), max(row - y, y - row - 1, 0.0)
                least = min(least, dx * dx + dy * dy)
    return min(math.sqrt(least) * grid.cell, look)
