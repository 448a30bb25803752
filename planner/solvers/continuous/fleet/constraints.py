"""The rules of a plan, linearised about the knots of all agents' trajectories.

Each constraint is a length, which is positive if the rule is broken. Clearances are measured at
the closest approach of whole legs, so they hold between the knots too.
"""

import math
from typing import NamedTuple

from planner.geometry.collision import NOTHING, next_edge, next_piece, seen_from
from planner.geometry.tracks import Tracks, position
from planner.geometry.world import World
from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner, kernel
from planner.kernels.records import Record, Table

Vector = tuple[float, float]
_FIRM = 3.0  # ties are scaled up, so that making them exact in the end breaks nothing else


class Tie(Record):
    """What binds a knot, and the leg that leaves it."""

    track: int  # it must be on this one, unless that is negative
    earliest: float
    latest: float
    service: float  # the leg's fixed duration, or 0
    speed: float  # 0 if no leg leaves it
    radius: float
    touches: bool  # the leg is in contact with an obstacle or an agent


class Term(Record):
    """The derivatives of a constraint by one knot."""

    knot: int
    t: float
    x: float
    y: float


class Constraint(Record):
    """Its terms end at `last`, and begin where those of the one before end."""

    value: float
    last: int
    is_equality: bool
    binds: bool  # it is broken, or the next step would break it


class Tally(Record):
    """How the constraints are gathered, and what is found."""

    pace: float  # a speed, which turns times into lengths
    reach: float  # constraints with more slack are left out
    margin: float  # added to each inequality
    rounding: float  # a leg is this long at least, so that a wait has derivatives
    constraints: int
    terms: int
    squares: float  # of the violations
    worst: float


class Model(NamedTuple):
    """The knots of one agent follow each other. The very last is the fleet's finish."""

    first: Ints  # agent a has knots first[a] to first[a + 1]
    ties: Table[Tie]
    constraints: Table[Constraint]
    terms: Table[Term]
    tally: Tally


@inline
def _term(model: Model, knot: int, t: float, x: float, y: float) -> None:
    term = model.terms[min(model.tally.terms, len(model.terms) - 1)]
    term.knot, term.t, term.x, term.y = knot, t, x, y
    model.tally.terms += 1


@inner
def _equality(model: Model, value: float) -> None:
    """Make a constraint of the terms since the last one."""
    tally = model.tally
    if tally.terms >= len(model.terms):
        tally.squares = math.inf
        return
    row = model.constraints[tally.constraints]
    row.value, row.last, row.is_equality = value, tally.terms, True
    tally.constraints += 1


@inner
def _inequality(model: Model, value: float) -> None:
    """Do likewise, but drop the terms if there is much slack."""
    tally = model.tally
    if value < -tally.reach:
        tally.terms = model.constraints[tally.constraints - 1].last if tally.constraints else 0
    else:
        _equality(model, value)
        model.constraints[tally.constraints - 1].is_equality = False


@inner
def _state(points: Floats, leg: int, time: float) -> tuple[float, float, float, float]:
    """Return the place and the velocity on a leg."""
    rate = 1 / (points[leg + 1, 0] - points[leg, 0])
    vx = (points[leg + 1, 1] - points[leg, 1]) * rate
    vy = (points[leg + 1, 2] - points[leg, 2]) * rate
    since = time - points[leg, 0]
    return points[leg, 1] + vx * since, points[leg, 2] + vy * since, vx, vy


@inner
def _nearest(x: float, y: float, dx: float, dy: float) -> float:
    """Return the share of a line at which it is nearest the origin."""
    squared = dx * dx + dy * dy
    return min(max(-(x * dx + y * dy) / squared, 0.0), 1.0) if squared else 0.0


@inner
def _push(model: Model, points: Floats, leg: int, time: float, away: Vector, other: Vector) -> None:
    """Add the terms of a leg that should move `away` from something with the velocity `other`."""
    (nx, ny), (_, _, vx, vy) = away, _state(points, leg, time)
    share = (time - points[leg, 0]) / (points[leg + 1, 0] - points[leg, 0])
    if share <= 0 or share >= 1:
        vx, vy = other  # the instant of the contact moves with the knot
    for knot in range(leg, leg + 2):
        share = 1 - share
        _term(model, knot, share * (nx * vx + ny * vy), -share * nx, -share * ny)


@inner
def _keep_apart(model: Model, points: Floats, one: int, other: int) -> None:
    begin = max(points[one, 0], points[other, 0])
    end = min(points[one + 1, 0], points[other + 1, 0])
    if begin >= end:
        return
    ax, ay, avx, avy = _state(points, one, begin)
    bx, by, bvx, bvy = _state(points, other, begin)
    dx, dy = (avx - bvx) * (end - begin), (avy - bvy) * (end - begin)
    share = _nearest(ax - bx, ay - by, dx, dy)
    x, y = ax - bx + share * dx, ay - by + share * dy
    distance, needed = math.sqrt(x * x + y * y), model.ties[one].radius + model.ties[other].radius
    if distance > needed + model.tally.reach:
        return
    if distance < 1e-9 * needed:  # head on, so each keeps right
        x, y = (dy, -dx) if dx or dy else (1.0, 0.0)
    size, time = math.hypot(x, y), end if share == 1 else begin + share * (end - begin)
    _push(model, points, one, time, (x / size, y / size), (bvx, bvy))
    _push(model, points, other, time, (-x / size, -y / size), (avx, avy))
    _inequality(model, needed + model.tally.margin - distance)
    if distance < needed:
        model.ties[one].touches = model.ties[other].touches = True


@inner
def _keep_clear(model: Model, world: World, points: Floats, leg: int) -> None:
    tie, tally, p, q = model.ties[leg], model.tally, leg, leg + 1
    move = (points[p, 0], points[p, 1], points[p, 2], points[q, 0], points[q, 1], points[q, 2])
    reach = tie.radius + tally.reach
    index = next_piece(world.boxes, NOTHING, move, reach)
    while index != NOTHING:
        piece = world.pieces[index]
        begin, end, line = seen_from(piece, move)
        number = next_edge(world.blocks, piece.first_edge, piece.last_edge, line, reach)
        while number < piece.last_edge:
            edge = world.edges[number]
            x, y, dx, dy = line[0] - edge.ax, line[1] - edge.ay, line[2], line[3]
            ex, ey = edge.bx - edge.ax, edge.by - edge.ay
            across, side, turn = ex * y - ey * x, dx * y - dy * x, ex * dy - ey * dx
            if across * (across + turn) < 0 and side * (side + turn) < 0:
                tally.squares = math.inf  # through a wall, from where no derivative leads back
            for contact in range(3):  # each end of the leg with the edge; the leg with its corner
                share = float(contact) if contact < 2 else _nearest(x, y, dx, dy)
                px, py = x + share * dx, y + share * dy
                along = _nearest(-px, -py, ex, ey) if contact < 2 else 0.0
                nx, ny = px - along * ex, py - along * ey
                distance = math.sqrt(nx * nx + ny * ny)
                if 0 < distance < reach:
                    time = end if share == 1 else begin + share * (end - begin)
                    away = (nx / distance, ny / distance)
                    _push(model, points, leg, time, away, (piece.vx, piece.vy))
                    _inequality(model, tie.radius + tally.margin - distance)
                    tie.touches |= contact == 2 and distance < tie.radius
            number = next_edge(world.blocks, number + 1, piece.last_edge, line, reach)
        index = next_piece(world.boxes, index, move, reach)


@inner
def _keep_tied(model: Model, world: World, tracks: Tracks, points: Floats, knot: int) -> None:
    tie, firm = model.ties[knot], _FIRM * model.tally.pace
    time, x, y = points[knot, 0], points[knot, 1], points[knot, 2]
    if tie.track >= 0:
        moment = model.tally.rounding / model.tally.pace
        at_x, at_y = position(tracks, tie.track, max(time, 0.0))
        next_x, next_y = position(tracks, tie.track, max(time, 0.0) + moment)
        _term(model, knot, _FIRM * (at_x - next_x) / moment, _FIRM, 0.0)
        _equality(model, _FIRM * (x - at_x))
        _term(model, knot, _FIRM * (at_y - next_y) / moment, 0.0, _FIRM)
        _equality(model, _FIRM * (y - at_y))
    for side in range(2):
        sign = 2.0 * side - 1
        _term(model, knot, sign * firm, 0.0, 0.0)
        _inequality(model, sign * firm * (time - (tie.latest if side else tie.earliest)))
        _term(model, knot, 0.0, sign * _FIRM, 0.0)
        _inequality(model, sign * _FIRM * (x - world.workspace[2 * side]))
        _term(model, knot, 0.0, 0.0, sign * _FIRM)
        _inequality(model, sign * _FIRM * (y - world.workspace[2 * side + 1]))


@kernel
def gather(model: Model, world: World, tracks: Tracks, points: Floats) -> tuple[float, float]:
    """List the constraints that are nearly broken. Return the legs' length, and `squares`."""
    tally, first, total = model.tally, model.first, 0.0
    tally.constraints, tally.terms, tally.squares, tally.worst = 0, 0, 0.0, 0.0
    finish = len(points) - 1
    for knot in range(finish):
        tie, duration = model.ties[knot], points[knot + 1, 0] - points[knot, 0]
        tie.touches = False
        _keep_tied(model, world, tracks, points, knot)
        if not tie.speed:
            _term(model, knot, tally.pace, 0.0, 0.0)
            _term(model, finish, -tally.pace, 0.0, 0.0)
            _inequality(model, tally.pace * (points[knot, 0] - points[finish, 0]))
            continue
        dx, dy = points[knot + 1, 1] - points[knot, 1], points[knot + 1, 2] - points[knot, 2]
        length = math.sqrt(dx * dx + dy * dy + tally.rounding**2)
        total += length
        if tie.service:
            _term(model, knot, -_FIRM * tally.pace, 0.0, 0.0)
            _term(model, knot + 1, _FIRM * tally.pace, 0.0, 0.0)
            _equality(model, _FIRM * tally.pace * (duration - tie.service))
            continue
        _term(model, knot, tie.speed, -dx / length, -dy / length)
        _term(model, knot + 1, -tie.speed, dx / length, dy / length)
        _inequality(model, length + tally.margin - tie.speed * duration)
        if duration > 0:
            _keep_clear(model, world, points, knot)
    for agent in range(len(first) - 1):
        for rival in range(agent):
            one, other = first[agent], first[rival]
            while one + 1 < first[agent + 1] and other + 1 < first[rival + 1]:
                _keep_apart(model, points, one, other)
                if points[one + 1, 0] < points[other + 1, 0]:
                    one += 1
                else:
                    other += 1
    for index in range(tally.constraints):
        row = model.constraints[index]
        row.binds = row.is_equality or row.value > 0
        broken = abs(row.value) if row.binds else 0.0
        tally.squares, tally.worst = tally.squares + broken * broken, max(tally.worst, broken)
    return total, tally.squares
